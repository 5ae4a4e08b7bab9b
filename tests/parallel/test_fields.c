/* The fields of files, and their use as coefficients. tests/fixtures/make_fields.py says what the files hold. */
#include "support/files.h"
#include "support/grids.h"
#include "support/model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FIELDS FIXTURES "fields/"
#define SHARED FVDG_SOURCE_DIR "/../shared/files/"

enum { ROOM = 128 };

/* Some of the files have eleven digits. */
static const double stored = 1e-9;

static double temperature(int dim, const double *x) { return 1 + 2 * x[0] + 3 * x[1] + (dim == 3 ? 4 * x[2] : 0); }

static void assert_layout(const fvdg_mesh *mesh, const char *name, fvdg_location location, int components) {
  fvdg_location found_location = FVDG_ON_CELLS;
  int found_components = 0;
  assert_ok(fvdg_mesh_field_layout(mesh, name, &found_location, &found_components));
  assert_int_equal(found_location, location);
  assert_int_equal(found_components, components);
}

static void check_cells(const fvdg_mesh *mesh) {
  const int dim = fvdg_mesh_dimension(mesh);
  double x[3 * ROOM] = {0}, values[ROOM];
  assert_layout(mesh, "T", FVDG_ON_CELLS, 1);
  assert_ok(fvdg_mesh_cells(mesh, NULL, x, NULL, NULL));
  assert_ok(fvdg_mesh_field_values(mesh, "T", values));
  for (int i = 0; i < fvdg_mesh_cell_count(mesh); i++) assert_near(values[i], temperature(dim, &x[dim * i]), stored);
}

static void check_vertices(const fvdg_mesh *mesh) {
  const int dim = fvdg_mesh_dimension(mesh);
  double x[3 * ROOM] = {0}, values[ROOM], flow[3 * ROOM];
  assert_in_range(fvdg_mesh_vertex_count(mesh), 15, ROOM);
  assert_layout(mesh, "T_vertices", FVDG_ON_VERTICES, 1);
  assert_layout(mesh, "flow speed", FVDG_ON_VERTICES, 3);
  assert_ok(fvdg_mesh_vertices(mesh, x));
  assert_ok(fvdg_mesh_field_values(mesh, "T_vertices", values));
  assert_ok(fvdg_mesh_field_values(mesh, "flow speed", flow));
  for (int i = 0; i < fvdg_mesh_vertex_count(mesh); i++) {
    assert_near(values[i], temperature(dim, &x[dim * i]), stored);
    assert_near(flow[3 * i + 1], 2 - x[dim * i], 1e-6);
  }
}

/* The square's files have an element on each boundary face, and the block's on those of its floor. */
static void check_faces(const fvdg_mesh *mesh) {
  const int dim = fvdg_mesh_dimension(mesh);
  double x[3 * ROOM] = {0}, values[ROOM];
  int64_t cells[2 * ROOM];
  assert_layout(mesh, "T_faces", FVDG_ON_FACES, 1);
  assert_ok(fvdg_mesh_faces(mesh, cells, NULL, x, NULL, NULL));
  assert_ok(fvdg_mesh_field_values(mesh, "T_faces", values));
  for (int i = 0; i < fvdg_mesh_face_count(mesh); i++) {
    if (dim == 2 ? cells[2 * i + 1] < 0 : x[3 * i + 2] == 0)
      assert_near(values[i], temperature(dim, &x[dim * i]), stored);
    else
      assert_true(isnan(values[i]));
  }
}

/* Each rank asks off the centroids of its own cells. */
static void check_points(const fvdg_mesh *mesh) {
  const int dim = fvdg_mesh_dimension(mesh);
  const int64_t n = fvdg_mesh_owned_cell_count(mesh);
  double centroids[3 * ROOM] = {0}, x[3 * ROOM] = {0}, constant[ROOM], linear[ROOM];
  int64_t cells[ROOM];
  assert_ok(fvdg_mesh_cells(mesh, NULL, centroids, NULL, NULL));
  assert_ok(fvdg_mesh_owned_cells(mesh, cells));
  for (int i = 0; i < dim * n; i++) x[i] = centroids[dim * cells[i / dim] + i % dim] + 0.01;
  assert_ok(fvdg_mesh_field_load(mesh, "T"));
  assert_ok(fvdg_mesh_field_load(mesh, "T_vertices"));
  assert_ok(fvdg_mesh_field_evaluate(mesh, "T", n, x, cells, constant));
  assert_ok(fvdg_mesh_field_evaluate(mesh, "T_vertices", n, x, cells, linear));
  for (int i = 0; i < n; i++) {
    assert_near(constant[i], temperature(dim, &centroids[dim * cells[i]]), stored);
    assert_near(linear[i], temperature(dim, &x[dim * i]), stored);
  }
}

