#include "support/check.h"
#include "support/shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Bit d of a vertex of the unit cube is its coordinate d. */
#define CUBE_POINTS 0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1
#define CUBE_WITHOUT_XMAX 0, 2, 6, 4, END, 0, 1, 5, 4, END, 2, 3, 7, 6, END, 0, 1, 3, 2, END, 4, 5, 7, 6, END
#define CUBE CUBE_WITHOUT_XMAX, 1, 3, 7, 5, END, END
#define SQUARE_POINTS 0, 0, 1, 0, 1, 1, 0, 1

static fvdg_mesh *mesh;

#define assert_refused(dim, points, listed, words)                                                                     \
  assert_fails(shape_create(dim, points, listed, NULL, &mesh), FVDG_ERROR_MESH, words)

/* Checks the mesh just made, and destroys it. */
static void expect(int64_t n_faces, double volume, double boundary) {
  assert_int_equal(fvdg_mesh_face_count(mesh), n_faces);
  assert_near(fvdg_mesh_volume(mesh), volume, 1e-8);
  assert_near(boundary_measure(mesh, NULL), boundary, 1e-8);
  assert_cells_close(mesh, 1e-12);
  fvdg_mesh_destroy(&mesh);
}

static void repeated_vertices_null_edges_and_unused_vertices_are_dropped(void **state) {
  (void)state;
  double lower[2], upper[2];
  assert_ok(shape_create(2, LIST(double, SQUARE_POINTS, NAN, 0, 1, 1, 9, 9),
                         LIST(int64_t, 0, 1, 1, 2, 5, 0, END, 0, 3, 5, END), NULL, &mesh));
  assert_ok(fvdg_mesh_bounding_box(mesh, lower, upper));
  assert_near(upper[0], 1, 0);
  expect(5, 1, 4);
}

static void very_short_edge_stays_even_when_round_off_has_reversed_it(void **state) {
  (void)state;
  assert_ok(shape_create(2, LIST(double, 0, 0, 1, 0, 1, 1 + 1e-10, 1 + 1e-10, 1, 0, 1),
                         LIST(int64_t, 0, 1, 2, 3, 4, END), NULL, &mesh));
  expect(5, 1, 4);
}

static void cell_with_a_thin_arm_along_the_boundary_is_no_overlap(void **state) {
  (void)state;
  assert_ok(shape_create(2, LIST(double, SQUARE_POINTS, 0.9, 1e-6), LIST(int64_t, 0, 4, 2, 3, END, 0, 1, 2, 4, END),
                         NULL, &mesh));
  expect(6, 1, 4);
}

static void collapsed_hexahedron_is_a_prism(void **state) {
  (void)state;
  assert_ok(shape_create(3, LIST(double, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1, 0, 1, 1),
                         LIST(int64_t, CUBE), NULL, &mesh));
  expect(5, 0.5, 3 + sqrt(2));
}

static void hanging_nodes_join_cells_whether_or_not_they_are_listed(void **state) {
  (void)state;
#define POINTS LIST(double, SQUARE_POINTS, 2, 0, 2, 0.25, 1, 0.25, 2, 0.5, 1, 0.5, 2, 1)
#define FINE 1, 4, 5, 6, END, 8, 7, 5, 6, END, 8, 7, 9, 2, END
  assert_ok(shape_create(2, POINTS, LIST(int64_t, 0, 1, 6, 8, 2, 3, END, FINE), NULL, &mesh));
  expect(13, 2, 6);
  assert_ok(shape_create(2, POINTS, LIST(int64_t, 0, 1, 2, 3, END, FINE), NULL, &mesh));
  expect(13, 2, 6);
  assert_ok(shape_create(2, POINTS, LIST(int64_t, FINE, 2, 1, 0, 3, END), NULL, &mesh));
  expect(13, 2, 6);
}

static void staggered_bricks_share_the_part_where_they_touch(void **state) {
  (void)state;
  assert_ok(shape_create(2, LIST(double, SQUARE_POINTS, 0.5, 1, 1.5, 1, 1.5, 2, 0.5, 2),
                         LIST(int64_t, 0, 1, 2, 3, END, 7, 6, 5, 4, END), NULL, &mesh));
  expect(9, 2, 7);
}

