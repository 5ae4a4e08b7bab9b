/* Problems with known answers, each for a kind of fault that transport solvers are prone to. Unless a test says
   otherwise the domain is the unit square, c = f = 0, and the boundary has zero diffusive flux. */
#include "support/grids.h"
#include "support/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846

SCALAR_FIELD(one, 2, 1)
SCALAR_FIELD(abscissa, 2, x)

static void set_dirichlet(const model *m, const char *name, double value) {
  assert_ok(fvdg_problem_set_boundary(m->problem, name, FVDG_DIRICHLET, value));
}

static void check_constant(const model *m, double value, double tolerance) {
  double min = NAN, max = NAN;
  assert_ok(fvdg_solution_range(m->solution, &min, &max));
  assert_near(min, value, tolerance);
  assert_near(max, value, tolerance);
}

SCALAR_FIELD(exponential, 2, exp(2 * x))

static void outlet_lets_the_flow_leave_and_a_wall_holds_it_back(void **state) {
  (void)state;
  model m = model_create(2, 200, 3);
  model_set(&m, FVDG_DIFFUSION, 1);
  model_set_velocity(&m, 2, 0, 0);
  set_dirichlet(&m, "xmin", 1);
  model_solve(&m);
  check_constant(&m, 1, 1e-9);
  assert_near(model_influx(&m, "xmax"), -2, 1e-8);

  assert_ok(fvdg_problem_set_boundary(m.problem, "xmax", FVDG_TOTAL_FLUX, 0));
  model_solve(&m);
  assert_near(model_error(&m, FVDG_NORM_MAX, exponential, NULL), 0, 1e-4);
  assert_near(model_influx(&m, "xmax"), 0, 1e-12);
  model_destroy(&m);
}

static void without_diffusion_the_outlet_value_is_ignored(void **state) {
  (void)state;
  const double outlet_values[] = {0, 0.5, -7, 1e6};
  for (int i = 0; i < 4; i++) {
    model m = model_create(2, 100, i + 1);
    model_set_velocity(&m, 1, 0, 0);
    model_set(&m, FVDG_SOURCE, 1);
    set_dirichlet(&m, NULL, outlet_values[i]);
    set_dirichlet(&m, "xmin", 0);
    model_solve(&m);
    assert_near(model_error(&m, FVDG_NORM_MAX, abscissa, NULL), 0, 1e-9);
    assert_bounds(&m, 0, INFINITY, 1e-9);
    model_destroy(&m);
  }
}

static double stream_function(double x, double y, const void *user) {
  (void)user;
  return y + sin(PI * x) * sin(PI * y);
}
VECTOR_FIELD(eddy, 1 + PI * sin(PI * x) * cos(PI * y), -(cos(PI *x) * sin(PI * y) * PI))

enum { N_EDDY = 400 };

static model create_eddy(int degree) {
  model m = model_create(2, N_EDDY, degree);
  model_set(&m, FVDG_DIFFUSION, 1e-6);
  set_dirichlet(&m, NULL, 1);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, eddy, NULL));
  return m;
}

static void check_constant_survives(model *m) {
  model_solve(m);
  assert_bounds(m, 1, 1, 1e-9);
  assert_near(fvdg_solution_dg_fraction(m->solution), 1, 0);
  assert_near(model_error(m, FVDG_NORM_MAX, one, NULL), 0, 1e-10);
  model_destroy(m);
}

static void constant_survives_an_eddy_in_either_form(void **state) {
  (void)state;
  for (int run = 0; run < 6; run++) {
    model m = create_eddy(1 + run / 2);
    assert_ok(fvdg_problem_set_form(m.problem, run % 2 ? FVDG_FORM_ADVECTIVE : FVDG_FORM_CONSERVATIVE));
    check_constant_survives(&m);
  }
}

static void constant_survives_an_eddy_given_as_exact_face_fluxes(void **state) {
  (void)state;
  for (int degree = 1; degree <= 3; degree++) {
    model m = create_eddy(degree);
    model_set_stream_function(&m, stream_function, NULL);
    check_constant_survives(&m);
  }
}

