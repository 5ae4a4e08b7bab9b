/* Meshes given as faces, and names for lists of faces and cells. */
#include "support/faces.h"
#include "support/files.h"
#include "support/shapes.h"

#include <math.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

static fvdg_mesh *mesh;

static int own_rank(void) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

static face_arrays shuffled(grid_shape shape) {
  grid_arrays grid = grid_unit_arrays(shape, shape <= GRID_TRIANGLES ? 6 : 3);
  grid_jiggle(&grid, 0.02, 1);
  face_arrays faces = faces_of_grid(grid);
  faces_shuffle(&faces, 2);
  return faces;
}

static void faces_keep_their_order_and_direction(void **state) {
  (void)state;
  for (int shape = GRID_QUADS; shape <= GRID_TETRAHEDRA; shape++) {
    face_arrays faces = shuffled((grid_shape)shape);
    assert_ok(faces_create(context, own_rank() == 0 ? &faces : &(face_arrays){0}, &mesh));
    assert_near(fvdg_mesh_volume(mesh), 1, 1e-14);
    assert_cells_close(mesh, shape == GRID_HEXAHEDRA ? (double)INFINITY : 1e-12);
    survey view = survey_take(mesh);
    assert_int_equal(view.n_faces, faces.n_faces);
    for (int64_t face = 0; face < faces.n_faces; face++) {
      assert_int_equal(view.cells[2 * face], faces.owner[face]);
      assert_int_equal(view.cells[2 * face + 1], faces.neighbour[face]);
      for (int d = 0; d < view.dim; d++) {
        double mean = 0;
        for (int64_t i = faces.offsets[face]; i < faces.offsets[face + 1]; i++)
          mean += faces.grid.coordinates[view.dim * faces.vertices[i] + d] / (double)faces.length;
        assert_near(view.centres[view.dim * face + d], mean, 0.01);
      }
    }
    survey_free(&view);
    faces_free(&faces);
    fvdg_mesh_destroy(&mesh);
  }
}

/* A uniform flow that carries u = 2 has twice its own flux through every face, with the same sign. */
static void fluxes_go_in_and_come_out_with_the_hosts_signs(void **state) {
  (void)state;
  for (int shape = GRID_TRIANGLES; shape <= GRID_HEXAHEDRA; shape++) {
    face_arrays faces = shuffled((grid_shape)shape);
    assert_ok(faces_create(context, &faces, &mesh));
    survey view = survey_take(mesh);
    double *flows = new_doubles(2 * view.n_faces), *fluxes = flows + view.n_faces;
    for (int64_t face = 0; face < view.n_faces; face++)
      flows[face] = view.areas[face] * (view.normals[view.dim * face] + 0.5 * view.normals[view.dim * face + 1]);
    model m = model_on_mesh(context, mesh, 1);
    assert_ok(fvdg_problem_set_face_fluxes(m.problem, view.n_faces, flows));
    assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_DIRICHLET, 2));
    model_solve_mixed(&m, 1, 1);
    assert_ok(fvdg_solution_face_fluxes(m.solution, fluxes));
    for (int64_t face = 0; face < view.n_faces; face++) assert_near(fluxes[face], 2 * flows[face], 1e-9);

    assert_ok(fvdg_solution_write(m.solution, "solution.vtu"));
    fvdg_mesh *read = file_mesh("solution.vtu");
    assert_same_mesh(read, m.mesh);
    fvdg_mesh_destroy(&read);
    free(flows);
    survey_free(&view);
    faces_free(&faces);
    model_destroy(&m);
  }
}

static void assert_reads_back(const char *path) {
  assert_ok(fvdg_mesh_write(mesh, path));
  fvdg_mesh *read = file_mesh(path);
  assert_same_mesh(read, mesh);
  fvdg_mesh_destroy(&read);
}

static void files_keep_the_order_and_direction(void **state) {
  (void)state;
  for (int shape = GRID_QUADS; shape <= GRID_TETRAHEDRA; shape++) {
    face_arrays faces = shuffled((grid_shape)shape);
    assert_ok(faces_create(context, &faces, &mesh));
    grid_name_sides(mesh);
    assert_reads_back("faces.vtu");
    assert_reads_back("faces.pvtu");
    faces_free(&faces);
    fvdg_mesh_destroy(&mesh);
  }
}

