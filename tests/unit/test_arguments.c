/* Null and bad arguments get a status and a message, and leave the handles as they were. */
#include "support/model.h"

#include <math.h>

#define assert_refuses(call, words) assert_fails(call, FVDG_ERROR_ARGUMENT, words)
#define assert_refuses_null(call) assert_refuses(call, "is null")

enum { N = 20, BAD_ENUM = 99 };

SCALAR_FIELD(one, 2, 1)
SCALAR_FIELD(minus_one, 2, -1)

static model m;
static fvdg_partition *partition, *foreign;
static fvdg_limiter *limiter;
static double numbers[8 * N], norm;
static const double point[] = {0.5, 0.5};

static int set_up(void **state) {
  if (open_context(state)) return 1;
  fvdg_mesh *other = voronoi_cube(context, 2, NULL, 1, N);
  m = model_create(2, N, 1);
  model_set_step(&m, 0.01);
  model_solve(&m);
  norm = model_error(&m, FVDG_NORM_L2, NULL, NULL);
  assert_ok(fvdg_partition_create(m.mesh, &partition));
  assert_ok(fvdg_partition_create(other, &foreign));
  assert_ok(fvdg_limiter_create(context, FVDG_LIMITER_SCALING, &limiter));
  fvdg_mesh_destroy(&other);
  return 0;
}

static int tear_down(void **state) {
  fvdg_partition_destroy(&partition);
  fvdg_partition_destroy(&foreign);
  fvdg_limiter_destroy(&limiter);
  model_destroy(&m);
  return close_context(state);
}

static void assert_nothing_changed(void) {
  assert_near(model_error(&m, FVDG_NORM_L2, NULL, NULL), norm, 1e-9);
  model_solve(&m);
  assert_near(model_error(&m, FVDG_NORM_L2, NULL, NULL), norm, 1e-9);
  assert_int_equal(fvdg_partition_fv_count(partition), 0);
}

static void null_handles_are_destroyed_and_read_harmlessly(void **state) {
  (void)state;
  fvdg_problem_destroy(NULL);
  fvdg_partition_destroy(NULL);
  fvdg_discretization_destroy(NULL);
  fvdg_limiter_destroy(NULL);
  fvdg_solver_destroy(NULL);
  fvdg_solution_destroy(NULL);
  assert_int_equal(fvdg_partition_fv_count(NULL), 0);
  assert_int_equal(fvdg_discretization_degree(NULL), 0);
  assert_int_equal(fvdg_discretization_basis_size(NULL), 0);
  assert_near(fvdg_solution_dg_fraction(NULL), 0, 0);
  assert_int_equal(fvdg_solution_unknown_count(NULL), 0);
  assert_int_equal(fvdg_solution_cycle_count(NULL), 0);
  assert_int_equal(fvdg_solution_iteration_count(NULL), 0);
  assert_int_equal(fvdg_solution_sweep_count(NULL), 0);
  assert_int_equal(fvdg_solution_adaptation(NULL), FVDG_ADAPTATION_NONE);
  assert_int_equal(fvdg_solution_adaptation_steps(NULL), 0);
}

