#include "support/cases.h"

#include "support/model.h"

#include <mpi.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { ROOM = 4096, N_PATCHES = 6 };

static const double box[3] = {1, 2, 4};

/* Waits until no rank still reads the case. */
static bool start_writing(void) {
  MPI_Barrier(MPI_COMM_WORLD);
  return fvdg_context_rank(context) == 0;
}

void case_shell(const char *command) {
  int status = start_writing() ? run_program((const char *[]){"sh", "-c", command, NULL}) : 0;
  MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
  assert_int_equal(status, 0);
}

void case_copy(const char *fixture) {
  char command[ROOM];
  snprintf(command, sizeof command, "rm -rf case && cp -R '%s%s' case && chmod -R u+w case", CASES, fixture);
  case_shell(command);
}

void case_edit(const char *file, const char *old, const char *replacement) {
  char path[ROOM];
  snprintf(path, sizeof path, "case/%s", file);
  if (start_writing()) file_edit(path, old, replacement, path);
}

static FILE *start_file(const char *name, const char *class_name, case_style style) {
  char path[ROOM];
  snprintf(path, sizeof path, "case/%s", name);
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  fprintf(file, "FoamFile { format %s; class %s;", style.label_size ? "binary" : "ascii", class_name);
  if (style.label_size && !style.hides_sizes)
    fprintf(file, " arch \"%s;label=%d;scalar=%d\";", style.big_endian ? "MSB" : "LSB", 8 * style.label_size,
            8 * style.scalar_size);
  fputs(" }\n", file);
  return file;
}

static void end_file(FILE *file, const char *text) {
  fputs(text, file);
  assert_int_equal(fclose(file), 0);
}

void case_write(const char *file, const char *class_name, const char *text) {
  if (start_writing()) end_file(start_file(file, class_name, (case_style){0}), text);
}

static void put_bits(FILE *file, case_style style, int size, uint64_t bits) {
  for (int i = 0; i < size; i++) fputc((int)(bits >> 8 * (style.big_endian ? size - 1 - i : i) & 0xFF), file);
}

static void put_labels(FILE *file, case_style style, int64_t n, const int64_t *labels) {
  fprintf(file, "%lld(", (long long)n);
  for (int64_t i = 0; i < n; i++) {
    if (!style.label_size) fprintf(file, "%lld ", (long long)labels[i]);
    put_bits(file, style, style.label_size, (uint64_t)labels[i]);
  }
  fputs(")\n", file);
}

static void put_values(FILE *file, case_style style, int64_t n, int components, const double *values) {
  fprintf(file, "%lld(", (long long)n);
  for (int64_t i = 0; i < n * components; i++) {
    const union {
      float value;
      uint32_t bits;
    } narrow = {(float)values[i]};
    const union {
      double value;
      uint64_t bits;
    } wide = {values[i]};
    if (!style.scalar_size)
      fprintf(file, components == 1 ? "%.17g " : i % 3 == 0 ? "(%.17g " : i % 3 == 1 ? "%.17g " : "%.17g)", values[i]);
    put_bits(file, style, style.scalar_size, style.scalar_size == 4 ? narrow.bits : wide.bits);
  }
  fputs(")\n", file);
}

static const double *corner(const face_arrays *faces, int64_t face, int i) {
  return &faces->grid.coordinates[3 * faces->vertices[4 * face + i]];
}

/* 0 for an internal face, and otherwise 1 + its patch. */
static int part_of(const face_arrays *faces, int64_t face) {
  int axis = 0;
  while (corner(faces, face, 0)[axis] != corner(faces, face, 2)[axis]) axis++;
  return faces->neighbour[face] >= 0 ? 0 : 1 + 2 * axis + (corner(faces, face, 0)[axis] > 0);
}

/* Gives where each part starts. */
static face_arrays sorted_faces(const int *counts, int64_t *starts) {
  face_arrays given = faces_of_grid(grid_box_arrays(GRID_HEXAHEDRA, counts, (double[3]){0}, box));
  face_arrays sorted = faces_of_grid(grid_box_arrays(GRID_HEXAHEDRA, counts, (double[3]){0}, box));
  int64_t n = 0;
  for (int part = 0; part <= N_PATCHES; starts[++part] = n) {
    for (int64_t face = 0; face < given.n_faces; face++) {
      if (part_of(&given, face) != part) continue;
      memcpy(&sorted.vertices[4 * n], &given.vertices[4 * face], 4 * sizeof *given.vertices);
      sorted.owner[n] = given.owner[face];
      sorted.neighbour[n++] = given.neighbour[face];
    }
  }
  faces_free(&given);
  return sorted;
}

