/* Time steps: bounds, conservation, order, known answers and bad input. */
#include "support/eddies.h"
#include "support/grids.h"

#include <math.h>
#include <stdlib.h>

static model strip(int n, int degree) {
  model m =
      model_on_mesh(context, grid_box(context, GRID_QUADS, (int[]){n, 2}, (double[]){0, 0}, (double[]){1, 1}), degree);
  model_set_velocity(&m, 1, 0, 0);
  return m;
}

static double stored(const model *m) {
  double content = 0;
  assert_ok(fvdg_solution_storage(m->solution, &content, NULL));
  return content;
}

/* Takes a step, and returns what its budget says that the domain has gained. */
static double step(model *m, double dt) {
  double inflow = 0, outflow = 0, source = 0, reaction = 0;
  model_step(m, dt);
  assert_ok(fvdg_solution_budget(m->solution, &inflow, &outflow, &source, &reaction));
  return dt * (inflow - outflow + source - reaction);
}

SCALAR_FIELD(left_part, 2, x < 0.31)

static void bounds_do_not_creep(void **state) {
  (void)state;
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, 40), 1);
  model_set_velocity(&m, 1, 0, 0);
  model_set(&m, FVDG_DIFFUSION, 1e-4);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 1));
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_INITIAL, left_part, NULL));
  assert_ok(fvdg_initial_solution(m.solver, &m.solution));
  double content = stored(&m), least = 0, greatest = 0;
  for (int i = 0; i < 1000; i++) {
    content += step(&m, 1e-4);
    assert_bounds(&m, 0, 1, 0);
    assert_ok(fvdg_solution_range(m.solution, &least, &greatest));
    assert_between(least, -1e-10, 0.1);
    assert_between(greatest, 0.9, 1 + 1e-10);
  }
  assert_near(stored(&m), content, 1e-12);
  assert_near(fvdg_solution_time(m.solution), 0.1, 1e-13);
  assert_between(model_value(&m, 0.36, 0.51, 0), 0.95, 1 + 1e-10);
  assert_between(model_value(&m, 0.46, 0.51, 0), -1e-10, 0.05);
  model_destroy(&m);
}

static double hill_at(double x) { return exp(-pow((x - 0.3) / 0.08, 2)); }
SCALAR_FIELD(hill, 2, hill_at(x - (user ? *(double *)user : 0)))

static double hill_error(fvdg_time_scheme scheme, int n_steps) {
  double end = 0.3, lower = 0, upper = 0;
  model m = strip(100, 2);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 0));
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_INITIAL, hill, NULL));
  assert_ok(fvdg_solver_set_time_scheme(m.solver, scheme));
  assert_ok(fvdg_initial_solution(m.solver, &m.solution));
  assert_ok(fvdg_solution_bounds(m.solution, &lower, &upper));
  for (int i = 0; i < n_steps; i++) model_step(&m, end / n_steps);
  assert_bounds(&m, 0, upper, 0); /* the peak has fallen, but its bound has not */
  assert_in_bounds(&m, 0, 1);
  assert_int_equal(fvdg_solution_time_order(m.solution), scheme == FVDG_TIME_BDF2 ? 2 : 1);
  const double error = model_error(&m, FVDG_NORM_L1, hill, &end);
  model_destroy(&m);
  return error;
}

static void a_hill_converges_at_second_order(void **state) {
  (void)state;
  const double errors[] = {hill_error(FVDG_TIME_BDF2, 40), hill_error(FVDG_TIME_BDF2, 80),
                           hill_error(FVDG_TIME_BDF2, 160)};
  assert_between(log2(errors[0] / errors[1]), 1.8, 2.3);
  assert_between(log2(errors[1] / errors[2]), 1.8, 2.3);
  assert_between(log2(hill_error(FVDG_TIME_EULER, 80) / hill_error(FVDG_TIME_EULER, 160)), 0.8, 1.1);
}

