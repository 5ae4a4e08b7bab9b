/* Time and peak memory of fvdg_mesh_read for each format, at about 100k and 1M cells. Both are linear if the ratios of
 * their cost a cell are near 1.
 *
 *   reading [FORMAT...]    FORMAT is gmsh-text, gmsh-sparse, gmsh-binary, vtk or vtu; all of them by default
 *
 * Each step runs in a process of its own, so that a peak is that step's alone. Files go in the working folder.
 */
#include <fvdg/fvdg.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static const char *const path = "reading.vtu"; /* whatever it holds */

/* The unit square in n x n blocks of two triangles. */
static long n_nodes(long n) { return (n + 1) * (n + 1); }

static long n_cells(long n) { return 2 * n * n; }

static double coordinate(long n, long node, int axis) {
  const long steps[] = {node % (n + 1), node / (n + 1), 0};
  return (double)steps[axis] / (double)n;
}

static long corner(long n, long cell, int k) {
  const long first = cell / 2 + cell / 2 / n, corners[] = {first, first + 1, first + n + 2, first + n + 1};
  return corners[k == 0 ? 0 : k + cell % 2];
}

static void print_point(FILE *file, long n, long node) {
  fprintf(file, "%.16g %.16g 0\n", coordinate(n, node, 0), coordinate(n, node, 1));
}

static void write_gmsh_2(FILE *file, long n, long stride) {
  fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%ld\n", n_nodes(n));
  for (long i = 0; i < n_nodes(n); i++) {
    fprintf(file, "%ld ", 1 + stride * i);
    print_point(file, n, i);
  }
  fprintf(file, "$EndNodes\n$Elements\n%ld\n", n_cells(n));
  for (long i = 0; i < n_cells(n); i++) {
    fprintf(file, "%ld 2 2 1 1", 1 + i);
    for (int k = 0; k < 3; k++) fprintf(file, " %ld%s", 1 + stride * corner(n, i, k), k == 2 ? "\n" : "");
  }
  fprintf(file, "$EndElements\n");
}

static void write_gmsh_text(FILE *file, long n) { write_gmsh_2(file, n, 1); }

static void write_gmsh_sparse(FILE *file, long n) { write_gmsh_2(file, n, 1024); }

static void put_size(FILE *file, long value) { fwrite(&(uint64_t){(uint64_t)value}, 8, 1, file); }

static void put_block_head(FILE *file, int32_t kind, long count) {
  fwrite((uint64_t[]){1, (uint64_t)count, 1, (uint64_t)count}, 8, 4, file);
  fwrite((int32_t[]){2, 1, kind}, 4, 3, file);
  put_size(file, count);
}

static void write_gmsh_binary(FILE *file, long n) {
  fprintf(file, "$MeshFormat\n4.1 1 8\n");
  fwrite(&(int32_t){1}, 4, 1, file);
  fprintf(file, "\n$EndMeshFormat\n$Nodes\n");
  put_block_head(file, 0, n_nodes(n));
  for (long i = 0; i < n_nodes(n); i++) put_size(file, 1 + i);
  for (long i = 0; i < 3 * n_nodes(n); i++) fwrite(&(double){coordinate(n, i / 3, (int)(i % 3))}, 8, 1, file);
  fprintf(file, "\n$EndNodes\n$Elements\n");
  put_block_head(file, 2, n_cells(n));
  for (long i = 0; i < n_cells(n); i++) {
    put_size(file, 1 + i);
    for (int k = 0; k < 3; k++) put_size(file, 1 + corner(n, i, k));
  }
  fprintf(file, "\n$EndElements\n");
}

static void write_vtk(FILE *file, long n) {
  fprintf(file, "# vtk DataFile Version 2.0\nsquare\nASCII\nDATASET POLYDATA\nPOINTS %ld double\n", n_nodes(n));
  for (long i = 0; i < n_nodes(n); i++) print_point(file, n, i);
  fprintf(file, "POLYGONS %ld %ld\n", n_cells(n), 4 * n_cells(n));
  for (long i = 0; i < n_cells(n); i++)
    fprintf(file, "3 %ld %ld %ld\n", corner(n, i, 0), corner(n, i, 1), corner(n, i, 2));
}

