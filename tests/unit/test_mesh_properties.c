/* Seeded random meshes, sound and damaged. */
#include "support/check.h"
#include "support/shapes.h"

#include <math.h>

enum { MOST = 1024 };

/* Rectangles that each have four vertices of their own, so no hanging node is listed. */
typedef struct mosaic {
  uint64_t seed;
  int64_t n_cells, offsets[MOST + 1], vertices[4 * MOST];
  double xy[8 * MOST];
} mosaic;

static int64_t pick(uint64_t *seed, int64_t n) { return (int64_t)((double)n * random_uniform(seed)); }

static void add_tile(mosaic *m, const double *box) {
  const int64_t first = 4 * m->n_cells++, start = pick(&m->seed, 4), step = 1 + 2 * pick(&m->seed, 2);
  for (int64_t i = 0; i < 4; i++) {
    m->xy[2 * (first + i)] = box[i == 1 || i == 2 ? 2 : 0];
    m->xy[2 * (first + i) + 1] = box[i < 2 ? 1 : 3];
    m->vertices[first + i] = first + (start + step * i) % 4;
  }
  m->offsets[m->n_cells] = first + 4;
}

/* Cuts a box, given as x0, y0, x1, y1, at random eighths. */
static void subdivide(mosaic *m, const double *box, int depth) {
  if (depth == 0 || (depth < 5 && pick(&m->seed, 4) == 0)) {
    add_tile(m, box);
    return;
  }
  const int axis = depth % 2;
  double low[] = {box[0], box[1], box[2], box[3]}, high[] = {box[0], box[1], box[2], box[3]};
  low[2 + axis] = high[axis] = box[axis] + (box[2 + axis] - box[axis]) * (double)(2 + pick(&m->seed, 5)) / 8;
  subdivide(m, low, depth - 1);
  subdivide(m, high, depth - 1);
}

static void loose_tiles_are_stitched_into_one_square(void **state) {
  (void)state;
  static mosaic m;
  for (uint64_t trial = 0; trial < 60; trial++) {
    const double size = trial % 3 == 1 ? 1e-9 : 1, shift = trial % 3 == 2 ? 5e6 : 0, angle = 0.37 * (double)trial;
    m = (mosaic){.seed = trial};
    subdivide(&m, (double[]){0, 0, size, size}, 7);
    for (double *p = m.xy; p < m.xy + 8 * m.n_cells; p += 2) {
      const double x = p[0], y = p[1];
      p[0] = shift + cos(angle) * x - sin(angle) * y;
      p[1] = shift + sin(angle) * x + cos(angle) * y;
    }
    fvdg_mesh *mesh = NULL;
    assert_ok(fvdg_mesh_create_polygons(context, 4 * m.n_cells, m.xy, m.n_cells, m.offsets, m.vertices, NULL, &mesh));
    assert_near(boundary_measure(mesh, NULL) / size, 4, 1e-7);
    assert_near(fvdg_mesh_volume(mesh) / (size * size), 1, 1e-7);
    assert_cells_close(mesh, 1e-6);
    fvdg_mesh_destroy(&mesh);
  }
}

static void damage(grid_arrays *grid, uint64_t *seed) {
  const int64_t n_sides = grid->cell_offsets[grid->n_cells], n = grid->dim == 2 ? n_sides : grid->side_offsets[n_sides];
  const int64_t vertex = pick(seed, grid->n_vertices), other = pick(seed, grid->n_vertices), kind = pick(seed, 3);
  if (kind == 0) grid->vertices[pick(seed, n)] = vertex;
  for (int d = 0; d < grid->dim; d++) {
    double *x = &grid->coordinates[grid->dim * vertex + d];
    if (kind == 1) *x = grid->coordinates[grid->dim * other + d];
    if (kind == 2) *x += 0.6 * (random_uniform(seed) - 0.5);
  }
}

static void damaged_mesh_is_refused_or_has_closed_cells_around_their_sites(void **state) {
  (void)state;
  int n_refused = 0;
  for (uint64_t trial = 0; trial < 2000; trial++) {
    uint64_t seed = trial * 7919;
    grid_arrays grid = grid_unit_arrays((grid_shape)(trial % 4), trial % 4 < 2 ? 4 : 2);
    fvdg_mesh *mesh = NULL;
    for (uint64_t i = 0; i <= trial % 3; i++) damage(&grid, &seed);
    const fvdg_status status = grid_create(context, &grid, &mesh);
    grid_free(&grid);
    if (status != FVDG_OK) {
      assert_fails(status, FVDG_ERROR_MESH, "cell");
      n_refused++;
      continue;
    }
    survey view = survey_take(mesh);
    int64_t found[MOST];
    assert_cells_close(mesh, view.dim == 2 ? 1e-10 : INFINITY);
    assert_ok(fvdg_mesh_locate(mesh, view.n_cells, view.sites, found));
    for (int64_t cell = 0; cell < view.n_cells; cell++) {
      assert_true(view.volumes[cell] > 0);
      assert_int_equal(found[cell], cell);
    }
    survey_free(&view);
    fvdg_mesh_destroy(&mesh);
  }
  assert_in_range(n_refused, 200, 1800);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(loose_tiles_are_stitched_into_one_square),
      cmocka_unit_test(damaged_mesh_is_refused_or_has_closed_cells_around_their_sites),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