/* At t = 1, for a speed of 0.5 and a diffusivity of 0.005. */
SCALAR_FIELD(ogata_banks, 2, (erfc((x - 0.5) / sqrt(0.02)) + exp(100 * x) * erfc((x + 0.5) / sqrt(0.02))) / 2)

static void ogata_and_banks_are_matched_with_retardation(void **state) {
  (void)state;
  model m = strip(100, 1);
  model_set(&m, FVDG_DIFFUSION, 0.01);
  model_set(&m, FVDG_STORAGE, 2);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 1));
  double entered = 0;
  for (int i = 0; i < 100; i++) entered += step(&m, 0.01);
  assert_between(model_error(&m, FVDG_NORM_L1, ogata_banks, NULL), 0, 1e-3);
  assert_near(stored(&m), entered, 1e-12);
  model_destroy(&m);
}

SCALAR_FIELD(patches, 2, sin(9 * x) * sin(7 * y) > 0.2)
SCALAR_FIELD(porosity, 2, x > 0.8 && y > 0.8 ? 0 : 0.1 + x * y)

static void any_step_is_conservative_and_in_bounds(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 6; seed++) {
    eddy_draw draw = draw_eddies(seed);
    draw.n = 16;
    if (draw.data == DATA_AGE) draw.data = DATA_BOX;
    model m = eddy_model(&draw, 1 + (int)(seed % 2));
    uint64_t random = seed;
    assert_ok(fvdg_problem_set_function(m.problem, FVDG_INITIAL, patches, NULL));
    assert_ok(fvdg_problem_set_function(m.problem, FVDG_STORAGE, porosity, NULL));
    assert_ok(fvdg_initial_solution(m.solver, &m.solution));
    double content = stored(&m), dt = 0;
    for (int i = 0; i < 15; i++) {
      dt = i % 3 == 0 ? pow(10, 7 * random_uniform(&random) - 5) : dt * (0.5 + random_uniform(&random));
      content += step(&m, dt);
      assert_bounds(&m, 0, 1, 0);
      assert_in_bounds(&m, 0, 1);
      assert_between(model_imbalance(&m), 0, 1e-8);
      assert_near(stored(&m), content, 1e-11 * (1 + fvdg_solution_time(m.solution)));
    }
    model_destroy(&m);
  }
}

static void a_closed_box_keeps_its_content_near_293_kelvin(void **state) {
  (void)state;
  model m = model_create(3, 150, 1);
  double *values = new_doubles(m.n_cells);
  for (int64_t cell = 0; cell < m.n_cells; cell++) values[cell] = 293 + (cell % 3 == 0);
  model_set(&m, FVDG_DIFFUSION, 0.1);
  assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_INITIAL, m.n_cells, values));
  assert_ok(fvdg_initial_solution(m.solver, &m.solution));
  const double content = stored(&m);
  for (int i = 0; i < 16; i++) {
    model_step(&m, 1e-3 * pow(2, i));
    assert_in_bounds(&m, 293, 294);
  }
  assert_near(stored(&m), content, 1e-9);
  assert_near(model_value(&m, 0.2, 0.3, 0.9), content, 1e-3);
  free(values);
  model_destroy(&m);
}

static void a_pulse_injects_its_rate_times_its_length(void **state) {
  (void)state;
  model m = model_create(2, 50, 1);
  model_set(&m, FVDG_DIFFUSION, 0.01);
  for (int i = 0; i < 12; i++) {
    if (i == 3) assert_ok(fvdg_problem_set_constant(m.problem, FVDG_SOURCE, (double[]){2}));
    if (i == 8) model_set(&m, FVDG_SOURCE, 0);
    model_step(&m, 0.1);
  }
  assert_near(stored(&m), 1, 1e-12);
  assert_bounds(&m, 0, 1, 1e-9);
  model_destroy(&m);
}

VECTOR_FIELD(filling, 1 - x, 0)

