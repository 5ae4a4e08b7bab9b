/* Meshes that fvdg writes read back whole, and a write that fails does no harm. */
#include "core/compat.h"
#include "support/files.h"
#include "support/grids.h"
#include "support/model.h"

#include <fvdg/petsc.h>
#include <glob.h>
#include <petscdmplex.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

SCALAR_FIELD(lower_2, 2, 0.4 - y)
SCALAR_FIELD(lower_3, 3, 0.4 - y)
SCALAR_FIELD(nowhere, 2, -1)

static bool is_root(void) { return fvdg_context_rank(context) == 0; }

static fvdg_mesh *with_awkward_names(fvdg_mesh *mesh) {
  const fvdg_field_fn lower = fvdg_mesh_dimension(mesh) == 2 ? lower_2 : lower_3;
  assert_ok(fvdg_mesh_tag_boundary(mesh, " <a b=\"c\">&amp;' 100%41 ", lower, NULL));
  assert_ok(fvdg_mesh_tag_region(mesh, "tab\t\r\n\1 Latin-1 \xE9 UTF-8 \xC3\xA9 surrogate \xED\xA0\x80", lower, NULL));
  assert_ok(fvdg_mesh_tag_region(mesh, "empty", nowhere, NULL));
  return mesh;
}

/* Takes over the mesh. */
static void assert_reads_back(fvdg_mesh *mesh) {
  const char *const paths[] = {"mesh.vtu", "mesh & <pieces> 5%41.pvtu"};
  for (int i = 0; i < 2; i++) {
    assert_ok(fvdg_mesh_write(mesh, paths[i]));
    fvdg_mesh *again = file_mesh(paths[i]);
    assert_same_mesh(again, mesh);
    fvdg_mesh_destroy(&again);
  }
  fvdg_mesh_destroy(&mesh);
}

static void voronoi_meshes_read_back_bit_for_bit(void **state) {
  (void)state;
  assert_reads_back(with_awkward_names(voronoi_cube(context, 2, NULL, 1, 200)));
  assert_reads_back(with_awkward_names(voronoi_cube(context, 3, NULL, 1, 60)));
  assert_reads_back(voronoi_cube(context, 2, (double[]){5e5, 5e6}, 1, 50));
  assert_reads_back(voronoi_cube(context, 3, NULL, 1e-9, 20));
}

/* Four or eight cells meet in each vertex, and nearly do once the sites are moved a little. */
static void meshes_of_sites_on_a_lattice_read_back_bit_for_bit(void **state) {
  (void)state;
  enum { N = 64 };
  const double nudges[] = {0, 1e-15, 1e-13, 1e-11, 1e-9, 1e-7};
  uint64_t seed = 1;
  for (int k = 0; k < 12; k++) {
    const int dim = 2 + k % 2, bits = 6 / dim;
    double sites[3 * N];
    for (int i = 0; i < dim * N; i++)
      sites[i] =
          ((i / dim >> bits * (i % dim)) % (1 << bits) + 0.5) / (1 << bits) + nudges[k / 2] * random_uniform(&seed);
    fvdg_domain *domain = NULL;
    fvdg_mesher *mesher = NULL;
    fvdg_mesh *mesh = NULL;
    assert_ok(fvdg_domain_create_box(context, dim, (double[]){0, 0, 0}, (double[]){1, 1, 1}, &domain));
    assert_ok(fvdg_mesher_create(domain, &mesher));
    assert_ok(fvdg_mesher_tessellate(mesher, N, sites, &mesh));
    assert_reads_back(mesh);
    fvdg_mesher_destroy(&mesher);
    fvdg_domain_destroy(&domain);
  }
}

static void meshes_from_files_read_back_bit_for_bit(void **state) {
  (void)state;
  assert_reads_back(file_mesh(FIXTURES "gmsh/square_sparse_41.msh"));
  assert_reads_back(file_mesh(FIXTURES "gmsh/block_order2_22.msh"));
  assert_reads_back(file_mesh(FIXTURES "vtk/square_ghosts.pvtu"));
}

static void ranks_without_cells_write_empty_pieces(void **state) {
  (void)state;
  assert_reads_back(grid_unit(context, GRID_QUADS, 1));
  assert_reads_back(grid_unit(context, GRID_HEXAHEDRA, 1));
}

static void arrays_of_many_blocks_read_back(void **state) {
  (void)state;
  assert_reads_back(grid_unit(context, GRID_QUADS, 128)); /* some arrays end exactly at the end of a block */
}

static void the_sides_of_a_named_slit_stay_apart(void **state) {
  (void)state;
  fvdg_mesh *mesh = file_mesh(FIXTURES "written/slit.msh");
  assert_int_equal(fvdg_mesh_face_count(mesh), 8);
  assert_reads_back(mesh);
}

