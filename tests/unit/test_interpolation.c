/* Fields at vertices, between them. Each mesh gets its fields as an edit of its file. */
#include "support/files.h"
#include "support/model.h"
#include "support/shapes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N_POINTS = 300 };

static double linear(int dim, const double *x) { return 1 + 2 * x[0] - 3 * x[1] + (dim == 3 ? 5 * x[2] : 0); }

/* Saves a file again with the point data "f": a linear function, and a random number from 0 to 1. */
static void add_point_data(const char *from, const char *to) {
  fvdg_mesh *mesh = file_mesh(from);
  const int dim = fvdg_mesh_dimension(mesh);
  double *x = new_doubles(dim * fvdg_mesh_vertex_count(mesh));
  uint64_t seed = 1;
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  assert_ok(fvdg_mesh_vertices(mesh, x));
  fputs("<PointData><DataArray type='Float64' Name='f' NumberOfComponents='2'>", stream);
  for (int64_t i = 0; i < fvdg_mesh_vertex_count(mesh); i++)
    fprintf(stream, "%.17g %.17g\n", linear(dim, &x[dim * i]), random_uniform(&seed));
  fputs("</DataArray></PointData><Points>", stream);
  assert_int_equal(fclose(stream), 0);
  file_edit(from, "<Points>", text, to);
  free(text);
  free(x);
  fvdg_mesh_destroy(&mesh);
}

static fvdg_mesh *with_field(fvdg_mesh *mesh) {
  assert_ok(fvdg_mesh_write(mesh, "plain.vtu"));
  fvdg_mesh_destroy(&mesh);
  add_point_data("plain.vtu", "field.vtu");
  mesh = file_mesh("field.vtu");
  assert_ok(fvdg_mesh_field_load(mesh, "f"));
  return mesh;
}

/* Checks the linear component and the range of the random one, and returns the latter. */
static double rough_value(const fvdg_mesh *mesh, const double *x, int64_t cell, double tolerance) {
  double values[2];
  assert_ok(fvdg_mesh_field_evaluate(mesh, "f", 1, x, &cell, values));
  assert_near(values[0], linear(fvdg_mesh_dimension(mesh), x), tolerance);
  assert_between(values[1], 0, 1);
  return values[1];
}

static void check_vertices(const fvdg_mesh *mesh, double tolerance) {
  const int64_t dim = fvdg_mesh_dimension(mesh), n = fvdg_mesh_vertex_count(mesh);
  double *x = new_doubles(dim * n), *values = new_doubles(2 * n);
  assert_ok(fvdg_mesh_vertices(mesh, x));
  assert_ok(fvdg_mesh_field_values(mesh, "f", values));
  for (int64_t i = 0; i < n; i++) {
    int64_t cell = -1;
    assert_ok(fvdg_mesh_locate(mesh, 1, &x[dim * i], &cell));
    assert_near(rough_value(mesh, &x[dim * i], cell, tolerance), values[2 * i + 1], 1e-7);
  }
  free(x);
  free(values);
}

/* Halving a segment towards the larger change closes in on a jump, if there is one, whether in a cell or between two.
 */
static void check_segment(const fvdg_mesh *mesh, double ends[2][3], double tolerance, double jump) {
  double values[3] = {0};
  for (int step = 0; step < 32; step++) {
    double x[3];
    int64_t cell = -1;
    for (int d = 0; d < 3; d++) x[d] = step < 2 ? ends[step][d] : (ends[0][d] + ends[1][d]) / 2;
    assert_ok(fvdg_mesh_locate(mesh, 1, x, &cell));
    if (cell < 0) return;
    const double value = rough_value(mesh, x, cell, tolerance);
    const int moved = step < 2 ? step : fabs(value - values[0]) > fabs(value - values[1]);
    values[moved] = value;
    for (int d = 0; d < 3; d++) ends[moved][d] = x[d];
  }
  assert_near(values[0], values[1], jump);
}

static void check_mesh(fvdg_mesh *plain, double tolerance, double jump) {
  fvdg_mesh *mesh = with_field(plain);
  double lower[3] = {0}, upper[3] = {0}, ends[2][3];
  uint64_t seed = 2;
  assert_ok(fvdg_mesh_bounding_box(mesh, lower, upper));
  check_vertices(mesh, tolerance);
  for (int i = 0; i < N_POINTS; i++) {
    for (int k = 0; k < 6; k++)
      ends[k / 3][k % 3] = lower[k % 3] + random_uniform(&seed) * (upper[k % 3] - lower[k % 3]);
    check_segment(mesh, ends, tolerance, jump);
  }
  fvdg_mesh_destroy(&mesh);
}

