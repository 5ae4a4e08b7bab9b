/** @file
 * Solutions. A solution does not change when its problem or solver does.
 *
 * Values, norms and ranges are those of the field after limiting. Fluxes and the indicator are those of the linear
 * system before limiting, so the fluxes balance in every cell. Limiting changes no cell average.
 */
#ifndef FVDG_SOLUTION_H
#define FVDG_SOLUTION_H

#include <fvdg/types.h>

/** Norms of an error. */
typedef enum fvdg_norm {
  FVDG_NORM_L1 = 0, /**< The integral of its magnitude. */
  FVDG_NORM_L2 = 1, /**< The root of the integral of its square. */
  FVDG_NORM_MAX = 2 /**< Its largest magnitude at a quadrature point. */
} fvdg_norm;

/** Why the adaptation of the mesh stopped. */
typedef enum fvdg_adaptation {
  FVDG_ADAPTATION_NONE = 0,        /**< None was asked for. */
  FVDG_ADAPTATION_TOLERANCE = 1,   /**< The indicator met its tolerance. */
  FVDG_ADAPTATION_CELL_BUDGET = 2, /**< The mesh reached its budget of cells. */
  FVDG_ADAPTATION_STEP_LIMIT = 3   /**< The steps ran out. */
} fvdg_adaptation;

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_solution_destroy(fvdg_solution **solution);

/** Gives a new reference, for the caller to destroy, to the solution's mesh: the final one, if it was adapted. */
FVDG_API fvdg_status fvdg_solution_mesh(const fvdg_solution *solution, fvdg_mesh **out);

/** Gives a copy, for the caller to destroy, of the solution's partition. Collective. */
FVDG_API fvdg_status fvdg_solution_partition(const fvdg_solution *solution, fvdg_partition **out);

/** Gives the average of each of the caller's cells; NaN for an inactive one. Collective. */
FVDG_API fvdg_status fvdg_solution_cell_averages(const fvdg_solution *solution, double *averages);

/** Gives the average of each cell of fvdg_mesh_owned_cells(), so that no rank need hold them all. */
FVDG_API fvdg_status fvdg_solution_owned_averages(const fvdg_solution *solution, double *averages);

/** Gives the value at each of `n` points. Collective; ranks may ask for different points.
 * @return FVDG_ERROR_ARGUMENT if a point is outside the mesh; `values` is then unchanged.
 */
FVDG_API fvdg_status fvdg_solution_evaluate(const fvdg_solution *solution, int64_t n, const double *x, double *values);

/** Gives the gradient, dim numbers, at each of `n` points; 0 in an FV cell. Otherwise as fvdg_solution_evaluate(). */
FVDG_API fvdg_status fvdg_solution_gradient(const fvdg_solution *solution, int64_t n, const double *x,
                                            double *gradients);

/** As fvdg_solution_evaluate() for points in this rank's cells, without communicating.
 *
 * A callback of a problem on the same mesh may call this with the points it is given.
 */
FVDG_API fvdg_status fvdg_solution_evaluate_local(const fvdg_solution *solution, int64_t n, const double *x,
                                                  double *values);

/** As fvdg_solution_evaluate(), but gives NaN at points outside the mesh: for pictures and transfers. Collective. */
FVDG_API fvdg_status fvdg_solution_sample(const fvdg_solution *solution, int64_t n, const double *x, double *values);

/** Gives the values at `n` evenly spaced points from `start` to `end`; NaN outside the mesh. Collective. */
FVDG_API fvdg_status fvdg_solution_profile(const fvdg_solution *solution, const double *start, const double *end,
                                           int64_t n, double *values);

/** Gives a norm of the difference between the solution and `exact`, or of the solution if that is null. Collective. */
FVDG_API fvdg_status fvdg_solution_error(const fvdg_solution *solution, fvdg_norm norm, fvdg_field_fn exact, void *user,
                                         double *error);

/** Gives the bounds in force for this solution. One that was neither set nor implied by the data is infinite. */
FVDG_API fvdg_status fvdg_solution_bounds(const fvdg_solution *solution, double *lower, double *upper);

/** Gives the slack in force for this solution: how far it may be under the lower bound, and over the upper one. */
FVDG_API fvdg_status fvdg_solution_slack(const fvdg_solution *solution, double *under, double *over);

/** Gives the least and greatest cell average. Collective. */
FVDG_API fvdg_status fvdg_solution_average_range(const fvdg_solution *solution, double *min, double *max);

/** Gives the least and greatest value of the field anywhere. Collective. */
FVDG_API fvdg_status fvdg_solution_range(const fvdg_solution *solution, double *min, double *max);

/** Gives the mean and the maximum over cells of osc, which measures how far a cell leaves the bounds. Collective.
 *
 * In each cell, osc = max(0, max u - upper) + max(0, lower - min u).
 */
FVDG_API fvdg_status fvdg_solution_oscillation(const fvdg_solution *solution, double *mean, double *max);

/** Gives the total flux, convective and diffusive, through each of the caller's faces along its normal. Collective.
 *
 * Where a condition between two cells supplies something, this is the mean of the fluxes on its two sides.
 */
FVDG_API fvdg_status fvdg_solution_face_fluxes(const fvdg_solution *solution, double *fluxes);

/** Gives the integral of beta . n over each of the caller's faces, after any correction of the fluxes. Collective. */
FVDG_API fvdg_status fvdg_solution_face_flows(const fvdg_solution *solution, double *fluxes);

/** Gives the total flux into the domain through a named boundary, or through all of it for a null name. Collective.
 *
 * For faces between two cells it is what their condition supplies, which the budget counts as a source.
 */