/* Velocities at centroids give face fluxes that do not sum to zero. */
static void conservative_form_names_a_discrete_divergence_that_the_advective_form_survives(void **state) {
  (void)state;
  double centroids[2 * N_EDDY], velocities[2 * N_EDDY];
  model m = create_eddy(1);
  assert_ok(fvdg_mesh_cells(m.mesh, NULL, centroids, NULL, NULL));
  eddy(N_EDDY, centroids, velocities, NULL);
  assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_VELOCITY, N_EDDY, velocities));
  assert_ok(fvdg_solver_set_bounds(m.solver, 1, 1));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_BOUNDS, "do not sum to zero");
  assert_non_null(strstr(fvdg_context_message(context), "advective form"));
  assert_in_range(fvdg_solution_cycle_count(m.solution), 1, 6);
  assert_ok(fvdg_problem_set_form(m.problem, FVDG_FORM_ADVECTIVE));
  check_constant_survives(&m);
}

VECTOR_FIELD(converging, 2 - x, 0)
VECTOR_FIELD(diverging, 1 + x, 0)
SCALAR_FIELD(piled_up, 2, 2 / (2 - x))
SCALAR_FIELD(thinned_out, 2, 1 / (1 + x))

static void compressible_flow_is_not_held_to_its_inflow_value(void **state) {
  (void)state;
  model m = model_create(2, 400, 2);
  set_dirichlet(&m, "xmin", 1);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, converging, NULL));
  model_solve(&m);
  assert_bounds(&m, 1, INFINITY, 1e-9);
  assert_near(model_error(&m, FVDG_NORM_MAX, piled_up, NULL), 0, 1e-3);

  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, diverging, NULL));
  model_solve(&m);
  assert_bounds(&m, 0, 1, 1e-9);
  assert_near(model_error(&m, FVDG_NORM_L1, thinned_out, NULL), 0, 1e-3);

  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, converging, NULL));
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, 1));
  fvdg_solution_destroy(&m.solution);
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_BOUNDS, "converging");
  model_destroy(&m);
}

SCALAR_FIELD(source_and_sink, 2, x - 0.5)

static void bounds_follow_the_maximum_principle_one_side_at_a_time(void **state) {
  (void)state;
  const struct {
    double reaction, source, lower, upper;
  } rows[] = {{0, 0, 1, 2},          {1, 0, 0, 2}, {0, 1, 1, INFINITY},
              {0, -1, -INFINITY, 2}, {1, 5, 1, 5}, {-1, 0, -INFINITY, INFINITY}};
  model m = model_create(2, 50, 1);
  model_set(&m, FVDG_DIFFUSION, 1);
  set_dirichlet(&m, "xmin", 1);
  set_dirichlet(&m, "xmax", 2);
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
    model_set(&m, FVDG_REACTION, rows[i].reaction);
    model_set(&m, FVDG_SOURCE, rows[i].source);
    model_solve(&m);
    assert_bounds(&m, rows[i].lower, rows[i].upper, 1e-9);
  }
  model_set(&m, FVDG_REACTION, 0);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_SOURCE, source_and_sink, NULL));
  model_solve(&m);
  assert_bounds(&m, -INFINITY, INFINITY, 1e-9);
  model_destroy(&m);
}

enum { N_MIRRORED = 120 };
SCALAR_FIELD(two_materials, 2, x < 0.5 ? 1 : 1e-6)
SCALAR_FIELD(right_half, 2, x > 0.5)

/* Sites in mirror pairs, left then right, put faces on x = 0.5. */
static fvdg_mesh *mirrored_mesh(double jitter) {
  double sites[N_MIRRORED][2];
  uint64_t seed = 3;
  for (int i = 0; i < N_MIRRORED / 2; i++) {
    const int row = i / 6;
    sites[i][0] = (i % 6 + 0.5 + jitter * (random_uniform(&seed) - 0.5)) / 12;
    sites[i][1] = sites[i + N_MIRRORED / 2][1] = (row + 0.5 + jitter * (random_uniform(&seed) - 0.5)) / 10;
    sites[i + N_MIRRORED / 2][0] = 1 - sites[i][0];
  }
  fvdg_domain *square = NULL;
  fvdg_mesher *mesher = NULL;
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_domain_create_box(context, 2, (double[]){0, 0}, (double[]){1, 1}, &square));
  assert_ok(fvdg_mesher_create(square, &mesher));
  assert_ok(fvdg_mesher_tessellate(mesher, N_MIRRORED, sites[0], &mesh));
  fvdg_mesher_destroy(&mesher);
  fvdg_domain_destroy(&square);
  return mesh;
}

/* In series the halves pass 1 / (0.5 + 0.5e6), which takes u to 9.99999e-7 at the jump. The flux between FV and DG is
   exact only where sites project on the middles of their faces, so off a lattice the halves are of one kind. */