static void convex_cells_interpolate_continuously_and_keep_linear_fields(void **state) {
  (void)state;
  check_mesh(voronoi_cube(context, 2, NULL, 1, 30), 1e-12, 1e-5);
  check_mesh(voronoi_cube(context, 3, NULL, 1, 30), 1e-10, 1e-5);
  check_mesh(grid_unit(context, GRID_HEXAHEDRA, 3), 1e-12, 1e-6);
  check_mesh(grid_unit(context, GRID_TETRAHEDRA, 2), 1e-12, 1e-6);
}

/* The mesh may cut a warped face at a slightly different centre, which leaves a small step. */
static void warped_cells_do_too(void **state) {
  (void)state;
  grid_arrays grid = grid_unit_arrays(GRID_HEXAHEDRA, 3);
  fvdg_mesh *mesh = NULL;
  grid_jiggle(&grid, 0.04, 3);
  assert_ok(grid_create(context, &grid, &mesh));
  check_mesh(mesh, 1e-12, 1e-2);
  grid_free(&grid);
}

/* An L with a hanging node, whose corners' mean is outside it, and the square that it holds. */
static void cells_that_are_not_convex_do_too(void **state) {
  (void)state;
  fvdg_mesh *mesh = NULL;
  assert_ok(shape_create(2, LIST(double, 0, 0, 3, 0, 5, 0, 5, 1, 1, 1, 1, 5, 0, 5, 5, 5),
                         LIST(int64_t, 0, 1, 2, 3, 4, 5, 6, END, 4, 3, 7, 5, END), NULL, &mesh));
  check_mesh(mesh, 1e-12, 1e-6);
  assert_ok(shape_create(3,
                         LIST(double, 0, 0, 0, 5, 0, 0, 5, 1, 0, 1, 1, 0, 1, 5, 0, 0, 5, 0, 5, 5, 0, 0, 0, 1, 5, 0, 1,
                              5, 1, 1, 1, 1, 1, 1, 5, 1, 0, 5, 1, 5, 5, 1),
                         LIST(int64_t, 0, 1, 2, 3, END, 0, 3, 4, 5, END, 7, 8, 9, 10, END, 7, 10, 11, 12, END, 0, 1, 8,
                              7, END, 1, 2, 9, 8, END, 2, 3, 10, 9, END, 3, 4, 11, 10, END, 4, 5, 12, 11, END, 5, 0, 7,
                              12, END, END, 3, 2, 6, 4, END, 10, 9, 13, 11, END, 2, 3, 10, 9, END, 3, 4, 11, 10, END, 2,
                              6, 13, 9, END, 6, 4, 11, 13, END, END),
                         NULL, &mesh));
  check_mesh(mesh, 1e-6, 1e-5);
}

/* Two L-shaped prisms, one on the other. */
static void faces_that_are_not_convex_do_too(void **state) {
  (void)state;
  enum { N = 6 };
  const double outline[N][2] = {{0, 0}, {5, 0}, {5, 1.5}, {1.5, 1.5}, {1.5, 5}, {0, 5}};
  double xyz[3 * N][3];
  int64_t listed[MAX_LISTED], n = 0;
  for (int i = 0; i < 3 * N; i++) {
    const int level = i / N;
    xyz[i][0] = outline[i % N][0], xyz[i][1] = outline[i % N][1], xyz[i][2] = level;
  }
  for (int base = 0; base <= N; base += N) {
    for (int cap = base; cap <= base + N; cap += N) {
      for (int i = 0; i < N; i++) listed[n++] = cap + i;
      listed[n++] = END;
    }
    for (int i = 0; i < N; i++) {
      const int64_t wall[] = {base + i, base + (i + 1) % N, base + N + (i + 1) % N, base + N + i, END};
      for (int k = 0; k < 5; k++) listed[n++] = wall[k];
    }
    listed[n++] = END;
  }
  fvdg_mesh *mesh = NULL;
  assert_ok(shape_create(3, 9 * N, xyz[0], n, listed, NULL, &mesh));
  check_mesh(mesh, 1e-6, 1e-5);
}

static void points_of_pieces_are_joined_with_their_values(void **state) {
  (void)state;
  add_point_data(FIXTURES "format1/mesh3d_0.vtu", "mesh3d_0.vtu");
  add_point_data(FIXTURES "format1/mesh3d_1.vtu", "mesh3d_1.vtu");
  file_edit(FIXTURES "format1/mesh3d.pvtu", "", "", "mesh3d.pvtu");
  fvdg_mesh *mesh = file_mesh("mesh3d.pvtu");
  assert_ok(fvdg_mesh_field_load(mesh, "f"));
  check_vertices(mesh, 1e-10);
  fvdg_mesh_destroy(&mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(convex_cells_interpolate_continuously_and_keep_linear_fields),
      cmocka_unit_test(warped_cells_do_too),
      cmocka_unit_test(cells_that_are_not_convex_do_too),
      cmocka_unit_test(faces_that_are_not_convex_do_too),
      cmocka_unit_test(points_of_pieces_are_joined_with_their_values),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
