/* Files that are sound, in the ways that programs and people save them. tests/fixtures/README.md describes them. */
#include "support/files.h"
#include "support/model.h"

#include <locale.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SHARED FVDG_SOURCE_DIR "/../shared/meshes/"

static fvdg_mesh *mesh_of_text(const char *text) {
  file_save("text", text, strlen(text));
  return file_mesh("text");
}

static void assert_size(fvdg_mesh *mesh, int dim, int64_t n_cells, double volume) {
  assert_int_equal(fvdg_mesh_dimension(mesh), dim);
  assert_int_equal(fvdg_mesh_cell_count(mesh), n_cells);
  assert_near(fvdg_mesh_volume(mesh), volume, 1e-12 * volume);
  fvdg_mesh_destroy(&mesh);
}

/* Left of x = 0.5 are triangles of area 1/16, and right of it rectangles of 1/8. */
static void check_square_cells(const fvdg_mesh *mesh, bool named) {
  double volumes[12], centroids[24];
  int64_t regions[12];
  assert_ok(fvdg_mesh_cells(mesh, volumes, centroids, NULL, regions));
  for (int i = 0; i < 12; i++) {
    const bool left = centroids[2 * i] < 0.5;
    assert_near(volumes[i], left ? 0.0625 : 0.125, 1e-9);
    if (named) assert_string_equal(fvdg_mesh_region_name(mesh, regions[i]), left ? "coarse sand" : "21");
  }
}

static void check_square(const char *path) {
  if (strstr(path, "ghosts_")) return;
  const bool named = strstr(path, ".msh") && !strstr(path, "untagged");
  fvdg_mesh *mesh = file_mesh(path);
  if (fvdg_mesh_cell_count(mesh) != 12 || fvdg_mesh_face_count(mesh) != 26) fail_msg("%s is not the square", path);
  check_square_cells(mesh, named);
  const bool marked = fvdg_mesh_field_layout(mesh, "CellEntityIds_faces", NULL, NULL) == FVDG_OK;
  assert_int_equal(fvdg_mesh_boundary_count(mesh), named || marked ? 3 : 0);
  assert_int_equal(fvdg_mesh_region_count(mesh), named ? 2 : 0);
  assert_int_equal(count_boundary_faces(mesh, NULL), named || marked ? 0 : 12);
  if (named) {
    assert_string_equal(fvdg_mesh_boundary_name(mesh, 0), "inlet");
    assert_int_equal(count_boundary_faces(mesh, "inlet"), 2);
    assert_int_equal(count_boundary_faces(mesh, "top & <bottom>"), 8);
    assert_int_equal(count_boundary_faces(mesh, "17"), 2);
  }
  assert_size(mesh, 2, 12, 1);
}

static void every_gmsh_habit_gives_the_same_square(void **state) {
  (void)state;
  for_each_file(FIXTURES "gmsh/square*", 24, check_square);
}

static void every_vtk_encoding_gives_the_same_square(void **state) {
  (void)state;
  for_each_file(FIXTURES "vtk/square*", 24, check_square);
}

/* The box 3 x 1 x 1 has a surface of 14 only if all its cells meet. */
static void check_block(const char *path) {
  enum { ROOM = 100 };
  int64_t cells[2 * ROOM];
  double areas[ROOM], surface = 0;
  fvdg_mesh *mesh = file_mesh(path);
  assert_in_range(fvdg_mesh_face_count(mesh), 1, ROOM);
  assert_ok(fvdg_mesh_faces(mesh, cells, areas, NULL, NULL, NULL));
  for (int64_t f = 0; f < fvdg_mesh_face_count(mesh); f++) surface += cells[2 * f + 1] < 0 ? areas[f] : 0;
  assert_near(surface, 14, 1e-12);
  if (strstr(path, ".msh")) {
    assert_int_equal(count_boundary_faces(mesh, "floor"), 5);
    assert_int_equal(fvdg_mesh_region_count(mesh), 2);
  }
  assert_size(mesh, 3, 25, 3);
}

