/** @file
 * The solver: the whole adaptive loop in one call, or each of its steps.
 */
#ifndef FVDG_SOLVER_H
#define FVDG_SOLVER_H

#include <fvdg/partition.h>
#include <fvdg/types.h>

/** How the partition is chosen. */
typedef enum fvdg_strategy {
  /** Keeps nearly all cells DG. Where the flow dominates, it visits the cells in downwind order and damps those that
   * leave the bounds. Among eddies and under diffusion, it pins their averages to the bounds instead. It also keeps in
   * bounds the value that each outlet face carries. */
  FVDG_STRATEGY_FLOW = 0,
  /** Starts with all cells DG, and makes FV each cell whose average is out of bounds, and its neighbours. */
  FVDG_STRATEGY_AVERAGE = 1,
  /** Does the same for each cell whose value at any node is out of bounds. */
  FVDG_STRATEGY_NODAL = 2
} fvdg_strategy;

/** The nodes that ::FVDG_STRATEGY_NODAL screens. */
typedef enum fvdg_nodes {
  FVDG_NODES_VERTICES = 0,  /**< The cell's vertices. */
  FVDG_NODES_QUADRATURE = 1 /**< The cell's quadrature points. */
} fvdg_nodes;

/** Called on every rank after each cycle with the field so far, whose last fvdg_solution_cycle() is this one.
 *
 * The solution is lent for the call. Collective queries of it are allowed, if every rank makes them.
 * @return 0, or non-zero on any rank to stop the solve with ::FVDG_ERROR_CALLBACK.
 */
typedef int (*fvdg_monitor_fn)(const fvdg_solution *solution, void *user);

/** Creates a solver, which keeps a reference to the discretization. Collective. */
FVDG_API fvdg_status fvdg_solver_create(fvdg_discretization *discretization, fvdg_solver **out);

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_solver_destroy(fvdg_solver **solver);

/** Sets the range that the solution must stay in.
 *
 * Either bound may be infinite. Default: each is taken from the data if a maximum principle gives it, or is infinite.
 * fvdg knows the data only at the points where it samples them, so it may miss the top of a peak of f / c, of a Robin
 * value or of a total flux. If such a peak sets a bound, give that bound here, or the limiter may trim the solution.
 * @return FVDG_ERROR_ARGUMENT if lower > upper or either is NaN.
 */
FVDG_API fvdg_status fvdg_solver_set_bounds(fvdg_solver *solver, double lower, double upper);

/** Sets the lower bound alone. The upper one stays as it was set, or is taken from the data.
 * @return FVDG_ERROR_ARGUMENT as fvdg_solver_set_bounds() does. A solve fails with the same status if the data give an
 * upper bound that is below this one.
 */
FVDG_API fvdg_status fvdg_solver_set_lower_bound(fvdg_solver *solver, double lower);

/** Sets the upper bound alone, in the manner of fvdg_solver_set_lower_bound(). */
FVDG_API fvdg_status fvdg_solver_set_upper_bound(fvdg_solver *solver, double upper);

/** Sets how far the solution may fall below the lower bound and rise above the upper one.
 *
 * Default: 1e-10 of the data's scale, which is the spread of the boundary values or, if it is larger, an estimate of
 * what the sources add to u. A slack below the round-off of the solution is raised to that; see fvdg_solution_slack().
 * @return FVDG_ERROR_ARGUMENT if either is negative or not finite.
 */
FVDG_API fvdg_status fvdg_solver_set_slack(fvdg_solver *solver, double under, double over);

/** Chooses the strategy. Default: ::FVDG_STRATEGY_FLOW. */
FVDG_API fvdg_status fvdg_solver_set_strategy(fvdg_solver *solver, fvdg_strategy strategy);

/** Chooses the nodes of ::FVDG_STRATEGY_NODAL. Default: ::FVDG_NODES_VERTICES. */
FVDG_API fvdg_status fvdg_solver_set_nodes(fvdg_solver *solver, fvdg_nodes nodes);

/** Chooses the cells that turn FV together with one that is out of bounds; `rings` may be 0.
 *
 * Default: one ring of vertex neighbours. ::FVDG_STRATEGY_FLOW first pins more cells or sweeps again, and takes that
 * ring only if neither helps. After this call it takes the rings in place of sweeping again, but it still pins.
 */
FVDG_API fvdg_status fvdg_solver_set_neighbourhood(fvdg_solver *solver, fvdg_neighbourhood neighbourhood, int rings);

/** Sets when the loop of cycles ends. Default: a tolerance of 0, and 100 cycles.
 *
 * The loop succeeds once no screened value is further than `tolerance` beyond the slack. It fails with
 * ::FVDG_ERROR_BOUNDS after `max_cycles` cycles.
 */
FVDG_API fvdg_status fvdg_solver_set_stopping(fvdg_solver *solver, double tolerance, int max_cycles);

