/* VTK files whose cells are not all meant, whose compressor is optional, or that would take far more memory than they
   declare. */
#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#include <zlib.h>

static void optional_compressors_are_read_or_named(void **state) {
  (void)state;
  static const char *const files[][3] = {
      {FIXTURES "vtk/compressed_lz4.vtu", "lz4=yes", "LZ4 is not supported in this"},
      {FIXTURES "vtk/compressed_lzma.vtu", "lzma=yes", "LZMA is not supported in this"}};
  fvdg_mesh *expected = file_mesh(FIXTURES "vtk/square_raw.vtu"), *mesh = NULL;
  for (int i = 0; i < 2; i++) {
    if (strstr(fvdg_build_options(), files[i][1]))
      assert_same_mesh(mesh = file_mesh(files[i][0]), expected);
    else
      assert_fails(fvdg_mesh_read(context, files[i][0], &mesh), FVDG_ERROR_FORMAT, files[i][2]);
    fvdg_mesh_destroy(&mesh);
  }
  fvdg_mesh_destroy(&expected);
}

#define POINTS "0 0 0 1 0 0 2 0 0 3 0 0 4 0 0 0 1 0 1 1 0 2 1 0 3 1 0 4 1 0"

/* Of four squares in a row, the first is another piece's, the third is only marked as exterior, and the last is hidden.
 */
static void ghost_and_hidden_cells_are_left_out(void **state) {
  (void)state;
  static const char *const texts[] = {
      "# vtk DataFile Version 4.2\nrow\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 10 float\n" POINTS "\nCELLS 4 20\n"
      "4 0 1 6 5 4 1 2 7 6 4 2 3 8 7 4 3 4 9 8\nCELL_TYPES 4\n9 9 9 9\nCELL_DATA 4\nFIELD data 2\np 1 4 float\n10 11 "
      "12 13\n"
      "vtkGhostType 1 4 unsigned_char\n1 0 16 32\n",
      "<VTKFile type='UnstructuredGrid'><UnstructuredGrid><Piece NumberOfPoints='10' NumberOfCells='4'><Points>"
      "<DataArray type='Float32' NumberOfComponents='3'>" POINTS "</DataArray></Points><Cells>"
      "<DataArray type='Int32' Name='connectivity'>0 1 6 5 1 2 7 6 2 3 8 7 3 4 9 8</DataArray>"
      "<DataArray type='Int32' Name='offsets'>4 8 12 16</DataArray><DataArray type='UInt8' Name='types'>9 9 9 "
      "9</DataArray>"
      "</Cells><CellData><DataArray type='Float32' Name='p'>10 11 12 13</DataArray>"
      "<DataArray type='UInt8' Name='vtkGhostType'>1 0 16 "
      "32</DataArray></CellData></Piece></UnstructuredGrid></VTKFile>"};
  for (int i = 0; i < 2; i++) {
    double p[2], centroids[4];
    file_save("row", texts[i], strlen(texts[i]));
    fvdg_mesh *mesh = file_mesh("row");
    assert_int_equal(fvdg_mesh_cell_count(mesh), 2);
    assert_int_equal(fvdg_mesh_field_count(mesh), 1);
    assert_ok(fvdg_mesh_cells(mesh, NULL, centroids, NULL, NULL));
    assert_ok(fvdg_mesh_field_values(mesh, "p", p));
    for (int cell = 0; cell < 2; cell++) {
      assert_near(centroids[2 * cell], 1.5 + cell, 1e-14);
      assert_near(p[cell], 11 + cell, 0);
    }
    fvdg_mesh_destroy(&mesh);
  }
}

/* Reads a file with room for only 40 MB more, where the system tells how much is in use. */
static void assert_refused_in_little_memory(const char *path, const char *words) {
  struct rlimit before, capped;
  char pages[64] = "";
  fvdg_mesh *mesh = NULL;
  FILE *status = fopen("/proc/self/statm", "r");
  assert_int_equal(getrlimit(RLIMIT_AS, &before), 0);
  capped = before;
  if (status && fgets(pages, sizeof pages, status))
    capped.rlim_cur = strtoul(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) + (40 << 20);
  if (status) assert_int_equal(fclose(status), 0);
  assert_int_equal(setrlimit(RLIMIT_AS, &capped), 0);
  const fvdg_status outcome = fvdg_mesh_read(context, path, &mesh);
  assert_int_equal(setrlimit(RLIMIT_AS, &before), 0);
  assert_fails(outcome, FVDG_ERROR_FORMAT, words);
  assert_non_null(strstr(fvdg_context_message(context), path));
}

/* A square and a spare point, of which one array is instead 800 MB of zeros. */
static void save_bomb(int which, const char *n_cells) {
  enum { BLOCK = 1 << 20, N_BLOCKS = 800 };
  static const char *const arrays[][2] = {
      {"<Points><DataArray NumberOfComponents='3'", "0 0 0 1 0 0 1 1 0 0 1 0 2 2 0"},
      {"</Points><Cells><DataArray Name='connectivity'", "0 1 2 3"},
      {"<DataArray Name='offsets'", "4"},
      {"<DataArray Name='types'", "9"}};
  static Bytef zeros[BLOCK], packed[BLOCK];
  uLongf size = sizeof packed;
  assert_int_equal(compress(packed, &size, zeros, sizeof zeros), Z_OK);
  FILE *file = fopen("bomb.vtu", "wb");
  assert_non_null(file);
  fprintf(file,
          "<VTKFile type='UnstructuredGrid' compressor='vtkZLibDataCompressor' byte_order='%sEndian'>"
          "<UnstructuredGrid><Piece NumberOfPoints='5' NumberOfCells='%s'>",
          *(char *)&(int){1} ? "Little" : "Big", n_cells);
  for (int i = 0; i < 4; i++)
    fprintf(file, "%s type='Int32' format='%s' offset='0'>%s</DataArray>", arrays[i][0],
            i == which ? "appended" : "ascii", i == which ? "" : arrays[i][1]);
  fputs("</Cells></Piece></UnstructuredGrid><AppendedData encoding='raw'>_", file);
  fwrite((uint32_t[]){N_BLOCKS, BLOCK, 0}, sizeof(uint32_t), 3, file);
  for (int i = 0; i < N_BLOCKS; i++) fwrite(&(uint32_t){(uint32_t)size}, sizeof(uint32_t), 1, file);
  for (int i = 0; i < N_BLOCKS; i++) fwrite(packed, 1, size, file);
  fputs("</AppendedData></VTKFile>", file);
  assert_int_equal(fclose(file), 0);
}

static void arrays_far_longer_than_the_piece_are_not_unpacked(void **state) {
  (void)state;
  for (int which = 0; which < 4; which++) {
    save_bomb(which, "1");
    assert_refused_in_little_memory("bomb.vtu", "has more than the");
  }
  save_bomb(2, "209715200");
  assert_refused_in_little_memory("bomb.vtu", "has more than the");
}

static void deep_nesting_is_refused(void **state) {
  (void)state;
  FILE *file = fopen("deep.vtu", "w");
  assert_non_null(file);
  fputs("<VTKFile type='UnstructuredGrid'>", file);
  for (int i = 0; i < 3000000; i++) fputs("<a>", file);
  assert_int_equal(fclose(file), 0);
  assert_refused_in_little_memory("deep.vtu", "nested more than 64 deep");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(optional_compressors_are_read_or_named), cmocka_unit_test(ghost_and_hidden_cells_are_left_out),
      cmocka_unit_test(arrays_far_longer_than_the_piece_are_not_unpacked), cmocka_unit_test(deep_nesting_is_refused)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
