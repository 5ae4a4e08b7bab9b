/* A problem's data matched to the cells and faces of a mesh. */
#ifndef FVDG_PROBLEM_SAMPLER_H
#define FVDG_PROBLEM_SAMPLER_H

#include "mesh/table.h"
#include "problem/problem.h"

/* Evaluates one coefficient. It borrows from the problem, so it does not outlive the call that made it. */
typedef struct fvdg_sampler {
  const fvdg_mesh *mesh;
  fvdg_coefficient which;
  int components;               /* K has dim x dim of them everywhere if it has anywhere */
  const fvdg_datum *whole;      /* never null */
  const fvdg_datum **by_region; /* null if no region has its own */
  fvdg_table table;             /* if `whole` is an array or a field */
  const double *on_faces;       /* the fluxes or K in the caller's order and signs of faces, if they are given so */
  bool tabulated;               /* the whole domain's value is known only at cells or vertices */
  bool is_cellwise;             /* it is constant in each cell */
  bool uniform, zero;           /* one constant everywhere; and that constant is 0 */
} fvdg_sampler;

/* Collective. */
fvdg_status fvdg_sampler_create(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                                fvdg_coefficient which, fvdg_sampler *sampler);

/* Evaluates the coefficient at `n` points, each as its cell has it. */
fvdg_status fvdg_sampler_evaluate(const fvdg_sampler *sampler, int64_t n, const double *x, const fvdg_index *cells,
                                  double *values);

/* Turns `n` scalars into multiples of the identity, in place. */
void fvdg_widen_to_tensors(int dim, int64_t n, double *values);

/* Calls a datum's function at `n` points of these cells, and returns its code. */
int fvdg_datum_call(const fvdg_datum *datum, const fvdg_mesh *mesh, int64_t n, const double *x, const fvdg_index *cells,
                    double *values);

/* A boundary face of an owned cell, and the condition on it. */
typedef struct fvdg_bound_face {
  fvdg_index face;
  fvdg_boundary_kind kind;
  const fvdg_datum *function; /* or else `constant` holds */
  const double *constant;
} fvdg_bound_face;

/* Whether nothing at all may cross the face. */
static inline bool fvdg_is_sealed(const fvdg_bound_face *condition) {
  return condition->kind == FVDG_TOTAL_FLUX && !condition->function && condition->constant[0] == 0;
}

/* Whether a condition's g is a value of u, which flow that enters carries, rather than a flux. */
static inline bool fvdg_gives_value(fvdg_boundary_kind kind) {
  return kind != FVDG_DIFFUSIVE_FLUX && kind != FVDG_TOTAL_FLUX;
}

/* Lists the boundary faces of owned cells, and fails if one has no condition or a condition has no face. Collective. */
fvdg_status fvdg_match_conditions(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                                  fvdg_bound_face **faces, fvdg_index *n_faces);

/* Gives a name that has a condition but no boundary face, or null. The conditions must have been matched. Collective.
 */
fvdg_status fvdg_find_idle_condition(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                                     const char **name);

typedef struct fvdg_boundary_text {
  char text[256];
} fvdg_boundary_text;

/* Names a boundary face for a message: `boundary "inlet" at (0, 0.5)`. */
fvdg_boundary_text fvdg_describe_boundary(const fvdg_mesh *mesh, fvdg_index face);

#endif