static void solids_of_every_shape_fill_the_block(void **state) {
  (void)state;
  for_each_file(FIXTURES "*/block*", 11, check_block);
}

static void rare_cell_types_have_their_volumes(void **state) {
  (void)state;
  assert_size(file_mesh(FIXTURES "written/flat_shapes.vtk"), 2, 4, 3);
  assert_size(file_mesh(FIXTURES "written/solid_shapes.vtk"), 3, 3, 1 + 1.5 + 2);
}

static void polyhedra_may_list_shared_faces_by_number(void **state) {
  (void)state;
  fvdg_mesh *mesh = file_mesh(FIXTURES "written/numbered_faces.vtu");
  assert_int_equal(fvdg_mesh_face_count(mesh), 10);
  assert_size(mesh, 3, 3, 0.5);
}

static void hanging_nodes_and_zero_length_edges_are_mended(void **state) {
  (void)state;
  fvdg_mesh *mesh = mesh_of_text("# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS 9 float\n"
                                 "0 0 0  1 0 0  2 0 0  2 .5 0  2 1 0  1 1 0  0 1 0  1 .5 0  0 1 0\n"
                                 "POLYGONS 3 17\n6 0 1 7 5 6 8\n4 1 2 3 7\n4 5 4 3 7\n");
  assert_int_equal(count_boundary_faces(mesh, NULL), 7);
  assert_int_equal(fvdg_mesh_face_count(mesh), 10);
  assert_size(mesh, 2, 3, 2);
}

static void xml_may_have_comments_and_points_of_two_components(void **state) {
  (void)state;
  assert_size(mesh_of_text("<!-- a triangle --><VTKFile type='UnstructuredGrid'><UnstructuredGrid>"
                           "<Piece NumberOfPoints='3' NumberOfCells='1'><Points>"
                           "<DataArray type='Float32' NumberOfComponents='2'>0 0 <!-- 9 9 --> 2 0 0 3</DataArray>"
                           "</Points><Cells><DataArray type='Int8' Name='connectivity'>0 1 2.0</DataArray>"
                           "<DataArray type='Int8' Name='offsets'>3</DataArray>"
                           "<DataArray type='Int8' Name='types'>5</DataArray></Cells></Piece>"
                           "</UnstructuredGrid></VTKFile>"),
              2, 1, 3);
}

static void content_decides_and_not_the_extension(void **state) {
  (void)state;
  file_edit(FIXTURES "gmsh/square_41.msh", "", "", "gmsh.vtu");
  file_edit(FIXTURES "vtk/square_raw.vtu", "", "", "xml.h5");
  assert_size(file_mesh("gmsh.vtu"), 2, 12, 1);
  assert_size(file_mesh("xml.h5"), 2, 12, 1);
}

/* Copies a text with `start` before it and `line_end` for each of its own; in UTF-16 if `wide`. */
static void save_variant(file_bytes text, const char *start, const char *line_end, bool wide) {
  remove("variant");
  FILE *file = fopen("variant", "wb");
  assert_non_null(file);
  fputs(start, file);
  for (size_t i = 0; i < text.size; i++) {
    const char one[] = {(char)(text.data[i] == '\r' ? '\0' : text.data[i]), '\0'};
    for (const char *c = text.data[i] == '\n' ? line_end : one; *c != '\0'; c++) {
      if (wide && start[0] == '\xFE') fputc(0, file);
      fputc(*c, file);
      if (wide && start[0] == '\xFF') fputc(0, file);
    }
  }
  assert_int_equal(fclose(file), 0);
}

