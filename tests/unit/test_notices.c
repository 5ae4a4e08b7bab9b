/* What a solution tells its user, and that it says nothing when there is nothing to say. */
#include "support/grids.h"
#include "support/model.h"

#include <math.h>
#include <string.h>

static void assert_only_notice(const model *m, fvdg_notice code, const char *words) {
  assert_int_equal(fvdg_solution_notice_count(m->solution), 1);
  assert_int_equal(fvdg_solution_notice_code(m->solution, 0), code);
  if (!strstr(fvdg_solution_notice(m->solution, 0), words)) fail_msg("%s", fvdg_solution_notice(m->solution, 0));
}

static model create_step(double diffusion) {
  model m = model_create(2, 500, 1);
  model_set_step(&m, diffusion);
  return m;
}

static void plain_solve_has_no_notices(void **state) {
  (void)state;
  model m = create_step(1e-6);
  model_solve(&m);
  assert_int_equal(fvdg_solution_notice_count(m.solution), 0);
  assert_int_equal(fvdg_solution_direct_solve_count(m.solution), 0);
  for (int index = -1; index <= 0; index++) {
    assert_null(fvdg_solution_notice(m.solution, index));
    assert_int_equal(fvdg_solution_notice_code(m.solution, index), FVDG_NOTICE_NONE);
  }
  assert_int_equal(fvdg_solution_notice_count(NULL), 0);
  assert_null(fvdg_solution_notice(NULL, 0));
  model_destroy(&m);
}

static void missing_bound_is_explained_unless_the_user_has_set_the_bounds(void **state) {
  (void)state;
  model m = create_step(1);
  model_set(&m, FVDG_SOURCE, 1);
  model_solve(&m);
  assert_only_notice(&m, FVDG_NOTICE_NO_UPPER_BOUND, "source f is positive");
  model_set(&m, FVDG_SOURCE, -1);
  model_solve(&m);
  assert_only_notice(&m, FVDG_NOTICE_NO_LOWER_BOUND, "a sink");
  model_set(&m, FVDG_REACTION, -0.1);
  model_solve(&m);
  assert_int_equal(fvdg_solution_notice_count(m.solution), 2);
  assert_non_null(strstr(model_notice(&m, FVDG_NOTICE_NO_UPPER_BOUND), "negative reaction"));
  assert_ok(fvdg_solver_set_bounds(m.solver, -INFINITY, INFINITY));
  model_solve(&m);
  assert_int_equal(fvdg_solution_notice_count(m.solution), 0);
  model_destroy(&m);
}

static void direct_solve_is_counted_and_told(void **state) {
  (void)state;
  model m = create_step(1);
  assert_ok(fvdg_solver_set_iteration_limit(m.solver, 1));
  model_solve_mixed(&m, 0, 0);
  assert_int_equal(fvdg_solution_direct_solve_count(m.solution), 1);
  assert_only_notice(&m, FVDG_NOTICE_DIRECT_SOLVE, "direct solver");
  model_destroy(&m);
}

static void slack_below_round_off_is_told(void **state) {
  (void)state;
  model m = create_step(1e-6);
  assert_ok(fvdg_solver_set_slack(m.solver, 1e-20, 1e-20));
  model_solve(&m);
  assert_only_notice(&m, FVDG_NOTICE_SLACK_RAISED, "1e-20");
  model_destroy(&m);
}

static void collapse_to_finite_volumes_is_told(void **state) {
  (void)state;
  model m = create_step(1e-6);
  assert_ok(fvdg_solver_set_strategy(m.solver, FVDG_STRATEGY_AVERAGE));
  assert_ok(fvdg_solver_set_neighbourhood(m.solver, FVDG_NEIGHBOURS_VERTEX, 100));
  model_solve(&m);
  assert_only_notice(&m, FVDG_NOTICE_FEW_DG_CELLS, "only 0%");
  model_destroy(&m);
}

static void inconsistent_faces_are_told(void **state) {
  (void)state;
  model m = create_step(1);
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DIFFUSION_TENSOR, (double[]){2, 1, 1, 2}));
  model_solve_mixed(&m, 1, 0);
  assert_only_notice(&m, FVDG_NOTICE_INCONSISTENT_FACES, "30 degrees");
  model_destroy(&m);
}

VECTOR_FIELD(compressed, 1 - 6.14e-4 * x, 0)

static void refusal_has_the_digits_to_tell_a_value_from_its_bound(void **state) {
  (void)state;
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, 10), 1);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, compressed, NULL));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 1));
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, 1));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_BOUNDS, "is 1.000614, which is 0.000614 above");
  model_destroy(&m);
}

SCALAR_FIELD(nowhere, 2, -1)

static void condition_without_a_face_is_told(void **state) {
  (void)state;
  model m = create_step(1e-6);
  assert_ok(fvdg_mesh_tag_boundary(m.mesh, "drain", nowhere, NULL));
  assert_ok(fvdg_problem_set_boundary(m.problem, "drain", FVDG_DIRICHLET, 5));
  model_solve(&m);
  assert_only_notice(&m, FVDG_NOTICE_IDLE_CONDITION, "\"drain\" has no effect");
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(plain_solve_has_no_notices),
      cmocka_unit_test(missing_bound_is_explained_unless_the_user_has_set_the_bounds),
      cmocka_unit_test(direct_solve_is_counted_and_told),
      cmocka_unit_test(slack_below_round_off_is_told),
      cmocka_unit_test(collapse_to_finite_volumes_is_told),
      cmocka_unit_test(inconsistent_faces_are_told),
      cmocka_unit_test(condition_without_a_face_is_told),
      cmocka_unit_test(refusal_has_the_digits_to_tell_a_value_from_its_bound),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
