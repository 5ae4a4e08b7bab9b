#include "support/grids.h"

#include "support/check.h"

#include <math.h>
#include <stdlib.h>

/* Bit d of a corner of a block tells whether it is at the upper end of axis d. */
static const int quad[] = {0, 1, 3, 2}, triangles[] = {0, 1, 3, 0, 3, 2};
static const int hexahedron[] = {0, 4, 6, 2, 1, 3, 7, 5, 0, 1, 5, 4, 2, 6, 7, 3, 0, 2, 3, 1, 4, 5, 7, 6};
#define TETRAHEDRON(a, b) 0, a, b, 0, a, 7, 0, b, 7, a, b, 7
static const int tetrahedra[] = {TETRAHEDRON(1, 3), TETRAHEDRON(1, 5), TETRAHEDRON(2, 3),
                                 TETRAHEDRON(2, 6), TETRAHEDRON(4, 5), TETRAHEDRON(4, 6)};

static const struct pattern {
  int64_t n_cells, n_sides, side_length; /* a block, a cell, a side */
  const int *corners;
} patterns[] = {[GRID_QUADS] = {1, 4, 1, quad},
                [GRID_TRIANGLES] = {2, 3, 1, triangles},
                [GRID_HEXAHEDRA] = {1, 6, 4, hexahedron},
                [GRID_TETRAHEDRA] = {6, 4, 3, tetrahedra}};

static void *allocate(int64_t n, size_t size) {
  void *block = calloc((size_t)n + 1, size);
  if (!block) abort();
  return block;
}

static int64_t *even_offsets(int64_t n, int64_t step) {
  int64_t *offsets = allocate(n + 1, sizeof *offsets);
  for (int64_t i = 0; i <= n; i++) offsets[i] = step * i;
  return offsets;
}

grid_arrays grid_box_arrays(grid_shape shape, const int *counts, const double *lower, const double *upper) {
  const struct pattern *pattern = &patterns[shape];
  const int dim = shape <= GRID_TRIANGLES ? 2 : 3;
  const int64_t nx = counts[0], ny = counts[1], nz = dim == 3 ? counts[2] : 1;
  const int64_t stride[3] = {1, nx + 1, (nx + 1) * (ny + 1)};
  const int64_t n_corners = pattern->n_cells * pattern->n_sides * pattern->side_length;
  grid_arrays grid = {dim, stride[2] * (dim == 3 ? nz + 1 : 1), nx * ny * nz * pattern->n_cells, NULL, NULL, NULL,
                      NULL};

  grid.coordinates = allocate(dim * grid.n_vertices, sizeof(double));
  for (int64_t vertex = 0; vertex < grid.n_vertices; vertex++) {
    for (int d = 0; d < dim; d++) {
      const int64_t i = vertex / stride[d] % (counts[d] + 1);
      grid.coordinates[dim * vertex + d] =
          i == counts[d] ? upper[d] : lower[d] + (upper[d] - lower[d]) * (double)i / counts[d];
    }
  }
  grid.cell_offsets = even_offsets(grid.n_cells, pattern->n_sides);
  if (dim == 3) grid.side_offsets = even_offsets(grid.n_cells * pattern->n_sides, pattern->side_length);
  grid.vertices = allocate(nx * ny * nz * n_corners, sizeof(int64_t));
  for (int64_t block = 0; block < nx * ny * nz; block++) {
    const int64_t first = block % nx + block / nx % ny * stride[1] + block / (nx * ny) * stride[2];
    for (int64_t i = 0; i < n_corners; i++) {
      const int corner = pattern->corners[i];
      grid.vertices[n_corners * block + i] = first + corner % 2 + corner / 2 % 2 * stride[1] + corner / 4 * stride[2];
    }
  }
  return grid;
}

static const double zeros[3] = {0, 0, 0}, ones[3] = {1, 1, 1};

grid_arrays grid_unit_arrays(grid_shape shape, int n) { return grid_box_arrays(shape, (int[]){n, n, n}, zeros, ones); }

void grid_free(grid_arrays *grid) {
  free(grid->coordinates);
  free(grid->cell_offsets);
  free(grid->side_offsets);
  free(grid->vertices);
}

void grid_jiggle(grid_arrays *grid, double reach, uint64_t seed) {
  for (double *x = grid->coordinates; x < grid->coordinates + grid->dim * grid->n_vertices; x++)
    if (*x != 0 && *x != 1) *x += reach * (2 * random_uniform(&seed) - 1);
}

fvdg_status grid_create(fvdg_context *on, const grid_arrays *grid, fvdg_mesh **out) {
  if (grid->dim == 2)
    return fvdg_mesh_create_polygons(on, grid->n_vertices, grid->coordinates, grid->n_cells, grid->cell_offsets,
                                     grid->vertices, NULL, out);
  return fvdg_mesh_create_polyhedra(on, grid->n_vertices, grid->coordinates, grid->n_cells, grid->cell_offsets,
                                    grid->side_offsets, grid->vertices, NULL, out);
}

typedef struct plane {
  int dim, axis;
  double position, tolerance;
} plane;

static int on_plane(int64_t n, const double *x, double *values, void *user) {
  const plane *side = user;
  for (int64_t i = 0; i < n; i++) values[i] = side->tolerance - fabs(x[side->dim * i + side->axis] - side->position);
  return 0;
}

void grid_name_sides(fvdg_mesh *mesh) {
  double box[2][3] = {{0}};
  assert_ok(fvdg_mesh_bounding_box(mesh, box[0], box[1]));
  static const char *const names[3][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}, {"zmin", "zmax"}};
  const int dim = fvdg_mesh_dimension(mesh) == 3 ? 3 : 2;
  for (int axis = 0; axis < dim; axis++) {
    for (int end = 0; end < 2; end++) {
      plane side = {dim, axis, box[end][axis], 1e-9 * (box[1][axis] - box[0][axis])};
      assert_ok(fvdg_mesh_tag_boundary(mesh, names[axis][end], on_plane, &side));
    }
  }
}

fvdg_mesh *grid_box(fvdg_context *on, grid_shape shape, const int *counts, const double *lower, const double *upper) {
  grid_arrays grid = grid_box_arrays(shape, counts, lower, upper);
  fvdg_mesh *mesh = NULL;
  assert_ok(grid_create(on, &grid, &mesh));
  grid_free(&grid);
  grid_name_sides(mesh);
  return mesh;
}

fvdg_mesh *grid_unit(fvdg_context *on, grid_shape shape, int n) {
  return grid_box(on, shape, (int[]){n, n, n}, zeros, ones);
}