static void coefficients_are_checked(void **state) {
  (void)state;
  fvdg_problem *p = m.problem, *out = p;
  assert_refuses_null(fvdg_problem_create(NULL, 2, &out));
  assert_null(out);
  assert_refuses_null(fvdg_problem_create(context, 2, NULL));
  assert_refuses(fvdg_problem_create(context, 4, &out), "4");

  assert_refuses_null(fvdg_problem_set_constant(NULL, FVDG_SOURCE, point));
  assert_refuses_null(fvdg_problem_set_constant(p, FVDG_SOURCE, NULL));
  assert_refuses(fvdg_problem_set_constant(p, (fvdg_coefficient)BAD_ENUM, point), "99");
  assert_refuses(fvdg_problem_set_constant(p, FVDG_DIFFUSION, (double[]){-2}), "-2");
  assert_refuses(fvdg_problem_set_constant(p, FVDG_DIFFUSION, (double[]){NAN}), "NaN");
  assert_refuses(fvdg_problem_set_constant(p, FVDG_VELOCITY, (double[]){1, INFINITY}), "infinite");
  assert_refuses(fvdg_problem_set_constant(p, FVDG_DIFFUSION_TENSOR, (double[]){1, 0.5, 0, 1}), "symmetric");
  assert_refuses(fvdg_problem_set_constant(p, FVDG_DIFFUSION_TENSOR, (double[]){1, 2, 2, 1}), "definite");
  assert_refuses_null(fvdg_problem_set_function(NULL, FVDG_SOURCE, one, NULL));
  assert_refuses_null(fvdg_problem_set_function(p, FVDG_SOURCE, NULL, NULL));
  assert_refuses(fvdg_problem_set_function(p, (fvdg_coefficient)-1, one, NULL), "-1");
  assert_refuses_null(fvdg_problem_set_cell_values(NULL, FVDG_SOURCE, 2, point));
  assert_refuses_null(fvdg_problem_set_cell_values(p, FVDG_SOURCE, 2, NULL));
  assert_refuses(fvdg_problem_set_cell_values(p, FVDG_SOURCE, -3, point), "-3");
  assert_refuses(fvdg_problem_set_cell_values(p, FVDG_DIFFUSION, 2, (double[]){1, -1}), "cell 1");
  assert_refuses_null(fvdg_problem_set_region_constant(NULL, "rock", FVDG_SOURCE, point));
  assert_refuses_null(fvdg_problem_set_region_constant(p, NULL, FVDG_SOURCE, point));
  assert_refuses_null(fvdg_problem_set_region_constant(p, "rock", FVDG_SOURCE, NULL));
  assert_refuses_null(fvdg_problem_set_region_function(NULL, "rock", FVDG_SOURCE, one, NULL));
  assert_refuses_null(fvdg_problem_set_region_function(p, NULL, FVDG_SOURCE, one, NULL));
  assert_refuses_null(fvdg_problem_set_region_function(p, "rock", FVDG_SOURCE, NULL, NULL));
  assert_refuses_null(fvdg_problem_set_face_fluxes(NULL, 2, point));
  assert_refuses_null(fvdg_problem_set_face_fluxes(p, 2, NULL));
  assert_refuses(fvdg_problem_set_face_fluxes(p, -3, point), "-3");
  assert_refuses(fvdg_problem_set_face_fluxes(p, 2, (double[]){0, NAN}), "face 1");
  assert_refuses_null(fvdg_problem_set_form(NULL, FVDG_FORM_ADVECTIVE));
  assert_refuses(fvdg_problem_set_form(p, (fvdg_form)BAD_ENUM), "99");
  assert_nothing_changed();
}

static void conditions_are_checked(void **state) {
  (void)state;
  fvdg_problem *p = m.problem;
  const int64_t face = 0;
  assert_refuses_null(fvdg_problem_set_boundary(NULL, "xmin", FVDG_DIRICHLET, 0));
  assert_refuses(fvdg_problem_set_boundary(p, "xmin", (fvdg_boundary_kind)BAD_ENUM, 0), "99");
  assert_refuses(fvdg_problem_set_boundary(p, "xmin", FVDG_DIRICHLET, NAN), "NaN");
  assert_refuses(fvdg_problem_set_boundary(p, "xmin", FVDG_ROBIN, 0), "fvdg_problem_set_boundary_robin");
  assert_refuses_null(fvdg_problem_set_boundary_robin(NULL, "xmin", 1, 0));
  assert_refuses(fvdg_problem_set_boundary_robin(p, "xmin", -2, 0), "-2");
  assert_refuses(fvdg_problem_set_boundary_robin(p, "xmin", 1, INFINITY), "infinite");
  assert_refuses_null(fvdg_problem_set_boundary_function(NULL, "xmin", FVDG_DIRICHLET, one, NULL));
  assert_refuses_null(fvdg_problem_set_boundary_function(p, "xmin", FVDG_DIRICHLET, NULL, NULL));
  assert_refuses(fvdg_problem_set_boundary_function(p, "xmin", (fvdg_boundary_kind)BAD_ENUM, one, NULL), "99");
  assert_refuses_null(fvdg_problem_set_boundary_faces(NULL, 1, &face, FVDG_DIRICHLET, point));
  assert_refuses_null(fvdg_problem_set_boundary_faces(p, 1, NULL, FVDG_DIRICHLET, point));
  assert_refuses_null(fvdg_problem_set_boundary_faces(p, 1, &face, FVDG_DIRICHLET, NULL));
  assert_refuses(fvdg_problem_set_boundary_faces(p, -3, &face, FVDG_DIRICHLET, point), "-3");
  assert_refuses(fvdg_problem_set_boundary_faces(p, 1, (int64_t[]){-5}, FVDG_DIRICHLET, point), "-5");
  assert_refuses(fvdg_problem_set_boundary_faces(p, 1, &face, FVDG_DIRICHLET, (double[]){NAN}), "NaN");
  assert_nothing_changed();
}

