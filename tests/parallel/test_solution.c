/* The queries of a solution, mostly on projections of polynomials, for which each has an exact answer. */
#include "support/model.h"

#include <math.h>

SCALAR_FIELD(plane, 2, 1 + 2 * x - 3 * y)
SCALAR_FIELD(abscissa, 2, x)
SCALAR_FIELD(quartic, 3, pow(x, 4) - 2 * x * y * z + y * y)
SCALAR_FIELD(plane_plus_square, 2, 1 + 2 * x - 3 * y + x * x)
SCALAR_FIELD(wave, 2, sin(3 * x) + y)
SCALAR_FIELD(hill, 2, 1 - pow(x - 0.37, 2) - 2 * pow(y - 0.58, 2))
SCALAR_FIELD(cubic, 3, (1 - x * x) * x + (1 - y) * y + z)
VECTOR_FIELD(spreading, 1 + x + y * y, 0.5 + x * y)

/* Unit squares in a row along x, with their sites on a line of this slope. */
static fvdg_mesh *three_squares(double slope) {
  const double xy[] = {0, 0, 1, 0, 2, 0, 3, 0, 0, 1, 1, 1, 2, 1, 3, 1};
  const double sites[] = {0.5, 0.5 - slope, 1.5, 0.5, 2.5, 0.5 + slope};
  const int64_t offsets[] = {0, 4, 8, 12}, vertices[] = {0, 1, 5, 4, 1, 2, 6, 5, 2, 3, 7, 6};
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_mesh_create_polygons(context, 8, xy, 3, offsets, vertices, sites, &mesh));
  return mesh;
}

static void averages_of_a_plane_are_its_values_at_centroids(void **state) {
  (void)state;
  enum { N = 60 };
  model m = model_create(2, N, 1);
  model_project(&m, plane, NULL);
  double centroids[2 * N], expected[N], all[N], own[N];
  int64_t owned[N];
  assert_ok(fvdg_mesh_cells(m.mesh, NULL, centroids, NULL, NULL));
  assert_ok(fvdg_mesh_owned_cells(m.mesh, owned));
  assert_ok(fvdg_solution_cell_averages(m.solution, all));
  assert_ok(fvdg_solution_owned_averages(m.solution, own));
  plane(N, centroids, expected, NULL);

  double least = INFINITY, greatest = -INFINITY, min = 0, max = 0;
  for (int i = 0; i < N; i++) {
    assert_near(all[i], expected[i], 1e-11);
    least = fmin(least, all[i]);
    greatest = fmax(greatest, all[i]);
  }
  for (int64_t i = 0; i < fvdg_mesh_owned_cell_count(m.mesh); i++) assert_near(own[i], all[owned[i]], 0);
  assert_ok(fvdg_solution_average_range(m.solution, &min, &max));
  assert_near(min, least, 0);
  assert_near(max, greatest, 0);
  model_destroy(&m);
}

static void each_rank_gets_values_and_gradients_at_its_own_points(void **state) {
  (void)state;
  model m = model_create(3, 8, 4);
  model_project(&m, quartic, NULL);
  const int64_t n = (int64_t)5 * ((fvdg_context_rank(context) + 1) % 3);
  uint64_t seed = (uint64_t)fvdg_context_rank(context);
  double x[30] = {0}, values[10], gradients[30], expected[10];
  for (int i = 3; i < 30; i++) x[i] = random_uniform(&seed);
  assert_ok(fvdg_solution_evaluate(m.solution, n, x, values));
  assert_ok(fvdg_solution_gradient(m.solution, n, x, gradients));
  quartic(n, x, expected, NULL);
  for (int64_t i = 0; i < n; i++) {
    const double *p = &x[3 * i];
    assert_near(values[i], expected[i], 1e-9);
    assert_near(gradients[3 * i], 4 * pow(p[0], 3) - 2 * p[1] * p[2], 1e-8);
    assert_near(gradients[3 * i + 1], 2 * p[1] - 2 * p[0] * p[2], 1e-8);
    assert_near(gradients[3 * i + 2], -2 * p[0] * p[1], 1e-8);
  }
  model_destroy(&m);
}

