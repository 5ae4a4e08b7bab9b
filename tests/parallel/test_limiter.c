/* The limiters, on projections of known functions and on an unlimited solution. */
#include "support/grids.h"
#include "support/model.h"

#include <math.h>
#include <stdlib.h>

enum { N_SAMPLES = 2000 };

/* In [0, 1] with a jump, so that their projections overshoot. */
SCALAR_FIELD(rough_2d, 2, x + 0.6 * y < 0.8 ? 0.9 + 0.05 * sin(9 * y) : 0.1 + 0.05 * cos(7 * x))
SCALAR_FIELD(rough_3d, 3, x + 0.6 * y + 0.3 * z < 0.9 ? 0.9 + 0.05 * sin(9 * y) : 0.1 + 0.05 * cos(7 * z))

static void limit(const model *m, fvdg_limiter_kind kind) {
  fvdg_limiter *limiter = NULL;
  assert_ok(fvdg_limiter_create(context, kind, &limiter));
  assert_ok(fvdg_limiter_apply(limiter, m->solution));
  fvdg_limiter_destroy(&limiter);
}

/* The same random points every time, some of them on the boundary. */
static void sample(const model *m, double *values) {
  double x[3 * N_SAMPLES];
  uint64_t seed = 5;
  for (int i = 0; i < m->dim * N_SAMPLES; i++) x[i] = fmin(1, fmax(0, 1.1 * random_uniform(&seed) - 0.05));
  assert_ok(fvdg_solution_evaluate(m->solution, N_SAMPLES, x, values));
}

static int count_outside(const model *m, double slack) {
  double values[N_SAMPLES];
  int count = 0;
  sample(m, values);
  for (int i = 0; i < N_SAMPLES; i++) count += !(values[i] >= -slack && values[i] <= 1 + slack);
  return count;
}

static void check_bounds_and_averages(int dim, int degree, fvdg_limiter_kind kind) {
  model m = model_create(dim, dim == 2 ? 60 : 12, degree);
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, 1));
  assert_ok(fvdg_solver_set_slack(m.solver, 0, 0));
  model_project(&m, dim == 2 ? rough_2d : rough_3d, NULL);
  double *before = model_averages(&m), mean = 1, max = 1;
  assert_true(count_outside(&m, 0.01) > 0);

  limit(&m, kind);
  double *after = model_averages(&m);
  assert_memory_equal(before, after, (size_t)m.n_cells * sizeof *after);
  assert_int_equal(count_outside(&m, 0), 0);
  assert_in_bounds(&m, 0, 1);
  assert_ok(fvdg_solution_oscillation(m.solution, &mean, &max));
  assert_near(max, 0, 0);

  /* The polynomials themselves have those averages: being positive, they integrate to their L1 norm. */
  double *volumes = new_doubles(m.n_cells), mass = 0;
  assert_ok(fvdg_mesh_cells(m.mesh, volumes, NULL, NULL, NULL));
  for (int64_t i = 0; i < m.n_cells; i++) mass += volumes[i] * before[i];
  assert_near(model_error(&m, FVDG_NORM_L1, NULL, NULL), mass, 1e-13);
  free(volumes);
  free(before);
  free(after);
  model_destroy(&m);
}

static void limiters_meet_bounds_without_slack_and_keep_averages(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    for (int degree = 1; degree <= 4; degree++) {
      check_bounds_and_averages(dim, degree, FVDG_LIMITER_SCALING);
      check_bounds_and_averages(dim, degree, FVDG_LIMITER_VERTEX);
    }
  }
}

