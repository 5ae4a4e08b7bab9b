#include "run.h"

#include "console.h"
#include "yardstick.h"

#include <inttypes.h>
#include <math.h>
#include <mpi.h>
#include <sys/resource.h>

/* Enough that the cell budget, not this, ends an adaptation. */
enum { ADAPTATION_STEPS = 50 };

static bool is_baseline(scheme which) { return which == SCHEME_FV || which == SCHEME_DG; }

static limiter_choice choose_limiter(const options *given, scheme which) {
  if (given->limiter >= 0 && !(given->compare && is_baseline(which))) return (limiter_choice)given->limiter;
  if (is_baseline(which)) return LIMITER_NONE;
  return which == SCHEME_FLOW ? LIMITER_SCALING : LIMITER_VERTEX;
}

static int show_cycle(const fvdg_solution *solution, void *user) {
  const run *self = user;
  progress("%s: cycle %d, %" PRId64 " unknowns, %.1f%% DG", scheme_names[self->scheme],
           fvdg_solution_cycle_count(solution), fvdg_solution_unknown_count(solution),
           100 * fvdg_solution_dg_fraction(solution));
  return 0;
}

static fvdg_status set_bounds(fvdg_solver *solver, const scenario *setting) {
  const options *given = setting->options;
  if (given->bounds.count > 0) return fvdg_solver_set_bounds(solver, given->bounds.at[0], given->bounds.at[1]);
  if (given->benchmark) return fvdg_solver_set_bounds(solver, given->benchmark->lower, given->benchmark->upper);
  return FVDG_OK;
}

static bool configure(run *self, const scenario *setting, fvdg_solver *solver, fvdg_limiter *limiter) {
  static const fvdg_strategy strategies[] = {[SCHEME_AVERAGE] = FVDG_STRATEGY_AVERAGE,
                                             [SCHEME_NODAL] = FVDG_STRATEGY_NODAL,
                                             [SCHEME_FLOW] = FVDG_STRATEGY_FLOW};
  const options *given = setting->options;
  return ok(set_bounds(solver, setting)) && ok(fvdg_solver_set_strategy(solver, strategies[self->scheme])) &&
         ok(fvdg_solver_set_limiter(solver, limiter)) && ok(fvdg_solver_set_monitor(solver, show_cycle, self)) &&
         (given->delta.count == 0 || ok(fvdg_solver_set_slack(solver, given->delta.at[0], given->delta.at[0]))) &&
         (given->adapt_cells < 0 || ok(fvdg_solver_set_adaptivity(solver, 0, given->adapt_cells, ADAPTATION_STEPS))) &&
         ok(fvdg_solver_set_from_options(solver));
}

static bool solve_baseline(run *self, fvdg_mesh *mesh, fvdg_solver *solver, const fvdg_limiter *limiter) {
  fvdg_partition *partition = NULL;
  const bool solved = ok(fvdg_partition_create(mesh, &partition)) &&
                      ok(fvdg_partition_set_all(partition, self->scheme == SCHEME_FV)) &&
                      quantities_ok(fvdg_solve_partition(solver, partition, &self->solution)) &&
                      (!limiter || ok(fvdg_limiter_apply(limiter, self->solution)));
  fvdg_partition_destroy(&partition);
  return solved;
}

/* A field that misses its bounds is still reported and drawn: that is how one finds out why. */
static bool solve_adaptively(run *self, fvdg_solver *solver) {
  const fvdg_status status = fvdg_solve(solver, &self->solution);
  self->bounds_met = status != FVDG_ERROR_BOUNDS;
  return quantities_ok(status) || (!self->bounds_met && self->solution);
}

static bool solve(run *self, const scenario *setting) {
  const options *given = setting->options;
  const fvdg_limiter_kind kind = self->limiter == LIMITER_VERTEX ? FVDG_LIMITER_VERTEX : FVDG_LIMITER_SCALING;
  fvdg_discretization *discretization = NULL;
  fvdg_limiter *limiter = NULL;
  fvdg_solver *solver = NULL;

  progress("%s: solving", scheme_names[self->scheme]);
  const double start = synchronized_clock();
  const bool solved =
      ok(fvdg_discretization_create(setting->mesh, setting->problem, (int)given->degree, &discretization)) &&
      (!given->obb || ok(fvdg_discretization_set_method(discretization, FVDG_METHOD_OBB))) &&
      (self->limiter == LIMITER_NONE || ok(fvdg_limiter_create(setting->context, kind, &limiter))) &&
      ok(fvdg_solver_create(discretization, &solver)) && configure(self, setting, solver, limiter) &&
      (is_baseline(self->scheme) ? solve_baseline(self, setting->mesh, solver, limiter)
                                 : solve_adaptively(self, solver));
  self->solve_seconds = synchronized_clock() - start;

  fvdg_solver_destroy(&solver);
  fvdg_limiter_destroy(&limiter);
  fvdg_discretization_destroy(&discretization);
  return solved;
}

/* The most that any one rank has held so far. */
static double peak_memory_bytes(void) {
#ifdef __APPLE__
  const double unit = 1;
#else
  const double unit = 1024;
#endif
  struct rusage usage;
  double bytes = getrusage(RUSAGE_SELF, &usage) == 0 ? unit * (double)usage.ru_maxrss : 0;
  MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return bytes;
}

/* The budget's defect over the inflow, or over the largest term where sources outweigh that. */
static bool measure_balance(run *self) {
  double inflow = 0, outflow = 0, source = 0, reaction = 0;
  if (!ok(fvdg_solution_budget(self->solution, &inflow, &outflow, &source, &reaction))) return false;
  const double scale = fmax(inflow, fmax(fabs(source), fabs(reaction)));
  self->balance = fabs(inflow - outflow + source - reaction) / (scale > 0 ? scale : 1);
  return true;
}

static bool measure(run *self, const scenario *setting) {
  const fvdg_solution *solution = self->solution;
  double angle = 0;
  self->peak_memory_bytes = peak_memory_bytes();
  progress("%s: measuring", scheme_names[self->scheme]);
  return ok(fvdg_solution_mesh(solution, &self->mesh)) &&
         ok(fvdg_solution_bounds(solution, &self->lower, &self->upper)) &&
         ok(fvdg_solution_average_range(solution, &self->average_min, &self->average_max)) &&
         ok(fvdg_solution_range(solution, &self->min, &self->max)) &&
         ok(fvdg_solution_oscillation(solution, &self->osc_mean, &self->osc_max)) && measure_balance(self) &&
         ok(fvdg_solution_fv_consistency(solution, &self->inconsistent_faces, &angle)) &&
         (!setting->options->benchmark || ok(benchmark_l1_error(&setting->benchmark, solution, &self->l1_error))) &&
         (!setting->options->yardstick || yardstick_measure(setting, self->mesh, &self->matmult_seconds));
}

bool run_scheme(run *self, const scenario *setting, scheme which) {
  *self = (run){.scheme = which,
                .limiter = choose_limiter(setting->options, which),
                .bounds_met = true,
                .l1_error = NAN,
                .matmult_seconds = NAN};
  return solve(self, setting) && measure(self, setting);
}

void run_free(run *self) {
  fvdg_solution_destroy(&self->solution);
  fvdg_mesh_destroy(&self->mesh);
}