/* Rank r gives the unit square at x = r. Ids are sparse, and those of cells fall with the rank. */
static void a_host_s_distributed_cells_read_back_in_order_of_id(void **state) {
  (void)state;
  const int64_t rank = fvdg_context_rank(context), n = fvdg_context_rank_count(context), id = (n - rank) << 40;
  const double x = (double)rank, xy[] = {x, 0, x + 1, 0, x + 1, 1, x, 1};
  const int64_t vertex_ids[] = {10 * rank, 10 * rank + 10, 10 * rank + 13, 10 * rank + 3};
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_mesh_create_distributed(context, 2, 4, xy, vertex_ids, 1, &id, (int64_t[]){0, 4}, NULL,
                                         (int64_t[]){0, 1, 2, 3}, NULL, &mesh));
  for (int i = 0; i < 2; i++) {
    const char *path = i == 0 ? "host.vtu" : "host.pvtu";
    double centroids[2 * 64];
    assert_ok(fvdg_mesh_write(mesh, path));
    fvdg_mesh *again = file_mesh(path);
    assert_int_equal(fvdg_mesh_face_count(again), 3 * n + 1);
    assert_ok(fvdg_mesh_cells(again, NULL, centroids, NULL, NULL));
    for (int64_t cell = 0; cell < n; cell++) assert_near(centroids[2 * cell], (double)(n - cell) - 0.5, 1e-14);
    fvdg_mesh_destroy(&again);
  }
  fvdg_mesh_destroy(&mesh);
}

static void assert_same_file(const char *a, const char *b) {
  const file_bytes first = file_load(a), second = file_load(b);
  assert_int_equal(first.size, second.size);
  assert_memory_equal(first.data, second.data, first.size);
  free(first.data);
  free(second.data);
}

static void the_file_is_the_same_from_any_number_of_ranks(void **state) {
  (void)state;
  fvdg_mesh *mesh = file_mesh(FIXTURES "gmsh/block_41.msh");
  assert_ok(fvdg_mesh_write(mesh, "together.vtu"));
  assert_ok(fvdg_mesh_write(mesh, "pieces.pvtu"));
  fvdg_mesh_destroy(&mesh);
  if (!is_root()) return;
  fvdg_context *alone = NULL;
  assert_ok(fvdg_context_create_on(MPI_COMM_SELF, &alone));
  const char *const sources[] = {FIXTURES "gmsh/block_41.msh", "together.vtu", "pieces.pvtu"};
  for (int i = 0; i < 3; i++) {
    assert_ok(fvdg_mesh_read(alone, sources[i], &mesh));
    assert_ok(fvdg_mesh_write(mesh, "alone.vtu"));
    assert_same_file("alone.vtu", "together.vtu");
    fvdg_mesh_destroy(&mesh);
  }
  fvdg_context_destroy(&alone);
}

static void every_rank_gets_a_refusal(void **state) {
  (void)state;
  fvdg_mesh *mesh = NULL;
  assert_fails(fvdg_mesh_read(context, "absent.msh", &mesh), FVDG_ERROR_FILE, "absent.msh");
  assert_fails(fvdg_mesh_read(context, FIXTURES "square.geo", &mesh), FVDG_ERROR_FORMAT, "the start of a Gmsh");
  if (is_root()) file_save("junk.dat", "junk\n", 5);
  assert_fails(fvdg_mesh_read(context, "junk.dat", &mesh), FVDG_ERROR_FORMAT, "junk.dat");

  mesh = grid_unit(context, GRID_QUADS, 3);
  assert_fails(fvdg_mesh_write(NULL, "mesh.vtu"), FVDG_ERROR_ARGUMENT, "mesh");
  assert_fails(fvdg_mesh_write(mesh, is_root() ? NULL : "mesh.vtu"), FVDG_ERROR_ARGUMENT, "path");
  if (fvdg_context_rank_count(context) > 1)
    assert_fails(fvdg_mesh_write(mesh, is_root() ? "a.vtu" : "a.pvtu"), FVDG_ERROR_ARGUMENT, "different paths");
  assert_fails(fvdg_mesh_write(mesh, ""), FVDG_ERROR_FILE, "empty");
  assert_fails(fvdg_mesh_write(mesh, "mesh.msh"), FVDG_ERROR_ARGUMENT, "\".vtu\"");
  assert_fails(fvdg_mesh_write(mesh, "\xE9.pvtu"), FVDG_ERROR_ARGUMENT, "UTF-8");
  assert_fails(fvdg_mesh_write(mesh, "absent/mesh.vtu"), FVDG_ERROR_FILE, "absent/mesh.vtu");
  assert_fails(fvdg_mesh_write(mesh, "absent/mesh.pvtu"), FVDG_ERROR_FILE, "absent/mesh.pvtu");
  mkdir("folder.vtu", 0700);
  mkfifo("pipe.vtu", 0600);
  assert_fails(fvdg_mesh_write(mesh, "folder.vtu"), FVDG_ERROR_FILE, "a directory");
  assert_fails(fvdg_mesh_write(mesh, "pipe.vtu"), FVDG_ERROR_FILE, "not a regular file");
  assert_reads_back(mesh);
}

