/* Fluxes that miss their balance by a flow solver's error are corrected, and real divergence is kept. */
#include "support/darcy.h"
#include "support/grids.h"
#include "support/model.h"
#include "support/survey.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { N = 60, N_CELLS = N * N };

static const double kelvin[] = {293.14, 293.16}, fractions[] = {0, 1};

static int two_streams(int64_t n, const double *x, double *values, void *user) {
  for (int64_t i = 0; i < n; i++) values[i] = ((const double *)user)[x[2 * i + 1] > 0.5];
  return 0;
}

static model create_tracer(const double *inlet) {
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, N), 1);
  model_set(&m, FVDG_DIFFUSION, 1e-6);
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, two_streams, (void *)inlet));
  return m;
}

static void solve_with(model *m, const double *fluxes) {
  assert_ok(fvdg_problem_set_face_fluxes(m->problem, fvdg_mesh_face_count(m->mesh), fluxes));
  model_solve(m);
}

/* Returns the fluxes that the solution used, for the caller to free, and gives their sum out of each cell. */
static double *used_fluxes(const model *m, double *divergence) {
  survey view = survey_take(m->mesh);
  double *used = new_doubles(view.n_faces);
  assert_ok(fvdg_solution_face_flows(m->solution, used));
  memset(divergence, 0, (size_t)view.n_cells * sizeof *divergence);
  for (int64_t i = 0; i < 2 * view.n_faces; i++) {
    if (view.cells[i] >= 0) divergence[view.cells[i]] += i % 2 ? -used[i / 2] : used[i / 2];
  }
  survey_free(&view);
  return used;
}

/* The fluxes that were used balance, are as close to the exact ones as those given, and keep every wall shut. */
static void check_corrected(const model *m, const double *given, const double *exact) {
  static double divergence[N_CELLS];
  double *used = used_fluxes(m, divergence), largest = 0, errors[2] = {0, 0};
  for (int64_t i = 0; i < fvdg_mesh_face_count(m->mesh); i++) {
    largest = fmax(largest, fabs(exact[i]));
    errors[0] += fabs(given[i] - exact[i]);
    errors[1] += fabs(used[i] - exact[i]);
    if (given[i] == 0) assert_near(used[i], 0, 0);
  }
  for (int cell = 0; cell < N_CELLS; cell++) assert_near(divergence[cell], 0, 1e-13 * largest);
  assert_between(errors[1], 0, 3 * errors[0]);
  assert_non_null(strstr(model_notice(m, FVDG_NOTICE_FLUXES_CORRECTED), "corrected by"));
  free(used);
}

static void check_noisy_flow(const double *inlet, darcy flow, int digits) {
  model m = create_tracer(inlet);
  double *exact = darcy_fluxes(m.mesh, (darcy){.seed = flow.seed}), *given = darcy_fluxes(m.mesh, flow), least = 0,
         greatest = 0;
  if (digits >= 0) round_to_digits(fvdg_mesh_face_count(m.mesh), given, digits);
  solve_with(&m, given);
  const double slack = fmax(1e-10 * (inlet[1] - inlet[0]), 1e-14 * inlet[1]);
  assert_bounds(&m, inlet[0], inlet[1], 0);
  assert_in_bounds(&m, inlet[0], inlet[1]);
  assert_near(model_imbalance(&m), 0, 1e-10);
  model_carried_range(&m, "xmax", &least, &greatest);
  assert_between(least, inlet[0] - slack, inlet[1]);
  assert_between(greatest, inlet[0], inlet[1] + slack);
  check_corrected(&m, given, exact);
  free(exact);
  free(given);
  model_destroy(&m);
}

static void rounded_fluxes_keep_the_bounds(void **state) {
  (void)state;
  const int digits[] = {6, 8, 0};
  for (int i = 0; i < 3; i++) check_noisy_flow(fractions, (darcy){.seed = (uint64_t)i}, digits[i]);
  check_noisy_flow(kelvin, (darcy){.seed = 3}, 6);
}

static void fluxes_of_an_unconverged_solver_keep_the_bounds(void **state) {
  (void)state;
  check_noisy_flow(fractions, (darcy){.seed = 4, .tolerance = 1e-6}, -1);
  check_noisy_flow(fractions, (darcy){.seed = 5, .tolerance = 1e-8, .pc = "icc"}, -1);
  check_noisy_flow(fractions, (darcy){.seed = 6, .tolerance = 1e-6, .pc = "gamg"}, -1);
  check_noisy_flow(kelvin, (darcy){.seed = 7, .tolerance = 1e-10}, -1);
  check_noisy_flow(kelvin, (darcy){.seed = 8, .tolerance = 1e-6}, 6);
}

