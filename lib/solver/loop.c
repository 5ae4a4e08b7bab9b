/* The adaptive loop: solve, screen, grow, repeat, limit. */
#include "core/context.h"
#include "solver/adapt.h"
#include "solver/strategy.h"

#include <fvdg/limiter.h>

typedef struct loop {
  fvdg_solver *solver;
  const fvdg_strategy_methods *strategy;
  fvdg_solution *solution;
  fvdg_partition *flagged, *next;
} loop;

/* Fails with the bound that an all-FV solution breaks, by how much, and why. */
static fvdg_status refuse_bounds(const fvdg_solution *solution) {
  const fvdg_bounds *bounds = &solution->bounds;
  double least = 0, greatest = 0;
  FVDG_TRY(fvdg_solution_average_range(solution, &least, &greatest));
  const bool under = bounds->lower - bounds->under - least > greatest - bounds->upper - bounds->over;
  const double bound = under ? bounds->lower : bounds->upper, extreme = under ? least : greatest;
  char cause[FVDG_MESSAGE_SIZE / 2] = "";
  fvdg_principle_explain(solution->forms, bound, under ? -1 : 1, cause, sizeof cause);
  return FVDG_FAIL(
      solution->base.context, FVDG_ERROR_BOUNDS,
      "the bounds cannot be met, even with every cell FV: the %s average is %.3g, which is %.3g %s bound %g; %s",
      under ? "minimum" : "maximum", extreme, fabs(extreme - bound), under ? "below the lower" : "above the upper",
      bound, cause);
}

/* The loop is sure to end in bounds only if the all-FV solution is. Where the data do not promise that, it is tried
   after a few cycles, rather than reached ring by ring. */
static bool is_time_to_doubt(const loop *l) {
  const fvdg_forms *forms = l->solution->forms;
  const fvdg_bounds *bounds = &l->solution->bounds;
  const bool promised = bounds->lower <= forms->principle.lower && bounds->upper >= forms->principle.upper;
  return l->solution->n_cycles == (promised ? 12 : 3);
}

static fvdg_status require_fv_in_bounds(const loop *l) {
  fvdg_status status = FVDG_OK;
  fvdg_solution *all_fv = NULL;
  double violation = 0;
  int iterations = 0;
  FVDG_CHECK(fvdg_solution_create(l->solution->space, l->solution->forms, l->solution->bounds, &all_fv));
  FVDG_CHECK(fvdg_partition_set_all(all_fv->partition, true));
  fvdg_system_set_partition(l->solver->system, all_fv->partition);
  FVDG_CHECK(fvdg_solver_solve_into(l->solver, all_fv, &iterations));
  FVDG_CHECK(fvdg_screen(l->solver, all_fv, NULL, &violation));
  if (violation > l->solver->settings.tolerance) status = refuse_bounds(all_fv);
done:
  fvdg_system_import(l->solver->system, l->solution);
  fvdg_release(all_fv);
  return status;
}

static fvdg_status report(const loop *l, double violation, int iterations) {
  const fvdg_settings *settings = &l->solver->settings;
  fvdg_context *context = l->solver->base.context;
  FVDG_TRY(fvdg_solution_record(l->solution, violation, iterations));
  const int code = settings->monitor ? settings->monitor(l->solution, settings->monitor_user) : 0;
  return fvdg_agree(
      context, code == 0 ? FVDG_OK : FVDG_FAIL(context, FVDG_ERROR_CALLBACK, "the monitor callback returned %d", code));
}

/* Makes more cells FV; the set never shrinks, so the loop ends. */
static fvdg_status grow(const loop *l) {
  const fvdg_settings *settings = &l->solver->settings;
  fvdg_system *system = l->solver->system;
  const int64_t before = system->partition->n_fv;
  if (l->strategy->mend && !settings->has_neighbourhood) FVDG_TRY(l->strategy->mend(l->solver, l->solution));
  if (system->partition->n_fv > before) return FVDG_OK;

  fvdg_partition_copy(system->partition, l->next);
  FVDG_TRY(fvdg_partition_grow(l->next, l->flagged, settings->neighbourhood,
                               settings->has_neighbourhood ? settings->rings : l->strategy->rings));
  fvdg_system_set_partition(system, l->next);
  return l->next->n_fv > before ? FVDG_OK : refuse_bounds(l->solution);
}

static fvdg_status choose_partition(const loop *l) {
  fvdg_solver *solver = l->solver;
  int iterations = 0;
  if (l->strategy->begin) FVDG_TRY(l->strategy->begin(solver, l->solution, &iterations));
  for (;; iterations = 0) {
    double violation = 0;
    FVDG_TRY(fvdg_solver_solve_into(solver, l->solution, &iterations));
    FVDG_TRY(fvdg_screen(solver, l->solution, l->flagged, &violation));
    FVDG_TRY(report(l, violation, iterations));
    if (violation <= solver->settings.tolerance) return FVDG_OK;
    if (l->solution->n_cycles >= solver->settings.max_cycles)
      return FVDG_FAIL(solver->base.context, FVDG_ERROR_BOUNDS,
                       "the bounds were not met within the limit on cycles, %d: a value is still %.3g beyond the "
                       "slack; allow more cycles or more rings",
                       solver->settings.max_cycles, violation);
    if (is_time_to_doubt(l)) FVDG_TRY(require_fv_in_bounds(l));
    FVDG_TRY(grow(l));
  }
}

fvdg_status fvdg_solve_on_mesh(fvdg_solver *solver, fvdg_solution **out) {
  FVDG_TRY(fvdg_solver_prepare(solver, true));
  fvdg_forms *forms = solver->system->forms;
  fvdg_status status = FVDG_OK;
  loop l = {.solver = solver, .strategy = fvdg_find_strategy(solver->settings.strategy)};
  FVDG_CHECK(fvdg_solution_create(forms->space, forms, fvdg_solver_bounds(solver, forms), &l.solution));
  FVDG_CHECK(fvdg_partition_create(forms->space->mesh, &l.flagged));
  FVDG_CHECK(fvdg_partition_create(forms->space->mesh, &l.next));
  fvdg_system_set_partition(solver->system, l.next);
  fvdg_system_restart(solver->system);

  const fvdg_status chosen = choose_partition(&l);
  FVDG_CHECK(chosen == FVDG_ERROR_BOUNDS ? FVDG_OK : chosen);
  if (solver->limiter) FVDG_CHECK(fvdg_limiter_apply(solver->limiter, l.solution));
  *out = fvdg_retain(l.solution);
  status = chosen;
done:
  fvdg_release(l.next);
  fvdg_release(l.flagged);
  fvdg_release(l.solution);
  return status;
}

fvdg_status fvdg_solve(fvdg_solver *solver, fvdg_solution **out) {
  if (out) *out = NULL;
  FVDG_REQUIRE(NULL, solver);
  FVDG_REQUIRE_ALL(solver->base.context, out);
  return solver->settings.adapt_steps > 0 ? fvdg_solve_adapting(solver, out) : fvdg_solve_on_mesh(solver, out);
}