FVDG_API fvdg_status fvdg_solution_boundary_flux(const fvdg_solution *solution, const char *name, double *flux);

/** Gives the total flux across the faces between two cells that have this name, with or without a condition.
 * Collective.
 *
 * It counts out of a closed surface, and otherwise in the positive direction of the axis that the surface faces most.
 * Each piece of a surface that is not connected has its own direction.
 * @return FVDG_ERROR_ARGUMENT if no face between two cells has the name.
 */
FVDG_API fvdg_status fvdg_solution_section_flux(const fvdg_solution *solution, const char *name, double *flux);

/** Gives the budget, in which inflow - outflow + source - reaction = 0. Any pointer may be null. Collective.
 *
 * `inflow` sums the total flux over the boundary faces where it enters, and `outflow` over those where it leaves.
 * `source` is the integral of f, plus what conditions between cells supply. `reaction` is the integral of c u + r(u),
 * less that of u div beta in the advective form. After a time step all four are means over the step, and the balance
 * equals the rate of fvdg_solution_storage() instead of 0.
 */
FVDG_API fvdg_status fvdg_solution_budget(const fvdg_solution *solution, double *inflow, double *outflow,
                                          double *source, double *reaction);

/** Gives source - reaction - storage in each of the caller's cells, which is the net flux out of it. Collective. */
FVDG_API fvdg_status fvdg_solution_cell_production(const fvdg_solution *solution, double *production);

/** Gives the jump indicator of each of the caller's cells, and its root sum of squares. Collective.
 *
 * The square of a cell's indicator is the sum over its faces of the integral of [u]^2 / h. Here [u] is the jump before
 * limiting, which is u - g on a Dirichlet face, and h is the larger diameter of the face's cells. Either pointer may be
 * null.
 */
FVDG_API fvdg_status fvdg_solution_indicator(const fvdg_solution *solution, double *cells, double *total);

/** Tells how far the two-point fluxes of the FV cells are from consistent. Collective.
 *
 * A two-point flux is consistent if K n lies along the line on which the flux is differenced. `max_angle` takes the
 * largest angle between the two, in degrees, over the faces of FV cells with K > 0. `n_faces` takes the number of those
 * faces where it is over one degree. Bounds and conservation hold there, but diffusion is inaccurate.
 */
FVDG_API fvdg_status fvdg_solution_fv_consistency(const fvdg_solution *solution, int64_t *n_faces, double *max_angle);

/** Returns the number of notices, which are the same on every rank. No two have the same code. */
FVDG_API int fvdg_solution_notice_count(const fvdg_solution *solution);

/** Returns a notice's sentence, or null if `index` is out of range. The solution owns the string. */
FVDG_API const char *fvdg_solution_notice(const fvdg_solution *solution, int index);

/** Returns a notice's code, or ::FVDG_NOTICE_NONE if `index` is out of range. */
FVDG_API fvdg_notice fvdg_solution_notice_code(const fvdg_solution *solution, int index);

/** Returns the share of cells that are DG, from 0 to 1. */
FVDG_API double fvdg_solution_dg_fraction(const fvdg_solution *solution);

/** Returns the share of cells whose average is pinned to a bound, from 0 to 1; see <fvdg/partition.h>. */
FVDG_API double fvdg_solution_pinned_fraction(const fvdg_solution *solution);

/** Returns the share of cells that are DG but damped, from 0 to 1; see <fvdg/partition.h>. */
FVDG_API double fvdg_solution_damped_fraction(const fvdg_solution *solution);

/** Returns the number of unknowns on all ranks together. */
FVDG_API int64_t fvdg_solution_unknown_count(const fvdg_solution *solution);

/** Returns the number of cycles on the final mesh. A cycle solves on one partition, and then checks the bounds. */
FVDG_API int fvdg_solution_cycle_count(const fvdg_solution *solution);

/** Gives a cycle's share of DG cells, its largest distance beyond the slack, and its linear iterations.
 *
 * Cycles are numbered from 0. Any pointer may be null.
 */
FVDG_API fvdg_status fvdg_solution_cycle(const fvdg_solution *solution, int cycle, double *dg_fraction,
                                         double *violation, int *iterations);

/** Returns the linear iterations of all cycles together. */
FVDG_API int fvdg_solution_iteration_count(const fvdg_solution *solution);

/** Returns the number of linear solves that fell back to a direct solver. */
FVDG_API int fvdg_solution_direct_solve_count(const fvdg_solution *solution);

/** Returns the number of downwind sweeps that ::FVDG_STRATEGY_FLOW made. */
FVDG_API int fvdg_solution_sweep_count(const fvdg_solution *solution);

/** Returns the number of times that the kinetics were linearised and solved for; 0 if there are none. */
FVDG_API int fvdg_solution_newton_count(const fvdg_solution *solution);

/** Returns why the adaptation of the mesh stopped. */
FVDG_API fvdg_adaptation fvdg_solution_adaptation(const fvdg_solution *solution);

/** Returns the number of times the mesh was remade. */
FVDG_API int fvdg_solution_adaptation_steps(const fvdg_solution *solution);

/** Writes the field and the partition for ParaView, as one ".vtu" file or as ".pvtu" with a piece a rank. Collective.
 *
 * A failed write leaves any old file as it was.
 */
FVDG_API fvdg_status fvdg_solution_write(const fvdg_solution *solution, const char *path);

/** Writes fvdg_solution_profile() as CSV. Collective. */
FVDG_API fvdg_status fvdg_solution_write_profile(const fvdg_solution *solution, const double *start, const double *end,
                                                 int64_t n, const char *path);

#endif
