#include "support/faces.h"

#include "support/check.h"

#include <stdbool.h>
#include <stdlib.h>

static bool same_vertices(int64_t n, const int64_t *a, const int64_t *b) {
  int64_t n_shared = 0;
  for (int64_t i = 0; i < n * n; i++) n_shared += a[i / n] == b[i % n];
  return n_shared == n;
}

face_arrays faces_of_grid(grid_arrays grid) {
  const int64_t n_sides = grid.cell_offsets[grid.n_cells], each = grid.cell_offsets[1];
  const int64_t n = grid.dim == 2 ? 2 : grid.side_offsets[1];
  int64_t *block = calloc((size_t)((n + 3) * n_sides + 1), sizeof *block);
  if (!block) abort();
  face_arrays faces = {grid, 0, n, block, block + 3 * n_sides + 1, block + n_sides + 1, block + 2 * n_sides + 1};
  for (int64_t side = 0; side < n_sides; side++) {
    int64_t *loop = &faces.vertices[n * faces.n_faces], face = 0;
    for (int64_t i = 0; i < n; i++)
      loop[i] = grid.vertices[grid.dim == 2 ? side - side % each + (side + i) % each : n * side + i];
    while (!same_vertices(n, &faces.vertices[n * face], loop)) face++;
    faces.neighbour[face] = face < faces.n_faces ? side / each : -1;
    if (face < faces.n_faces) continue;
    faces.owner[faces.n_faces++] = side / each;
    faces.offsets[faces.n_faces] = n * faces.n_faces;
  }
  return faces;
}

static void swap(int64_t *a, int64_t *b) {
  const int64_t kept = *a;
  *a = *b;
  *b = kept;
}

void faces_shuffle(face_arrays *faces, uint64_t seed) {
  const int64_t n = faces->length;
  for (int64_t face = faces->n_faces - 1; face >= 0; face--) {
    const int64_t other = (int64_t)(random_uniform(&seed) * (double)(face + 1));
    int64_t *loop = &faces->vertices[n * face];
    swap(&faces->owner[face], &faces->owner[other]);
    swap(&faces->neighbour[face], &faces->neighbour[other]);
    for (int64_t i = 0; i < n; i++) swap(&loop[i], &faces->vertices[n * other + i]);
    if (random_uniform(&seed) < 0.5 && faces->neighbour[face] >= 0) swap(&faces->owner[face], &faces->neighbour[face]);
    if (random_uniform(&seed) < 0.5) swap(&loop[0], &loop[n == 2 ? 1 : 2]);
  }
}

fvdg_status faces_create(fvdg_context *on, const face_arrays *faces, fvdg_mesh **out) {
  const grid_arrays *grid = &faces->grid;
  return fvdg_mesh_create_from_faces(on, grid->dim, grid->n_vertices, grid->coordinates, grid->n_cells, faces->n_faces,
                                     faces->offsets, faces->vertices, faces->owner, faces->neighbour, NULL, out);
}

void faces_free(face_arrays *faces) {
  grid_free(&faces->grid);
  free(faces->offsets);
}