static void spoil(fvdg_problem *p, int how) {
  switch (how) {
  case 0: assert_ok(fvdg_problem_set_boundary(p, "Xmin", FVDG_DIRICHLET, 0)); break;
  case 1: assert_ok(fvdg_problem_set_region_constant(p, "rock", FVDG_SOURCE, point)); break;
  case 2: assert_ok(fvdg_problem_set_cell_values(p, FVDG_SOURCE, N - 1, numbers)); break;
  case 3: assert_ok(fvdg_problem_set_face_fluxes(p, 7, numbers)); break;
  case 4: assert_ok(fvdg_problem_set_boundary_faces(p, 1, (int64_t[]){12345}, FVDG_DIRICHLET, point)); break;
  default: assert_ok(fvdg_problem_set_function(p, FVDG_DIFFUSION, minus_one, NULL));
  }
}

static void problem_that_does_not_fit_the_mesh_is_refused_when_solving(void **state) {
  (void)state;
  const char *const words[] = {"\"Xmin\"; the mesh has \"xmin\"", "\"rock\"", "19", "7", "12345", "negative"};
  for (int how = 0; how < 6; how++) {
    model bad = model_create(2, N, 1);
    model_set_step(&bad, 0.01);
    spoil(bad.problem, how);
    assert_fails(fvdg_solve(bad.solver, &bad.solution), how < 5 ? FVDG_ERROR_PROBLEM : FVDG_ERROR_CALLBACK, words[how]);
    assert_null(bad.solution);
    model_destroy(&bad);
  }
}

static void face_without_a_condition_is_refused_until_it_has_one(void **state) {
  (void)state;
  model bare = {.dim = 2};
  assert_ok(fvdg_problem_create(context, 2, &bare.problem));
  assert_ok(fvdg_discretization_create(m.mesh, bare.problem, 1, &bare.discretization));
  assert_ok(fvdg_solver_create(bare.discretization, &bare.solver));
  model_set_step(&bare, 0.01);
  assert_ok(fvdg_problem_set_boundary(bare.problem, "xmax", FVDG_DIFFUSIVE_FLUX, 0));
  assert_fails(fvdg_solve(bare.solver, &bare.solution), FVDG_ERROR_PROBLEM, "\"ymax\"");
  assert_ok(fvdg_problem_set_boundary(bare.problem, "ymax", FVDG_DIFFUSIVE_FLUX, 0));
  model_solve(&bare);
  assert_near(model_error(&bare, FVDG_NORM_L2, NULL, NULL), norm, 1e-9);
  model_destroy(&bare);
}

