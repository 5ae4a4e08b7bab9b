/* Fluent's meshes, sound and damaged, and the formats that are only recognised. */
#include "support/files.h"
#include "support/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BOX FIXTURES "fluent/box_text.msh"
#define SHARED FVDG_SOURCE_DIR "/../shared/files/"

static void check_box(const char *path) {
  static const char *const boundaries[] = {"velocity-inlet-5", "walls", "outlet"};
  static const int64_t counts[] = {1, 14, 2};
  double volumes[4];
  int64_t regions[4], cells[2 * 20];
  fvdg_mesh *mesh = file_mesh(path);
  assert_int_equal(fvdg_mesh_cell_count(mesh), 4);
  assert_int_equal(fvdg_mesh_face_count(mesh), 20);
  assert_ok(fvdg_mesh_cells(mesh, volumes, NULL, NULL, regions));
  for (int i = 0; i < 4; i++) {
    assert_near(volumes[i], i == 1 || i == 2 ? 0.5 : 1, 1e-14);
    assert_string_equal(fvdg_mesh_region_name(mesh, regions[i]), i < 3 ? "water" : "17");
  }
  assert_int_equal(fvdg_mesh_boundary_count(mesh), 3);
  for (int i = 0; i < 3; i++) {
    assert_string_equal(fvdg_mesh_boundary_name(mesh, i), boundaries[i]);
    assert_int_equal(count_boundary_faces(mesh, boundaries[i]), counts[i]);
  }
  assert_ok(fvdg_mesh_faces(mesh, cells, NULL, NULL, NULL, NULL));
  assert_memory_equal(cells, ((int64_t[]){0, 1, 1, 2, 3, 2, 3, -1}), 8 * sizeof *cells);
  fvdg_mesh_destroy(&mesh);
}

static void every_encoding_gives_the_cells_faces_and_names(void **state) {
  (void)state;
  for_each_file(FIXTURES "fluent/box_*", 5, check_box);
}

static void refined_cells_replace_their_parents(void **state) {
  (void)state;
  double volumes[5];
  file_edit(FIXTURES "fluent/refined.cas", "(7 6 6 20 3)", "(7 6 6 1 3)", "known_by_tree.cas");
  for (int i = 0; i < 2; i++) {
    fvdg_mesh *mesh = file_mesh(i == 0 ? FIXTURES "fluent/refined.cas" : "known_by_tree.cas");
    assert_int_equal(fvdg_mesh_cell_count(mesh), 5);
    assert_int_equal(fvdg_mesh_region_count(mesh), 1);
    assert_int_equal(count_boundary_faces(mesh, "4"), 9);
    assert_ok(fvdg_mesh_cells(mesh, volumes, NULL, NULL, NULL));
    assert_near(volumes[0], 1, 1e-14);
    assert_near(volumes[4], 0.25, 1e-14);
    fvdg_mesh_destroy(&mesh);
  }
}

/* Takes over the mesh. All that its source makes must leave by the boundary, under its name and under its number. */
static void assert_boundary_answers_to(fvdg_mesh *mesh, const char *name, const char *number) {
  const double volume = fvdg_mesh_volume(mesh);
  model m = model_on_mesh(context, mesh, 1);
  model_set(&m, FVDG_DIFFUSION, 1);
  model_set(&m, FVDG_SOURCE, 1);
  assert_ok(fvdg_problem_set_boundary(m.problem, number, FVDG_DIRICHLET, 0));
  model_solve(&m);
  assert_near(model_influx(&m, name), -volume, 1e-9 * volume);
  assert_near(model_influx(&m, number), -volume, 1e-9 * volume);
  model_destroy(&m);
}

static void boundaries_answer_to_their_numbers_even_when_saved_or_remeshed(void **state) {
  (void)state;
  file_edit(FIXTURES "written/triangles.cas", "(2 2)", "(2 2)(45 (4 wall rim)())", "named.cas");
  fvdg_mesh *mesh = file_mesh("named.cas"), *remade = NULL;
  assert_ok(fvdg_mesh_write(mesh, "saved.vtu"));
  assert_ok(fvdg_mesh_create_voronoi_like(mesh, 30, &remade));
  assert_boundary_answers_to(mesh, "rim", "4");
  assert_boundary_answers_to(remade, "rim", "4");
  assert_boundary_answers_to(file_mesh("saved.vtu"), "rim", "4");
  assert_boundary_answers_to(file_mesh(BOX), "outlet", "26");
}