static void check_file(const char *path) {
  if (strstr(path, "parts_")) return;
  fvdg_mesh *mesh = file_mesh(path);
  assert_int_equal(fvdg_mesh_cell_count(mesh), strstr(path, "block") ? 25 : 12);
  check_cells(mesh);
  check_vertices(mesh);
  check_faces(mesh);
  check_points(mesh);
  fvdg_mesh_destroy(&mesh);
}

static void arrays_follow_cells_vertices_and_faces_in_every_format(void **state) {
  (void)state;
  for_each_file(FIELDS "*", 17, check_file);
}

static void check_marks(const char *path) {
  if (strstr(path, "parts_")) return;
  fvdg_mesh *mesh = file_mesh(path);
  assert_int_equal(fvdg_mesh_boundary_count(mesh), 3);
  assert_string_equal(fvdg_mesh_boundary_name(mesh, 2), "17");
  assert_int_equal(count_boundary_faces(mesh, "2"), 2);
  assert_int_equal(count_boundary_faces(mesh, "3"), 8);
  assert_int_equal(count_boundary_faces(mesh, "17"), 2);
  fvdg_mesh_destroy(&mesh);
}

static void marked_elements_of_vtk_files_name_boundaries(void **state) {
  (void)state;
  for_each_file(FIELDS "square*.*vt[ku]", 11, check_marks);
}

SCALAR_FIELD(on_the_right, 2, x - 0.5)

static void whole_numbers_name_regions(void **state) {
  (void)state;
  double x[2 * ROOM];
  int64_t regions[ROOM];
  fvdg_mesh *mesh = file_mesh(FIELDS "square.vtu");
  assert_fails(fvdg_mesh_tag_regions_from_field(mesh, "T"), FVDG_ERROR_ARGUMENT, "in cell 0; regions need whole");
  assert_fails(fvdg_mesh_tag_regions_from_field(mesh, "K"), FVDG_ERROR_ARGUMENT, "9 components on cells");
  assert_int_equal(fvdg_mesh_region_count(mesh), 0);
  assert_ok(fvdg_mesh_tag_region(mesh, "2", on_the_right, NULL));
  assert_ok(fvdg_mesh_tag_regions_from_field(mesh, "CellEntityIds"));
  assert_int_equal(fvdg_mesh_region_count(mesh), 2);
  assert_ok(fvdg_mesh_cells(mesh, NULL, x, NULL, regions));
  for (int i = 0; i < 12; i++)
    assert_string_equal(fvdg_mesh_region_name(mesh, regions[i]), x[2 * i] < 0.5 ? "2" : "21");
  fvdg_mesh_destroy(&mesh);
}

static void wrong_requests_say_what_would_work(void **state) {
  (void)state;
  double x[2] = {0}, value = 0;
  fvdg_mesh *mesh = file_mesh(FIELDS "square.msh"), *plain = grid_unit(context, GRID_QUADS, 2);
  assert_int_equal(fvdg_mesh_field_count(mesh), 4);
  assert_null(fvdg_mesh_field_name(mesh, 4));
  assert_fails(fvdg_mesh_field_values(mesh, "t", NULL), FVDG_ERROR_ARGUMENT,
               "no field named \"t\"; the mesh has \"T_vertices\", \"flow speed\", \"T\", \"T_faces\"");
  assert_fails(fvdg_mesh_field_layout(plain, "T", NULL, NULL), FVDG_ERROR_ARGUMENT, "the mesh has none");
  assert_fails(fvdg_mesh_field_load(mesh, "T_faces"), FVDG_ERROR_ARGUMENT, "lies on faces");
  assert_fails(fvdg_mesh_field_evaluate(mesh, "T", 1, x, &(int64_t){0}, &value), FVDG_ERROR_ARGUMENT, "not loaded");
  assert_ok(fvdg_mesh_field_load(mesh, "T"));
  assert_fails(fvdg_mesh_field_evaluate(mesh, "T", 1, x, &(int64_t){12}, &value), FVDG_ERROR_ARGUMENT, "cell 12");
  if (fvdg_context_rank_count(context) > 1)
    assert_fails(fvdg_mesh_field_load(mesh, fvdg_context_rank(context) ? "T" : "flow speed"), FVDG_ERROR_ARGUMENT,
                 "some ranks ask for");
  fvdg_mesh_destroy(&mesh);
  fvdg_mesh_destroy(&plain);
}

