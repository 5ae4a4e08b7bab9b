/* What a time step inherits from the solution before it: the inertia, and the bounds. */
#ifndef FVDG_SOLVER_TIME_HISTORY_H
#define FVDG_SOLVER_TIME_HISTORY_H

#include "solver/solver.h"

/* Makes the solver's system that of a step from `previous`. Unless `is_bounded`, a second-order start may leave the
   bounds. Collective. */
fvdg_status fvdg_solver_prepare_step(fvdg_solver *solver, const fvdg_solution *previous, double dt, bool is_bounded);

/* Fails if the user has set bounds that the averages of `what`, a field to start from, do not obey. Collective. */
fvdg_status fvdg_require_admissible_start(const fvdg_solver *solver, const fvdg_solution *solution, const char *what);

#endif
