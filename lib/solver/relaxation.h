/* A coarse level that needs no multigrid: Gauss-Seidel sweeps on the all-FV matrix. They are enough where storage or
   reaction damps every disturbance within some cells, as in most time steps, and a change of pins costs them only the
   rows that it touches. */
#ifndef FVDG_SOLVER_RELAXATION_H
#define FVDG_SOLVER_RELAXATION_H

#include "solver/system.h"

typedef struct fvdg_relaxation {
  float *couplings; /* in the system's pattern, over the row's diagonal */
  float *columns;   /* the first of each of the system's blocks, over the same */
  double *diagonal;
  double *scaled, *x; /* work space */
} fvdg_relaxation;

/* Whether the system's disturbances have so short a range. Collective. */
bool fvdg_relaxation_suffices(const fvdg_system *system);

/* Makes all rows the first time, and after that those which are unfactored. */
fvdg_status fvdg_relaxation_update(fvdg_pool *pool, const fvdg_system *system, fvdg_relaxation *relaxation);

/* Finds in `x` the averages that balance the first equations of r, and gives the residual that they leave. Collective.
 */
fvdg_status fvdg_relaxation_solve(const fvdg_relaxation *relaxation, const fvdg_system *system, const double *r,
                                  double *residual);

#endif
