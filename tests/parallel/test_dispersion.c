/* Dispersivities, and K on faces. */
#include "support/grids.h"
#include "support/survey.h"

#include <math.h>
#include <stdlib.h>

SCALAR_FIELD(band, 2, fabs(y - 0.4) < 0.2)
SCALAR_FIELD(band_3d, 3, fabs(y - 0.4) < 0.2 && z > 0.5)

static model banded(int dim, int degree) {
  model m = model_on_mesh(
      context, dim == 2 ? voronoi_cube(context, 2, NULL, 1, 300) : grid_unit(context, GRID_HEXAHEDRA, 5), degree);
  assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_OPEN, 0));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, dim == 2 ? band : band_3d, NULL));
  return m;
}

static void assert_same_without_screening(model *a, model *b) {
  model_solve_mixed(a, 0.1, 1);
  model_solve_mixed(b, 0.1, 1);
  assert_between(model_difference(a, b), 0, 1e-9);
}

static void set_uniform_fluxes(const model *m, const double *v) {
  survey s = survey_take(m->mesh);
  for (int64_t face = 0; face < s.n_faces; face++) {
    double along = 0;
    for (int d = 0; d < s.dim && d < 3; d++) along += v[d] * s.normals[s.dim * face + d];
    s.areas[face] *= along;
  }
  assert_ok(fvdg_problem_set_face_fluxes(m->problem, s.n_faces, s.areas));
  survey_free(&s);
}

/* With lengths of 0.07, 0.014 and 0.007, a velocity of (6, 3, 2) or (4, 3), and a molecular diffusion of 0.001. */
static void dispersivities_give_the_tensor_of_the_flow(void **state) {
  (void)state;
  const double velocities[2][3] = {{4, 3}, {6, 3, 2}};
  const double tensors[2][9] = {{0.2502, 0.1344, 0.1344, 0.1718},
                                {0.383, 0.144, 0.108, 0.144, 0.167, 0.054, 0.108, 0.054, 0.086}};
  for (int dim = 2; dim <= 3; dim++) {
    model given = banded(dim, 4 - dim), made = banded(dim, 4 - dim);
    assert_ok(fvdg_problem_set_constant(given.problem, FVDG_VELOCITY, velocities[dim - 2]));
    assert_ok(fvdg_problem_set_constant(given.problem, FVDG_DIFFUSION_TENSOR, tensors[dim - 2]));
    assert_ok(fvdg_problem_set_constant(made.problem, FVDG_DISPERSIVITY, (double[]){0.07, 0.014, 0.007}));
    model_set(&made, FVDG_DIFFUSION, 1e-3);
    model_set_velocity(&made, 1, 0, 0);
    model_solve(&made);
    assert_ok(fvdg_problem_set_constant(made.problem, FVDG_VELOCITY, velocities[dim - 2]));
    assert_same_without_screening(&given, &made);
    set_uniform_fluxes(&made, velocities[dim - 2]);
    set_uniform_fluxes(&given, velocities[dim - 2]);
    assert_same_without_screening(&given, &made);
    assert_fails(fvdg_problem_set_constant(made.problem, FVDG_DISPERSIVITY, (double[]){1, -1, 1}), FVDG_ERROR_ARGUMENT,
                 "dispersivity is negative");
    model_destroy(&given);
    model_destroy(&made);
  }
}

static void pins_balance_and_their_partition_gives_the_same_answer(void **state) {
  (void)state;
  model m = banded(2, 1);
  fvdg_partition *partition = NULL;
  model_set_velocity(&m, 1, 0.5, 0);
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DISPERSIVITY, (double[]){0.05, 5e-4}));
  model_solve(&m);
  assert_in_bounds(&m, 0, 1);
  assert_between(model_imbalance(&m), 0, 1e-10);
  assert_between(fvdg_solution_pinned_fraction(m.solution), 0.05, 1);
  assert_between(fvdg_solution_dg_fraction(m.solution), 0.9, 1);
  model again = m;
  assert_ok(fvdg_solution_partition(m.solution, &partition));
  assert_ok(fvdg_solve_partition(m.solver, partition, &again.solution));
  assert_between(model_difference(&m, &again), 0, 1e-11);
  fvdg_solution_destroy(&again.solution);
  fvdg_partition_destroy(&partition);
  model_destroy(&m);
}

static void damped_cells_balance_and_their_partition_gives_the_same_answer(void **state) {
  (void)state;
  model m = banded(2, 3);
  fvdg_partition *partition = NULL;
  model_set_velocity(&m, 1, 0.3, 0);
  model_solve(&m);
  assert_in_bounds(&m, 0, 1);
  assert_between(model_imbalance(&m), 0, 1e-10);
  assert_between(fvdg_solution_damped_fraction(m.solution), 0.02, 1);
  model again = m;
  assert_ok(fvdg_solution_partition(m.solution, &partition));
  model_set(&m, FVDG_REACTION, 1);
  assert_ok(fvdg_solver_assemble(m.solver, partition));
  model_set(&m, FVDG_REACTION, 0);
  assert_ok(fvdg_solve_partition(m.solver, partition, &again.solution));
  assert_between(model_difference(&m, &again), 0, 1e-11);
  fvdg_solution_destroy(&again.solution);
  fvdg_partition_destroy(&partition);
  model_destroy(&m);
}