/* Two unit squares side by side. Faces 0 and 7 are both the edge between them. */
static const double xy[] = {0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1};
static const int64_t edges[] = {1, 4, 0, 1, 4, 3, 3, 0, 1, 2, 2, 5, 5, 4, 4, 1}, owners[] = {0, 0, 0, 0, 1, 1, 1, 1};

static fvdg_status create_pair(int64_t n_faces, const int64_t *vertices, const int64_t *owner, int64_t neighbour) {
  const int64_t neighbours[] = {neighbour, -1, -1, -1, -1, -1, -1, -1};
  return fvdg_mesh_create_from_faces(context, 2, 6, xy, 2, n_faces, NULL, vertices, owner, neighbours, NULL, &mesh);
}

static void two_boundary_faces_in_one_place_stay_a_wall(void **state) {
  (void)state;
  assert_ok(create_pair(8, edges, owners, -1));
  assert_near(boundary_measure(mesh, NULL), 8, 1e-15);
  assert_reads_back("wall.vtu");
  fvdg_mesh_destroy(&mesh);
  assert_ok(create_pair(7, edges, owners, 1));
  assert_near(boundary_measure(mesh, NULL), 6, 1e-15);
  assert_reads_back("pair.pvtu"); /* on three ranks, one has no cell */
  fvdg_mesh_destroy(&mesh);
}

static void bad_faces_are_refused_with_the_bad_value(void **state) {
  (void)state;
  int64_t vertices[16];
  memcpy(vertices, edges, sizeof vertices);
  assert_fails(create_pair(7, edges, owners, 2), FVDG_ERROR_MESH, "face 0 has the owner 0 and the neighbour 2");
  assert_fails(create_pair(7, edges, owners, 0), FVDG_ERROR_MESH, "face 0 has cell 0 on both sides");
  assert_fails(create_pair(7, edges, (int64_t[]){0, 0, -1, 0, 1, 1, 1}, 1), FVDG_ERROR_MESH, "face 2 has the owner -1");
  assert_fails(create_pair(7, edges, owners, -1), FVDG_ERROR_MESH, "cell 1 is not closed");
  assert_fails(create_pair(3, edges, owners, 1), FVDG_ERROR_MESH, "2 cells are invalid (0, 1): cell 0 is not closed");
  assert_fails(create_pair(5, edges, owners, 1), FVDG_ERROR_MESH, "cell 1 has 2 faces, but needs at least 3");
  assert_fails(create_pair(1, edges, owners, 1), FVDG_ERROR_MESH, "1 faces cannot enclose 2 cells");
  assert_fails(create_pair(-7, edges, owners, 1), FVDG_ERROR_ARGUMENT, "the number of faces is -7");
  assert_fails(create_pair(INT64_MAX, edges, owners, 1), FVDG_ERROR_UNSUPPORTED, "one rank can hold");
  assert_fails(create_pair(7, edges, NULL, 1), FVDG_ERROR_ARGUMENT, "owners is null");
  vertices[5] = 6;
  assert_fails(create_pair(7, vertices, owners, 1), FVDG_ERROR_MESH, "face 2 names vertex 6");
  vertices[5] = 4;
  assert_fails(create_pair(7, vertices, owners, 1), FVDG_ERROR_MESH, "face 2 names vertex 4 twice");
  assert_fails(fvdg_mesh_create_from_faces(context, 4, 6, xy, 2, 7, NULL, edges, owners, owners, NULL, &mesh),
               FVDG_ERROR_ARGUMENT, "the dimension is 4");
  assert_null(mesh);
}

static void cells_that_are_open_or_inside_out_are_refused(void **state) {
  (void)state;
  face_arrays faces = faces_of_grid(grid_unit_arrays(GRID_HEXAHEDRA, 3));
  faces.n_faces--;
  assert_fails(faces_create(context, &faces, &mesh), FVDG_ERROR_MESH, "cell 26, near");
  faces.n_faces++;
  for (int64_t vertex = 0; vertex < faces.grid.n_vertices; vertex++)
    if (vertex % 4 == 3) faces.grid.coordinates[3 * vertex] = 0.5;
  assert_fails(faces_create(context, &faces, &mesh), FVDG_ERROR_MESH, "18 cells are invalid (1, 2, 4, 5, 7 and more)");
  faces_free(&faces);
}

