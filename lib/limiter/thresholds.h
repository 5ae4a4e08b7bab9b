/* The tolerances and tuning constants of the limiters. */
#ifndef FVDG_LIMITER_THRESHOLDS_H
#define FVDG_LIMITER_THRESHOLDS_H

#include <float.h>

/* The scaling limiter. */

/* A scaled polynomial stops short of the bound by this share of the distance from its average to the bound. Round-off
   in evaluating it then cannot cross the bound, and nor can its enclosure, whose tolerance is ten times smaller. */
static const double FVDG_SCALING_MARGIN = 1e-12;

/* Above degree 1, a cell is enclosed and scaled at most this many times. The first pass meets the bounds, and the
   second normally confirms that. More are needed only if the enclosure runs out of cuts. */
enum { FVDG_SCALING_MAX_PASSES = 8 };

/* The vertex limiter. */

/* A value at a vertex may pass its bounds by this share of the summed sizes of the cell's average and linear
   coefficients. That covers the round-off of the few operations that give the value. */
static const double FVDG_VERTEX_LIMITER_ROUND_OFF = 16 * DBL_EPSILON;

#endif
