#include "support/check.h"
#include "support/shapes.h"

#include <math.h>
#include <stdbool.h>

static double quality(const fvdg_mesh *mesh, fvdg_quality which) {
  double value = NAN;
  assert_ok(fvdg_mesh_quality(mesh, which, &value));
  return value;
}

static int64_t locate(const fvdg_mesh *mesh, double x, double y, double z) {
  int64_t cell = -2;
  assert_ok(fvdg_mesh_locate(mesh, 1, (double[]){x, y, z}, &cell));
  return cell;
}

static void grids_have_the_counts_and_measures_of_their_box(void **state) {
  (void)state;
  const int64_t cells[] = {6, 12, 24, 144}, faces[] = {17, 23, 98, 340};
  for (int shape = GRID_QUADS; shape <= GRID_TETRAHEDRA; shape++) {
    fvdg_mesh *mesh = grid_box(context, (grid_shape)shape, (int[]){2, 3, 4}, (double[]){-1, 0, 1}, (double[]){1, 3, 6});
    const bool flat = shape <= GRID_TRIANGLES;
    double lower[3], upper[3];
    assert_int_equal(fvdg_mesh_cell_count(mesh), cells[shape]);
    assert_int_equal(fvdg_mesh_face_count(mesh), faces[shape]);
    assert_near(fvdg_mesh_volume(mesh), flat ? 6 : 30, 1e-13);
    assert_near(boundary_measure(mesh, NULL), flat ? 10 : 62, 1e-12);
    assert_ok(fvdg_mesh_bounding_box(mesh, lower, upper));
    assert_true(lower[0] == -1 && upper[1] == 3);
    assert_cells_close(mesh, 1e-13);
    fvdg_mesh_destroy(&mesh);
  }
}

static void faces_are_numbered_as_the_caller_lists_them_in_either_orientation(void **state) {
  (void)state;
  fvdg_mesh *mesh = NULL;
  assert_ok(shape_create(2, LIST(double, 0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1),
                         LIST(int64_t, 0, 3, 4, 1, END, 1, 2, 5, 4, END), NULL, &mesh));
  const double centroids[] = {0, 0.5, 0.5, 1, 1, 0.5, 0.5, 0, 1.5, 0, 2, 0.5, 1.5, 1};
  const double normals[] = {-1, 0, 0, 1, 1, 0, 0, -1, 0, -1, 1, 0, 0, 1};
  const int64_t cells[] = {0, -1, 0, -1, 0, 1, 0, -1, 1, -1, 1, -1, 1, -1};
  survey view = survey_take(mesh);
  assert_int_equal(view.n_faces, 7);
  for (int i = 0; i < 14; i++) {
    assert_near(view.centres[i], centroids[i], 0);
    assert_near(view.normals[i], normals[i], 0);
    assert_int_equal(view.cells[i], cells[i]);
  }
  survey_free(&view);
  fvdg_mesh_destroy(&mesh);
}

static void geometry_follows_units_and_map_coordinates(void **state) {
  (void)state;
  const double sizes[] = {1e-9, 1e6, 1}, shifts[] = {0, 0, 5e5};
  for (int i = 0; i < 12; i++) {
    const double size = sizes[i % 3], shift = shifts[i % 3];
    grid_arrays grid = grid_unit_arrays((grid_shape)(i / 3), 4);
    fvdg_mesh *unit = NULL, *moved = NULL;
    grid_jiggle(&grid, 0.04, 1);
    assert_ok(grid_create(context, &grid, &unit));
    for (int64_t j = 0; j < grid.dim * grid.n_vertices; j++)
      grid.coordinates[j] = size * grid.coordinates[j] + (j % grid.dim ? 10 * shift : shift);
    assert_ok(grid_create(context, &grid, &moved));
    survey a = survey_take(unit), b = survey_take(moved);
    assert_int_equal(a.n_faces, b.n_faces);
    for (int64_t cell = 0; cell < a.n_cells; cell++) {
      const double *site = &b.sites[grid.dim * cell];
      assert_near(b.volumes[cell] / pow(size, grid.dim) / a.volumes[cell], 1, 1e-7);
      assert_near((site[0] - shift) / size, a.sites[grid.dim * cell], 1e-7);
      assert_int_equal(locate(moved, site[0], site[1], site[grid.dim - 1]), cell);
    }
    survey_free(&a);
    survey_free(&b);
    grid_free(&grid);
    fvdg_mesh_destroy(&unit);
    fvdg_mesh_destroy(&moved);
  }
}

