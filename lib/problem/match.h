/* A problem's conditions matched to the faces of a mesh. */
#ifndef FVDG_PROBLEM_MATCH_H
#define FVDG_PROBLEM_MATCH_H

#include "core/notices.h"
#include "problem/problem.h"

/* One side of a face, and the condition on it. */
typedef struct fvdg_matched_side {
  fvdg_index face;
  int index; /* 0 for the side of the face's first cell, and 1 for the other */
  fvdg_boundary_kind kind;
  const fvdg_datum *function; /* or else `constant` holds */
  const double *constant;
  bool is_barrier; /* it is a wall between two cells, or one around an inactive cell, so no flow may cross it */
} fvdg_matched_side;

/* The sides that have a condition. First come the boundary faces of owned cells, then the owned sides of faces between
   two cells, and last the ghosts' sides of those. */
typedef struct fvdg_matches {
  fvdg_matched_side *items;
  fvdg_index n_outer, n_owned, count; /* where each of the three parts ends */
  char notice[FVDG_NOTICE_SIZE];      /* of a condition that acts on no face */
} fvdg_matches;

static inline fvdg_index fvdg_matched_cell(const fvdg_mesh *mesh, const fvdg_matched_side *condition) {
  return mesh->face_cells[2 * (int64_t)condition->face + condition->index];
}

/* Whether nothing at all may cross the face. */
static inline bool fvdg_has_zero_flux(const fvdg_matched_side *condition) {
  return condition->kind == FVDG_TOTAL_FLUX && !condition->function && condition->constant[0] == 0;
}

/* Whether a condition's g is a value of u, which flow that enters carries. */
static inline bool fvdg_gives_value(fvdg_boundary_kind kind) {
  return kind == FVDG_DIRICHLET || kind == FVDG_ROBIN || kind == FVDG_OPEN;
}

/* Fails if a boundary face has no condition, or a condition does not suit its faces. The list comes from the pool.
 * Collective. */
fvdg_status fvdg_match_conditions(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                                  fvdg_matches *matches);

typedef struct fvdg_boundary_text {
  char text[256];
} fvdg_boundary_text;

/* Names a face for a message: `boundary "inlet" at (0, 0.5)`. */
fvdg_boundary_text fvdg_describe_boundary(const fvdg_mesh *mesh, fvdg_index face);

#endif