static void check_series_flux(model *m, int on_lattice) {
  const double flux = 1.999998000002e-6;
  for (int fv_halves = 0; fv_halves < 4; fv_halves += on_lattice ? 1 : 3) {
    uint8_t is_fv[N_MIRRORED];
    for (int i = 0; i < N_MIRRORED; i++) is_fv[i] = (uint8_t)(fv_halves >> (2 * i / N_MIRRORED) & 1);
    model_solve_on(m, is_fv);
    assert_near(model_influx(m, "xmax"), flux, 1e-7 * flux);
    assert_near(model_influx(m, "xmin"), -flux, 1e-7 * flux);
    if (!is_fv[0]) assert_near(model_value(m, 0.5 - 1e-9, 0.4, 0), 9.99999e-7, 1e-13);
  }
}

static void check_jump(int on_lattice) {
  model m = model_on_mesh(context, mirrored_mesh(on_lattice ? 0 : 0.4), 1);
  set_dirichlet(&m, "xmin", 0);
  set_dirichlet(&m, "xmax", 1);
  assert_ok(fvdg_solver_set_linear_tolerance(m.solver, 1e-15)); /* for seven digits of a value near 1e-6 */
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_DIFFUSION, two_materials, NULL));
  check_series_flux(&m, on_lattice);

  double per_cell[N_MIRRORED];
  for (int i = 0; i < N_MIRRORED; i++) per_cell[i] = i < N_MIRRORED / 2 ? 1 : 1e-6;
  assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_DIFFUSION, N_MIRRORED, per_cell));
  check_series_flux(&m, on_lattice);

  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_mesh_tag_region(m.mesh, "clay", right_half, NULL));
  assert_ok(fvdg_problem_set_region_constant(m.problem, "clay", FVDG_DIFFUSION, (double[]){1e-6}));
  check_series_flux(&m, on_lattice);
  model_destroy(&m);
}

static void jump_in_diffusion_passes_the_series_flux_however_it_is_given(void **state) {
  (void)state;
  check_jump(0);
  check_jump(1);
}

/* How the step problem is measured: its corner and side, the size of K, and the two values of its data. */
typedef struct units {
  double origin[2], side, diffusion, low, jump;
} units;

static double *solve_in_units(units u, double peclet, double fv_share) {
  model m = model_on_mesh(context, voronoi_cube(context, 2, u.origin, u.side, 300), 1);
  const double speed = peclet * u.diffusion / u.side;
  model_set(&m, FVDG_DIFFUSION, u.diffusion);
  model_set_velocity(&m, speed, speed / 2, 0);
  set_dirichlet(&m, "xmin", u.low + u.jump);
  set_dirichlet(&m, "ymin", u.low);
  if (fv_share > 0) {
    model_solve_mixed(&m, fv_share, 1);
  } else {
    model_solve(&m);
    assert_in_bounds(&m, u.low, u.low + u.jump);
  }
  double *averages = model_averages(&m);
  for (int i = 0; i < 300; i++) averages[i] = (averages[i] - u.low) / u.jump;
  model_destroy(&m);
  return averages;
}

static void check_same_in_units(units other, double tolerance) {
  const double peclets[] = {0, 10, 1e5};
  for (int run = 0; run < 6; run++) {
    const double peclet = peclets[run / 2], fv_share = 0.3 * (run % 2);
    double *expected = solve_in_units((units){{0, 0}, 1, 1, 0, 1}, peclet, fv_share);
    double *averages = solve_in_units(other, peclet, fv_share);
    for (int i = 0; i < 300; i++) assert_near(averages[i], expected[i], tolerance);
    free(averages);
    free(expected);
  }
}

static void solution_is_the_same_in_any_units(void **state) {
  (void)state;
  check_same_in_units((units){{0, 0}, 1, 1e-20, 0, 1}, 1e-9);
  check_same_in_units((units){{0, 0}, 1, 1e20, 0, 1}, 1e-9);
  check_same_in_units((units){{0, 0}, 1e-9, 1, 0, 1}, 1e-9);
  check_same_in_units((units){{0, 0}, 1e6, 1, 0, 1}, 1e-9);
  check_same_in_units((units){{0, 0}, 1, 1, 0, 1e-12}, 1e-9);
  check_same_in_units((units){{0, 0}, 1, 1, 300, 1}, 1e-7);
}