static void point_outside_on_one_rank_fails_all_and_writes_nothing(void **state) {
  (void)state;
  model m = model_create(2, 30, 1);
  model_project(&m, plane, NULL);
  const double x[] = {0.5, 0.5, fvdg_context_rank(context) == 0 ? 1.25 : 0.25, 0.5};
  double values[4] = {7, 7, 7, 7};
  assert_fails(fvdg_solution_evaluate(m.solution, 2, x, values), FVDG_ERROR_ARGUMENT,
               "point 1, (1.25, 0.5), is outside");
  assert_fails(fvdg_solution_gradient(m.solution, 2, x, values), FVDG_ERROR_ARGUMENT, "(1.25, 0.5)");
  assert_fails(fvdg_solution_evaluate_local(m.solution, 1, (double[]){2, 2}, values), FVDG_ERROR_ARGUMENT, "(2, 2)");
  assert_fails(fvdg_solution_evaluate(m.solution, 1, (double[]){NAN, 0}, values), FVDG_ERROR_ARGUMENT, "outside");
  for (int i = 0; i < 4; i++) assert_near(values[i], 7, 0);

  assert_ok(fvdg_solution_sample(m.solution, 2, x, values));
  assert_near(values[0], 0.5, 1e-11);
  assert_int_equal(isnan(values[1]) != 0, fvdg_context_rank(context) == 0);
  model_destroy(&m);
}

static void profile_includes_both_ends_and_is_nan_outside(void **state) {
  (void)state;
  model m = model_create(2, 30, 1);
  model_project(&m, plane, NULL);
  double values[7];
  assert_ok(fvdg_solution_profile(m.solution, (double[]){-0.5, 0.2}, (double[]){1, 0.2}, 7, values));
  assert_true(isnan(values[0]) && isnan(values[1]));
  for (int i = 2; i < 7; i++) assert_near(values[i], 0.4 + 0.5 * (i - 2), 1e-11);
  assert_ok(fvdg_solution_profile(m.solution, (double[]){0, 0}, (double[]){1, 1}, 1, values));
  assert_near(values[0], 1, 1e-11);
  model_destroy(&m);
}

static int earlier_solution(int64_t n, const double *x, double *values, void *user) {
  return (int)fvdg_solution_evaluate_local(user, n, x, values);
}

static void callback_can_read_an_earlier_solution(void **state) {
  (void)state;
  model m = model_create(2, 50, 2);
  model_project(&m, wave, NULL);
  fvdg_solution *earlier = m.solution;
  m.solution = NULL;
  model_project(&m, earlier_solution, earlier);
  assert_near(model_error(&m, FVDG_NORM_MAX, earlier_solution, earlier), 0, 1e-10);
  fvdg_solution_destroy(&earlier);
  model_destroy(&m);
}

/* The error is x^2, whose square is beyond the rule that assembles degree 1. */
static void norms_are_exact_for_an_error_of_higher_degree(void **state) {
  (void)state;
  model m = model_create(2, 200, 1);
  model_project(&m, plane, NULL);
  assert_near(model_error(&m, FVDG_NORM_L1, plane_plus_square, NULL), 1.0 / 3, 1e-12);
  assert_near(model_error(&m, FVDG_NORM_L2, plane_plus_square, NULL), sqrt(0.2), 1e-12);
  assert_between(model_error(&m, FVDG_NORM_MAX, plane_plus_square, NULL), 0.98, 1);
  assert_near(model_error(&m, FVDG_NORM_L2, NULL, NULL), sqrt(4.0 / 3), 1e-12);
  model_destroy(&m);
}

static void check_range(int dim, int degree, fvdg_field_fn f, double least, double greatest) {
  model m = model_create(dim, 12, degree);
  double min = 0, max = 0;
  model_project(&m, f, NULL);
  assert_ok(fvdg_solution_range(m.solution, &min, &max));
  assert_near(min, least, 1e-10);
  assert_near(max, greatest, 1e-10);
  model_destroy(&m);
}

static void range_finds_extremes_at_vertices_and_between_them(void **state) {
  (void)state;
  check_range(2, 1, plane, -2, 3);
  for (int degree = 2; degree <= 4; degree++) check_range(2, degree, hill, 1 - 0.63 * 0.63 - 2 * 0.58 * 0.58, 1);
  check_range(3, 3, cubic, 0, 2 / sqrt(27) + 1.25);
}

