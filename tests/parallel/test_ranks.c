/* What must not depend on the number of ranks. Each reference is solved in the same run, on MPI_COMM_SELF. */
#include "support/model.h"

#include <fvdg/petsc.h>

#include <math.h>

static fvdg_context *alone;

static int open_contexts(void **state) { return open_context(state) || fvdg_context_create_on(MPI_COMM_SELF, &alone); }

static int close_contexts(void **state) {
  fvdg_context_destroy(&alone);
  return close_context(state);
}

static int is_last_rank(void) { return fvdg_context_rank(context) == fvdg_context_rank_count(context) - 1; }

static model create_step(fvdg_context *on, int dim, int64_t n_cells, int degree, double diffusion) {
  model m = model_on_mesh(on, voronoi_cube(on, dim, NULL, 1, n_cells), degree);
  model_set_step(&m, diffusion);
  return m;
}

static void fixed_partition_gives_the_same_averages(void **state) {
  (void)state;
  const double diffusions[] = {1e-6, 1e-2, 1};
  for (int run = 0; run < 6; run++) {
    const int dim = 2 + run / 3, degree = 1 + run % 2;
    model spread = create_step(context, dim, 200, degree, diffusions[run % 3]);
    model whole = create_step(alone, dim, 200, degree, diffusions[run % 3]);
    model_solve_mixed(&spread, 0.3, 11);
    model_solve_mixed(&whole, 0.3, 11);
    assert_near(model_difference(&spread, &whole), 0, 1e-10);
    model_destroy(&spread);
    model_destroy(&whole);
  }
}

VECTOR_FIELD(quarter_turn, y, -x)
SCALAR_FIELD(band, 2, hypot(x, y) > 0.3 && hypot(x, y) < 0.7)

static double band_error(fvdg_context *on, fvdg_strategy strategy) {
  model m = model_on_mesh(on, voronoi_cube(on, 2, NULL, 1, 4000), 1);
  model_set(&m, FVDG_DIFFUSION, 1e-7);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, quarter_turn, NULL));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, band, NULL));
  assert_ok(fvdg_problem_set_boundary(m.problem, "ymax", FVDG_DIRICHLET, 0));
  assert_ok(fvdg_solver_set_strategy(m.solver, strategy));
  assert_ok(fvdg_solver_set_slack(m.solver, 1e-9, 1e-9));
  model_solve(&m);
  assert_in_bounds(&m, 0, 1);
  const double error = model_error(&m, FVDG_NORM_L1, band, NULL);
  model_destroy(&m);
  return error;
}

static void strategies_give_the_same_error_in_bounds(void **state) {
  (void)state;
  assert_near(band_error(context, FVDG_STRATEGY_AVERAGE) / band_error(alone, FVDG_STRATEGY_AVERAGE), 1, 0.005);
  assert_near(band_error(context, FVDG_STRATEGY_NODAL) / band_error(alone, FVDG_STRATEGY_NODAL), 1, 0.005);
  assert_near(band_error(context, FVDG_STRATEGY_FLOW) / band_error(alone, FVDG_STRATEGY_FLOW), 1, 0.05);
}

/* The halves do different amounts of work, so any call on the whole communicator would hang. */
static void halves_of_a_split_communicator_solve_independently(void **state) {
  (void)state;
  const int half = fvdg_context_rank(context) % 2;
  MPI_Comm communicator = MPI_COMM_NULL;
  fvdg_context *part = NULL;
  MPI_Comm_split(MPI_COMM_WORLD, half, 0, &communicator);
  assert_ok(fvdg_context_create_on(communicator, &part));
  MPI_Comm_free(&communicator);
  assert_int_equal(fvdg_context_rank_count(part), (fvdg_context_rank_count(context) + 1 - half) / 2);

  for (int run = 0; run <= half; run++) {
    model ours = create_step(part, 2, 150 + 50 * half, 1 + half, half ? 1 : 1e-4);
    model reference = create_step(alone, 2, 150 + 50 * half, 1 + half, half ? 1 : 1e-4);
    model_solve(&ours);
    assert_in_bounds(&ours, 0, 1);
    model_solve_mixed(&ours, 0.2, 4);
    model_solve_mixed(&reference, 0.2, 4);
    assert_near(model_difference(&ours, &reference), 0, 1e-10);
    model_destroy(&ours);
    model_destroy(&reference);
  }
  fvdg_context_destroy(&part);
}

static void ranks_without_cells_take_part(void **state) {
  (void)state;
  for (int run = 0; run < 6; run++) {
    model spread = create_step(context, 2, 1 + run % 3, 1, run < 3 ? 1e-6 : 1);
    model whole = create_step(alone, 2, 1 + run % 3, 1, run < 3 ? 1e-6 : 1);
    assert_ok(fvdg_solver_set_strategy(spread.solver, (fvdg_strategy)(run / 2)));
    assert_ok(fvdg_solver_set_strategy(whole.solver, (fvdg_strategy)(run / 2)));
    model_solve(&spread);
    model_solve(&whole);
    assert_in_bounds(&spread, 0, 1);
    assert_near(model_difference(&spread, &whole), 0, 1e-9);
    assert_near(model_value(&spread, 0.3, 0.6, 0), model_value(&whole, 0.3, 0.6, 0), 1e-9);
    assert_near(model_error(&spread, FVDG_NORM_L2, NULL, NULL), model_error(&whole, FVDG_NORM_L2, NULL, NULL), 1e-9);
    assert_near(model_imbalance(&spread), 0, 1e-9);
    model_destroy(&spread);
    model_destroy(&whole);
  }
}