/* Coordinates there are rounded to 1e-9, which is 2e-8 of a cell. */
static void solution_is_the_same_in_map_coordinates(void **state) {
  (void)state;
  check_same_in_units((units){{5e5, 5e6}, 1, 1, 0, 1}, 1e-6);
}

static void robin_exchange_on_every_side_gives_the_ambient_value(void **state) {
  (void)state;
  const double transfers[] = {1e-3, 1, 1e6};
  for (int run = 0; run < 12; run++) {
    model m = model_create(2 + run % 2, 1 + 9 * run, 1 + run / 2 % 2);
    model_set(&m, FVDG_DIFFUSION, 1);
    model_set_velocity(&m, run % 4, run % 3, 0);
    assert_ok(fvdg_problem_set_boundary_robin(m.problem, NULL, transfers[run / 4], 300));
    model_solve(&m);
    check_constant(&m, 300, 1e-7);
    assert_near(fvdg_solution_dg_fraction(m.solution), 1, 0);
    model_solve_mixed(&m, 0.5, 1);
    check_constant(&m, 300, 1e-7);
    model_destroy(&m);
  }
}

/* With a transfer of 1e14 the difference g - u is below the round-off of u. */
static void stiff_exchange_passes_the_same_flux_as_the_other_side(void **state) {
  (void)state;
  const double k = 0.026;
  for (int run = 0; run < 16; run++) {
    const double transfer = pow(100, run % 8), flux = 100 / (1 / k + 1 / transfer);
    model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, 20), 1 + run / 8);
    model_set(&m, FVDG_DIFFUSION, k);
    set_dirichlet(&m, "xmin", 300);
    assert_ok(fvdg_problem_set_boundary_robin(m.problem, "xmax", transfer, 400));
    model_solve(&m);
    assert_near(model_influx(&m, "xmax"), flux, 1e-7);
    assert_near(model_influx(&m, "xmin"), -flux, 1e-7);
    model_destroy(&m);
  }
}

/* Against a filter, u = exp(speed x). Round-off in its largest values is a false source for the rest. */
static void answer_without_digits_is_refused_and_one_with_few_has_a_notice(void **state) {
  (void)state;
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, 100), 1);
  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_TOTAL_FLUX, 0));
  set_dirichlet(&m, "xmin", 1);
  for (int speed = 10; speed <= 22; speed += 12) {
    model_set_velocity(&m, speed, 0, 0);
    model_solve(&m);
    assert_near(log(model_value(&m, 0.995, 0.5, 0)) / 0.995, speed, 0.01 * speed);
    assert_int_equal(model_notice(&m, FVDG_NOTICE_LOST_DIGITS) != NULL, speed > 10);
  }
  fvdg_solution_destroy(&m.solution);
  for (int speed = 40; speed <= 46; speed += 6) {
    model_set_velocity(&m, speed, 0, 0);
    assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_CONVERGENCE, "no digits left");
    assert_null(m.solution);
  }
  model_destroy(&m);
}

VECTOR_FIELD(sheared, y - 0.25, 0)

/* Below y = 1/4 the flow runs backwards, in through the side that it leaves by above. */
static void backflow_through_an_open_boundary_carries_its_value(void **state) {
  (void)state;
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, 8), 1);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, sheared, NULL));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_OPEN, 1));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_PROBLEM, "open");
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmax", FVDG_OPEN, 3));
  model_solve(&m);
  assert_bounds(&m, 1, 3, 0);
  assert_near(model_value(&m, 0.5, 0.1, 0), 3, 1e-12);
  assert_near(model_value(&m, 0.5, 0.9, 0), 1, 1e-12);

  /* Where nothing enters, the value neither diffuses in nor sets a bound. */
  model_set(&m, FVDG_DIFFUSION, 1);
  model_set_velocity(&m, 1, 0, 0);
  model_solve(&m);
  assert_bounds(&m, 1, 1, 0);
  check_constant(&m, 1, 1e-10);
  model_destroy(&m);
}

static void solver_that_gives_up_returns_no_field_and_can_try_again(void **state) {
  (void)state;
  model m = model_create(2, 500, 1);
  model_set_step(&m, 1);
  assert_ok(fvdg_solver_set_iteration_limit(m.solver, 1));
  assert_ok(fvdg_solver_set_fallback(m.solver, 0));
  for (int strategy = 0; strategy < 3; strategy++) {
    assert_ok(fvdg_solver_set_strategy(m.solver, (fvdg_strategy)strategy));
    assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_CONVERGENCE, "iteration");
    assert_null(m.solution);
  }
  assert_ok(fvdg_solver_set_fallback(m.solver, 1));
  model_solve(&m);
  assert_near(model_imbalance(&m), 0, 1e-8);
  model_destroy(&m);
}