static void oscillation_adds_overshoot_and_undershoot(void **state) {
  (void)state;
  model m = model_on_mesh(context, three_squares(0), 1);
  double mean = 0, max = 0;
  assert_ok(fvdg_solver_set_bounds(m.solver, 1.25, 1.5));
  model_project(&m, abscissa, NULL);
  assert_ok(fvdg_solution_oscillation(m.solution, &mean, &max));
  assert_near(mean, (1.25 + (0.25 + 0.5) + 1.5) / 3, 1e-11);
  assert_near(max, 1.5, 1e-11);

  assert_ok(fvdg_solver_set_bounds(m.solver, -INFINITY, INFINITY));
  model_project(&m, abscissa, NULL);
  assert_ok(fvdg_solution_oscillation(m.solution, &mean, &max));
  assert_near(mean + max, 0, 0);
  model_destroy(&m);
}

SCALAR_FIELD(left_end, 2, x < 1e-9)

/* With u = 0 at x = 0 and flux 1 in at x = 3, u = x: FV cells hold 0.5, 1.5 and 2.5, and h is the root of 2. */
static void indicator_sums_jumps_between_cells_and_to_dirichlet_data(void **state) {
  (void)state;
  model m = model_on_mesh(context, three_squares(0), 1);
  int64_t right_end = 0;
  double centroids[20], cells[3], total = 0;
  assert_ok(fvdg_mesh_faces(m.mesh, NULL, NULL, centroids, NULL, NULL));
  while (centroids[2 * right_end] < 2.9) right_end++;
  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_mesh_tag_boundary(m.mesh, "left", left_end, NULL));
  assert_ok(fvdg_problem_set_boundary(m.problem, "left", FVDG_DIRICHLET, 0));
  assert_ok(fvdg_problem_set_boundary_faces(m.problem, 1, &right_end, FVDG_DIFFUSIVE_FLUX, (double[]){1}));

  model_solve_mixed(&m, 1, 0);
  assert_ok(fvdg_solution_indicator(m.solution, cells, &total));
  const double squares[] = {1.25, 2, 1};
  for (int i = 0; i < 3; i++) assert_near(cells[i], sqrt(squares[i] / sqrt(2)), 1e-9);
  assert_near(total, sqrt(4.25 / sqrt(2)), 1e-9);
  assert_near(model_influx(&m, "left"), -1, 1e-9);

  model_solve_mixed(&m, 0, 0);
  assert_ok(fvdg_solution_indicator(m.solution, NULL, &total));
  assert_near(total, 0, 1e-9);
  model_destroy(&m);
}

static void check_consistency(model *m, double fv_share, int64_t n_faces, double angle) {
  int64_t count = -1;
  double largest = -1;
  model_solve_mixed(m, fv_share, 0);
  assert_ok(fvdg_solution_fv_consistency(m->solution, &count, &largest));
  assert_int_equal(count, n_faces);
  assert_near(largest, angle, 1e-9);
}

static void consistency_reports_skewed_sites_and_tensors_in_fv_cells(void **state) {
  (void)state;
  const double degrees = 45 / atan(1);
  model m = model_on_mesh(context, three_squares(0.25), 1);
  model_set(&m, FVDG_REACTION, 1);
  check_consistency(&m, 1, 0, 0);
  model_set(&m, FVDG_DIFFUSION, 1e-20);
  check_consistency(&m, 1, 2, atan(0.25) * degrees);
  check_consistency(&m, 0, 0, 0);
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DIFFUSION_TENSOR, (double[]){4, 1, 1, 4}));
  check_consistency(&m, 1, 0, 0);
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DIFFUSION_TENSOR, (double[]){4, -1, -1, 4}));
  check_consistency(&m, 1, 2, 2 * atan(0.25) * degrees);
  model_destroy(&m);
}

static void check_budget(const model *m, double expected_source) {
  double in = 0, out = 0, source = 0, reaction = 0, by_name = 0;
  assert_ok(fvdg_solution_budget(m->solution, &in, &out, &source, &reaction));
  for (int64_t i = 0; i < fvdg_mesh_boundary_count(m->mesh); i++)
    by_name += model_influx(m, fvdg_mesh_boundary_name(m->mesh, i));
  assert_true(in > 0 && out > 0);
  assert_near(source, expected_source, 1e-12);
  assert_near(in - out + source - reaction, 0, 1e-9);
  assert_near(by_name, in - out, 1e-12);
  assert_near(model_influx(m, NULL), in - out, 1e-12);
  assert_near(model_imbalance(m), 0, 1e-9);
}