static void forbidden_correction_leaves_the_fluxes_and_says_why_a_bound_is_lost(void **state) {
  (void)state;
  static double divergence[N_CELLS];
  model m = create_tracer(fractions);
  double *given = darcy_fluxes(m.mesh, (darcy){.seed = 1, .tolerance = 1e-8});
  assert_ok(fvdg_problem_set_flux_correction(m.problem, FVDG_CORRECTION_NEVER));
  solve_with(&m, given);
  double *used = used_fluxes(&m, divergence);
  for (int64_t i = 0; i < fvdg_mesh_face_count(m.mesh); i++) assert_near(used[i], given[i], 1e-15 * fabs(given[i]));
  assert_bounds(&m, 0, INFINITY, 0);
  assert_null(model_notice(&m, FVDG_NOTICE_FLUXES_CORRECTED));
  assert_non_null(strstr(model_notice(&m, FVDG_NOTICE_NO_UPPER_BOUND), "do not sum to zero"));
  assert_near(model_imbalance(&m), 0, 1e-10);
  assert_fails(fvdg_problem_set_flux_correction(m.problem, (fvdg_correction)99), FVDG_ERROR_ARGUMENT, "99");
  free(used);
  free(given);
  model_destroy(&m);
}

/* The host gives what enters as its own flux times the value, so a change of that flux would change the value. */
static void inflow_with_a_given_total_flux_is_left_as_it_is(void **state) {
  (void)state;
  model m = create_tracer(kelvin);
  survey view = survey_take(m.mesh);
  double *given = darcy_fluxes(m.mesh, (darcy){.seed = 2, .tolerance = 1e-6});
  for (int64_t i = 0; i < view.n_faces; i++) {
    const double influx = -given[i] / view.areas[i] * kelvin[view.centres[2 * i + 1] > 0.5];
    if (view.centres[2 * i] == 0)
      assert_ok(fvdg_problem_set_boundary_faces(m.problem, 1, &i, FVDG_TOTAL_FLUX, &influx));
  }
  solve_with(&m, given);
  assert_bounds(&m, kelvin[0], kelvin[1], 1e-11);
  assert_in_bounds(&m, kelvin[0] - 1e-11, kelvin[1] + 1e-11);
  survey_free(&view);
  free(given);
  model_destroy(&m);
}

enum { FIRST_INJECTOR = 12 * N + 12, SECOND_INJECTOR = 48 * N + 12, PRODUCER = 30 * N + 48 };

/* `error` is that of the injectors' rates, which only the fluxes tell unless they are declared. */
static void check_wells(const double *values, double diffusion, int digits, bool declared, double error) {
  static double rates[N_CELLS], c[N_CELLS], f[N_CELLS], divergence[N_CELLS];
  rates[FIRST_INJECTOR] = 0.3, rates[SECOND_INJECTOR] = 0.7, rates[PRODUCER] = -1;
  c[PRODUCER] = N_CELLS;
  f[FIRST_INJECTOR] = 0.3 * values[1] * N_CELLS;
  f[SECOND_INJECTOR] = 0.7 * values[0] * N_CELLS;
  for (int cell = 0; cell < N_CELLS; cell++) divergence[cell] = rates[cell] * N_CELLS;

  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, N), 1);
  double *fluxes = darcy_fluxes(m.mesh, (darcy){.seed = 9, .rates = rates});
  if (digits > 0) round_to_digits(fvdg_mesh_face_count(m.mesh), fluxes, digits);
  model_set(&m, FVDG_DIFFUSION, diffusion);
  assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_REACTION, N_CELLS, c));
  assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_SOURCE, N_CELLS, f));
  if (declared) assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_DIVERGENCE, N_CELLS, divergence));
  solve_with(&m, fluxes);
  double *averages = model_averages(&m);
  assert_near(averages[PRODUCER], 0.3 * values[1] + 0.7 * values[0], 1e-9);
  assert_bounds(&m, values[0], values[1], error * values[1]);
  assert_in_bounds(&m, values[0] * (1 - error), values[1] * (1 + error));
  assert_near(model_imbalance(&m), 0, 1e-10);
  assert_between(fvdg_solution_dg_fraction(m.solution), 0.7, 1);
  free(averages);
  free(fluxes);
  model_destroy(&m);
}

