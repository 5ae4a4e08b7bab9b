/* What a second-order step carries on from the step before.
 *
 * BDF2 is implicit Euler from u_n + w (u_n - u_(n-1)). That difference is a sum of the last step's fluxes and
 * reactions, so the start is made by carrying on a share of those, and it is conservative however they are cut.
 * Measured from a bound, a flux moves some of one cell's distance from it to another cell. If a cell would lose more
 * than it has and gains, all its losses are cut by one factor. That may leave its neighbours short in turn. */
#ifndef FVDG_SOLVER_TIME_CARRY_H
#define FVDG_SOLVER_TIME_CARRY_H

#include "solution/solution.h"

/* Fills in the start of a step, and what it carries on; the rest of `inertia` is set. If the start cannot be kept
   within `bounds`, `*is_carried` is false and those arrays hold nothing of use. Collective. */
fvdg_status fvdg_carry_on(const fvdg_solution *previous, const fvdg_bounds *bounds, fvdg_inertia *inertia,
                          bool *is_carried);

#endif