/* d s / dt + div beta = 0, as in an aquifer that fills. */
static void a_storage_that_grows_with_the_flow_keeps_the_bounds(void **state) {
  (void)state;
  model m = strip(30, 1);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, filling, NULL));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 1));
  model_set(&m, FVDG_STORAGE, 1);
  assert_ok(fvdg_initial_solution(m.solver, &m.solution));
  for (int i = 1; i <= 10; i++) {
    model_set(&m, FVDG_STORAGE, 1 + 0.05 * i);
    model_step(&m, 0.05);
    assert_bounds(&m, 0, 1, 0);
    assert_in_bounds(&m, 0, 1);
  }
  assert_near(stored(&m), 0.5, 1e-12);
  model_destroy(&m);
}

static void a_step_can_be_taken_again(void **state) {
  (void)state;
  model m = strip(30, 1), again = {0};
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 1));
  for (int i = 0; i < 3; i++) model_step(&m, 0.05);
  again = m;
  fvdg_solution *start = m.solution, *long_step = NULL;
  assert_ok(fvdg_step(m.solver, start, 0.05, &m.solution));
  assert_ok(fvdg_step(m.solver, start, 1e12, &long_step));
  assert_ok(fvdg_step(m.solver, start, 0.05, &again.solution));
  assert_between(model_difference(&m, &again), 0, 1e-12);
  fvdg_solution_destroy(&again.solution);
  again.solution = long_step;
  assert_near(model_value(&again, 0.99, 0.4, 0), 1, 1e-9);
  fvdg_solution_destroy(&long_step);
  fvdg_solution_destroy(&start);
  model_destroy(&m);
}

SCALAR_FIELD(falling, 2, 0.5 - x)

static void bad_input_leaves_the_previous_solution_usable(void **state) {
  (void)state;
  model m = strip(10, 1), other = strip(10, 1);
  fvdg_solution *next = NULL;
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 1));
  model_step(&m, 0.1);
  const double lengths[] = {0, -1, NAN, INFINITY};
  for (int i = 0; i < 4; i++)
    assert_fails(fvdg_step(m.solver, m.solution, lengths[i], &next), FVDG_ERROR_ARGUMENT, "dt is");
  assert_fails(fvdg_step(m.solver, m.solution, 1e-300, &next), FVDG_ERROR_ARGUMENT, "overflows");
  assert_fails(fvdg_step(other.solver, m.solution, 0.1, &next), FVDG_ERROR_ARGUMENT, "another mesh");
  assert_fails(fvdg_solver_set_time_scheme(m.solver, (fvdg_time_scheme)7), FVDG_ERROR_ARGUMENT, "7");
  assert_fails(fvdg_problem_set_constant(m.problem, FVDG_STORAGE, (double[]){-1}), FVDG_ERROR_ARGUMENT, "negative");
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_STORAGE, falling, NULL));
  assert_fails(fvdg_step(m.solver, m.solution, 0.1, &next), FVDG_ERROR_CALLBACK, "negative");
  model_set(&m, FVDG_STORAGE, 1);
  assert_ok(fvdg_solver_set_bounds(m.solver, 0.5, 1));
  assert_fails(fvdg_step(m.solver, m.solution, 0.1, &next), FVDG_ERROR_ARGUMENT, "below the lower bound 0.5");
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, 1));
  assert_null(next);
  const double content = stored(&m), gain = step(&m, 0.1);
  assert_near(stored(&m), content + gain, 1e-13);
  model_destroy(&other);
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bounds_do_not_creep),
      cmocka_unit_test(a_hill_converges_at_second_order),
      cmocka_unit_test(ogata_and_banks_are_matched_with_retardation),
      cmocka_unit_test(any_step_is_conservative_and_in_bounds),
      cmocka_unit_test(a_closed_box_keeps_its_content_near_293_kelvin),
      cmocka_unit_test(a_pulse_injects_its_rate_times_its_length),
      cmocka_unit_test(a_storage_that_grows_with_the_flow_keeps_the_bounds),
      cmocka_unit_test(a_step_can_be_taken_again),
      cmocka_unit_test(bad_input_leaves_the_previous_solution_usable),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
