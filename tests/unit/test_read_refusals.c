/* Files that are cut short, corrupt or hostile. */
#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void assert_refused(const char *path, fvdg_status status, const char *words) {
  fvdg_mesh *mesh = NULL;
  assert_fails(fvdg_mesh_read(context, path, &mesh), status, words);
  assert_non_null(strstr(fvdg_context_message(context), path));
  assert_null(mesh);
}

static void assert_text_refused(const char *text, const char *words) {
  file_save("bad", text, strlen(text));
  assert_refused("bad", FVDG_ERROR_FORMAT, words);
}

/* A fixture, what to replace in it, and words of the refusal. */
typedef struct damage {
  const char *fixture, *old, *replacement, *words;
} damage;

static void assert_damage_refused(const damage *damages, fvdg_status status) {
  for (const damage *d = damages; d->fixture; d++) {
    char path[4096];
    snprintf(path, sizeof path, FIXTURES "%s", d->fixture);
    file_edit(path, d->old, d->replacement, "bad");
    assert_refused("bad", status, d->words);
  }
}

static void what_is_no_mesh_file_is_named(void **state) {
  (void)state;
  fvdg_mesh *mesh = NULL;
  assert_fails(fvdg_mesh_read(NULL, "x", &mesh), FVDG_ERROR_ARGUMENT, "context");
  assert_fails(fvdg_mesh_read(context, NULL, &mesh), FVDG_ERROR_ARGUMENT, "path");
  assert_fails(fvdg_mesh_read(context, "x", NULL), FVDG_ERROR_ARGUMENT, "out");
  assert_refused("absent.msh", FVDG_ERROR_FILE, "No such file");
  assert_refused(FIXTURES, FVDG_ERROR_FILE, "a directory");
  mkfifo("pipe", 0600);
  assert_refused("pipe", FVDG_ERROR_FILE, "not a regular file");
  remove("pipe");
  assert_refused(FIXTURES "square.geo", FVDG_ERROR_FORMAT, "the start of a Gmsh");
  assert_text_refused(" \n", "empty");
  assert_text_refused("\x1F\x8B\x08", "unpack it");
  assert_text_refused("# notes\n", "# vtk DataFile");
  assert_text_refused("<html></html>", "<html>");
  assert_text_refused("$NOD\n", "format 1");
}

static void petsc_never_sees_a_gmsh_file(void **state) {
  (void)state;
  file_edit(FIXTURES "gmsh/square_22.msh", "", "junk\n", "junk.msh");
  assert_refused("junk.msh", FVDG_ERROR_FORMAT, "the start of a Gmsh");
  file_edit(FIXTURES "gmsh/square_22.msh", "", "junk\n", "junk.dat");
  assert_refused("junk.dat", FVDG_ERROR_FORMAT, "PETSc failed");
}