static void assert_same_fields(const fvdg_mesh *a, const fvdg_mesh *b) {
  assert_int_equal(fvdg_mesh_field_count(a), fvdg_mesh_field_count(b));
  for (int64_t i = 0; i < fvdg_mesh_field_count(a); i++) {
    const char *name = fvdg_mesh_field_name(a, i);
    int components = 0;
    assert_ok(fvdg_mesh_field_layout(a, name, NULL, &components));
    const size_t room = (size_t)(components * (fvdg_mesh_vertex_count(a) + fvdg_mesh_face_count(a)));
    double *values = new_doubles(2 * (int64_t)room);
    assert_ok(fvdg_mesh_field_values(a, name, values));
    assert_ok(fvdg_mesh_field_values(b, name, values + room));
    assert_memory_equal(values, values + room, room * sizeof *values);
    free(values);
  }
}

static void check_variants(const char *path) {
  static const struct {
    const char *start, *line_end;
    bool wide;
  } variants[] = {{"\xEF\xBB\xBF", "\n", false}, {"", "\r\n", false},     {"", "\r", false},
                  {"", " \t \n", false},         {"\n\n", "\n\n", false}, {"\xEF\xBB\xBF \r\n", " \r\n \r\n  ", false},
                  {"\xFF\xFE", "\r\n", true},    {"\xFE\xFF", "\n", true}};
  if (strstr(path, ".pvtu") || strstr(path, "parts_")) return;
  const file_bytes bytes = file_load(path);
  fvdg_mesh *plain = file_mesh(path);
  const bool is_text = strlen(bytes.data) == bytes.size;
  for (size_t i = 0; i < (is_text ? sizeof variants / sizeof *variants : 1); i++) {
    if (variants[i].wide && strchr(bytes.data, '\xC3')) continue; /* only ASCII can be widened bytewise */
    if (is_text)
      save_variant(bytes, variants[i].start, variants[i].line_end, variants[i].wide);
    else
      file_edit(path, "", variants[i].start, "variant");
    fvdg_mesh *mesh = file_mesh("variant");
    assert_same_mesh(mesh, plain);
    assert_same_fields(mesh, plain);
    fvdg_mesh_destroy(&mesh);
  }
  fvdg_mesh_destroy(&plain);
  free(bytes.data);
}

static void marks_line_ends_and_blanks_make_no_difference(void **state) {
  (void)state;
  for_each_file(FIXTURES "*/*.[mv][st][hku]", 60, check_variants);
}

static void names_in_utf16_become_utf8(void **state) {
  (void)state;
  file_edit(FIXTURES "gmsh/square_22.msh", "inlet", "@@@", "marked");
  file_bytes bytes = file_load("marked");
  const size_t at = 2 + 2 * (size_t)(strchr(bytes.data, '@') - bytes.data);
  save_variant(bytes, "\xFF\xFE", "\n", true);
  free(bytes.data);
  bytes = file_load("variant");
  const unsigned char units[] = {0xE9, 0x00, 0x3C, 0xD8, 0x0A, 0xDF}; /* U+E9, U+1F30A */
  memcpy(bytes.data + at, units, sizeof units);
  file_save("variant", bytes.data, bytes.size);
  fvdg_mesh *mesh = file_mesh("variant");
  assert_string_equal(fvdg_mesh_boundary_name(mesh, 0), "\xC3\xA9\xF0\x9F\x8C\x8A");
  fvdg_mesh_destroy(&mesh);
  free(bytes.data);
}

static void check_with_decimal_comma(const char *path) {
  if (strstr(path, "parts_")) return;
  fvdg_mesh *plain = file_mesh(path);
  use_decimal_comma(true);
  fvdg_mesh *mesh = file_mesh(path);
  assert_string_equal(localeconv()->decimal_point, ",");
  for (int64_t i = 0; i < fvdg_mesh_field_count(mesh); i++)
    assert_ok(fvdg_mesh_field_values(mesh, fvdg_mesh_field_name(mesh, i), NULL));
  use_decimal_comma(false);
  assert_same_fields(mesh, plain);
  assert_same_mesh(mesh, plain);
  fvdg_mesh_destroy(&mesh);
  fvdg_mesh_destroy(&plain);
}

