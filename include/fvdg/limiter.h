/** @file
 * Limiters, which bring the polynomials of DG cells within the bounds without changing any cell average.
 */
#ifndef FVDG_LIMITER_H
#define FVDG_LIMITER_H

#include <fvdg/types.h>

/** The limiters. */
typedef enum fvdg_limiter_kind {
  /** Shrinks a polynomial towards its average only as far as the bounds need, and guarantees them in the whole cell. */
  FVDG_LIMITER_SCALING = 0,
  /** Keeps the value at each vertex between the averages and Dirichlet values around it, by limiting one coordinate's
   * slope at a time. A cell that needs this becomes linear. The scaling limiter then follows. */
  FVDG_LIMITER_VERTEX = 1
} fvdg_limiter_kind;

/** Creates a limiter. */
FVDG_API fvdg_status fvdg_limiter_create(fvdg_context *context, fvdg_limiter_kind kind, fvdg_limiter **out);

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_limiter_destroy(fvdg_limiter **limiter);

/** Limits a solution in place, to the bounds that fvdg_solution_bounds() gives. Collective.
 *
 * The averages and the fluxes do not change. So a cell whose average is out of bounds becomes constant, but stays out
 * of bounds.
 */
FVDG_API fvdg_status fvdg_limiter_apply(const fvdg_limiter *limiter, fvdg_solution *solution);

#endif