static void damaged_gmsh_files_name_the_line_and_the_cause(void **state) {
  (void)state;
  const char *old = "gmsh/square_22.msh", *new = "gmsh/square_41.msh";
  const damage damages[] = {
      {old, "2.2 0 8", "4 0 8", "line 2: this is Gmsh's format 4; save"},
      {old, "\"inlet\"", "\"inlet", "line 7: expected a name between double quotes"},
      {old, "1 2 \"inlet\"", "7 2 \"inlet\"", "line 7: a dimension is 7"},
      {old, "$Nodes\n15", "$Nodes\n99999999999", "cannot hold 99999999999 nodes"},
      {old, "$Nodes\n15", "$Nodes\n-1", "cannot hold -1 nodes"},
      {old, "$Nodes\n15", "$Nodes\n14", "expected $EndNodes, found \"15\""},
      {old, "$Nodes\n15", "$Nodes\n16", "expected a node's tag, found \"$EndNodes\""},
      {old, "2 0.5 0 0", "2 0,5 0 0", "line 14: expected a coordinate, found \"0,5\""},
      {old, "2 0.5 0 0", "2 nan 0 0", "line 14: expected a coordinate, found \"nan\""},
      {old, "2 0.5 0 0", "1 0.5 0 0", "line 14: node 1 is defined twice"},
      {old, "2 0.5 0 0", "99 0.5 0 0", "has node 2, which $Nodes does not define"},
      {old, "1 15 2", "1 777 2", "element type 777"},
      {old, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n", "", "expected $MeshFormat"},
      {old, "$Nodes", "$Comments\n$Nodes", "cut short where $EndComments should be"},
      {old, "$Nodes", "Nodes", "expected a section"},
      {new, "$EndElements", "$EndElements\n$Entities\n0 0 0 0\n$EndEntities", "must come before $Elements"},
      {"gmsh/square_binary_41.msh", "4.1 1 8", "4.1 1 3", "numbers of 3 bytes"},
      {"gmsh/square_binary_41.msh", "8\n\1", "8\n\2", "offset 24: the mark of the byte order is 2"},
      {"gmsh/square_binary_22.msh", "$Nodes\n15", "$Nodes\n16", "offset"},
      {NULL, NULL, NULL, NULL}};
  assert_damage_refused(damages, FVDG_ERROR_FORMAT);
  assert_text_refused("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n"
                      "$Elements\n1\n1 1 1 5 1 2\n$EndElements\n",
                      "Physical Surface");
}

static void damaged_legacy_files_name_the_line_and_the_cause(void **state) {
  (void)state;
  const char *flat = "written/flat_shapes.vtk";
  const damage damages[] = {{flat, "ASCII", "TEXT", "expected ASCII or BINARY"},
                            {flat, "UNSTRUCTURED_GRID", "STRUCTURED_POINTS", "line 4: expected UNSTRUCTURED_GRID"},
                            {flat, "POINTS 12", "POINTS 4000000000", "line 5: the "},
                            {flat, "double", "real", "line 5: expected a type"},
                            {flat, "CELLS 3 20", "POINTS 0 float", "second list of POINTS"},
                            {flat, "CELLS 3 20", "CELLS 3 21", "heading says 21"},
                            {flat, "4 0 1 4 5", "4 0 1 4 12", "line 9: cell 0 has point 12"},
                            {flat, "8 6 36", "8 6 99", "cell 2 is of type 99"},
                            {flat, "8 6 36", "5 6 36", "cell 0 lists 4 points, but type 5 has 3"},
                            {flat, "8 6 36", "12 6 36", "cell 0 lists 4 points where it needs 8"},
                            {flat, "8 6 36", "42 6 36", "cell 0"},
                            {flat, "3\n8 6 36", "2\n8 6", "3 cells but 2 cell types"},
                            {"vtk/square_51.vtk", "0 1 3 5", "0 3 1 5", "cell 1 has the offsets 3 and 1"},
                            {"vtk/square_51.vtk", "0 1 3 5", "1 1 3 5", "first offset"},
                            {NULL, NULL, NULL, NULL}};
  assert_damage_refused(damages, FVDG_ERROR_FORMAT);
}

static void damaged_xml_files_name_the_line_and_the_cause(void **state) {
  (void)state;
  const char *text = "written/numbered_faces.vtu", *raw = "vtk/square_raw.vtu";
  const damage damages[] = {
      {text, "type=\"UnstructuredGrid\"", "type=\"PolyData\"", "line 3: this is VTK's \"PolyData\""},
      {text, "LittleEndian", "Middle", "byte_order"},
      {text, "header_type=\"UInt64\"", "header_type=\"Int8\"", "header_type"},
      {text, "NumberOfPoints=\"6\"", "NumberOfPoints=\"six\"", "line 5: NumberOfPoints=\"six\" is not a count"},
      {text, "NumberOfPoints=\"6\"", "NumberOfPoints=\"6000000000\"", "line 7: array \"Points\" has 18 numbers"},
      {text, "Float64", "String", "type of array \"Points\""},
      {text, "ascii", "hex", "format of array \"Points\""},
      {text, "ascii", "appended\" offset=\"0", "beyond the appended data"},
      {text, "0 0 -1", "0 0 -1e999", "line 8: expected a coordinate"},
      {text, "</Points>", "</Point>", "line 10: the XML is corrupt"},
      {text, "\"types\"", "\"kinds\"", "array \"types\" has 0 numbers"},
      {text, "4 4 8", "4 4 4", "cell 2 is a polyhedron without faces"},
      {text, "-1 4 5 6", "0 4 5 7", "entry 7 of an array of 7"},
      {text, "<VTKFile", "<!DOCTYPE x [<!ENTITY a 'aaaa'>]><VTKFile", "DOCTYPE"},
      {raw, "\"raw\"", "\"hex\"", "not raw or base64"},
      {raw, "   _", "   x", "before the appended data"},
      {"vtk/square_inline.vtu", "aAEA", "aA*A", "a digit of base64"},
      {"vtk/compressed_lz4.vtu", "LZ4", "Other", "save the file with zlib"},
      {NULL, NULL, NULL, NULL}};
  assert_damage_refused(damages, FVDG_ERROR_FORMAT);
}

static void a_curved_surface_is_refused(void **state) {
  (void)state;
  const damage damages[] = {{"gmsh/square_22.msh", "2 0.5 0 0", "2 0.5 0 0.001", "curved or tilted"},
                            {NULL, NULL, NULL, NULL}};
  assert_damage_refused(damages, FVDG_ERROR_UNSUPPORTED);
}

static void a_bad_cell_is_refused_with_the_file_s_name(void **state) {
  (void)state;
  const damage damages[] = {{"written/flat_shapes.vtk", "4 0 1 4 5", "4 0 1 3 2", "cell 0"}, {NULL, NULL, NULL, NULL}};
  assert_damage_refused(damages, FVDG_ERROR_MESH);
}

/* A file of `n_pieces` whose points all have this appended data. */
static void save_appended(bool compressed, int n_pieces, const void *data, size_t size) {
  FILE *file = fopen("bad", "wb");
  assert_non_null(file);
  const uint16_t one = 1;
  fprintf(file, "<VTKFile type='UnstructuredGrid' header_type='UInt64' byte_order='%sEndian' %s><UnstructuredGrid>",
          *(const char *)&one ? "Little" : "Big", compressed ? "compressor='vtkZLibDataCompressor'" : "");
  for (int i = 0; i < n_pieces; i++)
    fprintf(file, "<Piece NumberOfPoints='100' NumberOfCells='0'><Points>"
                  "<DataArray type='Float64' format='appended' offset='0'/></Points></Piece>");
  fprintf(file, "</UnstructuredGrid><AppendedData encoding='raw'>_");
  fwrite(data, 1, size, file);
  fprintf(file, "</AppendedData></VTKFile>");
  assert_int_equal(fclose(file), 0);
}

static void sizes_that_the_file_cannot_back_are_refused(void **state) {
  (void)state;
  const uint64_t huge = (uint64_t)1 << 50;
  const struct {
    uint64_t table[5];
    const char *words;
  } claims[] = {
      {{huge, 8, 0, 8}, "size is corrupt"},  {{UINT64_MAX, 8, 0, 8}, "size is corrupt"},
      {{1, 8, 0, huge}, "size is corrupt"},  {{1, huge, 0, 8}, "from a compressed block of 8"},
      {{1, 8, huge, 8}, "compressed block"}, {{1, 8, 0, 8}, "compressed block of array \"Points\" is corrupt"}};
  for (size_t i = 0; i < sizeof claims / sizeof *claims; i++) {
    save_appended(true, 1, claims[i].table, sizeof claims[i].table);
    assert_refused("bad", FVDG_ERROR_FORMAT, claims[i].words);
  }
  uint64_t plain[301] = {huge};
  save_appended(false, 1, plain, sizeof plain);
  assert_refused("bad", FVDG_ERROR_FORMAT, "size is corrupt");
  plain[0] = 2399;
  save_appended(false, 1, plain, sizeof plain);
  assert_refused("bad", FVDG_ERROR_FORMAT, "2399 bytes");
  plain[0] = 2400;
  save_appended(false, 10, plain, sizeof plain);
  assert_refused("bad", FVDG_ERROR_FORMAT, "shares its data");
  plain[8] = UINT64_MAX;
  save_appended(false, 1, plain, sizeof plain);
  assert_refused("bad", FVDG_ERROR_FORMAT, "entry 7 of array \"Points\" is");
}

static void an_index_must_list_distinct_pieces_that_exist(void **state) {
  (void)state;
  const char *index = FIXTURES "vtk/square_ghosts.pvtu";
  file_edit(FIXTURES "vtk/square_ghosts_0.vtu", "", "", "square_ghosts_0.vtu");
  file_edit(index, "square_ghosts_1", "absent", "bad.pvtu");
  assert_refused("bad.pvtu", FVDG_ERROR_FILE, "cannot read \"absent.vtu\"");
  file_edit(index, "square_ghosts_1", "./square_ghosts_0", "bad.pvtu");
  assert_refused("bad.pvtu", FVDG_ERROR_FORMAT, "listed twice");
  file_edit(index, "square_ghosts_1.vtu", "bad.pvtu", "bad.pvtu");
  assert_refused("bad.pvtu", FVDG_ERROR_FORMAT, "itself a PVTU file");
}

/* A legacy file has no mark of its end, so only a cut before its last cell shows. */
static size_t essential_size(const char *path, file_bytes bytes) {
  if (!strstr(path, ".vtk")) return bytes.size - 2;
  size_t at = 0;
  while (at < bytes.size && strncmp(bytes.data + at, "CELL_DATA", 9) != 0) at++;
  return at > 8 ? at - 8 : 0;
}

static void check_cuts(const char *path) {
  const file_bytes bytes = file_load(path);
  for (size_t size = 0; size < essential_size(path, bytes); size += 1 + bytes.size / 150) {
    file_save("cut", bytes.data, size);
    assert_refused("cut", FVDG_ERROR_FORMAT, "");
    const char *message = fvdg_context_message(context);
    if (!strstr(message, ", line ") && !strstr(message, ", offset ")) fail_msg("%s: no place in: %s", path, message);
  }
  free(bytes.data);
}

static void a_file_cut_anywhere_is_refused_with_the_place(void **state) {
  (void)state;
  for_each_file(FIXTURES "gmsh/*", 25, check_cuts);
  for_each_file(FIXTURES "vtk/*", 25, check_cuts);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(what_is_no_mesh_file_is_named),
                                     cmocka_unit_test(petsc_never_sees_a_gmsh_file),
                                     cmocka_unit_test(damaged_gmsh_files_name_the_line_and_the_cause),
                                     cmocka_unit_test(damaged_legacy_files_name_the_line_and_the_cause),
                                     cmocka_unit_test(damaged_xml_files_name_the_line_and_the_cause),
                                     cmocka_unit_test(a_curved_surface_is_refused),
                                     cmocka_unit_test(a_bad_cell_is_refused_with_the_file_s_name),
                                     cmocka_unit_test(sizes_that_the_file_cannot_back_are_refused),
                                     cmocka_unit_test(an_index_must_list_distinct_pieces_that_exist),
                                     cmocka_unit_test(a_file_cut_anywhere_is_refused_with_the_place)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