static void write_mesh(const face_arrays *faces, int64_t n_internal, case_style style) {
  FILE *file = start_file("constant/polyMesh/points", "vectorField", style);
  put_values(file, style, faces->grid.n_vertices, 3, faces->grid.coordinates);
  end_file(file, "");
  file = start_file("constant/polyMesh/faces", style.compact ? "faceCompactList" : "faceList", style);
  if (style.compact) {
    put_labels(file, style, faces->n_faces + 1, faces->offsets);
    put_labels(file, style, 4 * faces->n_faces, faces->vertices);
  } else {
    fprintf(file, "%lld(", (long long)faces->n_faces);
    for (int64_t face = 0; face < faces->n_faces; face++) put_labels(file, style, 4, &faces->vertices[4 * face]);
  }
  end_file(file, style.compact ? "" : ")");
  put_labels(file = start_file("constant/polyMesh/owner", "labelList", style), style, faces->n_faces, faces->owner);
  end_file(file, "");
  put_labels(file = start_file("constant/polyMesh/neighbour", "labelList", style), style, n_internal, faces->neighbour);
  end_file(file, "");
}

/* The vector area of a quadrilateral is half the cross product of its diagonals. */
static double flux_through(const face_arrays *faces, int64_t face) {
  double flux = 0;
  for (int d = 0; d < 3; d++) {
    double a[2], b[2];
    for (int i = 0; i < 2; i++) {
      a[i] = corner(faces, face, 2)[(d + 1 + i) % 3] - corner(faces, face, 0)[(d + 1 + i) % 3];
      b[i] = corner(faces, face, 3)[(d + 1 + i) % 3] - corner(faces, face, 1)[(d + 1 + i) % 3];
    }
    flux += (d + 1) * (a[0] * b[1] - a[1] * b[0]) / 2;
  }
  return flux;
}

static void write_patches(const face_arrays *faces, const int *counts, const int64_t *starts, case_style style) {
  double fluxes[ROOM] = {0};
  assert_true(faces->n_faces <= ROOM);
  for (int64_t face = 0; face < faces->n_faces; face++) fluxes[face] = flux_through(faces, face);
  FILE *mesh = start_file("constant/polyMesh/boundary", "polyBoundaryMesh", style);
  FILE *phi = start_file("1/phi", "surfaceScalarField", style);
  fputs("6(", mesh);
  fputs("internalField nonuniform List<scalar> ", phi);
  put_values(phi, style, starts[1], 1, fluxes);
  fputs("; boundaryField {", phi);
  for (int patch = 0; patch < N_PATCHES; patch++) {
    const char *name = (const char *[]){"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"}[patch];
    const long long start = starts[patch + 1], n = starts[patch + 2] - start;
    const bool is_empty = counts[patch / 2] == 1;
    fprintf(mesh, "%s { type %s; nFaces %lld; startFace %lld; }\n", name, is_empty ? "empty" : "patch", n, start);
    fprintf(phi, "%s { value nonuniform List<scalar> ", name);
    put_values(phi, style, is_empty ? 0 : n, 1, &fluxes[start]);
    fputs("; }\n", phi);
  }
  end_file(mesh, ")");
  end_file(phi, "}");
}

face_arrays case_write_box(const int counts[3], case_style style) {
  int64_t starts[N_PATCHES + 2] = {0};
  const face_arrays faces = sorted_faces(counts, starts);
  case_shell("rm -rf case && mkdir -p case/constant/polyMesh case/1");
  if (!start_writing()) return faces;
  write_mesh(&faces, starts[1], style);
  write_patches(&faces, counts, starts, style);
  FILE *file = start_file("1/position", "pointVectorField", style);
  fputs("internalField nonuniform List<vector> ", file);
  put_values(file, style, faces.grid.n_vertices, 3, faces.grid.coordinates);
  end_file(file, "; boundaryField { \".*\" { type calculated; } }");
  return faces;
}

double *case_field(const fvdg_mesh *mesh, const char *name, fvdg_location location, int components) {
  fvdg_location its_location = FVDG_ON_CELLS;
  int its_components = 0;
  assert_ok(fvdg_mesh_field_layout(mesh, name, &its_location, &its_components));
  assert_int_equal(its_location, location);
  assert_int_equal(its_components, components);
  double *values = new_doubles(components * (fvdg_mesh_face_count(mesh) + fvdg_mesh_vertex_count(mesh)));
  assert_ok(fvdg_mesh_field_values(mesh, name, values));
  return values;
}

void case_unpack(const char *name) {
  char archive[4096];
  snprintf(archive, sizeof archive, FVDG_SOURCE_DIR "/../shared/flows/%s.tar.gz", name);
  if (access(archive, R_OK) != 0) {
    print_message("skipped: there is no ../shared/flows\n");
    skip();
  }
  assert_int_equal(run_program((const char *[]){"tar", "-xzf", archive, NULL}), 0);
}