static void producer_gets_the_mixture_of_two_injectors(void **state) {
  (void)state;
  for (int run = 0; run < 4; run++) check_wells(run % 2 ? kelvin : fractions, run / 2 ? 1e-4 : 0, 0, false, 1e-11);
}

static void wells_survive_the_correction(void **state) {
  (void)state;
  check_wells(fractions, 0, 6, false, 3e-6);
  check_wells(kelvin, 1e-4, 6, false, 3e-6);
  check_wells(kelvin, 1e-4, 6, true, 1e-12);
}

/* One cell injects a ten-thousandth of the flow through it, in fluxes of eight digits. */
static void slight_well_among_noise_is_kept(void **state) {
  (void)state;
  static double rates[N_CELLS], divergence[N_CELLS];
  model m = create_tracer(fractions);
  rates[FIRST_INJECTOR] = 1e-4 / N, rates[PRODUCER] = -1e-4 / N;
  double *fluxes = darcy_fluxes(m.mesh, (darcy){.seed = 1}),
         *wells = darcy_fluxes(m.mesh, (darcy){.seed = 1, .rates = rates});
  for (int64_t i = 0; i < fvdg_mesh_face_count(m.mesh); i++) fluxes[i] += wells[i];
  round_to_digits(fvdg_mesh_face_count(m.mesh), fluxes, 8);
  for (fvdg_correction mode = FVDG_CORRECTION_AUTO; mode <= FVDG_CORRECTION_ALWAYS; mode++) {
    assert_ok(fvdg_problem_set_flux_correction(m.problem, mode));
    solve_with(&m, fluxes);
    free(used_fluxes(&m, divergence));
    for (int cell = 0; cell < N_CELLS; cell++)
      assert_near(divergence[cell], rates[cell], 1e-2 * fabs(rates[cell]) + 1e-14);
    assert_non_null(strstr(model_notice(&m, FVDG_NOTICE_FLUXES_CORRECTED), "2 cells"));
  }
  free(fluxes);
  free(wells);
  model_destroy(&m);
}

VECTOR_FIELD(compressed, 1 - 1e-4 * x, 0)
SCALAR_FIELD(piled_up, 2, 1 / (1 - 1e-4 * x))
VECTOR_FIELD(rippled, 1 + 1e-3 * sin(2 * M_PI * x), 0)
SCALAR_FIELD(rippled_answer, 2, 1 / (1 + 1e-3 * sin(2 * M_PI * x)))

static model solve_compressible(int n, fvdg_field_fn velocity, bool as_fluxes, fvdg_correction mode) {
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, n), 1);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 1));
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, velocity, NULL));
  assert_ok(fvdg_problem_set_flux_correction(m.problem, mode));
  if (as_fluxes) {
    survey view = survey_take(m.mesh);
    double *fluxes = new_doubles(2 * view.n_faces);
    velocity(view.n_faces, view.centres, fluxes, NULL);
    for (int64_t i = 0; i < view.n_faces; i++) fluxes[i] = fluxes[2 * i] * view.normals[2 * i] * view.areas[i];
    assert_ok(fvdg_problem_set_face_fluxes(m.problem, view.n_faces, fluxes));
    free(fluxes);
    survey_free(&view);
  }
  model_solve(&m);
  return m;
}

static void slight_compression_is_kept_on_any_mesh(void **state) {
  (void)state;
  const int sizes[] = {10, 60, 317};
  for (int run = 0; run < (fvdg_context_rank_count(context) == 1 ? 6 : 4); run++) {
    model m = solve_compressible(sizes[run / 2], compressed, run % 2, FVDG_CORRECTION_AUTO);
    assert_bounds(&m, 1, INFINITY, 0);
    assert_near(model_error(&m, FVDG_NORM_MAX, piled_up, NULL), 0, 1e-9);
    assert_null(model_notice(&m, FVDG_NOTICE_FLUXES_CORRECTED));
    model_destroy(&m);
  }
}

static void smooth_divergence_of_both_signs_is_kept(void **state) {
  (void)state;
  model m = solve_compressible(40, rippled, true, FVDG_CORRECTION_AUTO);
  assert_near(model_error(&m, FVDG_NORM_MAX, rippled_answer, NULL), 0, 1e-5);
  model_destroy(&m);
}

static void forced_correction_removes_a_compression(void **state) {
  (void)state;
  for (int as_fluxes = 0; as_fluxes < 2; as_fluxes++) {
    model m = solve_compressible(20, compressed, as_fluxes, FVDG_CORRECTION_ALWAYS);
    assert_bounds(&m, 1, 1, 0);
    assert_near(model_influx(&m, "xmax"), -1, 1e-12);
    model_destroy(&m);
  }
}

