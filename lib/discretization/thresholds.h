/* The numbers that steer the discretization, the correction of the flow and the multigrid. */
#ifndef FVDG_DISCRETIZATION_THRESHOLDS_H
#define FVDG_DISCRETIZATION_THRESHOLDS_H

#include <float.h>

/* ---- Round-off ---- */

/* The relative round-off of a few operations, and that of a longer chain of them. */
static const double FVDG_SHORT_ROUND_OFF = 8 * DBL_EPSILON;
static const double FVDG_LONG_ROUND_OFF = 16 * DBL_EPSILON;

/* A normal velocity below this share of the flow's speed is the round-off of a sum, and has no direction. */
static const double FVDG_FLOW_ROUND_OFF = 1e-12;

/* Round-off can take a pivot of a sliver's inertia to zero. Any positive one still gives a basis, so it is at least
   this share of its diagonal entry. */
static const double FVDG_LEAST_INERTIA_PIVOT = 1e-15;

/* A site may lie on a face. A distance from it counts as at least this share of the cell's diameter, which keeps the
   transmissibilities finite. */
static const double FVDG_LEAST_SITE_DISTANCE = 1e-7;

/* ---- Sampling the data ---- */

/* K may jump at a face, so it is sampled inside the cell, by this share of the cell's volume over its surface. */
static const double FVDG_FACE_INSET = 1e-8;

/* A coefficient may jump at a vertex, so it is sampled this share of the way from there to the cell's centroid. */
static const double FVDG_VERTEX_INSET = 1e-11;

/* The search for an extreme of a Dirichlet value shrinks a facet by the first factor, the second number of times, to
   5e-6 of its size. A smooth peak is then known to the square of that. A factor above one half keeps inside the
   facet a peak that lies between two probes. */
static const double FVDG_SEARCH_SHRINK = 0.6;
enum { FVDG_SEARCH_STEPS = 24 };

/* Data that differ by less than this share of their size count as one constant, whose scale is its size. */
static const double FVDG_LEAST_SPREAD = 1e-6;

/* ---- The forms ---- */

/* The default penalty is this many times the least that keeps SIPG stable, so it must be above 1. The bound on
   lambda is sharp only for a K of rank one, and otherwise has a margin of its own. A larger penalty would lock, and
   would draw too much flux through a wall whose layer the mesh does not resolve. Answers depend on this more than on
   any other number here: twice it adds up to a half to the error. */
static const double FVDG_PENALTY_MARGIN = 1.05;

/* A cell's stiffness is singular where K is, so this share of its diagonal is added to it. */
static const double FVDG_STIFFNESS_RIDGE = 1e-14;

/* With the paper's plain penalty, SIPG is stable if the weight of the jump is this times degree^2 / thickness, and
   twice that on the boundary. */
static const double FVDG_STABLE_PENALTY = 0.8;

/* A Robin flux a (g - u) loses its digits as a grows. It takes another form once a is this many times the penalty. */
static const double FVDG_STIFF_TRANSFER = 100;

/* Upwind of a source on a face, u falls off within K / |beta|. Above this Peclet number from site to site, the cell
   there cannot hold that layer, and the cell downwind takes the whole source. */
static const double FVDG_CARRYING_PECLET = 4;

/* The upwind flux holds the slopes of a cell with few sides only weakly, so marching becomes unstable at less
   diffusion. In the diffusive share, diffusion has the first weight in a simplex, and the second in a cell with one
   more side. */
static const double FVDG_SIMPLEX_DIFFUSION_WEIGHT = 6;
static const double FVDG_QUADRILATERAL_DIFFUSION_WEIGHT = 2;

/* Within this share of the scale from a bound, a kinetic rate is taken to be linear, so that its slope there is
   finite. */
static const double FVDG_LINEAR_LAYER = 1e-13;

/* The model of a rate takes the safe slope, and not the derivative, once a point's last change is this share of its
   distance from a bound. */
static const double FVDG_LARGE_NEWTON_CHANGE = 0.5;

/* Under a given mean, quadrature and printed digits make the data miss their balance by up to the first share of
   their size, which is made up. A miss below the second share is round-off, and is left alone. */
static const double FVDG_MOST_DATA_IMBALANCE = 1e-3;
static const double FVDG_DATA_ROUND_OFF = 1e-12;

/* ---- The flow through the faces ---- */

/* A face's flow is negligible only below this share of what the fastest flow would carry through its cell. */
static const double FVDG_NEGLIGIBLE_FLOW = 1e-6;

/* Even then it counts if it is over this share of the flow through its own cell, as it may be in a tight layer. */
static const double FVDG_GRAZING_SHARE = 1e-3;

/* The two fluxes that the caller gives for a periodic face may differ by the first share of their size, and by the
   second share of the largest flux. */
static const double FVDG_TWIN_MISMATCH = 1e-3;
static const double FVDG_TWIN_NOISE = 1e-6;

/* Quadrature can explain only an imbalance below the first number, and only while each finer rule divides it by the
   second. */
static const double FVDG_MOST_QUADRATURE_ERROR = 0.025;
static const double FVDG_LEAST_QUADRATURE_GAIN = 4;

/* The finer rules gain from the first number of degrees to the second, doubling each time. The last must stay within
   the largest rule of quadrature.c. */
enum { FVDG_LEAST_EXTRA_DEGREES = 4 };
enum { FVDG_MOST_EXTRA_DEGREES = 16 };