static void cells_with_vertices_of_their_own_are_welded(void **state) {
  (void)state;
  for (int shape = GRID_QUADS; shape <= GRID_TETRAHEDRA; shape++) {
    grid_arrays grid = grid_unit_arrays((grid_shape)shape, 3);
    const int dim = grid.dim;
    const int64_t n_sides = grid.cell_offsets[grid.n_cells], n = dim == 2 ? n_sides : grid.side_offsets[n_sides];
    const int64_t n_corners = n / grid.n_cells, n_shared = grid.n_vertices;
    assert_ok(grid_create(context, &grid, &mesh));
    const int64_t n_faces = fvdg_mesh_face_count(mesh);
    fvdg_mesh_destroy(&mesh);

    double *shared = grid.coordinates;
    uint64_t seed = 3;
    grid.n_vertices *= grid.n_cells;
    grid.coordinates = calloc((size_t)(dim * grid.n_vertices), sizeof(double));
    assert_non_null(grid.coordinates);
    for (int64_t i = 0; i < dim * grid.n_vertices; i++)
      grid.coordinates[i] = shared[i % (dim * n_shared)] + 1e-14 * random_uniform(&seed);
    for (int64_t i = 0; i < n; i++) grid.vertices[i] += i / n_corners * n_shared;
    assert_ok(grid_create(context, &grid, &mesh));
    expect(n_faces, 1, 2 * dim);
    free(shared);
    grid_free(&grid);
  }
}

static void two_cells_may_share_several_faces(void **state) {
  (void)state;
  assert_ok(shape_create(2, LIST(double, SQUARE_POINTS, 2, 0, 2, 2, 0, 2),
                         LIST(int64_t, 0, 1, 2, 3, END, 1, 4, 5, 6, 3, 2, END), NULL, &mesh));
  expect(8, 4, 8);
}

static void polyhedron_may_list_a_hanging_node_in_some_sides_only(void **state) {
  (void)state;
  assert_ok(shape_create(
      3, LIST(double, CUBE_POINTS, 1, 0.5, 0, 1, 0.5, 1, 1, 0, 0.5, 1, 1, 0.5, 1, 0.5, 0.5),
      LIST(int64_t, CUBE_WITHOUT_XMAX, 1, 8, 12, 10, END, 8, 12, 11, 3, END, 10, 12, 9, 5, END, 12, 9, 7, 11, END, END),
      NULL, &mesh));
  expect(9, 1, 6);
}

static void warped_face_is_cut_from_its_centre(void **state) {
  (void)state;
  grid_arrays grid = grid_unit_arrays(GRID_HEXAHEDRA, 1);
  grid.coordinates[3 * 7 + 2] += 0.3;
  assert_ok(grid_create(context, &grid, &mesh));
  assert_near(fvdg_mesh_volume(mesh), 1 + 0.3 / 4, 1e-15); /* as under the bilinear surface */
  grid_free(&grid);
  fvdg_mesh_destroy(&mesh);
}

/* The base is a unit square with a notch, on the plane x + y + z = 0 but for the notch's tip. Seen along z, which is
   the nearest axis, the tip lies beyond the far edge. */
static void warped_face_is_judged_in_its_own_plane(void **state) {
  (void)state;
  const double flat[][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0.5, 0.1, -0.15}, {0, 1, 0}, {0.5, 0.05, 2}};
  double xyz[6][3];
  for (int i = 0; i < 6; i++) {
    const double *p = flat[i];
    memcpy(xyz[i], (double[]){p[0] + p[2], p[1] + p[2], -0.9 * (p[0] + p[1]) + p[2]}, sizeof xyz[i]);
  }
  assert_ok(shape_create(
      3, 18, xyz[0],
      LIST(int64_t, 0, 1, 2, 3, 4, END, 0, 1, 5, END, 1, 2, 5, END, 2, 3, 5, END, 3, 4, 5, END, 4, 0, 5, END, END),
      NULL, &mesh));
  assert_cells_close(mesh, INFINITY);
  fvdg_mesh_destroy(&mesh);
}

