/* How many iterations the linear solver takes, and how many it is allowed. */
#include "support/flows.h"

#include <fvdg/petsc.h>
#include <stdbool.h>

/* Constant data, so that each solve finds the system and the preconditioner of the one before. */
static model heated_model(int64_t n_cells) {
  const model m = model_create(2, n_cells, 1);
  model_set(&m, FVDG_DIFFUSION, 1);
  model_set(&m, FVDG_SOURCE, 1);
  assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_DIRICHLET, 0));
  return m;
}

static void iteration_that_failed_once_is_tried_in_the_next_solve(void **state) {
  (void)state;
  model m = heated_model(400);
  assert_ok(fvdg_solver_set_iteration_limit(m.solver, 1));
  model_solve(&m);
  assert_true(fvdg_solution_direct_solve_count(m.solution) > 0);
  assert_ok(fvdg_solver_set_iteration_limit(m.solver, 300));
  model_solve(&m);
  assert_int_equal(fvdg_solution_direct_solve_count(m.solution), 0);
  model_destroy(&m);
}

/* A poor second level, which is too slow for the default limit. */
static void slow_iteration_may_use_the_limit_of_its_option(void **state) {
  (void)state;
  for (int is_patient = 0; is_patient < 2; is_patient++) {
    model m = heated_model(12000);
    assert_petsc(PetscOptionsInsertString(NULL, "-fvdg_coarse_pc_type jacobi -fvdg_ksp_gmres_restart 1"));
    if (is_patient) assert_petsc(PetscOptionsInsertString(NULL, "-fvdg_ksp_max_it 100000"));
    model_solve_mixed(&m, 0, 0);
    assert_int_equal(fvdg_solution_direct_solve_count(m.solution), !is_patient);
    model_destroy(&m);
  }
}

static void iterations_hardly_grow_with_the_mesh_without_hypre(void **state) {
  (void)state;
  int64_t iterations[2];
  assert_petsc(PetscOptionsInsertString(NULL, "-fvdg_coarse_pc_type gamg"));
  for (int fine = 0; fine < 2; fine++) {
    model m = heated_model(fine ? 16000 : 2000);
    model_solve_mixed(&m, 0, 0);
    iterations[fine] = fvdg_solution_iteration_count(m.solution);
    model_destroy(&m);
  }
  assert_between((double)iterations[1] / (double)iterations[0], 0, 1.4);
}

/* The incomplete factors lose their fill between ranks, which costs up to twice the iterations. */
static unsigned iteration_budget(void) { return fvdg_context_rank_count(context) == 1 ? 40 : 80; }

static void iterations_stay_few_from_diffusion_to_convection(void **state) {
  (void)state;
  for (int turns = 0; turns < 2; turns++) {
    model m = model_create(2, 6000, 1);
    assert_ok(fvdg_solver_set_slack(m.solver, 1e-9, 1e-9));
    assert_ok(fvdg_solver_set_fallback(m.solver, false));
    for (int power = 0; power >= -6; power--) {
      (turns ? model_set_quarter_circle : model_set_step)(&m, pow(10, power));
      model_solve_mixed(&m, 0, 0);
      assert_in_range(fvdg_solution_iteration_count(m.solution), 1, iteration_budget());
    }
    model_destroy(&m);
  }
}

static void iterations_stay_few_for_diffusion_at_higher_degrees(void **state) {
  (void)state;
  for (int degree = 2; degree <= 4; degree++) {
    model m = model_create(2, 1500, degree);
    model_set_step(&m, 1);
    assert_ok(fvdg_solver_set_fallback(m.solver, false));
    model_solve(&m);
    assert_in_range(fvdg_solution_iteration_count(m.solution), 1, iteration_budget());
    model_destroy(&m);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(iteration_that_failed_once_is_tried_in_the_next_solve),
      cmocka_unit_test_teardown(slow_iteration_may_use_the_limit_of_its_option, forget_options),
      cmocka_unit_test_teardown(iterations_hardly_grow_with_the_mesh_without_hypre, forget_options),
      cmocka_unit_test(iterations_stay_few_from_diffusion_to_convection),
      cmocka_unit_test(iterations_stay_few_for_diffusion_at_higher_degrees),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