static void refusal_counts_the_bad_cells_of_all_ranks(void **state) {
  (void)state;
  grid_arrays grid = grid_unit_arrays(GRID_QUADS, 4);
  double sites[32];
  for (int i = 0; i < 32; i++) sites[i] = 0.1; /* right for cell 0 alone */
  assert_fails(fvdg_mesh_create_polygons(context, grid.n_vertices, grid.coordinates, 16, grid.cell_offsets,
                                         grid.vertices, sites, &mesh),
               FVDG_ERROR_MESH, "15 cells are invalid (1, 2, 3, 4, 5 and more): the site of cell 1,");
  grid_free(&grid);
}

static void lists_name_faces_and_cells(void **state) {
  (void)state;
  int64_t boundaries[7], regions[2];
  assert_ok(create_pair(7, edges, owners, 1));
  assert_ok(fvdg_mesh_tag_faces(mesh, "wall", 5, (int64_t[]){1, 2, 4, 6, 5}));
  assert_ok(fvdg_mesh_tag_faces(mesh, "outlet", own_rank() == 0, own_rank() == 0 ? (int64_t[]){5} : NULL));
  assert_ok(fvdg_mesh_tag_cells(mesh, "filter", 1, (int64_t[]){1}));
  assert_fails(fvdg_mesh_tag_faces(mesh, "x", 2, (int64_t[]){3, 0}), FVDG_ERROR_ARGUMENT,
               "face 0 lies between cells 0 and 1");
  assert_fails(fvdg_mesh_tag_faces(mesh, "x", 2, (int64_t[]){3, 7}), FVDG_ERROR_ARGUMENT,
               "entry 1 of the list is face 7");
  assert_fails(fvdg_mesh_tag_cells(mesh, "x", 1, (int64_t[]){-1}), FVDG_ERROR_ARGUMENT, "the cells are 0 to 1");
  assert_fails(fvdg_mesh_tag_cells(mesh, "x", 1, NULL), FVDG_ERROR_ARGUMENT, "the list of cells is null");
  assert_fails(fvdg_mesh_tag_cells(mesh, "x", -1, regions), FVDG_ERROR_ARGUMENT, "the number of cells is -1");
  assert_ok(fvdg_mesh_faces(mesh, NULL, NULL, NULL, NULL, boundaries));
  assert_ok(fvdg_mesh_cells(mesh, NULL, NULL, NULL, regions));
  assert_memory_equal(boundaries, ((int64_t[]){-1, 0, 0, -1, 0, 1, 0}), sizeof boundaries);
  assert_memory_equal(regions, ((int64_t[]){-1, 0}), sizeof regions);
  assert_int_equal(fvdg_mesh_boundary_count(mesh), 2);
  assert_string_equal(fvdg_mesh_region_name(mesh, 0), "filter");
  fvdg_mesh_destroy(&mesh);
}

/* Each rank gives one square of a row. */
static void lists_of_a_distributed_mesh_are_each_ranks_own(void **state) {
  (void)state;
  const int64_t rank = own_rank(), ids[] = {2 * rank, 2 * rank + 2, 2 * rank + 3, 2 * rank + 1};
  const double left = (double)rank, corners[] = {left, 0, left + 1, 0, left + 1, 1, left, 1};
  int64_t region = 0;
  assert_ok(fvdg_mesh_create_distributed(context, 2, 4, corners, ids, 1, &rank, (int64_t[]){0, 4}, NULL,
                                         (int64_t[]){0, 1, 2, 3}, NULL, &mesh));
  assert_ok(fvdg_mesh_tag_faces(mesh, "wall", 1, (int64_t[]){rank % 2 * 2}));
  assert_ok(fvdg_mesh_tag_cells(mesh, "odd", rank % 2, (int64_t[]){0}));
  assert_int_equal(count_boundary_faces(mesh, "wall"), 1);
  assert_ok(fvdg_mesh_cells(mesh, NULL, NULL, NULL, &region));
  assert_int_equal(region, rank % 2 - 1);
  fvdg_mesh_destroy(&mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(faces_keep_their_order_and_direction),
                                     cmocka_unit_test(fluxes_go_in_and_come_out_with_the_hosts_signs),
                                     cmocka_unit_test(files_keep_the_order_and_direction),
                                     cmocka_unit_test(two_boundary_faces_in_one_place_stay_a_wall),
                                     cmocka_unit_test(bad_faces_are_refused_with_the_bad_value),
                                     cmocka_unit_test(cells_that_are_open_or_inside_out_are_refused),
                                     cmocka_unit_test(refusal_counts_the_bad_cells_of_all_ranks),
                                     cmocka_unit_test(lists_name_faces_and_cells),
                                     cmocka_unit_test(lists_of_a_distributed_mesh_are_each_ranks_own)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
