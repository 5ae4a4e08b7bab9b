/* What adapting the mesh gains on the benchmarks. */
#include "benchmarks/benchmarks.h"
#include "support/survey.h"

static model benchmark_model(const benchmark *which, int64_t n_cells) {
  model m = {.dim = which->dim};
  assert_ok(benchmark_mesh(which, context, n_cells, 1, &m.mesh));
  assert_ok(benchmark_problem(which, context, &m.problem));
  assert_ok(fvdg_discretization_create(m.mesh, m.problem, 1, &m.discretization));
  assert_ok(fvdg_solver_create(m.discretization, &m.solver));
  return m;
}

/* The L1 error on a mesh that starts with `n_cells` cells and is adapted to `budget`, if that is larger. */
static double error_of(const char *name, fvdg_strategy strategy, int64_t n_cells, int64_t budget) {
  const benchmark *which = benchmark_find(name);
  model m = benchmark_model(which, n_cells);
  double error = 0;
  assert_ok(fvdg_solver_set_strategy(m.solver, strategy));
  assert_ok(fvdg_solver_set_slack(m.solver, 1e-13, 1e-13));
  assert_ok(fvdg_solver_set_adaptivity(m.solver, 0, budget, 50));
  model_solve(&m);
  assert_int_equal(fvdg_solution_adaptation(m.solution), FVDG_ADAPTATION_CELL_BUDGET);
  assert_in_bounds(&m, which->lower, which->upper);
  assert_ok(benchmark_l1_error(which, m.solution, &error));
  model_destroy(&m);
  return error;
}

static void adapting_lshape_beats_a_uniform_mesh(void **state) {
  (void)state;
  const fvdg_strategy strategies[] = {FVDG_STRATEGY_FLOW, FVDG_STRATEGY_AVERAGE};
  for (int i = 0; i < 2; i++) {
    const double uniform = error_of("lshape", strategies[i], 32000, 32000);
    assert_between(error_of("lshape", strategies[i], 4000, 32000) / uniform, 0, 0.6);
  }
}

static void adapting_in_3d_beats_a_uniform_mesh(void **state) {
  (void)state;
  const double uniform = error_of("layer3d", FVDG_STRATEGY_FLOW, 4000, 4000);
  assert_between(error_of("layer3d", FVDG_STRATEGY_FLOW, 500, 4000) / uniform, 0, 0.8);
}

/* An error-function layer falls from 0.9 to 0.1 over 2 erfinv(0.8) sqrt(4 K x) = 0.0725 at x = 4. */
static void the_hemker_layer_gets_its_true_width(void **state) {
  (void)state;
  enum { N = 2001 };
  benchmark hemker = *benchmark_find("hemker");
  hemker.diffusion = 1e-4;
  model m = benchmark_model(&hemker, 4000);
  assert_ok(fvdg_solver_set_adaptivity(m.solver, 0, 40000, 50));
  model_solve(&m);
  assert_in_bounds(&m, 0, 1);
  double u[N], width = 0;
  assert_ok(fvdg_solution_profile(m.solution, (const double[]){4, 0.8}, (const double[]){4, 1.2}, N, u));
  for (int i = 0; i < N; i++) width += u[i] > 0.1 && u[i] < 0.9 ? 0.4 / (N - 1) : 0;
  assert_near(width, 0.0725, 0.00725);
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(adapting_lshape_beats_a_uniform_mesh),
      cmocka_unit_test(adapting_in_3d_beats_a_uniform_mesh),
      cmocka_unit_test(the_hemker_layer_gets_its_true_width),

  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