static void partition_arguments_are_checked(void **state) {
  (void)state;
  fvdg_partition *out = partition;
  uint8_t flags[N] = {0};
  assert_refuses_null(fvdg_partition_create(NULL, &out));
  assert_null(out);
  assert_refuses_null(fvdg_partition_create(m.mesh, NULL));
  assert_refuses_null(fvdg_partition_set_fv(NULL, flags));
  assert_refuses_null(fvdg_partition_set_fv(partition, NULL));
  assert_refuses_null(fvdg_partition_set_all(NULL, 1));
  assert_refuses_null(fvdg_partition_get_fv(NULL, flags));
  assert_refuses_null(fvdg_partition_get_fv(partition, NULL));
  assert_refuses_null(fvdg_partition_grow(NULL, partition, FVDG_NEIGHBOURS_FACE, 1));
  assert_refuses_null(fvdg_partition_grow(partition, NULL, FVDG_NEIGHBOURS_FACE, 1));
  assert_refuses(fvdg_partition_grow(partition, foreign, FVDG_NEIGHBOURS_FACE, 1), "another mesh");
  assert_refuses(fvdg_partition_grow(partition, partition, (fvdg_neighbourhood)BAD_ENUM, 1), "99");
  assert_refuses(fvdg_partition_grow(partition, partition, FVDG_NEIGHBOURS_FACE, -3), "-3");
  assert_nothing_changed();
}

static void discretization_arguments_are_checked(void **state) {
  (void)state;
  fvdg_discretization *d = m.discretization, *out = d;
  fvdg_problem *solid = NULL;
  assert_refuses_null(fvdg_discretization_create(NULL, m.problem, 1, &out));
  assert_null(out);
  assert_refuses_null(fvdg_discretization_create(m.mesh, NULL, 1, &out));
  assert_refuses_null(fvdg_discretization_create(m.mesh, m.problem, 1, NULL));
  assert_refuses(fvdg_discretization_create(m.mesh, m.problem, 0, &out), "0");
  assert_refuses(fvdg_discretization_create(m.mesh, m.problem, 5, &out), "5");
  assert_ok(fvdg_problem_create(context, 3, &solid));
  assert_refuses(fvdg_discretization_create(m.mesh, solid, 1, &out), "3");
  fvdg_problem_destroy(&solid);

  assert_refuses_null(fvdg_discretization_set_method(NULL, FVDG_METHOD_OBB));
  assert_refuses(fvdg_discretization_set_method(d, (fvdg_method)BAD_ENUM), "99");
  assert_refuses_null(fvdg_discretization_set_penalty(NULL, 1, 1));
  assert_refuses(fvdg_discretization_set_penalty(d, 1, -3), "-3");
  assert_refuses(fvdg_discretization_set_penalty(d, NAN, 1), "penalt");
  assert_refuses_null(fvdg_discretization_set_penalty_scaling(NULL, FVDG_PENALTY_PLAIN));
  assert_refuses(fvdg_discretization_set_penalty_scaling(d, (fvdg_penalty_scaling)BAD_ENUM), "99");
  assert_nothing_changed();
}

static void limiter_arguments_are_checked(void **state) {
  (void)state;
  fvdg_limiter *out = limiter;
  assert_refuses_null(fvdg_limiter_create(NULL, FVDG_LIMITER_VERTEX, &out));
  assert_null(out);
  assert_refuses_null(fvdg_limiter_create(context, FVDG_LIMITER_VERTEX, NULL));
  assert_refuses(fvdg_limiter_create(context, (fvdg_limiter_kind)2, &out), "2 is not");
  assert_refuses(fvdg_limiter_create(context, (fvdg_limiter_kind)-1, &out), "-1 is not");
  assert_refuses_null(fvdg_limiter_apply(NULL, m.solution));
  assert_refuses_null(fvdg_limiter_apply(limiter, NULL));
  assert_nothing_changed();
}

static void handles_of_different_contexts_do_not_mix(void **state) {
  (void)state;
  fvdg_context *other = NULL;
  fvdg_problem *problem = NULL;
  fvdg_limiter *stranger = NULL;
  fvdg_discretization *out = NULL;
  assert_ok(fvdg_context_create(&other));
  assert_ok(fvdg_problem_create(other, 2, &problem));
  assert_ok(fvdg_limiter_create(other, FVDG_LIMITER_VERTEX, &stranger));
  assert_refuses(fvdg_discretization_create(m.mesh, problem, 1, &out), "context");
  assert_refuses(fvdg_solver_set_limiter(m.solver, stranger), "context");
  assert_refuses(fvdg_limiter_apply(stranger, m.solution), "context");
  fvdg_limiter_destroy(&stranger);
  fvdg_problem_destroy(&problem);
  fvdg_context_destroy(&other);
  assert_nothing_changed();
}

