/* Coefficients at the caller's vertices, whatever the mesh does with those. */
#include "support/grids.h"
#include "support/model.h"

#include <stdlib.h>
#include <string.h>

enum { N = 6, N_CELLS = N * N, ROOM = 4 * N_CELLS + 1 };

SCALAR_FIELD(slope, 2, 1 + 2 * x - 3 * y)

/* Squares that each have vertices of their own, after one that nothing uses. */
typedef struct squares {
  int64_t n_vertices, n_cells;
  double xy[2 * ROOM];
  int64_t vertex_ids[ROOM], cell_ids[N_CELLS], offsets[N_CELLS + 1], vertices[ROOM];
} squares;

/* Every `stride`th square of the unit grid. */
static squares loose_squares(int first, int stride) {
  squares s = {.n_vertices = 1, .xy = {7, 7}, .vertex_ids = {1000}};
  for (int cell = first; cell < N_CELLS; cell += stride) {
    for (int corner = 0; corner < 4; corner++, s.n_vertices++) {
      const int i = cell % N + (corner == 1 || corner == 2), j = cell / N + corner / 2;
      s.xy[2 * s.n_vertices] = (double)i / N;
      s.xy[2 * s.n_vertices + 1] = (double)j / N;
      s.vertex_ids[s.n_vertices] = 500 - 3 * (j * (N + 1) + i);
      s.vertices[s.n_vertices - 1] = s.n_vertices;
    }
    s.cell_ids[s.n_cells++] = cell;
    s.offsets[s.n_cells] = 4 * s.n_cells;
  }
  return s;
}

static fvdg_mesh *whole_mesh(const squares *s) {
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_mesh_create_polygons(context, s->n_vertices, s->xy, s->n_cells, s->offsets, s->vertices, NULL, &mesh));
  return mesh;
}

static fvdg_mesh *distributed_mesh(const squares *s) {
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_mesh_create_distributed(context, 2, s->n_vertices, s->xy, s->vertex_ids, s->n_cells, s->cell_ids,
                                         s->offsets, NULL, s->vertices, NULL, &mesh));
  return mesh;
}

/* Solves u = f, with f given at the vertices. */
static model project(fvdg_mesh *mesh, const double *values) {
  model m = model_on_mesh(context, mesh, 1);
  model_set(&m, FVDG_REACTION, 1);
  assert_ok(fvdg_problem_set_vertex_values(m.problem, FVDG_SOURCE, fvdg_mesh_vertex_count(mesh), values));
  model_solve_mixed(&m, 0, 1);
  return m;
}

/* `given` is what the mesh's vertices must be, or null if the library made them. */
static void assert_slope_is_kept(fvdg_mesh *mesh, const squares *given) {
  const int64_t n = fvdg_mesh_vertex_count(mesh);
  double *xy = new_doubles(2 * n), *values = new_doubles(n);
  assert_ok(fvdg_mesh_vertices(mesh, xy));
  if (given) assert_int_equal(n, given->n_vertices);
  if (given) assert_memory_equal(xy, given->xy, 2 * (size_t)n * sizeof *xy);
  slope(n, xy, values, NULL);
  model m = project(mesh, values);
  assert_near(model_error(&m, FVDG_NORM_MAX, slope, NULL), 0, 1e-10);
  model_destroy(&m);
  free(xy);
  free(values);
}

static void values_follow_vertices_that_are_dropped_and_welded(void **state) {
  (void)state;
  const squares s = loose_squares(0, 1);
  assert_slope_is_kept(whole_mesh(&s), &s);
}

static void values_follow_the_vertices_that_each_rank_gave(void **state) {
  (void)state;
  const squares s = loose_squares(fvdg_context_rank(context), fvdg_context_rank_count(context));
  assert_slope_is_kept(distributed_mesh(&s), &s);
}

static void values_follow_the_vertices_of_a_generated_mesh(void **state) {
  (void)state;
  assert_slope_is_kept(voronoi_cube(context, 2, NULL, 1, 60), NULL);
}

/* Each square gives its own number to its vertices, so the lowest of the squares around a vertex must win. */
static void the_cell_of_lowest_id_settles_a_vertex_on_which_ranks_differ(void **state) {
  (void)state;
  const squares s = loose_squares(fvdg_context_rank(context), fvdg_context_rank_count(context));
  double values[ROOM] = {0};
  for (int64_t i = 0; i < s.n_cells; i++) {
    for (int64_t k = s.offsets[i]; k < s.offsets[i + 1]; k++) values[s.vertices[k]] = (double)s.cell_ids[i];
  }
  model m = project(distributed_mesh(&s), values);
  double *averages = model_averages(&m);
  for (int64_t i = 0; i < s.n_cells; i++) {
    const int64_t cell = s.cell_ids[i];
    const double expected = (double)cell - (cell % N > 0 ? 0.5 : 0) - (cell >= N ? 0.5 * N : 0);
    assert_near(averages[i], expected, 1e-9);
  }
  free(averages);
  model_destroy(&m);
}

static void vertex_values_tie_a_problem_to_its_mesh(void **state) {
  (void)state;
  model m = model_create(2, 20, 1);
  double *values = new_doubles(fvdg_mesh_vertex_count(m.mesh));
  model_set(&m, FVDG_REACTION, 1);
  assert_ok(fvdg_problem_set_vertex_values(m.problem, FVDG_SOURCE, fvdg_mesh_vertex_count(m.mesh), values));
  assert_ok(fvdg_solver_set_adaptivity(m.solver, 0, 40, 1));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_UNSUPPORTED, "cannot be adapted");
  free(values);
  model_destroy(&m);
}

static void wrong_values_are_refused(void **state) {
  (void)state;
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, 1), 1);
  assert_fails(fvdg_problem_set_vertex_values(m.problem, FVDG_DIFFUSION, 4, (double[]){1, 1, -2, 1}),
               FVDG_ERROR_ARGUMENT, "K of vertex 2 is negative: -2");
  assert_fails(fvdg_problem_set_vertex_values(m.problem, FVDG_SOURCE, 4, NULL), FVDG_ERROR_ARGUMENT, "values is null");
  assert_fails(fvdg_problem_set_field(m.problem, FVDG_SOURCE, NULL), FVDG_ERROR_ARGUMENT, "name is null");
  assert_fails(fvdg_mesh_vertices(m.mesh, NULL), FVDG_ERROR_ARGUMENT, "coordinates is null");
  assert_ok(fvdg_problem_set_vertex_values(m.problem, FVDG_REACTION, 3, (double[]){1, 1, 1}));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_PROBLEM, "has values for 3 vertices, but the mesh has 4");
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(values_follow_vertices_that_are_dropped_and_welded),
      cmocka_unit_test(values_follow_the_vertices_that_each_rank_gave),
      cmocka_unit_test(values_follow_the_vertices_of_a_generated_mesh),
      cmocka_unit_test(the_cell_of_lowest_id_settles_a_vertex_on_which_ranks_differ),
      cmocka_unit_test(vertex_values_tie_a_problem_to_its_mesh),
      cmocka_unit_test(wrong_values_are_refused),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