/* Each stays in [0, 1] and touches a bound inside the domain: at a point, or along a line, plane or circle. */
SCALAR_FIELD(peak, 2, 1 - pow(x - 0.41, 2) - pow(y - 0.57, 2))
SCALAR_FIELD(ridge, 2, 1 - pow(x + 0.4 * y - 0.7, 2))
SCALAR_FIELD(cubic_valley, 2, pow(x - 0.3 * y - 0.3, 2) * (0.5 + y))
SCALAR_FIELD(ring, 2, 4 * pow(pow(x - 0.5, 2) + pow(y - 0.5, 2) - 0.1, 2))
SCALAR_FIELD(peak_3d, 3, 1 - pow(x - 0.41, 2) - pow(y - 0.57, 2) - pow(z - 0.5, 4))
SCALAR_FIELD(sheet, 3, 1 - pow(x + 0.4 * y - 0.3 * z - 0.5, 2))
SCALAR_FIELD(needle, 3, 1 - pow(x - 0.5 * y - 0.3, 2) - 0.01 * pow(y + z - 1, 2) - 1e-4 * pow(z - 0.45, 2))
SCALAR_FIELD(thread, 3, pow(x - 0.2 * z - 0.4, 2) + pow(y + 0.3 * z - 0.6, 2))

static void check_untouched(int dim, int degree, fvdg_field_fn f) {
  model m = model_create(dim, dim == 2 ? 40 : 10, degree);
  double before[N_SAMPLES], after[N_SAMPLES];
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, 1));
  model_project(&m, f, NULL);
  sample(&m, before);
  limit(&m, FVDG_LIMITER_SCALING);
  sample(&m, after);
  for (int i = 0; i < N_SAMPLES; i++) assert_near(after[i], before[i], 0);
  model_destroy(&m);
}

static void scaling_leaves_a_smooth_field_that_touches_its_bounds(void **state) {
  (void)state;
  for (int degree = 2; degree <= 4; degree++) {
    check_untouched(2, degree, peak);
    check_untouched(2, degree, ridge);
    check_untouched(3, degree, sheet);
    check_untouched(3, degree, thread);
    check_untouched(3, degree, needle);
  }
  check_untouched(2, 3, cubic_valley);
  check_untouched(2, 4, ring);
  check_untouched(3, 4, peak_3d);
}

static fvdg_mesh *squares(int n) {
  return grid_box(context, GRID_QUADS, (int[]){n, n}, (double[]){0, 0}, (double[]){n, n});
}

/* The value of `peak` at a point, after scaling in a single cell. */
static double scaled_peak(double lower, double upper, double slack, double x, double y) {
  model m = model_on_mesh(context, squares(1), 2);
  assert_ok(fvdg_solver_set_bounds(m.solver, lower, upper));
  assert_ok(fvdg_solver_set_slack(m.solver, slack, slack));
  assert_ok(fvdg_solver_set_linear_tolerance(m.solver, 1e-13));
  model_project(&m, peak, NULL);
  limit(&m, FVDG_LIMITER_SCALING);
  const double value = model_value(&m, x, y, 0);
  model_destroy(&m);
  return value;
}

static void scaling_shrinks_only_as_far_as_the_bounds_need(void **state) {
  (void)state;
  const double average = 1 - 1.0 / 6 - 0.09 * 0.09 - 0.07 * 0.07;
  assert_near(scaled_peak(-INFINITY, 0.9, 1e-10, 0.41, 0.57), 0.9, 1e-11);
  assert_near(scaled_peak(0.5, INFINITY, 1e-10, 1, 0), 0.5, 1e-11);
  assert_near(scaled_peak(0, 0.99, 0.011, 0.41, 0.57), 1, 1e-11);    /* within the slack */
  assert_near(scaled_peak(0, 0.99, 0.009, 0.41, 0.57), 0.99, 1e-11); /* beyond it: back to the bound itself */
  assert_near(scaled_peak(0, 0.5, 1e-10, 0.41, 0.57), average, 1e-11);
}

/* In the middle of 3 x 3 squares the slopes are (0.4, 3) and the average is 0; the square (i, j) away holds i + j / 2.
 */
static int staircase(int64_t n, const double *x, double *values, void *user) {
  const double curvature = *(const double *)user;
  for (int64_t p = 0; p < n; p++) {
    const double dx = x[2 * p] - 1.5, dy = x[2 * p + 1] - 1.5, i = round(dx), j = round(dy);
    values[p] = i == 0 && j == 0 ? 0.4 * dx + 3 * dy + curvature * (dx * dx - 1.0 / 12) : i + j / 2;
  }
  return 0;
}

