/* The steps of fvdg_forms_create, in their order, and what they share. Each step is collective. */
#ifndef FVDG_DISCRETIZATION_SAMPLING_H
#define FVDG_DISCRETIZATION_SAMPLING_H

#include "discretization/forms.h"
#include "problem/sampler.h"

/* Points gathered for one call of a callback. */
typedef struct fvdg_batch {
  int n, capacity;
  fvdg_point *points;
  double *x;
  fvdg_index *cells;
} fvdg_batch;

typedef struct fvdg_sampling {
  fvdg_forms *forms;
  const fvdg_problem *problem;
  fvdg_pool pool;
  fvdg_sampler diffusion, velocity, divergence, reaction, source;
  fvdg_bound_face *conditions; /* of each of the forms' boundary faces */
  bool reconstructs;           /* the velocity is known by its face fluxes alone */
  double round_off;            /* the relative imbalance of flow that the coordinates' precision can explain */
  uint8_t *reacts;             /* whether c is not 0 in each owned cell */
} fvdg_sampling;

fvdg_status fvdg_sample_flow(fvdg_sampling *sampling);
fvdg_status fvdg_correct_flow(fvdg_sampling *sampling);
fvdg_status fvdg_sample_diffusion(fvdg_sampling *sampling);
fvdg_status fvdg_sample_boundary(fvdg_sampling *sampling);
fvdg_status fvdg_integrate_volumes(fvdg_sampling *sampling);
fvdg_status fvdg_require_unique_solution(fvdg_sampling *sampling);

/* The end of fvdg_sample_boundary: Dirichlet values at the vertices, and their extremes between all samples. */
fvdg_status fvdg_sample_extremes(fvdg_sampling *sampling, const fvdg_bound_face *conditions);

/* Spreads a net flow evenly over a face's points, on top of what they have. `points` is work space. */
void fvdg_spread_flow(const fvdg_forms *forms, fvdg_index face, double flow, fvdg_point *points);

/* Sets a face's flow to zero. */
void fvdg_stop_flow(const fvdg_forms *forms, fvdg_index face);

/* Brings the forms' divergence, turnover and speed up to date with their flow. Collective. */
void fvdg_measure_flow(fvdg_sampling *sampling);

/* The divergence of an owned cell that round-off can explain. */
static inline double fvdg_flow_round_off(const fvdg_sampling *sampling, fvdg_index cell) {
  const fvdg_forms *forms = sampling->forms;
  return sampling->round_off * forms->speed * forms->thinness[cell] * forms->mesh->cell_volume[cell];
}

/* Whether the net flow through a boundary face with this condition is negligible. */
bool fvdg_is_tangential(const fvdg_sampling *sampling, fvdg_index face, fvdg_boundary_kind kind);

/* The distance from a cell's site to the plane of its face, kept away from zero, and the site's projection on that
   plane as an offset from the cell's centroid. */
double fvdg_project_site(const fvdg_mesh *mesh, fvdg_index cell, fvdg_index face, double *offset);

/* A batch is full at this many points, which with their values still fit a core's own cache. */
enum { FVDG_BATCH_FULL = 1024 };

/* Makes a batch that can take `most` more points while it is not full. Failure is left in the pool. */
static inline fvdg_batch fvdg_batch_create(fvdg_pool *pool, int most) {
  const int capacity = FVDG_BATCH_FULL + most;
  return (fvdg_batch){.capacity = capacity,
                      .points = FVDG_TAKE(pool, fvdg_point, capacity),
                      .x = FVDG_TAKE(pool, double, 3 * (int64_t)capacity),
                      .cells = FVDG_TAKE(pool, fvdg_index, capacity)};
}

/* Adds the `count` points of a cell that have just been written at batch->points[batch->n]. */
static inline void fvdg_batch_add(int dim, fvdg_batch *batch, const fvdg_mesh *mesh, fvdg_index cell, int count) {
  const double *centroid = &mesh->cell_centroid[(int64_t)dim * cell];
  const int end = batch->n + count;
  for (int q = batch->n; q < end; q++) {
    batch->cells[q] = cell;
    for (int d = 0; d < dim; d++) batch->x[q * dim + d] = centroid[d] + batch->points[q].offset[d];
  }
  batch->n = end;
}

/* Whether a face touches an owned cell. The others are never looked at. */
static inline bool fvdg_face_is_live(const fvdg_mesh *mesh, fvdg_index face) {
  const fvdg_index *cells = &mesh->face_cells[2 * (int64_t)face];
  return cells[0] < mesh->n_owned || (cells[1] != FVDG_NONE && cells[1] < mesh->n_owned);
}

#endif
