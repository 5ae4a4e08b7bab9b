/* The counts behind the speed. Each limit is about a third above what was measured on 1 to 4 ranks. */
#include "support/flows.h"
#include "support/workloads.h"

typedef struct allowance {
  const char *name;
  int side, sweeps, iterations;
} allowance;

static void check(allowance allowed) {
  const workload *which = workload_find(allowed.name);
  model m = which->create(allowed.side);
  model_solve(&m);
  const int sweeps = fvdg_solution_sweep_count(m.solution), iterations = fvdg_solution_iteration_count(m.solution);
  assert_in_range(sweeps, 0, allowed.sweeps);
  assert_in_range(iterations, 1, allowed.iterations);
  assert_int_equal(fvdg_solution_cycle_count(m.solution), 1);
  assert_int_equal(fvdg_solution_direct_solve_count(m.solution), 0);
  assert_between(fvdg_solution_dg_fraction(m.solution), 0.97, 1);
  assert_in_bounds(&m, 0, which->upper);
  assert_near(model_imbalance(&m), 0, 1e-10);
  model_destroy(&m);
}

static void marching_needs_no_iteration(void **state) {
  (void)state;
  check((allowance){"triple", 100, 15, 1});
}

static void dispersion_takes_few_iterations(void **state) {
  (void)state;
  check((allowance){"mild_darcy", 100, 48, 130});
  check((allowance){"strong_darcy", 100, 130, 115});
  check((allowance){"aquifer", 24, 36, 70});
}

static void stretched_cells_take_few_iterations(void **state) {
  (void)state;
  check((allowance){"channel", 150, 24, 62});
}

/* Only a mesh this large needs the patches. */
static void closed_eddy_needs_no_direct_solve(void **state) {
  (void)state;
  check((allowance){"eddy", 150, 0, 115});
}

/* The multigrid of these has several levels, of which the last are gathered from the ranks. */
static void iterations_for_diffusion_hardly_grow_with_the_mesh(void **state) {
  (void)state;
  int iterations[2];
  for (int fine = 0; fine < 2; fine++) {
    model m = model_create(2, fine ? 24000 : 3000, 1);
    model_set_step(&m, 1);
    model_solve(&m);
    iterations[fine] = fvdg_solution_iteration_count(m.solution);
    model_destroy(&m);
  }
  assert_in_range(iterations[1], 1, 32);
  assert_between((double)iterations[1] / iterations[0], 0, 1.25);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(marching_needs_no_iteration), cmocka_unit_test(dispersion_takes_few_iterations),
      cmocka_unit_test(stretched_cells_take_few_iterations), cmocka_unit_test(closed_eddy_needs_no_direct_solve),
      cmocka_unit_test(iterations_for_diffusion_hardly_grow_with_the_mesh)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