/** Sets the limiter that fvdg_solve() ends with, keeping a reference; null for none. Default: a scaling limiter. */
FVDG_API fvdg_status fvdg_solver_set_limiter(fvdg_solver *solver, fvdg_limiter *limiter);

/** Sets the function to call after each cycle of fvdg_solve(); null, the default, for none. */
FVDG_API fvdg_status fvdg_solver_set_monitor(fvdg_solver *solver, fvdg_monitor_fn monitor, void *user);

/** Sets the error to accept from a linear solve, in the units of u and as a root sum of squares over the cells.
 *
 * A value of 0 restores the default, which is 1e-13 of the data's scale. If the slack has been set, the default is
 * instead a quarter of the smaller slack, but at most 2.5e-8 of that scale.
 */
FVDG_API fvdg_status fvdg_solver_set_linear_tolerance(fvdg_solver *solver, double tolerance);

/** Sets the most iterations that a linear solve may spend with one preconditioner. Default: 300. */
FVDG_API fvdg_status fvdg_solver_set_iteration_limit(fvdg_solver *solver, int iterations);

/** Allows a failed linear solve to try again with other preconditioners and then a direct solver. Default: allowed. */
FVDG_API fvdg_status fvdg_solver_set_fallback(fvdg_solver *solver, int allowed);

/** Makes fvdg_solve() adapt the mesh first, until the jump indicator is at most `tolerance`, the mesh has `max_cells`
 * cells, or it has been remade `max_steps` times. Default: 0 steps, which keeps the mesh.
 *
 * The solver's own mesh does not change; fvdg_solution_mesh() gives the new one.
 */
FVDG_API fvdg_status fvdg_solver_set_adaptivity(fvdg_solver *solver, double tolerance, int64_t max_cells,
                                                int max_steps);

/** Lets fvdg_solve() start from the solver's last solution and partition. Default: it starts afresh.
 *
 * That is quicker after a small change, and as accurate, but the last digits of an answer then depend on the solves
 * before it. Time steps do not use this setting.
 */
FVDG_API fvdg_status fvdg_solver_set_warm_start(fvdg_solver *solver, int allowed);

/** Sets the prefix of this solver's PETSc options and objects. Default: "fvdg_". */
FVDG_API fvdg_status fvdg_solver_set_options_prefix(fvdg_solver *solver, const char *prefix);

/** Applies the PETSc options under the solver's prefix, each of which mirrors a setter. Collective.
 *
 * The options of the KSP, such as `-fvdg_ksp_monitor`, take effect without this call.
 */
FVDG_API fvdg_status fvdg_solver_set_from_options(fvdg_solver *solver);

/** Chooses the partition, solves on it and limits the result. Collective.
 *
 * The problem's callbacks are evaluated afresh. The caller destroys the solution, and should show its notices to
 * the user; see fvdg_solution_notice().
 * @return FVDG_ERROR_BOUNDS if the bounds cannot be met. The message then gives the cause, and `*out` is the best
 * field found, to be destroyed as usual. FVDG_ERROR_PROBLEM if the problem does not fit the mesh or is ill posed;
 * FVDG_ERROR_CONVERGENCE if a linear solve fails, if the kinetics do not converge, or if round-off leaves u without two
 * good digits.
 */
FVDG_API fvdg_status fvdg_solve(fvdg_solver *solver, fvdg_solution **out);

/** Solves once on the given partition, without screening or limiting. Collective.
 *
 * The problem's callbacks are evaluated afresh. The caller destroys the solution.
 */
FVDG_API fvdg_status fvdg_solve_partition(fvdg_solver *solver, const fvdg_partition *partition, fvdg_solution **out);

/** Step of the loop: brings the solver's linear system to this partition. Collective.
 *
 * Only the rows that differ from the last call are redone. Callbacks are evaluated again only if a setter of the
 * problem, mesh or discretization has been called since.
 */
FVDG_API fvdg_status fvdg_solver_assemble(fvdg_solver *solver, const fvdg_partition *partition);

/** Step of the loop: solves the assembled system, starting from the last solution. Collective.
 *
 * The caller destroys the solution.
 */
FVDG_API fvdg_status fvdg_solver_solve_assembled(fvdg_solver *solver, fvdg_solution **out);

/** Step of the loop: finds the cells that are out of bounds by more than the slack. Collective.
 *
 * Those cells become FV in `flagged`, and all others DG. It screens nodes under ::FVDG_STRATEGY_NODAL and averages
 * otherwise. `violation` takes the largest distance beyond the slack, or 0. The next steps are fvdg_partition_grow()
 * and, at the end, fvdg_limiter_apply().
 */
FVDG_API fvdg_status fvdg_solver_screen(const fvdg_solver *solver, const fvdg_solution *solution,
                                        fvdg_partition *flagged, double *violation);

#endif