static model model_of_file(const char *path) {
  model m = model_on_mesh(context, file_mesh(path), 2);
  assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_DIRICHLET, 0));
  return m;
}

SCALAR_FIELD(plane_temperature, 2, 1 + 2 * x + 3 * y)

static void fields_give_the_answer_of_the_same_coefficients_in_other_forms(void **state) {
  (void)state;
  model m = model_of_file(FIELDS "square_parts.pvtu"), other = model_of_file(FIELDS "square.msh");
  model same = model_of_file(FIELDS "square_parts.pvtu");
  double x[2 * ROOM], k[4 * ROOM] = {0};
  assert_ok(fvdg_mesh_cells(same.mesh, NULL, x, NULL, NULL));
  for (int i = 0; i < 12; i++) k[4 * i] = temperature(2, &x[2 * i]), k[4 * i + 3] = 2 * k[4 * i];
  assert_ok(fvdg_problem_set_field(m.problem, FVDG_DIFFUSION, "K"));
  assert_ok(fvdg_problem_set_field(m.problem, FVDG_SOURCE, "T_vertices"));
  assert_ok(fvdg_problem_set_cell_values(same.problem, FVDG_DIFFUSION_TENSOR, 12, k));
  assert_ok(fvdg_problem_set_function(same.problem, FVDG_SOURCE, plane_temperature, NULL));
  model_solve_mixed(&m, 0, 1);
  model_solve_mixed(&same, 0, 1);
  assert_between(model_value(&m, 0.4, 0.4, 0), 0.01, 1);
  assert_near(model_difference(&m, &same), 0, 1e-8);
  model_destroy(&m);
  model_destroy(&same);

  /* The flow crosses the boundary as its formula says: 1 + y inwards at x = 0. */
  model_set(&other, FVDG_DIFFUSION, 0);
  assert_ok(fvdg_problem_set_field(other.problem, FVDG_VELOCITY, "flow speed"));
  assert_ok(fvdg_problem_set_boundary(other.problem, NULL, FVDG_DIRICHLET, 1));
  model_solve(&other);
  assert_near(model_influx(&other, "inlet"), 1.5, 1e-8);
  assert_near(model_value(&other, 0.7, 0.7, 0), 1, 1e-8);
  model_destroy(&other);
}

static void assert_coefficient_refused(fvdg_coefficient which, const char *name, const char *words) {
  model m = model_of_file(FIELDS "square.vtk");
  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_problem_set_field(m.problem, which, name));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_PROBLEM, words);
  model_destroy(&m);
}

static void a_field_that_does_not_fit_its_coefficient_is_refused(void **state) {
  (void)state;
  assert_coefficient_refused(FVDG_SOURCE, "heat", "no field named \"heat\"; the mesh has ");
  assert_coefficient_refused(FVDG_SOURCE, "K", "\"K\" has 9 components on cells, but the source f needs 1");
  assert_coefficient_refused(FVDG_DIFFUSION, "flow speed", "needs 1, 4, 6 or 9");
  assert_coefficient_refused(FVDG_VELOCITY, "T", "needs 2 or 3 on cells or vertices, or 1 on faces");
  assert_coefficient_refused(FVDG_REACTION, "T_faces", "has 1 component on faces");
  assert_coefficient_refused(FVDG_VELOCITY, "T_faces", "does not tie its signs");
}

