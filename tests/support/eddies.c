#include "support/eddies.h"

#include "support/grids.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double stream_function(const eddy_draw *draw, double x, double y) {
  double psi = draw->data == DATA_BOX ? 0 : y;
  for (int k = 0; k < N_EDDY_MODES; k++)
    psi += draw->modes[k].a * sin(M_PI * x) * sin(draw->modes[k].m * M_PI * x) * sin(draw->modes[k].n * M_PI * y);
  return psi;
}

static int velocity(int64_t n, const double *points, double *values, void *user) {
  const eddy_draw *draw = user;
  for (int64_t i = 0; i < n; i++) {
    const double x = M_PI * points[2 * i], y = M_PI * points[2 * i + 1];
    values[2 * i] = draw->data == DATA_BOX ? 0 : 1;
    values[2 * i + 1] = 0;
    for (int k = 0; k < N_EDDY_MODES; k++) {
      const double a = M_PI * draw->modes[k].a, m = draw->modes[k].m, waves = draw->modes[k].n;
      values[2 * i] += a * waves * sin(x) * sin(m * x) * cos(waves * y);
      values[2 * i + 1] -= a * (cos(x) * sin(m * x) + m * sin(x) * cos(m * x)) * sin(waves * y);
    }
  }
  return 0;
}

/* The fastest that the modes alone run against the x axis. */
static double backflow(eddy_draw *draw) {
  enum { SAMPLES = 20 };
  double fastest = 0, beta[2];
  for (int i = 0; i <= SAMPLES; i++) {
    for (int j = 0; j <= SAMPLES; j++) {
      velocity(1, (double[]){(double)i / SAMPLES, (double)j / SAMPLES}, beta, draw);
      fastest = fmax(fastest, (draw->data == DATA_BOX ? 0 : 1) - beta[0]);
    }
  }
  return fastest;
}

eddy_draw draw_eddies(uint64_t seed) {
  static const char *const cells[] = {"Voronoi", "square", "skewed", "triangular", "stretched", "graded"};
  static const char *const data[] = {"step", "band", "floor", "age", "box"};
  eddy_draw draw = {.seed = seed, .cells = (eddy_cells)(seed % N_EDDY_CELLS), .data = (eddy_data)(seed % N_EDDY_DATA)};
  uint64_t state = (seed + 1) * 0x9E3779B97F4A7C15U; /* so that neighbouring seeds give unrelated draws */
  state ^= state >> 29;
  draw.n = 28 + (int)(28 * random_uniform(&state));
  draw.shape = random_uniform(&state);
  draw.diffusion = pow(10, -5 + 3 * random_uniform(&state));
  draw.edge = 0.25 + 0.5 * random_uniform(&state);
  draw.as_fluxes = random_uniform(&state) < 0.5;
  for (int k = 0; k < N_EDDY_MODES; k++) {
    draw.modes[k].a = (2 * random_uniform(&state) - 1) / (k + 1);
    draw.modes[k].m = 1 + (int)(3 * random_uniform(&state));
    draw.modes[k].n = 1 + (int)(3 * random_uniform(&state));
  }
  const double scale = (1.5 + 3 * random_uniform(&state)) / backflow(&draw);
  for (int k = 0; k < N_EDDY_MODES; k++) draw.modes[k].a *= scale;
  snprintf(draw.name, sizeof draw.name, "%4d %-10s %-5s n=%d K=%.1e %-8s", (int)seed, cells[draw.cells],
           data[draw.data], draw.n, draw.diffusion, draw.as_fluxes ? "fluxes" : "function");
  return draw;
}

/* Skewed cells lean by up to 45 degrees, stretched ones are 4 to 16 times as long as thick, and graded ones at a wall
   are 7 to 80 times thinner than in the middle. */
static fvdg_mesh *eddy_mesh(const eddy_draw *draw) {
  if (draw->cells == CELLS_VORONOI) return voronoi_cube(context, 2, NULL, 1, (int64_t)draw->n * draw->n);
  const double stretch = draw->cells == CELLS_STRETCHED ? 2 + 2 * draw->shape : 1, grading = 1.7 + 1.2 * draw->shape;
  const int across = draw->cells == CELLS_TRIANGULAR ? draw->n * 3 / 4 : draw->n;
  const int counts[] = {(int)(across / stretch), (int)(across * stretch)};
  grid_arrays grid = grid_box_arrays(draw->cells == CELLS_TRIANGULAR ? GRID_TRIANGLES : GRID_QUADS, counts,
                                     (double[]){0, 0}, (double[]){1, 1});
  if (draw->cells == CELLS_SKEWED || draw->cells == CELLS_TRIANGULAR)
    grid_jiggle(&grid, 0.25 * draw->shape / across, draw->seed);
  for (double *x = grid.coordinates; x < grid.coordinates + 2 * grid.n_vertices; x += 2) {
    if (draw->cells == CELLS_SKEWED) x[0] += x[0] * (1 - x[0]) * sin(2 * M_PI * x[1]) * 2 / M_PI;
    if (draw->cells == CELLS_GRADED) x[1] = (1 + tanh(grading * (2 * x[1] - 1)) / tanh(grading)) / 2;
  }
  fvdg_mesh *mesh = NULL;
  assert_ok(grid_create(context, &grid, &mesh));
  grid_name_sides(mesh);
  grid_free(&grid);
  return mesh;
}

static double stream_of_draw(double x, double y, const void *draw) { return stream_function(draw, x, y); }

static int inlet_value(int64_t n, const double *points, double *values, void *user) {
  const eddy_draw *draw = user;
  for (int64_t i = 0; i < n; i++) {
    const double y = points[2 * i + 1];
    values[i] = draw->data == DATA_STEP ? y > draw->edge : fabs(y - draw->edge) < 0.12;
  }
  return 0;
}

model eddy_model(const eddy_draw *draw, int degree) {
  model m = model_on_mesh(context, eddy_mesh(draw), degree);
  model_set(&m, FVDG_DIFFUSION, draw->diffusion);
  if (draw->as_fluxes)
    model_set_stream_function(&m, stream_of_draw, draw);
  else
    assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, velocity, (void *)draw));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 0));
  if (draw->data == DATA_STEP || draw->data == DATA_BAND)
    assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, inlet_value, (void *)draw));
  if (draw->data == DATA_FLOOR) assert_ok(fvdg_problem_set_boundary(m.problem, "ymin", FVDG_DIRICHLET, 1));
  if (draw->data == DATA_AGE) model_set(&m, FVDG_SOURCE, 1);
  if (draw->data == DATA_BOX) {
    assert_ok(fvdg_problem_set_boundary(m.problem, "ymin", FVDG_DIRICHLET, 1));
    assert_ok(fvdg_problem_set_boundary(m.problem, "ymax", FVDG_DIRICHLET, 0));
    assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIFFUSIVE_FLUX, 0));
  }
  return m;
}

model compare_with_dg(const eddy_draw *draw, double *dg_error, double *error) {
  double *reference = reference_averages(eddy_model(draw, 3));
  model m = eddy_model(draw, 1);
  model_solve_mixed(&m, 0, 0);
  *dg_error = relative_distance(&m, reference);
  model_solve(&m);
  *error = relative_distance(&m, reference);
  free(reference);
  return m;
}