/* Seen from above, the base is a bow tie with one small wing. */
static void twisted_face_is_kept_unless_its_edges_meet(void **state) {
  (void)state;
#define PYRAMID LIST(int64_t, 0, 1, 2, 3, END, 0, 1, 4, END, 1, 2, 4, END, 2, 3, 4, END, 3, 0, 4, END, END)
  assert_ok(shape_create(3, LIST(double, 0.1, -3, 0.4, -0.1, -3, -0.4, 1, 3, 0.4, -1, 3, -0.4, 0, 1, 6), PYRAMID, NULL,
                         &mesh));
  assert_cells_close(mesh, INFINITY);
  fvdg_mesh_destroy(&mesh);
  assert_refused(3, LIST(double, 0.1, -3, 0, -0.1, -3, 0, 1, 3, 0, -1, 3, 0, 0, 1, 6), PYRAMID, "crosses itself");
}

/* The warp is a tiny share of each face, but a hundred times the thickness of a cell. */
static void thin_twisted_layers_keep_their_volumes(void **state) {
  (void)state;
  grid_arrays grid = grid_box_arrays(GRID_HEXAHEDRA, (int[]){1, 1, 3}, (double[]){0, 0, 0}, (double[]){1, 1, 3e-7});
  for (double *x = grid.coordinates; x < grid.coordinates + 3 * grid.n_vertices; x += 3) x[2] += 1e-5 * x[0] * x[1];
  for (int64_t i = 0; i < grid.side_offsets[grid.cell_offsets[3]]; i++) /* a fan would take the other diagonal here */
    if (grid.vertices[i] / 2 == 2) grid.vertices[i] ^= 1;
  grid.coordinates[3 * 4] = 1, grid.coordinates[3 * 5] = 0;
  double volumes[3];
  assert_ok(grid_create(context, &grid, &mesh));
  assert_ok(fvdg_mesh_cells(mesh, volumes, NULL, NULL, NULL));
  for (int i = 0; i < 3; i++) assert_near(volumes[i], 1e-7, 1e-16);
  grid_free(&grid);
  fvdg_mesh_destroy(&mesh);
}

static void refusal_counts_all_the_bad_cells_and_lists_the_first(void **state) {
  (void)state;
  grid_arrays grid = grid_unit_arrays(GRID_QUADS, 4);
  for (int64_t cell = 3; cell < 16; cell += 2) {
    int64_t *loop = &grid.vertices[4 * cell];
    const int64_t first = loop[0];
    loop[0] = loop[1];
    loop[1] = first;
    if (cell == 5) loop[1] = loop[2] = loop[0]; /* collapsed, where the others are twisted */
  }
  assert_fails(grid_create(context, &grid, &mesh), FVDG_ERROR_MESH,
               "7 cells are invalid (3, 5, 7, 9, 11 and more): cell 3, near");
  grid_free(&grid);
}

static void warped_faces_still_tile_the_cube(void **state) {
  (void)state;
  grid_arrays grid = grid_unit_arrays(GRID_HEXAHEDRA, 5);
  grid_jiggle(&grid, 0.03, 4);
  assert_ok(grid_create(context, &grid, &mesh));
  assert_near(fvdg_mesh_volume(mesh), 1, 1e-14);
  assert_cells_close(mesh, INFINITY);
  uint64_t seed = 5;
  for (int i = 0; i < 2000; i++) {
    const double x[] = {random_uniform(&seed), random_uniform(&seed), i % 2 ? random_uniform(&seed) : 1};
    int64_t cell = -1;
    assert_ok(fvdg_mesh_locate(mesh, 1, x, &cell));
    assert_true(cell >= 0);
  }
  grid_free(&grid);
  fvdg_mesh_destroy(&mesh);
}