/* A wavy channel flow whose walls are streamlines. */
static double channel_stream(double x, double y, const void *user) {
  (void)user;
  return y + 0.15 * pow(sin(M_PI * x), 2) * sin(M_PI * y);
}
VECTOR_FIELD(channel, 1 + 0.15 * M_PI * pow(sin(M_PI * x), 2) * cos(M_PI * y),
             -0.15 * M_PI * sin(2 * M_PI * x) * sin(M_PI * y))

static void velocity_at_cells_or_vertices_becomes_balanced_fluxes(void **state) {
  (void)state;
  for (int run = 0; run < 4; run++) {
    model m = model_on_mesh(context,
                            run / 2 ? voronoi_cube(context, 2, NULL, 1, 1600) : grid_unit(context, GRID_QUADS, 40), 1);
    model_set(&m, FVDG_DIFFUSION, 1e-3);
    assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, two_streams, (void *)fractions));
    model_set_stream_function(&m, channel_stream, NULL);
    model_solve(&m);
    double *exact = model_averages(&m), distance = 0;

    const int64_t n = run % 2 ? fvdg_mesh_vertex_count(m.mesh) : m.n_cells;
    double *points = new_doubles(4 * n), *velocities = points + 2 * n;
    assert_ok(run % 2 ? fvdg_mesh_vertices(m.mesh, points) : fvdg_mesh_cells(m.mesh, NULL, points, NULL, NULL));
    channel(n, points, velocities, NULL);
    assert_ok((run % 2 ? fvdg_problem_set_vertex_values : fvdg_problem_set_cell_values)(m.problem, FVDG_VELOCITY, n,
                                                                                        velocities));
    assert_ok(fvdg_problem_set_flux_correction(m.problem, FVDG_CORRECTION_ALWAYS));
    model_solve(&m);
    double *averages = model_averages(&m);
    for (int64_t i = 0; i < m.n_cells; i++) distance += fabs(averages[i] - exact[i]) / (double)m.n_cells;
    assert_between(distance, 0, 3e-3);
    assert_bounds(&m, 0, 1, 0);
    assert_near(model_imbalance(&m), 0, 1e-10);
    assert_near(fabs(model_influx(&m, "ymin")) + fabs(model_influx(&m, "ymax")), 0, 0);
    free(averages);
    free(points);
    free(exact);
    model_destroy(&m);
  }
}

/* The flow crosses the long sides at one degree, as recharge enters an aquifer, and is a little off at each cell. */
static void inflow_at_a_low_angle_is_not_taken_for_a_wall(void **state) {
  (void)state;
  static double velocities[2 * N_CELLS];
  uint64_t seed = 1;
  for (int i = 0; i < 2 * N_CELLS; i++)
    velocities[i] = (i % 2 ? -0.0175 : 1) * (1 + 0.01 * (random_uniform(&seed) - 0.5));
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, N), 1);
  assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_VELOCITY, N_CELLS, velocities));
  assert_ok(fvdg_problem_set_flux_correction(m.problem, FVDG_CORRECTION_ALWAYS));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 0));
  assert_ok(fvdg_problem_set_boundary(m.problem, "ymax", FVDG_DIRICHLET, 1));
  model_solve(&m);
  assert_near(model_influx(&m, "ymax"), 0.0175, 1e-4);
  assert_bounds(&m, 0, 1, 0);
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rounded_fluxes_keep_the_bounds),
      cmocka_unit_test(fluxes_of_an_unconverged_solver_keep_the_bounds),
      cmocka_unit_test(forbidden_correction_leaves_the_fluxes_and_says_why_a_bound_is_lost),
      cmocka_unit_test(inflow_with_a_given_total_flux_is_left_as_it_is),
      cmocka_unit_test(producer_gets_the_mixture_of_two_injectors),
      cmocka_unit_test(wells_survive_the_correction),
      cmocka_unit_test(slight_well_among_noise_is_kept),
      cmocka_unit_test(slight_compression_is_kept_on_any_mesh),
      cmocka_unit_test(smooth_divergence_of_both_signs_is_kept),
      cmocka_unit_test(forced_correction_removes_a_compression),
      cmocka_unit_test(velocity_at_cells_or_vertices_becomes_balanced_fluxes),
      cmocka_unit_test(inflow_at_a_low_angle_is_not_taken_for_a_wall),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