SCALAR_FIELD(two_ramps, 2, x < 1.5 ? x : 3 - x)

static void islands_are_solved_together_and_each_needs_data(void **state) {
  (void)state;
  fvdg_domain *islands = NULL;
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_domain_create(context, 2, &islands));
  assert_ok(fvdg_domain_add_polygon(islands, 4, (double[]){0, 0, 1, 0, 1, 1, 0, 1},
                                    (const char *[]){NULL, "near", NULL, "west"}));
  assert_ok(fvdg_domain_add_polygon(islands, 4, (double[]){2, 0, 3, 0, 3, 1, 2, 1},
                                    (const char *[]){NULL, "east", NULL, "far"}));
  assert_ok(fvdg_mesh_create_voronoi(islands, 120, &mesh));
  fvdg_domain_destroy(&islands);

  model m = model_on_mesh(context, mesh, 1);
  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_problem_set_boundary(m.problem, "west", FVDG_DIRICHLET, 0));
  assert_ok(fvdg_problem_set_boundary(m.problem, "near", FVDG_DIRICHLET, 1));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_PROBLEM, "unique");
  assert_ok(fvdg_problem_set_boundary(m.problem, "far", FVDG_DIRICHLET, 1));
  assert_ok(fvdg_problem_set_boundary(m.problem, "east", FVDG_DIRICHLET, 0));
  model_solve(&m);
  assert_near(model_error(&m, FVDG_NORM_MAX, two_ramps, NULL), 0, 1e-9);
  model_destroy(&m);
}

/* Gives `components` ones a point, except on the last rank, where it fails or gives NaN unless it is sound. */
typedef struct flaky {
  int components;
  enum { SOUND, FAILS, GIVES_NAN } state;
} flaky;

static int flaky_field(int64_t n, const double *x, double *values, void *user) {
  const flaky *field = user;
  (void)x;
  for (int64_t i = 0; i < n * field->components; i++) values[i] = 1;
  if (is_last_rank() && field->state == GIVES_NAN) values[n * field->components - 1] = NAN;
  return is_last_rank() && field->state == FAILS ? 42 : 0;
}

static void callback_that_fails_on_one_rank_fails_on_all(void **state) {
  (void)state;
  flaky fields[] = {{1, SOUND}, {2, SOUND}, {1, SOUND}, {1, SOUND}, {1, SOUND}};
  const fvdg_coefficient coefficients[] = {FVDG_DIFFUSION, FVDG_VELOCITY, FVDG_REACTION, FVDG_SOURCE};
  model m = model_create(2, 40, 1);
  for (int i = 0; i < 4; i++) assert_ok(fvdg_problem_set_function(m.problem, coefficients[i], flaky_field, &fields[i]));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, flaky_field, &fields[4]));

  for (int i = 0; i < 5; i++) {
    fields[i].state = FAILS;
    assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_CALLBACK, "returned 42");
    fields[i].state = GIVES_NAN;
    assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_CALLBACK, "NaN");
    assert_null(m.solution);
    fields[i].state = SOUND;
  }
  model_solve(&m);
  assert_near(model_error(&m, FVDG_NORM_MAX, flaky_field, &fields[0]), 0, 1e-9);

  double error = 0;
  fields[0].state = FAILS;
  assert_fails(fvdg_solution_error(m.solution, FVDG_NORM_L1, flaky_field, &fields[0], &error), FVDG_ERROR_CALLBACK,
               "42");
  assert_fails(fvdg_solution_range(m.solution, is_last_rank() ? NULL : &error, &error), FVDG_ERROR_ARGUMENT,
               "min is null");
  model_destroy(&m);
}

/* Makes a collective query each cycle, and stops the solve on the last rank when its countdown ends. */
static int impatient_monitor(const fvdg_solution *solution, void *user) {
  int *countdown = user;
  double min = 0, max = 0;
  if (fvdg_solution_range(solution, &min, &max) != FVDG_OK) return 1;
  return --*countdown == 0 && is_last_rank() ? 7 : 0;
}

static void monitor_that_stops_one_rank_stops_all(void **state) {
  (void)state;
  model m = create_step(context, 2, 300, 1, 1e-6);
  for (int strategy = 0; strategy < 3; strategy++) {
    int countdown = strategy == FVDG_STRATEGY_FLOW ? 1 : 2;
    assert_ok(fvdg_solver_set_strategy(m.solver, (fvdg_strategy)strategy));
    assert_ok(fvdg_solver_set_monitor(m.solver, impatient_monitor, &countdown));
    fvdg_solution_destroy(&m.solution);
    assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_CALLBACK, "monitor");
    assert_int_equal(countdown, 0);
    assert_null(m.solution);
    model_solve(&m);
    assert_int_equal(-countdown, fvdg_solution_cycle_count(m.solution));
    assert_in_bounds(&m, 0, 1);
  }
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(fixed_partition_gives_the_same_averages),
      cmocka_unit_test(strategies_give_the_same_error_in_bounds),
      cmocka_unit_test(halves_of_a_split_communicator_solve_independently),
      cmocka_unit_test(ranks_without_cells_take_part),
      cmocka_unit_test(islands_are_solved_together_and_each_needs_data),
      cmocka_unit_test(callback_that_fails_on_one_rank_fails_on_all),
      cmocka_unit_test(monitor_that_stops_one_rank_stops_all),
  };
  return cmocka_run_group_tests(tests, open_contexts, close_contexts);
}
