/* When adaptation stops, and what the new mesh keeps of the old. */
#include "support/grids.h"
#include "support/survey.h"

#include <math.h>
#include <stdlib.h>

SCALAR_FIELD(patch, 2, x<1e-9 && y> 0.3 && y < 0.6)
SCALAR_FIELD(patch_3d, 3, x < 1e-9 && y < 0.5)
SCALAR_FIELD(right, 2, x > 0.6)
SCALAR_FIELD(right_3d, 3, x > 0.6)
SCALAR_FIELD(top_of_hole, 2, hypot(x - 0.5, y - 0.5) < 0.3 && y > 0.55)
SCALAR_FIELD(harmonic, 2, exp(3 * x) * sin(3 * y))

/* Solves, and returns the final mesh for the caller to destroy. */
static fvdg_mesh *adapt(model *m, double tolerance, int64_t max_cells, int max_steps, fvdg_adaptation reason) {
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_solver_set_adaptivity(m->solver, tolerance, max_cells, max_steps));
  model_solve(m);
  assert_int_equal(fvdg_solution_adaptation(m->solution), reason);
  assert_ok(fvdg_solution_mesh(m->solution, &mesh));
  assert_between((double)fvdg_mesh_cell_count(mesh), 1, (double)max_cells);
  return mesh;
}

static double quality(const fvdg_mesh *mesh, fvdg_quality which) {
  double value = 0;
  assert_ok(fvdg_mesh_quality(mesh, which, &value));
  return value;
}

static void the_budget_is_met_exactly_by_refining_and_coarsening(void **state) {
  (void)state;
  model m = model_create(2, 300, 1);
  model_set_step(&m, 1e-8);
  fvdg_mesh *mesh = adapt(&m, 0, 1501, 50, FVDG_ADAPTATION_CELL_BUDGET);
  assert_int_equal(fvdg_mesh_cell_count(mesh), 1501);
  assert_int_equal(fvdg_mesh_cell_count(m.mesh), 300);
  assert_voronoi(mesh, 1, 1e-8);
  assert_in_bounds(&m, 0, 1);
  assert_between(quality(mesh, FVDG_QUALITY_MIN_VOLUME), 0, 0.25 / 1501);
  assert_true(quality(mesh, FVDG_QUALITY_MAX_VOLUME) > quality(m.mesh, FVDG_QUALITY_MAX_VOLUME));
  assert_between(quality(mesh, FVDG_QUALITY_MAX_ASPECT), 1, 3);
  fvdg_mesh_destroy(&mesh);

  mesh = adapt(&m, 0, 100, 50, FVDG_ADAPTATION_CELL_BUDGET);
  assert_int_equal(fvdg_solution_adaptation_steps(m.solution), 1);
  fvdg_mesh_destroy(&mesh);
  model_destroy(&m);
}

static void one_cell_is_enough_to_start_from(void **state) {
  (void)state;
  model m = model_create(2, 1, 1);
  model_set_step(&m, 1e-8);
  fvdg_mesh *mesh = adapt(&m, 0, 50, 50, FVDG_ADAPTATION_CELL_BUDGET);
  assert_voronoi(mesh, 1, 1e-8);
  fvdg_mesh_destroy(&mesh);
  model_destroy(&m);
}

static void adaptation_stops_at_the_tolerance_or_the_step_limit(void **state) {
  (void)state;
  model m = model_create(2, 100, 1);
  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, harmonic, NULL));
  assert_ok(fvdg_solver_set_bounds(m.solver, -INFINITY, INFINITY));
  double first = 0, last = 0;
  fvdg_mesh *mesh = adapt(&m, 1e9, 100000, 50, FVDG_ADAPTATION_TOLERANCE);
  assert_ptr_equal(mesh, m.mesh);
  assert_ok(fvdg_solution_indicator(m.solution, NULL, &first));
  fvdg_mesh_destroy(&mesh);

  mesh = adapt(&m, first / 3, 100000, 50, FVDG_ADAPTATION_TOLERANCE);
  assert_ok(fvdg_solution_indicator(m.solution, NULL, &last));
  assert_between(last, first / 6, first / 3);
  fvdg_mesh_destroy(&mesh);

  mesh = adapt(&m, 0, 100000, 2, FVDG_ADAPTATION_STEP_LIMIT);
  assert_int_equal(fvdg_solution_adaptation_steps(m.solution), 2);
  fvdg_mesh_destroy(&mesh);
  model_destroy(&m);
}

/* Carries u = 1 from "patch" along x. */
static model patch_model(fvdg_mesh *mesh) {
  model m = model_on_mesh(context, mesh, 1);
  model_set_velocity(&m, 1, 0, 0);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 0));
  assert_ok(fvdg_problem_set_boundary(m.problem, "patch", FVDG_DIRICHLET, 1));
  return m;
}

/* Each new cell is in the region of the old cell that holds its site. */
static void assert_regions_carried(const fvdg_mesh *old, const fvdg_mesh *mesh) {
  survey before = survey_take(old), after = survey_take(mesh);
  int64_t *cells = calloc((size_t)after.n_cells, sizeof *cells);
  assert_ok(fvdg_mesh_locate(old, after.n_cells, after.sites, cells));
  for (int64_t i = 0; i < after.n_cells; i++) assert_int_equal(after.regions[i], before.regions[cells[i]]);
  assert_string_equal(fvdg_mesh_region_name(mesh, 0), "right");
  free(cells);
  survey_free(&before), survey_free(&after);
}

