/* The boundary conditions at the points of their faces. */
#ifndef FVDG_DISCRETIZATION_BOUNDARY_H
#define FVDG_DISCRETIZATION_BOUNDARY_H

#include "discretization/diffusion.h"
#include "discretization/flow/flow.h"
#include "discretization/principle.h"

/* A boundary face of an owned cell. */
typedef struct fvdg_boundary_face {
  fvdg_index face;
  fvdg_boundary_kind kind;
  double outflow;           /* the integral of beta . n, or 0 if that is round-off */
  bool fixes_u;             /* a Dirichlet or Robin condition that acts, through diffusion or inflow */
  double *value, *transfer; /* g and Robin's a, at the face's points */
  double *at_vertices;      /* Dirichlet g; NaN where it has no finite value */
  double at_projection;     /* Dirichlet g at the projection of the cell's site */
} fvdg_boundary_face;

typedef struct fvdg_boundary {
  fvdg_term term;
  const fvdg_mesh *mesh;
  fvdg_boundary_face *faces;
  fvdg_index count, *slot;       /* a face's place in `faces` */
  uint64_t matrix_revision;      /* of what the matrix depends on: the kinds, and Robin's transfer */
  fvdg_evidence evidence;        /* of this rank's faces */
  char notice[FVDG_NOTICE_SIZE]; /* of a condition that acts on no face */
} fvdg_boundary;

/* Evaluates the conditions that have been matched to the boundary faces. Collective. */
fvdg_status fvdg_boundary_create(const fvdg_problem *problem, const fvdg_bound_face *conditions, fvdg_index count,
                                 const fvdg_flow *flow, const fvdg_diffusion *diffusion, fvdg_boundary **out);

/* The end of that: Dirichlet values at the vertices, and their extremes between all samples. Collective. */
fvdg_status fvdg_sample_extremes(fvdg_boundary *boundary, const fvdg_bound_face *conditions, fvdg_pool *pool);

/* The boundary values at the face's points of space->face_rule, or null unless it is a Dirichlet face on which the
   condition acts, through diffusion or inflow. */
const double *fvdg_boundary_dirichlet(const fvdg_boundary *boundary, fvdg_index face);

/* Widens [lower, upper] to the Dirichlet values at each vertex; both have an entry per vertex of the mesh, and are
   right afterwards at the vertices of owned cells. Collective. */
fvdg_status fvdg_widen_to_dirichlet(const fvdg_boundary *boundary, double *lower, double *upper);

#endif