static void fluxes_balance_in_every_cell_of_random_partitions(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    for (int degree = 1; degree <= (dim == 2 ? 4 : 2); degree++) {
      model m = model_create(dim, 40, degree);
      model_set_step(&m, 0.01);
      model_set(&m, FVDG_REACTION, 0.5);
      model_set(&m, FVDG_SOURCE, 2);
      if (dim == 2) assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, spreading, NULL));
      assert_ok(fvdg_problem_set_boundary(m.problem, "ymin", FVDG_TOTAL_FLUX, 0.3));
      assert_ok(fvdg_problem_set_boundary_robin(m.problem, "ymax", 2, 0.25));
      assert_ok(fvdg_problem_set_form(m.problem, degree % 2 ? FVDG_FORM_CONSERVATIVE : FVDG_FORM_ADVECTIVE));
      model_solve_mixed(&m, 0.4, (uint64_t)degree);
      check_budget(&m, 2);
      assert_near(model_influx(&m, "ymin"), 0.3, 1e-12);
      model_destroy(&m);
    }
  }
}

static void history_and_counts_match_the_partition(void **state) {
  (void)state;
  model m = model_create(2, 300, 2);
  fvdg_partition *partition = NULL;
  fvdg_mesh *mesh = NULL;
  model_set_step(&m, 1e-6);
  assert_ok(fvdg_solver_set_strategy(m.solver, FVDG_STRATEGY_AVERAGE));
  model_solve(&m);
  assert_ok(fvdg_solution_partition(m.solution, &partition));
  assert_ok(fvdg_solution_mesh(m.solution, &mesh));
  const int64_t n_fv = fvdg_partition_fv_count(partition);
  assert_ptr_equal(mesh, m.mesh);
  assert_in_range(n_fv, 1, 299);
  assert_int_equal(fvdg_solution_unknown_count(m.solution), n_fv + 6 * (300 - n_fv));
  assert_int_equal(fvdg_solution_adaptation(m.solution), FVDG_ADAPTATION_NONE);
  assert_int_equal(fvdg_solution_adaptation_steps(m.solution) + fvdg_solution_sweep_count(m.solution), 0);

  const int n_cycles = fvdg_solution_cycle_count(m.solution);
  int total = 0, iterations = 0;
  double share = 2, violation = 0;
  for (int cycle = 0; cycle < n_cycles; cycle++) {
    const double before = share;
    assert_ok(fvdg_solution_cycle(m.solution, cycle, &share, &violation, &iterations));
    assert_true(cycle == 0 ? share == 1 : share < before);
    assert_true(cycle + 1 == n_cycles ? violation == 0 : violation > 0);
    total += iterations;
  }
  assert_near(share, 1 - (double)n_fv / 300, 1e-15);
  assert_near(fvdg_solution_dg_fraction(m.solution), share, 0);
  assert_int_equal(fvdg_solution_iteration_count(m.solution), total);
  fvdg_partition_destroy(&partition);
  fvdg_mesh_destroy(&mesh);
  model_destroy(&m);
}

static void solution_outlives_changes_to_its_problem_and_solver(void **state) {
  (void)state;
  model m = model_create(2, 80, 1);
  model_set_step(&m, 0.01);
  model_solve(&m);
  model kept = {.solution = m.solution};
  const double value = model_value(&m, 0.5, 0.3, 0), influx = model_influx(&m, "xmin");
  m.solution = NULL;
  model_set(&m, FVDG_DIFFUSION, 5);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 9));
  model_solve(&m);
  model_destroy(&m);
  assert_near(model_value(&kept, 0.5, 0.3, 0), value, 0);
  assert_near(model_influx(&kept, "xmin"), influx, 0);
  model_destroy(&kept);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(averages_of_a_plane_are_its_values_at_centroids),
      cmocka_unit_test(each_rank_gets_values_and_gradients_at_its_own_points),
      cmocka_unit_test(point_outside_on_one_rank_fails_all_and_writes_nothing),
      cmocka_unit_test(profile_includes_both_ends_and_is_nan_outside),
      cmocka_unit_test(callback_can_read_an_earlier_solution),
      cmocka_unit_test(norms_are_exact_for_an_error_of_higher_degree),
      cmocka_unit_test(range_finds_extremes_at_vertices_and_between_them),
      cmocka_unit_test(oscillation_adds_overshoot_and_undershoot),
      cmocka_unit_test(indicator_sums_jumps_between_cells_and_to_dirichlet_data),
      cmocka_unit_test(consistency_reports_skewed_sites_and_tensors_in_fv_cells),
      cmocka_unit_test(fluxes_balance_in_every_cell_of_random_partitions),
      cmocka_unit_test(history_and_counts_match_the_partition),
      cmocka_unit_test(solution_outlives_changes_to_its_problem_and_solver),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