static void later_tags_carry_over_also_to_a_second_adaptation(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    fvdg_mesh *mesh = voronoi_cube(context, dim, NULL, 1, 150);
    assert_ok(fvdg_mesh_tag_boundary(mesh, "patch", dim == 2 ? patch : patch_3d, NULL));
    assert_ok(fvdg_mesh_tag_region(mesh, "right", dim == 2 ? right : right_3d, NULL));
    const double measure = boundary_measure(mesh, "patch"), tolerance = dim == 2 ? 1e-12 : 0.05;
    for (int64_t budget = 400; budget <= 800; budget *= 2) {
      model m = patch_model(mesh);
      mesh = adapt(&m, 0, budget, 50, FVDG_ADAPTATION_CELL_BUDGET);
      assert_voronoi(mesh, 1, 1e-8);
      assert_near(model_influx(&m, "patch"), measure, tolerance);
      assert_near(boundary_measure(mesh, "patch") + boundary_measure(mesh, "xmin"), 1, 1e-12);
      assert_near(boundary_measure(mesh, "ymin"), 1, 1e-12);
      assert_regions_carried(m.mesh, mesh);
      model_destroy(&m);
    }
    fvdg_mesh_destroy(&mesh);
  }
}

static void a_tagged_circle_is_followed_more_finely(void **state) {
  (void)state;
  fvdg_domain *domain = unit_domain(2);
  assert_ok(fvdg_domain_add_circle(domain, (const double[]){0.5, 0.5}, 0.2, "hole"));
  model m = model_on_mesh(context, mesh_and_destroy(domain, 100), 1);
  assert_ok(fvdg_mesh_tag_boundary(m.mesh, "top", top_of_hole, NULL));
  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_problem_set_boundary(m.problem, "top", FVDG_DIRICHLET, 1));
  assert_ok(fvdg_problem_set_boundary(m.problem, "hole", FVDG_DIRICHLET, 0));
  fvdg_mesh *mesh = adapt(&m, 0, 1500, 50, FVDG_ADAPTATION_CELL_BUDGET);
  const double area = 1 - 0.04 * M_PI, top = boundary_measure(m.mesh, "top");
  assert_between(fvdg_mesh_volume(mesh) - area, 0, (fvdg_mesh_volume(m.mesh) - area) / 4);
  assert_between(boundary_measure(mesh, "top"), top, 1.01 * top); /* 16 chords fall short by 0.64% */
  fvdg_mesh_destroy(&mesh);
  model_destroy(&m);
}

static void bounds_that_cannot_hold_still_give_the_adapted_field(void **state) {
  (void)state;
  model m = model_create(2, 50, 1);
  model_set(&m, FVDG_DIFFUSION, 1);
  model_set(&m, FVDG_SOURCE, -1);
  assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_DIRICHLET, 0));
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, 1));
  assert_ok(fvdg_solver_set_adaptivity(m.solver, 0, 120, 50));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_BOUNDS, "minimum");
  assert_int_equal(fvdg_solution_adaptation(m.solution), FVDG_ADAPTATION_CELL_BUDGET);
  model_destroy(&m);
}

static void what_cannot_be_remeshed_is_refused_and_still_has_an_indicator(void **state) {
  (void)state;
  model models[] = {model_on_mesh(context, grid_unit(context, GRID_QUADS, 4), 1), model_create(2, 16, 1)};
  const char *const words[] = {"fvdg_mesh_create_voronoi_like", "data per cell"};
  const double zeros[16] = {0};
  assert_ok(fvdg_problem_set_cell_values(models[1].problem, FVDG_SOURCE, 16, zeros));
  for (int i = 0; i < 2; i++) {
    model *m = &models[i];
    double indicator = 0;
    model_set_step(m, 1e-6);
    assert_ok(fvdg_solver_set_adaptivity(m->solver, 0, 100, 5));
    assert_fails(fvdg_solve(m->solver, &m->solution), FVDG_ERROR_UNSUPPORTED, words[i]);
    assert_null(m->solution);
    assert_ok(fvdg_solver_set_adaptivity(m->solver, 0, 0, 0));
    model_solve(m);
    assert_ok(fvdg_solution_indicator(m->solution, NULL, &indicator));
    assert_true(indicator > 0);
    model_destroy(m);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_budget_is_met_exactly_by_refining_and_coarsening),
      cmocka_unit_test(one_cell_is_enough_to_start_from),
      cmocka_unit_test(adaptation_stops_at_the_tolerance_or_the_step_limit),
      cmocka_unit_test(later_tags_carry_over_also_to_a_second_adaptation),
      cmocka_unit_test(a_tagged_circle_is_followed_more_finely),
      cmocka_unit_test(bounds_that_cannot_hold_still_give_the_adapted_field),
      cmocka_unit_test(what_cannot_be_remeshed_is_refused_and_still_has_an_indicator),

  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
