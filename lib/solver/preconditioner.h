/* Downwind ILU, alone or as the smoother of two levels whose coarse one is the all-FV matrix under algebraic multigrid
 * or plain relaxation.
 */
#ifndef FVDG_SOLVER_PRECONDITIONER_H
#define FVDG_SOLVER_PRECONDITIONER_H

#include "solver/ilu.h"
#include "solver/relaxation.h"

#include <petscpc.h>

/* A counted object, for one system. */
typedef struct fvdg_preconditioner {
  fvdg_object base;
  fvdg_system *system;
  bool two_levels, has_failed;
  bool relaxes; /* the second level is `relaxation` */
  fvdg_relaxation relaxation;

  fvdg_ilu ilu;
  double *z, *correction, *residual;

  PC multigrid;                       /* null until needed; it serves every partition with the same pins */
  int64_t coarse_pins, coarse_matrix; /* the revision of those, or 0 for none; and the system's */
  Vec coarse_residual, coarse_correction;
} fvdg_preconditioner;

/* Collective. */
fvdg_status fvdg_preconditioner_create(fvdg_system *system, fvdg_preconditioner **out);

/* Prepares for the assembled system, with two levels if its diffusion calls for them. Fails with FVDG_ERROR_CONVERGENCE
 * if a pivot is singular. Collective. */
fvdg_status fvdg_preconditioner_set_up(fvdg_preconditioner *preconditioner, const char *prefix);

/* Moves on to the next thing to try: two levels with multigrid, and then plain ILU on them. Returns false if there is
 * none. */
bool fvdg_preconditioner_escalate(fvdg_preconditioner *preconditioner);

/* Collective. */
PetscErrorCode fvdg_preconditioner_apply(const fvdg_preconditioner *preconditioner, const double *r, double *z);

#endif
