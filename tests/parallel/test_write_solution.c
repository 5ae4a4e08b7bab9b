/* What VTK and meshio see in the files that fvdg writes. support/view.py does the looking. */
#include "support/files.h"
#include "support/grids.h"
#include "support/model.h"

#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROW = 8, MAX_CELLS = 40, MAX_FILES = 24 };

SCALAR_FIELD(wave_2, 2, sin(5 * x) * cos(4 * y))
SCALAR_FIELD(wave_3, 3, sin(5 * x) * cos(4 * y + 3 * z))

/* A field that jumps between cells and has all the terms of its degree, with about a third of the cells FV. */
static model solved(fvdg_mesh *mesh, int degree, uint8_t *is_fv) {
  model m = model_on_mesh(context, mesh, degree);
  const fvdg_field_fn wave = m.dim == 2 ? wave_2 : wave_3;
  assert_ok(fvdg_mesh_tag_region(mesh, "<crest> & \"trough\" \xE9\1", wave, NULL));
  model_set(&m, FVDG_REACTION, 1);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_SOURCE, wave, NULL));
  for (int64_t i = 0; i < m.n_cells; i++) is_fv[i] = i % 3 == 1;
  model_solve_on(&m, is_fv);
  return m;
}

static void view(char paths[][32], int n) {
  const char *python = getenv("FVDG_PYTHON");
  const char *command[MAX_FILES + 3] = {python ? python : "/usr/bin/python3", FVDG_SOURCE_DIR "/tests/support/view.py"};
  for (int i = 0; i < n; i++) command[2 + i] = paths[i];
  int status = fvdg_context_rank(context) == 0 ? run_program(command) : 0;
  MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
  if (status != 0) fail_msg("view.py failed; it needs VTK and meshio, in the Python that FVDG_PYTHON names");
}

/* Returns the rows that were seen in a file, for the caller to free. */
static double *load_seen(const char *path, int64_t *n_rows) {
  char name[64];
  snprintf(name, sizeof name, "%s.seen", path);
  const file_bytes text = file_load(name);
  double *numbers = new_doubles((int64_t)text.size / 2 + 1);
  int64_t n = 0;
  for (char *at = text.data; at[0] != '\0' && at[1] != '\0'; n++) numbers[n] = strtod(at, &at);
  free(text.data);
  *n_rows = n / ROW;
  return numbers;
}

static void check_solution_seen(const model *m, const uint8_t *is_fv, const char *path) {
  int64_t n = 0;
  double *rows = load_seen(path, &n), *averages = model_averages(m), *x = new_doubles(3 * n), *values = new_doubles(n);
  double volumes[MAX_CELLS], covered[MAX_CELLS] = {0};
  assert_ok(fvdg_mesh_cells(m->mesh, volumes, NULL, NULL, NULL));
  for (int64_t i = 0; i < n; i++) memcpy(&x[m->dim * i], &rows[ROW * i + 4], (size_t)m->dim * sizeof *x);
  assert_ok(fvdg_solution_evaluate(m->solution, n, x, values));
  for (int64_t i = 0; i < n; i++) {
    const double *row = &rows[ROW * i];
    const int cell = (int)row[0];
    assert_in_range(cell, 0, m->n_cells - 1);
    assert_near(row[1], is_fv[cell], 0);
    assert_near(row[2], averages[cell], 0);
    covered[cell] += row[3];
    if (row[3] > 1e-6 * volumes[cell])
      assert_near(row[7], values[i], 1e-11); /* a sliver's point may be a neighbour's */
  }
  for (int64_t cell = 0; cell < m->n_cells; cell++) assert_near(covered[cell], volumes[cell], 1e-13);
  free(rows), free(averages), free(x), free(values);
}

static void check_mesh_seen(const fvdg_mesh *mesh, const char *path) {
  const int dim = fvdg_mesh_dimension(mesh);
  int64_t n = 0, regions[MAX_CELLS], around = -1;
  double *rows = load_seen(path, &n), sites[3 * MAX_CELLS];
  assert_int_equal(n, fvdg_mesh_cell_count(mesh));
  assert_ok(fvdg_mesh_cells(mesh, NULL, NULL, sites, regions));
  for (const double *row = rows; row < rows + ROW * n; row += ROW) {
    const int cell = (int)row[0];
    assert_ok(fvdg_mesh_locate(mesh, 1, &row[5], &around));
    assert_int_equal(around, cell);
    assert_near(row[1], (double)regions[cell], 0);
    for (int d = 0; d < dim; d++) assert_near(row[2 + d], sites[dim * cell + d], 0);
  }
  free(rows);
}