static void bad_arrays_are_refused_with_the_bad_value(void **state) {
  (void)state;
  const double xy[] = {SQUARE_POINTS};
  const int64_t vertices[] = {0, 1, 2, 3}, offsets[] = {0, 4};
  assert_refused(2, LIST(double, SQUARE_POINTS), LIST(int64_t, 1, 2, 3, 4, END), "cell 0 names vertex 4");
  assert_refused(2, LIST(double, SQUARE_POINTS), LIST(int64_t, 0, 1, 2, END, 0, 2, -1, END), "cell 1 names vertex -1");
  assert_refused(2, LIST(double, SQUARE_POINTS), LIST(int64_t, 0, 1, END), "needs at least 3 vertices");
  assert_refused(2, LIST(double, 0, 0, 1, NAN, 0, 1), LIST(int64_t, 0, 1, 2, END), "vertex 1 of cell 0");
  assert_refused(2, LIST(double, 0, 0, 1e300, 0, 0, 1), LIST(int64_t, 0, 1, 2, END), "vertex 1 of cell 0");
  assert_refused(2, LIST(double, 0, 0, 1e-100, 0, 0, 1e-100), LIST(int64_t, 0, 1, 2, END), "less than 1e-40");
  assert_refused(3, LIST(double, CUBE_POINTS), LIST(int64_t, 0, 1, 2, END, END), "needs at least 4 sides");
  assert_fails(fvdg_mesh_create_polygons(context, 4, xy, 1, (int64_t[]){1, 5}, vertices, NULL, &mesh), FVDG_ERROR_MESH,
               "start at 1");
  assert_fails(fvdg_mesh_create_polygons(context, 4, xy, 2, (int64_t[]){0, 4, 1}, vertices, NULL, &mesh),
               FVDG_ERROR_MESH, "cell 1 has offsets 4 and 1");
  assert_fails(fvdg_mesh_create_polygons(context, 4, xy, 1, (int64_t[]){0, INT64_MAX}, vertices, NULL, &mesh),
               FVDG_ERROR_UNSUPPORTED, "one rank can hold");
  assert_fails(fvdg_mesh_create_polygons(context, 4, xy, 0, offsets, vertices, NULL, &mesh), FVDG_ERROR_MESH,
               "no cells");
  assert_fails(fvdg_mesh_create_polygons(context, -4, xy, 1, offsets, vertices, NULL, &mesh), FVDG_ERROR_ARGUMENT,
               "-4");
  assert_fails(fvdg_mesh_create_polygons(context, 4, NULL, 1, offsets, vertices, NULL, &mesh), FVDG_ERROR_ARGUMENT,
               "coordinates is null");
  assert_fails(fvdg_mesh_create_polygons(context, 4, xy, 1, offsets, vertices, NULL, NULL), FVDG_ERROR_ARGUMENT,
               "out is null");
  assert_null(mesh);
}

static void sites_must_be_inside_their_cells(void **state) {
  (void)state;
  const double sites[][2] = {{NAN, 0.5}, {1.5, 0.5}, {1, 0.5}};
  const char *const words[] = {"must be finite", "outside the cell", "in the plane of one of the cell's faces"};
  for (int i = 0; i < 3; i++)
    assert_fails(shape_create(2, LIST(double, SQUARE_POINTS), LIST(int64_t, 0, 1, 2, 3, END), sites[i], &mesh),
                 FVDG_ERROR_MESH, words[i]);
}

static void cells_without_an_inside_are_refused(void **state) {
  (void)state;
  assert_refused(2, LIST(double, 0, 0, 0.1, 0.1, 0.3, 0.3), LIST(int64_t, 0, 1, 2, END), "has no volume");
  assert_refused(2, LIST(double, SQUARE_POINTS), LIST(int64_t, 0, 1, 2, END, 0, 3, 3, END),
                 "cell 1, near (0, 0), has no volume");
  assert_refused(2, LIST(double, SQUARE_POINTS), LIST(int64_t, 0, 1, 3, 2, END), "crosses itself");
  assert_refused(2, LIST(double, 0, 0, 2, 2, 3, 3, 3, 1, 0, 4), LIST(int64_t, 0, 1, 2, 3, 1, 4, END), "crosses itself");
  assert_refused(2, LIST(double, SQUARE_POINTS, 2, 2), LIST(int64_t, 0, 1, 2, 4, 2, 3, END), "twice");
  assert_refused(3, LIST(double, CUBE_POINTS), LIST(int64_t, CUBE_WITHOUT_XMAX, END), "is not closed");
  assert_refused(3, LIST(double, CUBE_POINTS), LIST(int64_t, CUBE_WITHOUT_XMAX, 1, 3, 5, 7, END, END),
                 "in order around it");
  assert_refused(3, LIST(double, CUBE_POINTS),
                 LIST(int64_t, 0, 1, 2, END, 0, 1, 3, END, 0, 2, 3, END, 1, 2, 3, END, END), "has no volume");
}

