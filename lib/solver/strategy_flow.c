/* Flow-ordered screening. One upwind wiggle puts everything downwind of it out of bounds, so the paper's loop turns
 * whole layers FV. Deciding each cell as the flow reaches it stops the wiggle where it starts. */
#include "core/context.h"
#include "solver/strategy.h"
#include "solver/sweep.h"

enum {
  RETURNING_SWEEPS = 4, /* after these the FV set only grows, so that it settles */
  MAX_SWEEPS = 40
};

typedef struct settling {
  bool marches;  /* sweeps can be expected to converge, and not only to choose the partition */
  bool returns;  /* FV cells may return to DG */
  double excess; /* the furthest that the first sweep found a DG cell out of bounds */
  int64_t kept;  /* the FV cells after the last sweep that let them return */
  double change; /* in the last sweep */
} settling;

/* Sweeps until the solution has converged, or until the partition has all but settled and the coupled solve is the
   quicker way to converge. */
static fvdg_status settle(fvdg_solver *solver, fvdg_solution *solution, settling *how) {
  const double tolerance = fvdg_solver_linear_tolerance(solver);
  fvdg_system *system = solver->system;
  fvdg_sweeper sweeper;
  fvdg_status status = fvdg_sweeper_create(system, &solution->bounds, tolerance, &sweeper);
  for (int i = 0, calm = 0; i < MAX_SWEEPS && status == FVDG_OK; i++) {
    sweeper.staged = how->marches;
    sweeper.returns = how->returns && i < RETURNING_SWEEPS;
    status = fvdg_sweep(&sweeper);
    solution->n_sweeps++;
    if (sweeper.returns) how->kept = system->partition->n_fv;
    if (i == 0) how->excess = sweeper.excess;
    calm = sweeper.switches <= (how->marches ? 0 : system->partition->n_fv / 200) ? calm + 1 : 0;
    const bool stalls = calm > (how->marches ? 2 : 1) && sweeper.change > 0.6 * how->change;
    how->change = sweeper.change;
    if (sweeper.change <= fmax(tolerance / 2, sweeper.threshold) && sweeper.switches == 0) {
      if (how->marches) system->error = tolerance;
      break;
    }
    if (stalls) break;
  }
  fvdg_pool_free(&sweeper.pool);
  return status;
}

/* Solves with every cell DG, and tells whether the averages are in bounds. */
static fvdg_status try_all_dg(fvdg_solver *solver, fvdg_solution *solution, int *iterations, bool *in_bounds) {
  double violation = 0;
  FVDG_TRY(fvdg_partition_set_all(solution->partition, false));
  fvdg_system_set_partition(solver->system, solution->partition);
  FVDG_TRY(fvdg_solver_solve_into(solver, solution, iterations));
  FVDG_TRY(fvdg_screen(solver, solution, NULL, &violation));
  *in_bounds = violation <= solver->settings.tolerance;
  return FVDG_OK;
}

/* Whether a sweep that knows nothing yet of the cells downwind comes close to the solution. */
static bool can_march(const fvdg_system *system) {
  return !system->ordering.recirculates &&
         fvdg_system_count_diffusive(system, 0.8 * FVDG_MARCHING_SHARE) <= system->forms->mesh->n_global_cells / 100;
}

/* Sweeps that converge slowly go on making cells FV for errors of their own. Where many turned after the last chance to
   return, they all get another from the converged solution. */
static fvdg_status reconsider(fvdg_solver *solver, fvdg_solution *solution, settling *how, int *iterations) {
  for (int round = 0; round < 2; round++) {
    const int64_t late = solver->system->partition->n_fv - how->kept;
    if (late <= how->kept / 2 || late <= solution->mesh->n_global_cells / 100) break;
    FVDG_TRY(fvdg_solver_solve_into(solver, solution, iterations));
    FVDG_TRY(settle(solver, solution, how));
  }
  return FVDG_OK;
}

/* The all-DG solution is kept if it is in bounds, and is otherwise where the sweeps start. Marching from nothing is far
   cheaper, and is enough if it converges and meets an overshoot so gross that all-DG cannot be in bounds. */
static fvdg_status begin(fvdg_solver *solver, fvdg_solution *solution, int *iterations) {
  if (isinf(solution->bounds.lower) && isinf(solution->bounds.upper)) return FVDG_OK;
  const double scale = solution->forms->principle.scale;
  fvdg_system_assemble(solver->system);
  settling how = {.marches = can_march(solver->system), .returns = true};
  if (how.marches) {
    FVDG_TRY(settle(solver, solution, &how));
    if (how.change <= 1e-6 * scale && how.excess > 1e-3 * scale) return reconsider(solver, solution, &how, iterations);
  }
  bool in_bounds = false;
  FVDG_TRY(try_all_dg(solver, solution, iterations, &in_bounds));
  if (in_bounds) return FVDG_OK;
  FVDG_TRY(settle(solver, solution, &how));
  return reconsider(solver, solution, &how, iterations);
}

static fvdg_status mend(fvdg_solver *solver, fvdg_solution *solution) {
  return settle(solver, solution, &(settling){.marches = can_march(solver->system)});
}

const fvdg_strategy_methods fvdg_flow_strategy = {
    .name = "flow", .screened = fvdg_screened_average, .rings = 1, .begin = begin, .mend = mend};