static void a_solution_file_offers_its_averages(void **state) {
  (void)state;
  model m = model_of_file(FIELDS "block.vtu");
  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_problem_set_field(m.problem, FVDG_SOURCE, "T"));
  model_solve_mixed(&m, 0.5, 1);
  double *averages = model_averages(&m), values[ROOM];
  for (int in_pieces = 0; in_pieces <= 1; in_pieces++) {
    const char *path = in_pieces ? "solution.pvtu" : "solution.vtu";
    assert_ok(fvdg_solution_write(m.solution, path));
    fvdg_mesh *mesh = file_mesh(path);
    assert_ok(fvdg_mesh_write(m.mesh, path)); /* the field outlasts its file */
    assert_int_equal(fvdg_mesh_field_count(mesh), 2);
    assert_ok(fvdg_mesh_field_values(mesh, "average", values));
    assert_memory_equal(values, averages, 25 * sizeof *values);
    fvdg_mesh_destroy(&mesh);
    mesh = file_mesh(path);
    assert_int_equal(fvdg_mesh_field_count(mesh), 0);
    fvdg_mesh_destroy(&mesh);
  }
  free(averages);
  model_destroy(&m);
}

static fvdg_mesh *shared_mesh(const char *path) {
  if (access(path, R_OK) == 0) return file_mesh(path);
  print_message("skipped: there is no ../shared/files\n");
  skip();
  return NULL;
}

static void opengeosys_gives_its_materials_and_velocity(void **state) {
  (void)state;
  fvdg_mesh *mesh = shared_mesh(SHARED "ogs_2D_ts0.vtu");
  assert_int_equal(fvdg_mesh_cell_count(mesh), 3652);
  assert_near(fvdg_mesh_volume(mesh), 11083365.9047, 1e-3);
  assert_ok(fvdg_mesh_tag_regions_from_field(mesh, "MaterialIDs"));
  assert_string_equal(fvdg_mesh_region_name(mesh, 0), "1");
  assert_string_equal(fvdg_mesh_region_name(mesh, fvdg_mesh_region_count(mesh) - 1), "14");
  assert_layout(mesh, "velocity", FVDG_ON_VERTICES, 2);
  for (int64_t i = 0; i < fvdg_mesh_field_count(mesh); i++)
    assert_ok(fvdg_mesh_field_values(mesh, fvdg_mesh_field_name(mesh, i), NULL));
  model m = model_on_mesh(context, mesh, 1);
  model_set(&m, FVDG_DIFFUSION, 1e-6);
  assert_ok(fvdg_problem_set_field(m.problem, FVDG_VELOCITY, "velocity"));
  assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_DIRICHLET, 1));
  assert_ok(fvdg_problem_set_form(m.problem, FVDG_FORM_ADVECTIVE));
  model_solve_mixed(&m, 1, 1);
  double least = 0, most = 0;
  assert_ok(fvdg_solution_average_range(m.solution, &least, &most));
  assert_near(least, 1, 1e-6);
  assert_near(most, 1, 1e-6);
  model_destroy(&m);
}

static void dumux_gives_its_permeability(void **state) {
  (void)state;
  fvdg_mesh *mesh = shared_mesh(SHARED "dumux_tracer_pressure.vtu");
  double values[2500], least = INFINITY, most = 0;
  assert_int_equal(fvdg_mesh_cell_count(mesh), 2500);
  assert_near(fvdg_mesh_volume(mesh), 1, 1e-12);
  assert_ok(fvdg_mesh_field_values(mesh, "permeability", values));
  for (int i = 0; i < 2500; i++) least = fmin(least, values[i]), most = fmax(most, values[i]);
  assert_near(least, 1.8041e-15, 1e-19);
  assert_near(most, 2.0683e-7, 1e-11);
  fvdg_mesh_destroy(&mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(arrays_follow_cells_vertices_and_faces_in_every_format),
      cmocka_unit_test(marked_elements_of_vtk_files_name_boundaries),
      cmocka_unit_test(whole_numbers_name_regions),
      cmocka_unit_test(wrong_requests_say_what_would_work),
      cmocka_unit_test(fields_give_the_answer_of_the_same_coefficients_in_other_forms),
      cmocka_unit_test(a_field_that_does_not_fit_its_coefficient_is_refused),
      cmocka_unit_test(a_solution_file_offers_its_averages),
      cmocka_unit_test(opengeosys_gives_its_materials_and_velocity),
      cmocka_unit_test(dumux_gives_its_permeability),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