static void overlapping_cells_are_refused(void **state) {
  (void)state;
  assert_refused(2, LIST(double, SQUARE_POINTS), LIST(int64_t, 0, 1, 2, END, 2, 1, 0, END), "cells 0 and 1 overlap");
  assert_refused(2, LIST(double, SQUARE_POINTS, -1, 2), LIST(int64_t, 0, 1, 2, END, 0, 2, 3, END, 0, 2, 4, END),
                 "cells 0, 1 and 2 share a face");
  assert_refused(2, LIST(double, SQUARE_POINTS, SQUARE_POINTS), LIST(int64_t, 0, 1, 2, 3, END, 4, 5, 6, 7, END),
                 "overlap");
  assert_refused(2, LIST(double, SQUARE_POINTS, 0.2, 0.2, 0.4, 0.2, 0.2, 0.4),
                 LIST(int64_t, 0, 1, 2, 3, END, 4, 5, 6, END), "cells 1 and 0 overlap");
  assert_refused(2, LIST(double, SQUARE_POINTS, 0.9, 0.9, 3, 0.9, 0.9, 3), LIST(int64_t, 0, 1, 2, 3, END, 4, 5, 6, END),
                 "edges cross");
  assert_refused(3, LIST(double, CUBE_POINTS), LIST(int64_t, CUBE, CUBE), "cells 0 and 1 overlap");
}

static void wall_inside_a_3d_mesh_is_refused(void **state) {
  (void)state;
  assert_refused(3, LIST(double, CUBE_POINTS, 2, 0, 0),
                 LIST(int64_t, CUBE, 1, 3, 5, END, 1, 3, 8, END, 1, 5, 8, END, 3, 5, 8, END, END),
                 "touch without sharing a face");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(repeated_vertices_null_edges_and_unused_vertices_are_dropped),
      cmocka_unit_test(very_short_edge_stays_even_when_round_off_has_reversed_it),
      cmocka_unit_test(cell_with_a_thin_arm_along_the_boundary_is_no_overlap),
      cmocka_unit_test(collapsed_hexahedron_is_a_prism),
      cmocka_unit_test(hanging_nodes_join_cells_whether_or_not_they_are_listed),
      cmocka_unit_test(staggered_bricks_share_the_part_where_they_touch),
      cmocka_unit_test(cells_with_vertices_of_their_own_are_welded),
      cmocka_unit_test(two_cells_may_share_several_faces),
      cmocka_unit_test(polyhedron_may_list_a_hanging_node_in_some_sides_only),
      cmocka_unit_test(warped_face_is_cut_from_its_centre),
      cmocka_unit_test(warped_face_is_judged_in_its_own_plane),
      cmocka_unit_test(twisted_face_is_kept_unless_its_edges_meet),
      cmocka_unit_test(thin_twisted_layers_keep_their_volumes),
      cmocka_unit_test(refusal_counts_all_the_bad_cells_and_lists_the_first),
      cmocka_unit_test(warped_faces_still_tile_the_cube),
      cmocka_unit_test(bad_arrays_are_refused_with_the_bad_value),
      cmocka_unit_test(sites_must_be_inside_their_cells),
      cmocka_unit_test(cells_without_an_inside_are_refused),
      cmocka_unit_test(overlapping_cells_are_refused),
      cmocka_unit_test(wall_inside_a_3d_mesh_is_refused),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
