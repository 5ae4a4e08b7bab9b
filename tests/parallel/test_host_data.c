/* Data as a host simulator has it: per cell, per face and per region, and changing between solves. */
#include "support/model.h"

#include <math.h>
#include <stdlib.h>

typedef struct faces {
  int64_t n, *cells;
  double *areas, *centroids, *normals, *fluxes;
} faces;

static faces list_faces(const model *m) {
  const int64_t n = fvdg_mesh_face_count(m->mesh);
  const faces f = {n,
                   calloc((size_t)n, 2 * sizeof(int64_t)),
                   new_doubles(n),
                   new_doubles(m->dim * n),
                   new_doubles(m->dim * n),
                   new_doubles(n)};
  assert_ok(fvdg_mesh_faces(m->mesh, f.cells, f.areas, f.centroids, f.normals, NULL));
  return f;
}

static void free_faces(const faces *f) {
  free(f->cells);
  free(f->areas);
  free(f->centroids);
  free(f->normals);
  free(f->fluxes);
}

static void uniform_flow_gives_one_answer_as_a_constant_per_cell_or_per_face(void **state) {
  (void)state;
  static const double beta[3] = {1, 0.6, 0.3};
  for (int variant = 0; variant < 4; variant++) {
    const int dim = 2 + variant % 2, degree = 1 + variant / 2;
    model expected = model_create(dim, 80, degree), m = model_create(dim, 80, degree);
    model_set_step(&expected, 1e-3);
    model_set_step(&m, 1e-3);
    model_set_velocity(&expected, beta[0], beta[1], beta[2]);
    model_solve_mixed(&expected, 0.2, 1);

    const faces f = list_faces(&m);
    for (int64_t i = 0; i < f.n * dim; i++) f.fluxes[i / dim] += f.areas[i / dim] * f.normals[i] * beta[i % dim];
    assert_ok(fvdg_problem_set_face_fluxes(m.problem, f.n, f.fluxes));
    model_solve_mixed(&m, 0.2, 1);
    assert_between(model_difference(&m, &expected), 0, 1e-11);

    double velocities[3 * 80];
    for (int i = 0; i < 80 * dim; i++) velocities[i] = beta[i % dim];
    assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_VELOCITY, 80, velocities));
    model_solve_mixed(&m, 0.2, 1);
    assert_between(model_difference(&m, &expected), 0, 1e-11);
    free_faces(&f);
    model_destroy(&m);
    model_destroy(&expected);
  }
}

/* With any fluxes at all, u = 3 solves the problem whose source is 3 (c + div beta). */
static void reconstruction_keeps_a_constant_under_rough_fluxes(void **state) {
  (void)state;
  for (int degree = 1; degree <= 3; degree++) {
    model m = model_create(2, 100, degree);
    const faces f = list_faces(&m);
    double volumes[100], source[100];
    uint64_t seed = 9;
    assert_ok(fvdg_mesh_cells(m.mesh, volumes, NULL, NULL, NULL));
    for (int i = 0; i < 100; i++) source[i] = 3 * 20;
    for (int64_t i = 0; i < f.n; i++) {
      f.fluxes[i] = f.areas[i] * (random_uniform(&seed) - 0.5);
      source[f.cells[2 * i]] += 3 * f.fluxes[i] / volumes[f.cells[2 * i]];
      if (f.cells[2 * i + 1] >= 0) source[f.cells[2 * i + 1]] -= 3 * f.fluxes[i] / volumes[f.cells[2 * i + 1]];
    }
    model_set(&m, FVDG_REACTION, 20);
    assert_ok(fvdg_problem_set_face_fluxes(m.problem, f.n, f.fluxes));
    assert_ok(fvdg_problem_set_cell_values(m.problem, FVDG_SOURCE, 100, source));
    assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_DIRICHLET, 3));
    model_solve_mixed(&m, 0, 0);
    double least = 0, greatest = 0;
    assert_ok(fvdg_solution_range(m.solution, &least, &greatest));
    assert_near(least, 3, 1e-10);
    assert_near(greatest, 3, 1e-10);
    free_faces(&f);
    model_destroy(&m);
  }
}

SCALAR_FIELD(line, 2, 1 + 2 * x)

static void conditions_per_face_override_names_and_earlier_calls(void **state) {
  (void)state;
  model m = model_create(2, 100, 1);
  const faces f = list_faces(&m);
  model_set(&m, FVDG_DIFFUSION, 1);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, -5));
  for (int round = 0; round < 3; round++) {
    for (int64_t i = 0; i < f.n; i++) {
      if (f.cells[2 * i + 1] >= 0 || fabs(f.normals[2 * i]) < 0.5) continue;
      if (f.normals[2 * i] < 0)
        assert_ok(fvdg_problem_set_boundary_faces(m.problem, 1, &i, FVDG_DIRICHLET, (const double[]){round - 1}));
      else
        assert_ok(fvdg_problem_set_boundary_faces(m.problem, 1, &i, FVDG_ROBIN, (const double[]){2, 2 + round}));
    }
  }
  model_solve(&m);
  assert_between(model_error(&m, FVDG_NORM_MAX, line, NULL), 0, 1e-10);
  free_faces(&f);
  model_destroy(&m);
}

SCALAR_FIELD(right_half, 2, x - 0.5)

static int two(int64_t n, const double *x, double *values, void *user) {
  (void)x, (void)user;
  for (int64_t i = 0; i < n; i++) values[i] = 2;
  return 0;
}

static void scalar_and_tensor_diffusion_mix_across_regions(void **state) {
  (void)state;
  model m = model_create(2, 100, 1);
  assert_ok(fvdg_mesh_tag_region(m.mesh, "right", right_half, NULL));
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DIFFUSION_TENSOR, (const double[]){2, 0, 0, 2}));
  assert_ok(fvdg_problem_set_region_function(m.problem, "right", FVDG_DIFFUSION, two, NULL));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, line, NULL));
  model_solve(&m);
  assert_between(model_error(&m, FVDG_NORM_MAX, line, NULL), 0, 1e-10);
  assert_near(model_influx(&m, "xmax"), 4, 1e-9);
  model_destroy(&m);
}

typedef struct counted {
  double value;
  int64_t points;
} counted;

static int counted_source(int64_t n, const double *x, double *values, void *user) {
  counted *source = user;
  (void)x;
  source->points += n;
  for (int64_t i = 0; i < n; i++) values[i] = source->value;
  return 0;
}

static void solve_calls_back_once_however_many_cycles_and_afresh_each_time(void **state) {
  (void)state;
  model m = model_create(2, 400, 1);
  counted source = {0};
  model_set_step(&m, 1e-6);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_SOURCE, counted_source, &source));
  assert_ok(fvdg_solver_set_strategy(m.solver, FVDG_STRATEGY_AVERAGE));
  model_solve_mixed(&m, 0, 0);
  const int64_t once = source.points;
  model_solve(&m);
  assert_true(fvdg_solution_cycle_count(m.solution) > 1);
  assert_int_equal(source.points, 2 * once);

  source.value = 7;
  model_solve(&m);
  assert_near(model_influx(&m, NULL), -7, 1e-10);
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(uniform_flow_gives_one_answer_as_a_constant_per_cell_or_per_face),
      cmocka_unit_test(reconstruction_keeps_a_constant_under_rough_fluxes),
      cmocka_unit_test(conditions_per_face_override_names_and_earlier_calls),
      cmocka_unit_test(scalar_and_tensor_diffusion_mix_across_regions),
      cmocka_unit_test(solve_calls_back_once_however_many_cycles_and_afresh_each_time),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