static void sites_are_circumcentres_where_those_are_well_inside(void **state) {
  (void)state;
  fvdg_mesh *mesh = NULL;
  double sites[4];
  assert_ok(
      shape_create(2, LIST(double, 0, 0, 4, 0, 1, 3, 3, -3), LIST(int64_t, 0, 1, 2, END, 0, 3, 1, END), NULL, &mesh));
  assert_ok(fvdg_mesh_cells(mesh, NULL, NULL, sites, NULL));
  for (int i = 0; i < 4; i++) assert_near(sites[i], ((double[]){2, 1, 2, -1})[i], 1e-14);
  assert_near(quality(mesh, FVDG_QUALITY_MAX_NONORTHOGONALITY), 0, 1e-12);
  fvdg_mesh_destroy(&mesh);

  assert_ok(shape_create(3, LIST(double, 1, 1, 1, 1, -1, -1, -1, 1, -1, -1, 0, sqrt(2)),
                         LIST(int64_t, 0, 1, 2, END, 0, 1, 3, END, 0, 2, 3, END, 1, 2, 3, END, END), NULL, &mesh));
  assert_ok(fvdg_mesh_cells(mesh, NULL, NULL, sites, NULL));
  for (int d = 0; d < 3; d++) assert_near(sites[d], 0, 1e-14);
  fvdg_mesh_destroy(&mesh);
}

static void site_of_an_obtuse_triangle_stops_short_of_its_longest_side(void **state) {
  (void)state;
  fvdg_mesh *mesh = NULL;
  double site[2];
  assert_ok(shape_create(2, LIST(double, -6, 0, 6, 0, 0, 3), LIST(int64_t, 0, 1, 2, END), NULL, &mesh));
  assert_ok(fvdg_mesh_cells(mesh, NULL, NULL, site, NULL));
  assert_near(site[0], 0, 1e-14);
  assert_near(site[1], 0.1, 1e-14);
  fvdg_mesh_destroy(&mesh);
}

static void site_of_a_horseshoe_is_inside_it_though_its_centroid_is_not(void **state) {
  (void)state;
  fvdg_mesh *mesh = NULL;
  double volume = 0, centroid[2], site[2];
  assert_ok(shape_create(2, LIST(double, 0, 0, 3, 0, 3, 3, 2, 3, 2, 1, 1, 1, 1, 3, 0, 3),
                         LIST(int64_t, 0, 1, 2, 3, 4, 5, 6, 7, END), NULL, &mesh));
  assert_ok(fvdg_mesh_cells(mesh, &volume, centroid, site, NULL));
  assert_near(volume, 7, 1e-14);
  assert_near(centroid[1], (9 * 1.5 - 2 * 2) / 7, 1e-14);
  assert_int_equal(locate(mesh, centroid[0], centroid[1], 0), -1);
  assert_int_equal(locate(mesh, site[0], site[1], 0), 0);
  for (int d = 0; d < 2; d++) assert_between(fabs(site[d] - round(site[d])), 0.1, 0.5);
  fvdg_mesh_destroy(&mesh);
}

static void quality_measures_a_sheared_grid(void **state) {
  (void)state;
  grid_arrays grid = grid_unit_arrays(GRID_QUADS, 4);
  fvdg_mesh *mesh = NULL;
  double value = 0;
  for (int64_t i = 0; i < grid.n_vertices; i++) grid.coordinates[2 * i] += grid.coordinates[2 * i + 1];
  assert_ok(grid_create(context, &grid, &mesh));
  assert_near(quality(mesh, FVDG_QUALITY_MIN_VOLUME), 1.0 / 16, 1e-15);
  assert_near(quality(mesh, FVDG_QUALITY_MAX_VOLUME), 1.0 / 16, 1e-15);
  assert_near(quality(mesh, FVDG_QUALITY_MAX_ASPECT), sqrt(10), 1e-13);
  assert_near(quality(mesh, FVDG_QUALITY_MAX_NONORTHOGONALITY), 45, 1e-12);
  assert_near(quality(mesh, FVDG_QUALITY_MEAN_NONORTHOGONALITY), 45, 1e-12);
  assert_near(quality(mesh, FVDG_QUALITY_NONORTHOGONAL_FACES), 24, 0);
  assert_fails(fvdg_mesh_quality(mesh, (fvdg_quality)6, &value), FVDG_ERROR_ARGUMENT, "6 is not a value");
  grid_free(&grid);
  fvdg_mesh_destroy(&mesh);
}