static void solver_settings_are_checked(void **state) {
  (void)state;
  fvdg_solver *s = m.solver, *out = s;
  assert_refuses_null(fvdg_solver_create(NULL, &out));
  assert_null(out);
  assert_refuses_null(fvdg_solver_create(m.discretization, NULL));
  assert_refuses_null(fvdg_solver_set_bounds(NULL, 0, 1));
  assert_refuses(fvdg_solver_set_bounds(s, 0.75, 0.25), "0.75");
  assert_refuses(fvdg_solver_set_bounds(s, 0.5, NAN), "bound");
  assert_refuses(fvdg_solver_set_bounds(s, INFINITY, INFINITY), "bound");
  assert_refuses_null(fvdg_solver_set_slack(NULL, 0, 0));
  assert_refuses(fvdg_solver_set_slack(s, 0.5, -3), "-3");
  assert_refuses(fvdg_solver_set_slack(s, INFINITY, 0), "slack");
  assert_refuses_null(fvdg_solver_set_strategy(NULL, FVDG_STRATEGY_FLOW));
  assert_refuses(fvdg_solver_set_strategy(s, (fvdg_strategy)BAD_ENUM), "99");
  assert_refuses_null(fvdg_solver_set_nodes(NULL, FVDG_NODES_VERTICES));
  assert_refuses(fvdg_solver_set_nodes(s, (fvdg_nodes)BAD_ENUM), "99");
  assert_refuses_null(fvdg_solver_set_neighbourhood(NULL, FVDG_NEIGHBOURS_FACE, 1));
  assert_refuses(fvdg_solver_set_neighbourhood(s, (fvdg_neighbourhood)BAD_ENUM, 1), "99");
  assert_refuses(fvdg_solver_set_neighbourhood(s, FVDG_NEIGHBOURS_FACE, -3), "-3");
  assert_refuses_null(fvdg_solver_set_stopping(NULL, 0, 1));
  assert_refuses(fvdg_solver_set_stopping(s, -3, 1), "-3");
  assert_refuses(fvdg_solver_set_stopping(s, NAN, 1), "tolerance");
  assert_refuses(fvdg_solver_set_stopping(s, 0.5, 0), "cycle");
  assert_refuses_null(fvdg_solver_set_limiter(NULL, limiter));
  assert_refuses_null(fvdg_solver_set_monitor(NULL, NULL, NULL));
  assert_refuses_null(fvdg_solver_set_linear_tolerance(NULL, 0));
  assert_refuses(fvdg_solver_set_linear_tolerance(s, -3), "-3");
  assert_refuses(fvdg_solver_set_linear_tolerance(s, NAN), "tolerance");
  assert_refuses_null(fvdg_solver_set_iteration_limit(NULL, 1));
  assert_refuses(fvdg_solver_set_iteration_limit(s, -3), "-3");
  assert_refuses_null(fvdg_solver_set_fallback(NULL, 1));
  assert_refuses_null(fvdg_solver_set_adaptivity(NULL, 0, 100, 1));
  assert_refuses(fvdg_solver_set_adaptivity(s, -3, 100, 1), "-3");
  assert_refuses(fvdg_solver_set_adaptivity(s, 0, -3, 1), "-3");
  assert_refuses(fvdg_solver_set_adaptivity(s, 0, 100, -3), "-3");
  assert_refuses_null(fvdg_solver_set_options_prefix(NULL, "heat_"));
  assert_refuses_null(fvdg_solver_set_options_prefix(s, NULL));
  assert_refuses(fvdg_solver_set_options_prefix(s, "-heat_"), "-heat_");
  assert_refuses_null(fvdg_solver_set_from_options(NULL));
  assert_nothing_changed();
}

