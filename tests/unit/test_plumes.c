/* Plumes under a dispersion tensor at an angle to the grid, at full size. */
#include "support/grids.h"
#include "support/plumes.h"

#include <math.h>
#include <stdlib.h>

/* The L1 error is measured only if `greatest_error` is finite. */
static void check_plume(plume p, fvdg_mesh *mesh, double greatest_error) {
  model m = plume_model(&p, mesh, 1);
  model_solve(&m);
  const double fringe = fringe_ratio(&m, plume_field, &p);
  print_message("%lld cells, %g degrees, %g and %g: fringe %.2f\n", (long long)m.n_cells, p.degrees, p.longitudinal,
                p.transverse, fringe);
  assert_in_bounds(&m, 0, 1);
  assert_between(fringe, 0.7, 1.3);
  if (isfinite(greatest_error)) {
    const double error = model_error(&m, FVDG_NORM_L1, plume_field, &p);
    print_message("  L1 error %.3g\n", error);
    assert_between(error, 0, greatest_error);
  }
  model_destroy(&m);
}

static void a_strip_source_keeps_its_fringe(void **state) {
  (void)state;
  check_plume((plume){30, 1e-2, 1e-4}, grid_unit(context, GRID_QUADS, 100), 1.05 * 8.7e-3);
  check_plume((plume){30, 1e-2, 1e-4}, grid_unit(context, GRID_QUADS, 200), 1.05 * 3.6e-3);
  check_plume((plume){30, 1e-2, 1e-4}, voronoi_cube(context, 2, NULL, 1, 10000), 1.05 * 4.7e-3);
  check_plume((plume){30, 1e-2, 1e-4}, grid_unit(context, GRID_TRIANGLES, 71), 1.05 * 2.9e-3);
  check_plume((plume){30, 1e-1, 1e-3}, grid_unit(context, GRID_QUADS, 100), 1.05 * 6.5e-3);
  check_plume((plume){30, 1e-2, 1e-3}, grid_unit(context, GRID_QUADS, 100), 1.05 * 1.6e-3);
}

static void so_it_does_at_other_angles_and_on_skewed_cells(void **state) {
  (void)state;
  const double angles[] = {0, 10, 45, 60};
  for (int i = 0; i < 4; i++)
    check_plume((plume){angles[i], 1e-2, 1e-4}, grid_unit(context, GRID_QUADS, 100), INFINITY);
  for (grid_shape shape = GRID_QUADS; shape <= GRID_TRIANGLES; shape++) {
    const int n = shape == GRID_QUADS ? 100 : 71;
    grid_arrays grid = grid_unit_arrays(shape, n);
    fvdg_mesh *mesh = NULL;
    grid_jiggle(&grid, 0.24 / n, 1);
    assert_ok(grid_create(context, &grid, &mesh));
    check_plume((plume){30, 1e-2, 1e-4}, mesh, INFINITY);
    grid_free(&grid);
  }
}

static const double lengths[] = {0.1, 2e-3, 1e-3};

/* From a point one unit upstream of (0, 0.25, 0.5), in a level flow at 30 degrees. */
static double from_a_point(double x, double y, double z) {
  const double along = 1 + x * sqrt(0.75) + (y - 0.25) / 2, across = (y - 0.25) * sqrt(0.75) - x / 2;
  const double r =
      sqrt(along * along + lengths[0] * (across * across / lengths[1] + (z - 0.5) * (z - 0.5) / lengths[2]));
  return 0.99 * exp((along - r) / (2 * lengths[0])) / r;
}
SCALAR_FIELD(plume_3d, 3, from_a_point(x, y, z))

static void so_does_a_plume_in_3d(void **state) {
  (void)state;
  model m = model_on_mesh(context, grid_unit(context, GRID_HEXAHEDRA, 24), 1);
  model_set_velocity(&m, sqrt(0.75), 0.5, 0);
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DISPERSIVITY, lengths));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, plume_3d, NULL));
  model_solve(&m);
  print_message("3D: fringe %.2f\n", fringe_ratio(&m, plume_3d, NULL));
  assert_in_bounds(&m, 0, 1);
  assert_between(fringe_ratio(&m, plume_3d, NULL), 0.7, 1.3);
  model_destroy(&m);
}

static double point_source_value(int n, int degree) {
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, n), degree);
  double *source = new_doubles(m.n_cells);
  source[(int)(0.205 * n) * (n + 1)] = n * n;
  model_set_velocity(&m, sqrt(0.5), sqrt(0.5), 0);
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DISPERSIVITY, (double[]){0.05, 5e-4}));
  assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_SOURCE, m.n_cells, source));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 0));
  assert_ok(fvdg_problem_set_boundary(m.problem, "ymin", FVDG_DIRICHLET, 0));
  model_solve(&m);
  assert_in_bounds(&m, 0, INFINITY);
  const double place = ((int)(0.205 * n) + 0.5) / n + 0.6 * sqrt(0.5), value = model_value(&m, place, place, 0);
  print_message("point source, %d cells a side, degree %d: %.3f\n", n, degree, value);
  free(source);
  model_destroy(&m);
  return value;
}

static void a_point_source_has_its_bessel_value(void **state) {
  (void)state;
  const double exact = 15.975, coarse = point_source_value(100, 1);
  assert_near(point_source_value(100, 2), exact, 0.05 * exact);
  assert_near(point_source_value(200, 1), exact, 0.7 * (exact - coarse));
  assert_between(coarse, 11, exact);
}

/* Two bands across a flow at 0.5 rad; `user` holds their strengths. */
static double across(double x, double y) { return y * cos(0.5) - x * sin(0.5); }
SCALAR_FIELD(bands, 2,
             fabs(across(x, y) + 0.05) < 0.1   ? ((double *)user)[0]
             : fabs(across(x, y) - 0.45) < 0.1 ? ((double *)user)[1]
                                               : 0)

static double faint_mass(double strong, double faint) {
  double strengths[] = {strong, faint}, mass = 0;
  model m = model_create(2, 2500, 1);
  model_set_velocity(&m, cos(0.5), sin(0.5), 0);
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DISPERSIVITY, (double[]){0.01, 1e-4}));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, bands, strengths));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "ymin", FVDG_DIRICHLET, bands, strengths));
  model_solve(&m);
  double *u = model_averages(&m), *volumes = new_doubles(m.n_cells), *x = new_doubles(2 * m.n_cells);
  assert_ok(fvdg_mesh_cells(m.mesh, volumes, x, NULL, NULL));
  for (int64_t i = 0; i < m.n_cells; i++) mass += across(x[2 * i], x[2 * i + 1]) > 0.25 ? volumes[i] * u[i] : 0;
  free(u), free(volumes), free(x);
  model_destroy(&m);
  return mass / faint;
}

static void a_faint_plume_keeps_its_mass_beside_a_strong_one(void **state) {
  (void)state;
  const double ratio = faint_mass(1, 1e-4) / faint_mass(0, 1);
  print_message("faint plume: %.3f of its mass\n", ratio);
  assert_near(ratio, 1, 0.05);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_strip_source_keeps_its_fringe),
      cmocka_unit_test(so_it_does_at_other_angles_and_on_skewed_cells),
      cmocka_unit_test(so_does_a_plume_in_3d),
      cmocka_unit_test(a_point_source_has_its_bessel_value),
      cmocka_unit_test(a_faint_plume_keeps_its_mass_beside_a_strong_one),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