static void require(bool condition) {
  if (condition) return;
  fprintf(stderr, "reading: a step failed. %s\n", fvdg_context_message(NULL));
  exit(EXIT_FAILURE);
}

typedef struct cost {
  double seconds, bytes;
} cost;

static cost now(void) {
  struct timespec time;
  struct rusage usage;
  clock_gettime(CLOCK_MONOTONIC, &time);
  getrusage(RUSAGE_SELF, &usage);
  return (cost){(double)time.tv_sec + 1e-9 * (double)time.tv_nsec, 1024 * (double)usage.ru_maxrss};
}

/* The cost a cell of one read, after which fvdg may write the file anew. */
static cost read_file(long n, bool rewrite) {
  fvdg_context *context = NULL;
  fvdg_mesh *mesh = NULL;
  require(fvdg_context_create(&context) == FVDG_OK);
  const cost start = now();
  require(fvdg_mesh_read(context, path, &mesh) == FVDG_OK && fvdg_mesh_cell_count(mesh) == n_cells(n));
  const cost end = now();
  if (rewrite) require(fvdg_mesh_write(mesh, path) == FVDG_OK);
  fvdg_mesh_destroy(&mesh);
  fvdg_context_destroy(&context);
  return (cost){(end.seconds - start.seconds) / (double)n_cells(n), (end.bytes - start.bytes) / (double)n_cells(n)};
}

static cost read_in_child(long n, bool rewrite) {
  int ends[2];
  cost result = {0};
  fflush(stdout);
  require(pipe(ends) == 0);
  if (fork() == 0) {
    result = read_file(n, rewrite);
    exit(write(ends[1], &result, sizeof result) == sizeof result ? EXIT_SUCCESS : EXIT_FAILURE);
  }
  close(ends[1]);
  require(read(ends[0], &result, sizeof result) == sizeof result && wait(NULL) > 0);
  close(ends[0]);
  return result;
}

typedef struct format {
  const char *name;
  void (*write)(FILE *file, long n);
  bool rewrite;
} format;

/* The quicker of two reads. */
static cost measure(const format *f, long n) {
  FILE *file = fopen(path, "wb");
  require(file != NULL);
  f->write(file, n);
  require(fclose(file) == 0);
  if (f->rewrite) read_in_child(n, true);
  const cost first = read_in_child(n, false), second = read_in_child(n, false);
  remove(path);
  return first.seconds < second.seconds ? first : second;
}

int main(int argc, char **argv) {
  const format formats[] = {{"gmsh-text", write_gmsh_text, false},
                            {"gmsh-sparse", write_gmsh_sparse, false},
                            {"gmsh-binary", write_gmsh_binary, false},
                            {"vtk", write_vtk, false},
                            {"vtu", write_gmsh_binary, true}};
  int n_measured = 0;
  printf("%-12s %27s %27s\n", "", "microseconds a cell", "bytes a cell");
  printf("%-12s %9s %8s %8s %9s %8s %8s\n", "format", "100k", "1M", "ratio", "100k", "1M", "ratio");
  for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
    bool wanted = argc == 1;
    for (int k = 1; k < argc; k++) wanted = wanted || strcmp(argv[k], formats[i].name) == 0;
    if (!wanted) continue;
    const cost small = measure(&formats[i], 224), large = measure(&formats[i], 708);
    printf("%-12s %9.2f %8.2f %8.2f %9.0f %8.0f %8.2f\n", formats[i].name, 1e6 * small.seconds, 1e6 * large.seconds,
           large.seconds / small.seconds, small.bytes, large.bytes, large.bytes / small.bytes);
    n_measured++;
  }
  if (n_measured >= argc - 1) return EXIT_SUCCESS;
  fprintf(stderr, "usage: reading [gmsh-text] [gmsh-sparse] [gmsh-binary] [vtk] [vtu]\n");
  return EXIT_FAILURE;
}