static void arguments_of_solves_and_steps_are_checked(void **state) {
  (void)state;
  fvdg_solver *s = m.solver, *fresh = NULL;
  fvdg_solution *out = m.solution;
  assert_refuses_null(fvdg_solve(NULL, &out));
  assert_null(out);
  assert_refuses_null(fvdg_solve(s, NULL));
  assert_refuses_null(fvdg_solve_partition(NULL, partition, &out));
  assert_refuses_null(fvdg_solve_partition(s, NULL, &out));
  assert_refuses_null(fvdg_solve_partition(s, partition, NULL));
  assert_refuses(fvdg_solve_partition(s, foreign, &out), "another mesh");
  assert_refuses_null(fvdg_solver_assemble(NULL, partition));
  assert_refuses_null(fvdg_solver_assemble(s, NULL));
  assert_refuses(fvdg_solver_assemble(s, foreign), "another mesh");
  assert_refuses_null(fvdg_solver_solve_assembled(NULL, &out));
  assert_refuses_null(fvdg_solver_solve_assembled(s, NULL));
  assert_ok(fvdg_solver_create(m.discretization, &fresh));
  assert_refuses(fvdg_solver_solve_assembled(fresh, &out), "fvdg_solver_assemble");
  fvdg_solver_destroy(&fresh);
  assert_refuses_null(fvdg_solver_screen(NULL, m.solution, partition, numbers));
  assert_refuses_null(fvdg_solver_screen(s, NULL, partition, numbers));
  assert_refuses_null(fvdg_solver_screen(s, m.solution, NULL, numbers));
  assert_refuses_null(fvdg_solver_screen(s, m.solution, partition, NULL));
  assert_refuses(fvdg_solver_screen(s, m.solution, foreign, numbers), "another mesh");
  assert_nothing_changed();
}

static void point_queries_are_checked(void **state) {
  (void)state;
  fvdg_status (*const queries[])(const fvdg_solution *, int64_t, const double *, double *) = {
      fvdg_solution_evaluate, fvdg_solution_gradient, fvdg_solution_evaluate_local, fvdg_solution_sample};
  for (int i = 0; i < 4; i++) {
    assert_refuses_null(queries[i](NULL, 1, point, numbers));
    assert_refuses_null(queries[i](m.solution, 1, NULL, numbers));
    assert_refuses_null(queries[i](m.solution, 1, point, NULL));
    assert_refuses(queries[i](m.solution, -3, point, numbers), "-3");
    assert_refuses(queries[i](m.solution, INT64_MAX, point, numbers), "number of points");
    assert_ok(queries[i](m.solution, 0, NULL, NULL));
  }
  assert_refuses_null(fvdg_solution_profile(NULL, point, point, 2, numbers));
  assert_refuses_null(fvdg_solution_profile(m.solution, NULL, point, 2, numbers));
  assert_refuses_null(fvdg_solution_profile(m.solution, point, NULL, 2, numbers));
  assert_refuses_null(fvdg_solution_profile(m.solution, point, point, 2, NULL));
  assert_refuses(fvdg_solution_profile(m.solution, point, point, -3, numbers), "-3");
  assert_refuses(fvdg_solution_profile(m.solution, point, (double[]){0, NAN}, 2, numbers), "finite");
}