/* The limit on a file's size stands in for a full disk, on one rank only. */
static void assert_old_file_survives(const char *path, int failing_rank) {
  fvdg_mesh *old = grid_unit(context, GRID_QUADS, 3), *new = grid_unit(context, GRID_TRIANGLES, 20);
  assert_ok(fvdg_mesh_write(old, path));
  struct rlimit before;
  getrlimit(RLIMIT_FSIZE, &before);
  signal(SIGXFSZ, SIG_IGN);
  if (fvdg_context_rank(context) == failing_rank) setrlimit(RLIMIT_FSIZE, &(struct rlimit){2000, before.rlim_max});
  const fvdg_status status = fvdg_mesh_write(new, path);
  setrlimit(RLIMIT_FSIZE, &before);
  assert_fails(status, FVDG_ERROR_FILE, "too large");

  fvdg_mesh *again = file_mesh(path);
  assert_same_mesh(again, old);
  glob_t temporaries;
  assert_int_equal(glob(".fvdg-*", 0, NULL, &temporaries), GLOB_NOMATCH);
  fvdg_mesh_destroy(&again);
  fvdg_mesh_destroy(&new);
  fvdg_mesh_destroy(&old);
}

static void a_failed_write_leaves_the_old_file_and_nothing_else(void **state) {
  (void)state;
  assert_old_file_survives("old.vtu", 0);
  assert_old_file_survives("old.pvtu", fvdg_context_rank_count(context) - 1);
}

static void a_link_and_a_mode_outlast_the_write(void **state) {
  (void)state;
  if (is_root()) {
    file_save("target.vtu", "old", 3);
    remove("link.vtu");
    assert_int_equal(chmod("target.vtu", 0640) | symlink("target.vtu", "link.vtu"), 0);
  }
  fvdg_mesh *mesh = grid_unit(context, GRID_QUADS, 2);
  assert_ok(fvdg_mesh_write(mesh, "link.vtu"));
  fvdg_mesh *again = file_mesh("target.vtu");
  assert_same_mesh(again, mesh);
  struct stat about;
  assert_int_equal(stat("target.vtu", &about), 0);
  assert_int_equal(about.st_mode & 0777, 0640);
  fvdg_mesh_destroy(&again);
  fvdg_mesh_destroy(&mesh);
}

static void fluent_s_and_petsc_s_formats_are_read_whole_on_any_number_of_ranks(void **state) {
  (void)state;
  fvdg_mesh *mesh = file_mesh(FIXTURES "written/triangles.cas");
  assert_int_equal(fvdg_mesh_cell_count(mesh), 2);
  assert_reads_back(mesh);
#ifdef PETSC_HAVE_HDF5
  if (is_root()) {
    DM dm = NULL;
    PetscViewer viewer = NULL;
    assert_int_equal(fvdg_plex_create_box(PETSC_COMM_SELF, 2, ((PetscInt[]){3, 4}), NULL, &dm), 0);
    assert_int_equal(PetscViewerCreate(PETSC_COMM_SELF, &viewer), 0);
    assert_int_equal(PetscViewerSetType(viewer, PETSCVIEWERHDF5), 0);
    assert_int_equal(PetscViewerFileSetMode(viewer, FILE_MODE_WRITE), 0);
    assert_int_equal(PetscViewerFileSetName(viewer, "box.h5"), 0);
    assert_int_equal(DMView(dm, viewer), 0);
    assert_int_equal(PetscViewerDestroy(&viewer), 0);
    assert_int_equal(DMDestroy(&dm), 0);
  }
  mesh = file_mesh("box.h5");
  assert_int_equal(fvdg_mesh_cell_count(mesh), 12);
  assert_near(fvdg_mesh_volume(mesh), 1, 1e-14);
  fvdg_mesh_destroy(&mesh);
#endif
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(voronoi_meshes_read_back_bit_for_bit),
      cmocka_unit_test(meshes_of_sites_on_a_lattice_read_back_bit_for_bit),
      cmocka_unit_test(meshes_from_files_read_back_bit_for_bit),
      cmocka_unit_test(ranks_without_cells_write_empty_pieces),
      cmocka_unit_test(arrays_of_many_blocks_read_back),
      cmocka_unit_test(the_sides_of_a_named_slit_stay_apart),
      cmocka_unit_test(a_host_s_distributed_cells_read_back_in_order_of_id),
      cmocka_unit_test(the_file_is_the_same_from_any_number_of_ranks),
      cmocka_unit_test(every_rank_gets_a_refusal),
      cmocka_unit_test(a_failed_write_leaves_the_old_file_and_nothing_else),
      cmocka_unit_test(a_link_and_a_mode_outlast_the_write),
      cmocka_unit_test(fluent_s_and_petsc_s_formats_are_read_whole_on_any_number_of_ranks)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