SCALAR_FIELD(sagging, 2, (x - 1) * x / 2)

static void sink_below_the_lower_bound_is_named_and_its_field_kept(void **state) {
  (void)state;
  model m = model_create(2, 1000, 1);
  model_set(&m, FVDG_DIFFUSION, 1);
  model_set(&m, FVDG_SOURCE, -1);
  set_dirichlet(&m, "xmin", 0);
  set_dirichlet(&m, "xmax", 0);
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, INFINITY));
  for (int strategy = 0; strategy < 3; strategy++) {
    assert_ok(fvdg_solver_set_strategy(m.solver, (fvdg_strategy)strategy));
    assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_BOUNDS, "-0.12");
    assert_non_null(strstr(fvdg_context_message(context), "sink"));
    assert_in_range(fvdg_solution_cycle_count(m.solution), 1, 5);
    assert_near(model_error(&m, FVDG_NORM_L1, sagging, NULL), 0, 3e-3);
    fvdg_solution_destroy(&m.solution);
  }
  model_destroy(&m);
}

VECTOR_FIELD(closed_cell, sin(PI *x) * cos(PI * y), -cos(PI *x) * sin(PI * y))

static void check_not_unique(model *m) {
  assert_fails(fvdg_solve(m->solver, &m->solution), FVDG_ERROR_PROBLEM, "unique");
  assert_null(m->solution);
}

static void problem_without_a_unique_answer_says_so(void **state) {
  (void)state;
  model m = model_create(2, 100, 1);
  check_not_unique(&m);
  set_dirichlet(&m, "xmin", 1); /* which nothing carries inside */
  check_not_unique(&m);

  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIFFUSIVE_FLUX, 1));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmax", FVDG_DIFFUSIVE_FLUX, -1));
  check_not_unique(&m);
  assert_ok(fvdg_problem_set_boundary_robin(m.problem, "ymin", 0, 300));
  check_not_unique(&m);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, closed_cell, NULL));
  check_not_unique(&m);
  model_set_velocity(&m, 1, 0, 0);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_TOTAL_FLUX, 1));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmax", FVDG_TOTAL_FLUX, -1));
  check_not_unique(&m);

  assert_ok(fvdg_problem_set_boundary(m.problem, "xmax", FVDG_DIFFUSIVE_FLUX, 0));
  model_solve(&m);
  check_constant(&m, 1, 1e-8);
  model_destroy(&m);
}

static void inflow_through_an_outflow_boundary_names_it(void **state) {
  (void)state;
  model m = model_create(2, 100, 1);
  model_set(&m, FVDG_DIFFUSION, 1e-3);
  set_dirichlet(&m, "xmin", 1);
  model_set_velocity(&m, 1, -0.01, 0);
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_PROBLEM, "\"ymax\"");
  model_set_velocity(&m, 1, cos(PI / 2), 0);
  model_solve(&m);
  check_constant(&m, 1, 1e-9);
  model_destroy(&m);
}

static void round_off_on_a_slanted_wall_is_no_inflow(void **state) {
  (void)state;
  const double c = cos(0.7), s = sin(0.7), corners[] = {0, 0, 3 * c, 3 * s, 3 * c - s, 3 * s + c, -s, c};
  for (int shifted = 0; shifted < 2; shifted++) {
    double outline[8];
    fvdg_domain *channel = NULL;
    fvdg_mesh *mesh = NULL;
    for (int i = 0; i < 8; i++) outline[i] = corners[i] + shifted * (i % 2 ? 5e6 : 5e5);
    assert_ok(fvdg_domain_create(context, 2, &channel));
    assert_ok(fvdg_domain_add_polygon(channel, 4, outline, (const char *[]){NULL, NULL, NULL, "inlet"}));
    assert_ok(fvdg_mesh_create_voronoi(channel, 300, &mesh));
    model m = model_on_mesh(context, mesh, 1);
    model_set_velocity(&m, c, s, 0);
    set_dirichlet(&m, "inlet", 1);
    model_solve(&m);
    check_constant(&m, 1, shifted ? 1e-6 : 1e-9);
    fvdg_domain_destroy(&channel);
    model_destroy(&m);
  }
}