static void viewers_see_the_field_the_partition_and_the_mesh(void **state) {
  (void)state;
  enum { N_MODELS = 9, N_MESHES = 2 };
  const char *const extensions[] = {"vtu", "pvtu"};
  model models[N_MODELS];
  uint8_t is_fv[MAX_CELLS];
  char paths[MAX_FILES][32];
  for (int i = 0; i < N_MODELS; i++) { /* 2D and 3D of each degree, and then fewer cells than ranks */
    const int dim = 2 + i % 2;
    const int n_cells = dim == 2 || i == 7 ? MAX_CELLS : 8; /* the largest takes a rank several messages to send */
    fvdg_mesh *mesh = i < 8 ? voronoi_cube(context, dim, NULL, 1, n_cells) : grid_unit(context, GRID_QUADS, 1);
    models[i] = solved(mesh, 1 + i / 2 % 4, is_fv);
  }
  const int n_solutions = 2 * N_MODELS, n_files = n_solutions + 2 * N_MESHES;
  for (int i = 0; i < n_files; i++) {
    const model *m = &models[i / 2 % N_MODELS];
    snprintf(paths[i], sizeof paths[i], "seen%d.%s", i / 2, extensions[i % 2]);
    assert_ok(i < n_solutions ? fvdg_solution_write(m->solution, paths[i]) : fvdg_mesh_write(m->mesh, paths[i]));
  }
  view(paths, n_files);
  for (int i = 0; i < MAX_CELLS; i++) is_fv[i] = i % 3 == 1;
  for (int i = 0; i < n_solutions; i++) check_solution_seen(&models[i / 2], is_fv, paths[i]);
  for (int i = n_solutions; i < n_files; i++) check_mesh_seen(models[i / 2 % N_MODELS].mesh, paths[i]);
  for (int i = 0; i < N_MODELS; i++) model_destroy(&models[i]);
}

static void a_solution_s_file_reads_back_as_its_mesh(void **state) {
  (void)state;
  uint8_t is_fv[MAX_CELLS];
  for (int i = 0; i < 8; i++) {
    const char *path = i % 2 ? "solution.pvtu" : "solution.vtu";
    model m = solved(voronoi_cube(context, 2 + i / 4, NULL, 1, i < 6 ? 20 : 2), 1 + i / 2 % 2, is_fv);
    assert_ok(fvdg_solution_write(m.solution, path));
    fvdg_mesh *again = file_mesh(path);
    assert_same_mesh(again, m.mesh);
    fvdg_mesh_destroy(&again);
    model_destroy(&m);
  }
}

SCALAR_FIELD(plane, 2, x + 2 * y)

static void a_profile_has_decimal_points_in_any_locale(void **state) {
  (void)state;
  const double start[] = {0.25, 0.125}, end[] = {1.25, 0.125};
  model m = model_create(2, 20, 1);
  model_project(&m, plane, NULL);
  if (fvdg_context_rank(context) == 0) use_decimal_comma(true);
  assert_ok(fvdg_solution_write_profile(m.solution, start, end, 3, "profile.csv"));
  use_decimal_comma(false);

  const file_bytes text = file_load("profile.csv");
  const char *const before[] = {"distance,x,y,u\n0,0.25,0.125,", "\n0.5,0.75,0.125,"};
  char *at = text.data;
  for (int i = 0; i < 2; i++) {
    assert_memory_equal(at, before[i], strlen(before[i]));
    assert_near(strtod(at + strlen(before[i]), &at), 0.5 + 0.5 * i, 1e-9);
  }
  assert_string_equal(at, "\n1,1.25,0.125,nan\n");
  free(text.data);

  assert_fails(fvdg_solution_write_profile(m.solution, start, end, 3, "absent/p.csv"), FVDG_ERROR_FILE, "absent/p.csv");
  assert_fails(fvdg_solution_write_profile(m.solution, start, end, -1, "profile.csv"), FVDG_ERROR_ARGUMENT, "-1");
  assert_fails(fvdg_solution_write_profile(m.solution, NULL, end, 3, "profile.csv"), FVDG_ERROR_ARGUMENT, "start");
  assert_fails(fvdg_solution_write(m.solution, "absent/u.vtu"), FVDG_ERROR_FILE, "absent/u.vtu");
  assert_fails(fvdg_solution_write(NULL, "u.vtu"), FVDG_ERROR_ARGUMENT, "solution");
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(viewers_see_the_field_the_partition_and_the_mesh),
                                     cmocka_unit_test(a_solution_s_file_reads_back_as_its_mesh),
                                     cmocka_unit_test(a_profile_has_decimal_points_in_any_locale)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