static void check_slopes(int degree, double curvature) {
  model m = model_on_mesh(context, squares(3), degree);
  double gradient[2];
  assert_ok(fvdg_solver_set_bounds(m.solver, -INFINITY, INFINITY));
  model_project(&m, staircase, &curvature);
  limit(&m, FVDG_LIMITER_VERTEX);
  assert_ok(fvdg_solution_gradient(m.solution, 1, (double[]){1.2, 1.7}, gradient));
  assert_near(gradient[0], 0.4, 1e-10);
  assert_near(gradient[1], 1.4, 1e-10);
  model_destroy(&m);
}

/* The upper left vertex may reach 0.5, and the x slope, which fits, takes it to -0.2: that leaves 0.7 for half a cell
   of y slope. */
static void vertex_limiter_limits_y_given_the_x_slope(void **state) {
  (void)state;
  check_slopes(1, 0);
  check_slopes(2, 1);
}

SCALAR_FIELD(tilted, 2, 0.2 + 0.3 * x)

/* By the averages alone, the first and last columns would lose their slope. */
static void vertex_limiter_keeps_a_plane_that_meets_its_dirichlet_data(void **state) {
  (void)state;
  model m = model_on_mesh(context, squares(3), 1);
  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, tilted, NULL));
  model_solve_mixed(&m, 0, 0);
  limit(&m, FVDG_LIMITER_VERTEX);
  assert_near(model_error(&m, FVDG_NORM_MAX, tilted, NULL), 0, 1e-8);
  model_destroy(&m);
}

static void limiting_keeps_fluxes_and_indicator_and_reaches_ghosts(void **state) {
  (void)state;
  enum { N = 120 };
  model m = model_create(2, N, 1);
  double before = 0, after = 0, x[2 * N], everywhere[N], min = 0, max = 0;
  model_set_step(&m, 1e-4);
  assert_ok(fvdg_solver_set_limiter(m.solver, NULL));
  model_solve(&m);
  const double outflow = model_influx(&m, "xmax");
  assert_ok(fvdg_solution_indicator(m.solution, NULL, &before));
  assert_ok(fvdg_solution_range(m.solution, &min, &max));
  assert_true(max - min > 1.001);

  limit(&m, FVDG_LIMITER_SCALING);
  limit(&m, FVDG_LIMITER_VERTEX);
  assert_in_bounds(&m, 0, 1);
  assert_ok(fvdg_solution_indicator(m.solution, NULL, &after));
  assert_near(after, before, 0);
  assert_near(model_influx(&m, "xmax"), outflow, 0);
  assert_near(model_imbalance(&m), 0, 1e-9);

  int n_here = 0;
  assert_ok(fvdg_mesh_cells(m.mesh, NULL, x, NULL, NULL));
  for (int i = 0; i < 2 * N; i++) x[i] += 0.01;
  assert_ok(fvdg_solution_evaluate(m.solution, N, x, everywhere));
  for (int64_t i = 0; i < N; i++) {
    double value = 0;
    if (fvdg_solution_evaluate_local(m.solution, 1, &x[2 * i], &value) != FVDG_OK) continue;
    assert_near(value, everywhere[i], 0);
    n_here++;
  }
  assert_true(fvdg_context_rank_count(context) == 1 ? n_here == N : n_here > fvdg_mesh_owned_cell_count(m.mesh));
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(limiters_meet_bounds_without_slack_and_keep_averages),
      cmocka_unit_test(scaling_leaves_a_smooth_field_that_touches_its_bounds),
      cmocka_unit_test(scaling_shrinks_only_as_far_as_the_bounds_need),
      cmocka_unit_test(vertex_limiter_limits_y_given_the_x_slope),
      cmocka_unit_test(vertex_limiter_keeps_a_plane_that_meets_its_dirichlet_data),
      cmocka_unit_test(limiting_keeps_fluxes_and_indicator_and_reaches_ghosts),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