SCALAR_FIELD(band_mirrored, 2, fabs(y - 0.6) < 0.2)

/* All-DG is mirrored to round-off. The order in which cells are pinned is not, which leaves a trace far below the
 * error. */
static void a_mirrored_problem_has_the_mirrored_answer(void **state) {
  (void)state;
  enum { N = 30 };
  for (int is_screened = 0; is_screened < 2; is_screened++) {
    double *u[2], worst = 0;
    for (int side = 0; side < 2; side++) {
      grid_arrays grid = grid_unit_arrays(GRID_QUADS, N);
      fvdg_mesh *mesh = NULL;
      grid_jiggle(&grid, 0.2 / N, 1);
      for (int64_t v = 0; v < grid.n_vertices && side; v++)
        grid.coordinates[2 * v + 1] = 1 - grid.coordinates[2 * v + 1];
      assert_ok(grid_create(context, &grid, &mesh));
      grid_name_sides(mesh);
      model m = model_on_mesh(context, mesh, 1);
      model_set_velocity(&m, 1, side ? -0.5 : 0.5, 0);
      assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DISPERSIVITY, (double[]){0.03, 3e-4}));
      assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_OPEN, 0));
      assert_ok(
          fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, side ? band_mirrored : band, NULL));
      if (is_screened) model_solve(&m);
      if (!is_screened) model_solve_mixed(&m, 0, 1);
      u[side] = model_averages(&m);
      model_destroy(&m);
      grid_free(&grid);
    }
    for (int cell = 0; cell < N * N; cell++) worst = fmax(worst, fabs(u[0][cell] - u[1][cell]));
    assert_between(worst, 0, is_screened ? 1e-5 : 1e-11);
    free(u[0]), free(u[1]);
  }
}

/* Gives the faces that are normal to x the first value, but the third on x = 0.5, and the others the second. */
static void set_faces(const model *m, const double values[3]) {
  survey s = survey_take(m->mesh);
  for (int64_t f = 0; f < s.n_faces; f++)
    s.areas[f] = fabs(s.normals[2 * f]) < 0.5 ? values[1] : fabs(s.centres[2 * f] - 0.5) < 1e-9 ? values[2] : values[0];
  assert_ok(fvdg_problem_set_face_diffusion(m->problem, s.n_faces, s.areas));
  survey_free(&s);
}

static void faces_give_a_scalar_a_tensor_or_a_barrier(void **state) {
  (void)state;
  model a = banded(2, 2), b = banded(2, 2);
  for (model *m = &a; m; m = m == &a ? &b : NULL) model_set_velocity(m, 1, 0.5, 0);
  model_set(&a, FVDG_DIFFUSION, 0.1);
  set_faces(&b, (double[]){0.1, 0.1, 0.1});
  assert_same_without_screening(&a, &b);
  model_destroy(&a);
  model_destroy(&b);

  for (model *m = &a; m; m = m == &a ? &b : NULL) {
    *m = model_on_mesh(context, grid_unit(context, GRID_QUADS, 10), 1);
    assert_ok(fvdg_problem_set_boundary_function(m->problem, "xmin", FVDG_DIRICHLET, band, NULL));
    assert_ok(fvdg_problem_set_boundary(m->problem, "xmax", FVDG_DIRICHLET, 2));
  }
  assert_ok(fvdg_problem_set_constant(a.problem, FVDG_DIFFUSION_TENSOR, (double[]){1, 0, 0, 0.01}));
  set_faces(&b, (double[]){1, 0.01, 1});
  assert_same_without_screening(&a, &b);
  set_faces(&b, (double[]){1, 1, 0});
  model_solve(&b);
  assert_near(model_influx(&b, "xmax"), 0, 1e-10);
  assert_near(model_value(&b, 0.55, 0.45, 0), 2, 1e-10);

  assert_fails(fvdg_problem_set_face_diffusion(b.problem, 2, (double[]){1, -1}), FVDG_ERROR_ARGUMENT,
               "of face 1 is negative");
  assert_ok(fvdg_problem_set_face_diffusion(b.problem, 2, (double[]){1, 1}));
  fvdg_solution_destroy(&b.solution);
  assert_fails(fvdg_solve(b.solver, &b.solution), FVDG_ERROR_PROBLEM, "values of K for 2 faces");
  assert_ok(fvdg_problem_set_constant(b.problem, FVDG_DIFFUSION_TENSOR, (double[]){1, 0, 0, 0.01}));
  assert_same_without_screening(&a, &b);
  model_destroy(&a);
  model_destroy(&b);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(dispersivities_give_the_tensor_of_the_flow),
      cmocka_unit_test(pins_balance_and_their_partition_gives_the_same_answer),
      cmocka_unit_test(damped_cells_balance_and_their_partition_gives_the_same_answer),
      cmocka_unit_test(a_mirrored_problem_has_the_mirrored_answer),
      cmocka_unit_test(faces_give_a_scalar_a_tensor_or_a_barrier),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
