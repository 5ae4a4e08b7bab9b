/* The tolerances and tuning constants of solutions. */
#ifndef FVDG_SOLUTION_THRESHOLDS_H
#define FVDG_SOLUTION_THRESHOLDS_H

#include <float.h>

/* The enclosure of a polynomial above degree 1. These decide how tight it is and what it costs. It holds the whole
   range of the polynomial whatever their values. */

/* The search for an extreme ends once its bound exceeds a value that the polynomial attains by no more than this share
   of the polynomial's swing. It must stay below FVDG_SCALING_MARGIN, so that the enclosure of a limited polynomial is
   in bounds too. */
static const double FVDG_ENCLOSURE_TOLERANCE = 1e-13;

/* This share of the cell's average is added to that tolerance. A smaller gain would be lost in rounding when the swing
   is added to the average. */
static const double FVDG_ENCLOSURE_ROUND_OFF = DBL_EPSILON / 4;

/* The search for one extreme cuts at most this many pieces, and then returns the bound that it has. This limits the
   time and the work space that a long, narrow peak in 3D can take. */
enum { FVDG_ENCLOSURE_MAX_CUTS = 4096 };

/* The search for a peak through which to cut a simplex. A poor cut costs more cuts, but never makes a bound false. */

/* Newton's method takes at most this many steps. It converges quadratically near an ordinary peak, so a few are enough.
   On a flat, quartic peak in 3D it is slow, and whether the enclosure then runs out of cuts depends erratically on this
   number. In test_limiter, 6 to 9 steps leave such a peak alone. With 4, 10, 12 or 16, the limiter trims it by 2e-10 to
   3e-7, which is needless but keeps the bounds. */
enum { FVDG_PEAK_NEWTON_STEPS = 8 };

/* Newton's method ends once a step is shorter than this, in barycentric coordinates. The error in the peak's value is
   of the order of its square, which is round-off. */
static const double FVDG_PEAK_STEP_TOLERANCE = 1e-8;

/* A peak counts as inside a simplex only if all its barycentric coordinates exceed this. A cut through a peak that is
   closer to a side would split off almost nothing. */
static const double FVDG_PEAK_INTERIOR_MARGIN = 1e-6;

/* A slope or a curvature counts as zero below this share of the enclosure's tolerance, since it cannot then move the
   bound by as much as that tolerance. */
static const double FVDG_PEAK_FLATNESS = 0.125;

/* Queries. */

/* Norms use a quadrature rule that is exact to degree 2 k plus this. The assembly's rule, of degree 2 k, would miss the
   leading term of the squared error, which has degree 2 k + 2. Doubling this changes the fourth digit of the L1 error
   of a solution with sharp layers. */
enum { FVDG_EXTRA_DEGREES_FOR_NORMS = 3 };

/* fvdg_solution_fv_consistency counts a face if K n is over this many degrees from the line of its two-point flux. The
   public header promises this value. */
static const double FVDG_FV_CONSISTENCY_DEGREES = 1;

/* A solution as a coefficient. */

/* A value that is beyond a bound by at most this many slacks is taken as the bound. The solution may use one slack, and
   the second allows for round-off in evaluating it. */
static const double FVDG_COEFFICIENT_CLIP_SLACKS = 2;

#endif