static void budget_closes_after_every_strategy(void **state) {
  (void)state;
  for (int run = 0; run < 6; run++) {
    model m = model_create(2, 600, 1 + run / 3);
    double in = 0, out = 0, source = 0, reaction = 0;
    model_set_step(&m, 1e-6);
    model_set(&m, FVDG_REACTION, 0.5);
    model_set(&m, FVDG_SOURCE, 0.01);
    assert_ok(fvdg_solver_set_strategy(m.solver, (fvdg_strategy)(run % 3)));
    model_solve(&m);
    assert_ok(fvdg_solution_budget(m.solution, &in, &out, &source, &reaction));
    assert_near(in, 1, 1e-3);
    assert_near(source, 0.01, 1e-14);
    assert_near(reaction, 0.5 * model_error(&m, FVDG_NORM_L1, NULL, NULL), 1e-9);
    assert_near(in - out + source - reaction, 0, 1e-10);
    assert_near(model_imbalance(&m), 0, 1e-9);
    model_destroy(&m);
  }
}

/* A long time step in a closed box, and a slow feed into a well-mixed one: the level of u hangs on terms that are far
   smaller than diffusion. */
static void weakly_held_level_is_kept(void **state) {
  (void)state;
  for (int fed = 0; fed < 2; fed++) {
    model m = model_create(2, 400, 2);
    model_set(&m, FVDG_DIFFUSION, 1e4);
    if (fed) {
      model_set_velocity(&m, 0.01, 0, 0);
      assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_TOTAL_FLUX, 3));
    } else {
      model_set(&m, FVDG_REACTION, 0.01);
      model_set(&m, FVDG_SOURCE, 3);
    }
    model_solve(&m);
    check_constant(&m, 300, 1e-10);
    assert_near(fvdg_solution_dg_fraction(m.solution), 1, 0);
    model_destroy(&m);
  }
}

VECTOR_FIELD(layered, y < 0.5 ? 1 : 1e-9, 0)
SCALAR_FIELD(layered_feed, 2, y < 0.5 ? 2 : 2e-9)

static void slow_layer_has_its_own_inflow_and_outflow(void **state) {
  (void)state;
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, 8), 1);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, layered, NULL));
  set_dirichlet(&m, "xmin", 1);
  model_solve(&m);
  check_constant(&m, 1, 1e-12);

  assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_TOTAL_FLUX, layered_feed, NULL));
  model_solve(&m);
  assert_bounds(&m, 2, 2, 1e-9);
  check_constant(&m, 2, 1e-12);
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(outlet_lets_the_flow_leave_and_a_wall_holds_it_back),
      cmocka_unit_test(without_diffusion_the_outlet_value_is_ignored),
      cmocka_unit_test(constant_survives_an_eddy_in_either_form),
      cmocka_unit_test(constant_survives_an_eddy_given_as_exact_face_fluxes),
      cmocka_unit_test(conservative_form_names_a_discrete_divergence_that_the_advective_form_survives),
      cmocka_unit_test(compressible_flow_is_not_held_to_its_inflow_value),
      cmocka_unit_test(bounds_follow_the_maximum_principle_one_side_at_a_time),
      cmocka_unit_test(jump_in_diffusion_passes_the_series_flux_however_it_is_given),
      cmocka_unit_test(solution_is_the_same_in_any_units),
      cmocka_unit_test(solution_is_the_same_in_map_coordinates),
      cmocka_unit_test(robin_exchange_on_every_side_gives_the_ambient_value),
      cmocka_unit_test(stiff_exchange_passes_the_same_flux_as_the_other_side),
      cmocka_unit_test(answer_without_digits_is_refused_and_one_with_few_has_a_notice),
      cmocka_unit_test(backflow_through_an_open_boundary_carries_its_value),
      cmocka_unit_test(solver_that_gives_up_returns_no_field_and_can_try_again),
      cmocka_unit_test(sink_below_the_lower_bound_is_named_and_its_field_kept),
      cmocka_unit_test(problem_without_a_unique_answer_says_so),
      cmocka_unit_test(inflow_through_an_outflow_boundary_names_it),
      cmocka_unit_test(round_off_on_a_slanted_wall_is_no_inflow),
      cmocka_unit_test(budget_closes_after_every_strategy),
      cmocka_unit_test(weakly_held_level_is_kept),
      cmocka_unit_test(slow_layer_has_its_own_inflow_and_outflow),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