/* Below this imbalance, a velocity function's divergence varies too little within a cell to matter. */
static const double FVDG_SLIGHT_IMBALANCE = 1e-6;

/* Below this imbalance, a message calls a divergence an error of the fluxes, and not a converging flow. */
static const double FVDG_SUSPECT_IMBALANCE = 1e-4;

/* The search for closed streamlines adds a uniform flow with this share of the top speed. That moves a core which
   lies on a face, or at the centre of a cell, to a vertex. */
static const double FVDG_EDDY_NUDGE = 1e-9;

/* In that search, a divergence below this share of a cell's flow counts as none, and so does a flow out of a plane. */
static const double FVDG_EDDY_TOLERANCE = 1e-6;

/* ---- Telling noise from real divergence ---- */

/* Two bands of cells are apart if this many powers of two lie empty between the sizes of their excess divergence. */
enum { FVDG_NOISE_GAP = 4 };

/* A band is noise if it meets the next three. Its sum of |excess| is at most this share of the flow through its
   cells. Rounding, and solvers that stop at residuals up to 1e-5, give up to 2e-3. */
static const double FVDG_MAX_NOISE_SIZE = 0.01;

/* Its |sum of excess| is at most this share of its sum of |excess|. Those solvers give up to 0.2, and a compression
   1. */
static const double FVDG_MAX_NOISE_BIAS = 0.5;

/* Neighbours cancel at least this share of its |excess|. Those solvers give 0.1 or more. A smooth divergence with n
   cells to a wavelength gives 2.5 / n^2. */
static const double FVDG_MIN_NOISE_CANCELLATION = 0.02;

/* Under a forced correction, a band is kept as wells only if it has at most the first share of the cells, or at most
   the second number of them. */
static const double FVDG_MAX_WELL_SHARE = 0.01;
static const double FVDG_FEW_WELLS = 4;

/* A cell may be a well that removes what it draws if its reaction is within this share of its net inflow. */
static const double FVDG_WELL_MISMATCH = 0.1;

/* A correction of more than this share of the fluxes parts them from a velocity function, so the volume terms are
   then made from the fluxes alone. */
static const double FVDG_LARGE_CORRECTION = 1e-3;

/* ---- Finding walls under an interpolated velocity ---- */

/* A neighbour lies behind a boundary face if the cosine between its direction and the inward normal is above this. */
static const double FVDG_MIN_WALL_ALIGNMENT = 0.5;

/* In a mesh one cell thick, a flow runs along a face if the sine between them is below this. */
static const double FVDG_GRAZING_SINE = 0.3;

/* The test for walls misses faces at corners and stagnation points. Those pass less than this share of all that
   crosses the boundary. */
static const double FVDG_MISSED_WALL_SHARE = 0.02;

/* ---- Correcting the flow ---- */

/* The last two kinds of relief have this share of their flow as a weight, so that they take the net error and no
   more. */
static const double FVDG_HOLDING_SHARE = 1e-8;

/* Passes go on until each cell's error is this share of what round-off can explain. */
static const double FVDG_CORRECTION_TARGET = 0.01;

/* A pass aims the first factor below the need, since its norm is not the largest error of a cell. But it asks GMRES
   for no more than the second reduction, which it can reach without stalling. */
static const double FVDG_CORRECTION_MARGIN = 0.01;
static const double FVDG_CORRECTION_REDUCTION = 1e-9;

/* The limits on the passes, and on the iterations of each. Any divergence that is then left counts as real. */
enum { FVDG_MAX_CORRECTION_PASSES = 4 };
enum { FVDG_MAX_CORRECTION_ITERATIONS = 500 };

/* ---- The downwind order ---- */

/* The flow has an eddy if the cut through its cycles is longer than this share of the cells across the mesh. The
   small cycles at stagnation points need only a few cuts. */
static const double FVDG_EDDY_CUT = 0.05;

/* When no rank can go on, the order has met a cycle. This many such stalls are met by releasing one cell on each
   rank, which does for the small cycles at stagnation points. In as many more, one rank stops waiting for the
   others, so that a vortex which spans ranks is cut once and not at every border. After those, all ranks stop
   waiting. */
enum { FVDG_SMALL_STALLS = 16 };

/* Short stages let the ranks downwind start before this one has finished, but each costs a message. A stage has up
   to the first number of cells, plus the rank's cells over the second. */
enum { FVDG_STAGE_CELLS = 1024 };
enum { FVDG_STAGES = 128 };

/* ---- The multigrid ---- */

/* A row pairs with a neighbour that has at least this share of its strongest coupling, as in Notay's method. */
static const double FVDG_STRONG_COUPLING = 0.25;

/* A row whose weights sum to less than this is left out of the next level, since sweeps alone will solve it. */
static const double FVDG_DOMINATED_ROW = 0.3;

/* An aggregate's neighbours are about twice as far away as a row's, so it keeps this share of the summed diffusion. */
static const double FVDG_COARSE_DIFFUSION = 0.5;

/* The next level is visited twice if it has at most this share of the rows, which keeps a cycle's work linear. */
static const double FVDG_W_CYCLE_RATIO = 0.35;

/* A level is gathered on every rank if it has at most the first number of rows, since its messages would cost more
   than its work. So is one that kept over the second share of the rows, since each rank's rows have run out of
   partners. */
enum { FVDG_GATHERED_ROWS = 1000 };
static const double FVDG_STALLED_COARSENING = 0.7;

#endif