static void point_on_a_face_belongs_to_the_lowest_cell_and_outside_to_none(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    fvdg_mesh *mesh = grid_unit(context, dim == 2 ? GRID_QUADS : GRID_HEXAHEDRA, 10);
    assert_int_equal(locate(mesh, 0.1 + 0.2, 0.7, 0), 62);
    assert_int_equal(locate(mesh, 1 + 1e-15, 1, 0), 99);
    assert_int_equal(locate(mesh, 1 + 1e-9, 1, 0), -1);
    assert_int_equal(locate(mesh, NAN, 0.5, 0.5), -1);
    assert_int_equal(locate(mesh, 0.5, INFINITY, 0.5), -1);
    assert_fails(fvdg_mesh_locate(mesh, -1, NULL, NULL), FVDG_ERROR_ARGUMENT, "number of points is -1");
    assert_fails(fvdg_mesh_locate(mesh, 1, NULL, NULL), FVDG_ERROR_ARGUMENT, "x is null");
    fvdg_mesh_destroy(&mesh);
  }
}

static void points_are_found_in_a_mesh_graded_over_nine_decades(void **state) {
  (void)state;
  enum { N = 30 };
  grid_arrays grid = grid_unit_arrays(GRID_QUADS, N);
  fvdg_mesh *mesh = NULL;
  uint64_t seed = 2;
  for (int64_t i = 0; i < 2 * grid.n_vertices; i++) grid.coordinates[i] = exp2(N * grid.coordinates[i]);
  assert_ok(grid_create(context, &grid, &mesh));
  for (int i = 0; i < 2000; i++) {
    const double u = N * random_uniform(&seed), v = N * random_uniform(&seed);
    assert_int_equal(locate(mesh, exp2(u), exp2(v), 0), (int)u + N * (int)v);
  }
  grid_free(&grid);
  fvdg_mesh_destroy(&mesh);
}

static int left_of(int64_t n, const double *x, double *values, void *user) {
  for (int64_t i = 0; i < n; i++) values[i] = *(double *)user - x[2 * i];
  return 0;
}

static void later_tag_wins_and_a_failed_one_changes_nothing(void **state) {
  (void)state;
  fvdg_mesh *mesh = grid_unit(context, GRID_QUADS, 4);
  assert_ok(fvdg_mesh_tag_boundary(mesh, "inlet", left_of, &(double){0.5}));
  assert_ok(fvdg_mesh_tag_boundary(mesh, "xmin", left_of, &(double){0.01}));
  assert_ok(fvdg_mesh_tag_region(mesh, "clay", left_of, &(double){0.25}));
  assert_fails(fvdg_mesh_tag_boundary(mesh, "bad", left_of, &(double){NAN}), FVDG_ERROR_CALLBACK, "selector");
  assert_fails(fvdg_mesh_tag_region(mesh, "", left_of, &(double){1}), FVDG_ERROR_ARGUMENT, "empty");
  assert_fails(fvdg_mesh_tag_region(mesh, "sand", NULL, NULL), FVDG_ERROR_ARGUMENT, "where is null");
  assert_int_equal(fvdg_mesh_boundary_count(mesh), 5);
  assert_int_equal(fvdg_mesh_region_count(mesh), 1);
  assert_string_equal(fvdg_mesh_boundary_name(mesh, 4), "inlet");
  assert_string_equal(fvdg_mesh_region_name(mesh, 0), "clay");
  assert_null(fvdg_mesh_boundary_name(mesh, 5));

  survey view = survey_take(mesh);
  int counts[6] = {0};
  for (int64_t face = 0; face < view.n_faces; face++) counts[view.boundaries[face] + 1]++;
  assert_memory_equal(counts, ((int[]){24, 4, 4, 2, 2, 4}), sizeof counts);
  for (int64_t cell = 0; cell < view.n_cells; cell++) assert_int_equal(view.regions[cell], cell % 4 ? -1 : 0);
  survey_free(&view);
  fvdg_mesh_destroy(&mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(grids_have_the_counts_and_measures_of_their_box),
      cmocka_unit_test(faces_are_numbered_as_the_caller_lists_them_in_either_orientation),
      cmocka_unit_test(geometry_follows_units_and_map_coordinates),
      cmocka_unit_test(sites_are_circumcentres_where_those_are_well_inside),
      cmocka_unit_test(site_of_an_obtuse_triangle_stops_short_of_its_longest_side),
      cmocka_unit_test(site_of_a_horseshoe_is_inside_it_though_its_centroid_is_not),
      cmocka_unit_test(quality_measures_a_sheared_grid),
      cmocka_unit_test(point_on_a_face_belongs_to_the_lowest_cell_and_outside_to_none),
      cmocka_unit_test(points_are_found_in_a_mesh_graded_over_nine_decades),
      cmocka_unit_test(later_tag_wins_and_a_failed_one_changes_nothing),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