static void assert_refused(const char *path, const char *words) {
  fvdg_mesh *mesh = NULL;
  assert_fails(fvdg_mesh_read(context, path, &mesh), FVDG_ERROR_FORMAT, words);
  assert_non_null(strstr(fvdg_context_message(context), path));
}

static void damage_is_refused_with_the_line_and_the_cause(void **state) {
  (void)state;
  static const char *const damages[][3] = {
      {"(2 3)", "(2 4)", "line 2: the dimension is 4"},
      {"(2 3)", "(2 2)", "have 3 coordinates in a mesh of dimension 2"},
      {"(2 3)", "(2 3) junk", "line 2: expected the \"(\" that starts a section"},
      {"(2 3)", "(2 3)(61 (1 2)())", "non-conformal interface"},
      {"(2 9 10 1 3)", "(2 a 10 1 3)",
       "line 9: the nodes of zone 2 start at number 10, but those before them end at 8"},
      {"(2 9 10 1 3)", "(2 9 7fffffffffff 1 3)", "too short for 140737488355327 nodes"},
      {"(2 9 10 1 3)", "(2 9 11 1 3)", "cut short where a coordinate should be"},
      {"(2 9 10 1 3)", "(2 9 1g 1 3)", "expected a hexadecimal number in a section's header, found \"1g\""},
      {"2.000000e+00", "2,0", "line 10: expected a coordinate, found \"2,0\""},
      {"(13 (0 1 14 0))", "(13 (0 1 15 0))", "declares 21 faces but lists 20"},
      {"5 6 8 7 1 2", "5 6 8 11 1 2", "face 1 has node 11, but the nodes are 1 to 10"},
      {"5 6 8 7 1 2", "5 6 8 7 1 5", "face 1 has cell 5, but the cells are 1 to 4"},
      {"9 a c b 4 3", "9 a c b 4 3 1", "zone 3 holds more than the 3 faces"},
      {"(3 1 3 2 4)", "(3 1 3 2 9)", "of type 9"}};
  for (size_t i = 0; i < sizeof damages / sizeof *damages; i++) {
    file_edit(BOX, damages[i][0], damages[i][1], "bad");
    assert_refused("bad", damages[i][2]);
  }
}

/* Only the sections that name the last zones can be lost unnoticed. */
static void check_cuts(const char *path) {
  const file_bytes bytes = file_load(path);
  for (size_t size = 1; size < bytes.size - 80; size += 3) {
    file_save("cut", bytes.data, size);
    assert_refused("cut", "");
  }
  free(bytes.data);
}

static void a_file_cut_anywhere_is_refused(void **state) {
  (void)state;
  for_each_file(FIXTURES "fluent/box_*", 5, check_cuts);
}

static void real_files_are_read_or_named(void **state) {
  (void)state;
  static const struct {
    const char *path, *boundary;
    int64_t n_cells;
    double volume;
  } files[] = {{SHARED "petsc_testcase3D.cas", "slab", 96, 1.6e-6},
               {SHARED "petsc_square.cas", "wall_0", 150, 1},
               {SHARED "openfoam_elbow_fluent.msh", "velocity-inlet-5", 918, 1682.93},
               {SHARED "opensn_all_tets.vtu", NULL, 11512, 8}};
  if (access(SHARED, F_OK) != 0 || !strstr(fvdg_build_options(), "lzma=yes")) skip();
  for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
    fvdg_mesh *mesh = file_mesh(files[i].path);
    assert_int_equal(fvdg_mesh_cell_count(mesh), files[i].n_cells);
    assert_near(fvdg_mesh_volume(mesh), files[i].volume, 1e-6 * files[i].volume);
    assert_true(count_boundary_faces(mesh, files[i].boundary) > 0);
    fvdg_mesh_destroy(&mesh);
  }
  assert_boundary_answers_to(file_mesh(SHARED "petsc_square.cas"), "wall_0", "2");
  if (strstr(fvdg_build_options(), "exodus=no")) assert_refused(SHARED "opensn_brick.e", "Exodus II");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_encoding_gives_the_cells_faces_and_names),
                                     cmocka_unit_test(refined_cells_replace_their_parents),
                                     cmocka_unit_test(boundaries_answer_to_their_numbers_even_when_saved_or_remeshed),
                                     cmocka_unit_test(damage_is_refused_with_the_line_and_the_cause),
                                     cmocka_unit_test(a_file_cut_anywhere_is_refused),
                                     cmocka_unit_test(real_files_are_read_or_named)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