static void a_decimal_comma_locale_makes_no_difference(void **state) {
  (void)state;
  for_each_file(FIXTURES "*/*.[mv][st][hku]", 60, check_with_decimal_comma);
}

/* Checks entries such as '2 "bottom" x49', '1 x24' and 'no physical tag x36'. */
static void check_listed_boundaries(const fvdg_mesh *mesh, char *list) {
  char *rest = NULL;
  for (char *entry = strtok_r(list, ";", &rest); entry && strcmp(entry, "none") != 0;
       entry = strtok_r(NULL, ";", &rest)) {
    char *count = strrchr(entry, 'x'), *quote = strchr(entry, '"');
    count[quote ? -2 : -1] = '\0';
    const char *name = quote ? quote + 1 : entry + strspn(entry, " ");
    assert_int_equal(count_boundary_faces(mesh, strstr(name, "no physical") ? NULL : name),
                     strtol(count + 1, NULL, 10));
  }
}

static void check_listed_mesh(char *row) {
  enum { FILE_NAME = 0, DIMENSION = 5, CELLS, VOLUME, BOUNDARIES, REMARKS, N_COLUMNS };
  char *columns[N_COLUMNS], path[4096];
  for (int i = 0; i < N_COLUMNS; i++) columns[i] = strsep(&row, "\t");
  snprintf(path, sizeof path, SHARED "%s", columns[FILE_NAME]);
  fvdg_mesh *mesh = file_mesh(path);
  const double volume = strtod(columns[VOLUME], NULL);
  assert_int_equal(fvdg_mesh_dimension(mesh), strtol(columns[DIMENSION], NULL, 10));
  assert_int_equal(fvdg_mesh_cell_count(mesh), strtol(columns[CELLS], NULL, 10));
  /* Where faces are warped, the volume depends on how they are split. */
  assert_near(fvdg_mesh_volume(mesh), volume, (strstr(columns[REMARKS], "non-planar") ? 1e-5 : 1e-11) * volume);
  check_listed_boundaries(mesh, columns[BOUNDARIES]);
  fvdg_mesh_destroy(&mesh);
  check_variants(path);
  check_with_decimal_comma(path);
}

static void other_projects_files_have_their_listed_cells_and_volumes(void **state) {
  (void)state;
  if (access(SHARED "INDEX.tsv", R_OK) != 0) {
    print_message("skipped: there is no ../shared/meshes\n");
    skip();
  }
  const file_bytes index = file_load(SHARED "INDEX.tsv");
  char *rest = NULL;
  int n_rows = 0;
  strtok_r(index.data, "\n", &rest);
  for (char *row = NULL; (row = strtok_r(NULL, "\n", &rest)); n_rows++) check_listed_mesh(row);
  assert_true(n_rows > 0);
  free(index.data);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_gmsh_habit_gives_the_same_square),
                                     cmocka_unit_test(every_vtk_encoding_gives_the_same_square),
                                     cmocka_unit_test(solids_of_every_shape_fill_the_block),
                                     cmocka_unit_test(rare_cell_types_have_their_volumes),
                                     cmocka_unit_test(polyhedra_may_list_shared_faces_by_number),
                                     cmocka_unit_test(hanging_nodes_and_zero_length_edges_are_mended),
                                     cmocka_unit_test(xml_may_have_comments_and_points_of_two_components),
                                     cmocka_unit_test(content_decides_and_not_the_extension),
                                     cmocka_unit_test(marks_line_ends_and_blanks_make_no_difference),
                                     cmocka_unit_test(names_in_utf16_become_utf8),
                                     cmocka_unit_test(a_decimal_comma_locale_makes_no_difference),
                                     cmocka_unit_test(other_projects_files_have_their_listed_cells_and_volumes)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