static void other_queries_are_checked(void **state) {
  (void)state;
  fvdg_status (*const arrays[])(const fvdg_solution *,
                                double *) = {fvdg_solution_cell_averages, fvdg_solution_owned_averages,
                                             fvdg_solution_face_fluxes, fvdg_solution_cell_production};
  fvdg_status (*const pairs[])(const fvdg_solution *, double *,
                               double *) = {fvdg_solution_bounds, fvdg_solution_slack, fvdg_solution_average_range,
                                            fvdg_solution_range, fvdg_solution_oscillation};
  const fvdg_solution *u = m.solution;
  for (int i = 0; i < 4; i++) {
    assert_refuses_null(arrays[i](NULL, numbers));
    assert_refuses_null(arrays[i](u, NULL));
  }
  for (int i = 0; i < 5; i++) {
    assert_refuses_null(pairs[i](NULL, numbers, numbers));
    assert_refuses_null(pairs[i](u, NULL, numbers));
    assert_refuses_null(pairs[i](u, numbers, NULL));
  }

  fvdg_mesh *mesh = m.mesh;
  fvdg_partition *copy = partition;
  int64_t count = 0;
  assert_refuses_null(fvdg_solution_mesh(NULL, &mesh));
  assert_refuses_null(fvdg_solution_partition(NULL, &copy));
  assert_true(!mesh && !copy);
  assert_refuses_null(fvdg_solution_mesh(u, NULL));
  assert_refuses_null(fvdg_solution_partition(u, NULL));
  assert_refuses_null(fvdg_solution_error(NULL, FVDG_NORM_L1, one, NULL, numbers));
  assert_refuses_null(fvdg_solution_error(u, FVDG_NORM_L1, one, NULL, NULL));
  assert_refuses(fvdg_solution_error(u, (fvdg_norm)BAD_ENUM, one, NULL, numbers), "99");
  assert_refuses_null(fvdg_solution_boundary_flux(NULL, "xmin", numbers));
  assert_refuses_null(fvdg_solution_boundary_flux(u, "xmin", NULL));
  assert_refuses(fvdg_solution_boundary_flux(u, "inlet", numbers), "\"inlet\"; the mesh has \"xmin\"");
  assert_refuses_null(fvdg_solution_budget(NULL, numbers, numbers, numbers, numbers));
  assert_ok(fvdg_solution_budget(u, NULL, NULL, NULL, NULL));
  assert_refuses_null(fvdg_solution_indicator(NULL, numbers, numbers));
  assert_ok(fvdg_solution_indicator(u, NULL, NULL));
  assert_refuses_null(fvdg_solution_fv_consistency(NULL, &count, numbers));
  assert_refuses_null(fvdg_solution_fv_consistency(u, NULL, numbers));
  assert_refuses_null(fvdg_solution_fv_consistency(u, &count, NULL));
  assert_refuses_null(fvdg_solution_cycle(NULL, 0, NULL, NULL, NULL));
  assert_refuses(fvdg_solution_cycle(u, -1, NULL, NULL, NULL), "no cycle -1");
  assert_refuses(fvdg_solution_cycle(u, fvdg_solution_cycle_count(u), NULL, NULL, NULL), "no cycle");
  assert_ok(fvdg_solution_cycle(u, 0, NULL, NULL, NULL));
  assert_refuses_null(fvdg_solution_write(NULL, "u.vtu"));
  assert_refuses_null(fvdg_solution_write(u, NULL));
  assert_refuses_null(fvdg_solution_write_profile(NULL, point, point, 2, "u.csv"));
  assert_refuses_null(fvdg_solution_write_profile(u, NULL, point, 2, "u.csv"));
  assert_refuses_null(fvdg_solution_write_profile(u, point, point, 2, NULL));
  assert_nothing_changed();
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(null_handles_are_destroyed_and_read_harmlessly),
      cmocka_unit_test(coefficients_are_checked),
      cmocka_unit_test(conditions_are_checked),
      cmocka_unit_test(problem_that_does_not_fit_the_mesh_is_refused_when_solving),
      cmocka_unit_test(face_without_a_condition_is_refused_until_it_has_one),
      cmocka_unit_test(partition_arguments_are_checked),
      cmocka_unit_test(discretization_arguments_are_checked),
      cmocka_unit_test(limiter_arguments_are_checked),
      cmocka_unit_test(handles_of_different_contexts_do_not_mix),
      cmocka_unit_test(solver_settings_are_checked),
      cmocka_unit_test(arguments_of_solves_and_steps_are_checked),
      cmocka_unit_test(point_queries_are_checked),
      cmocka_unit_test(other_queries_are_checked),
  };
  return cmocka_run_group_tests(tests, set_up, tear_down);
}
