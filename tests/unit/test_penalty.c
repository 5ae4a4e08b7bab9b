/* The default penalty keeps the diffusion matrix positive definite, whatever the cells, K and degree. */
#include "support/grids.h"
#include "support/model.h"

#include <fvdg/petsc.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* By Cholesky's method. The entries have the round-off of doubles, so the diagonal gets that much help. */
static bool is_positive_definite(const model *m) {
  fvdg_partition *all_dg = NULL;
  Mat sparse = NULL, dense = NULL;
  PetscInt n = 0;
  PetscScalar *a = NULL;
  assert_ok(fvdg_partition_create(m->mesh, &all_dg));
  assert_ok(fvdg_discretization_assemble(m->discretization, all_dg, &sparse, NULL));
  assert_int_equal(MatConvert(sparse, MATSEQDENSE, MAT_INITIAL_MATRIX, &dense) || MatGetSize(dense, &n, NULL) ||
                       MatDenseGetArray(dense, &a),
                   0);
  bool is_positive = a != NULL;
  for (PetscInt k = 0; k < n && a; k++) a[k * n + k] *= 1 + 1e-13;
  for (PetscInt k = 0; k < n && is_positive; k++) {
    is_positive = a[k * n + k] > 0;
    for (PetscInt j = k + 1; j < n; j++) {
      const double factor = a[k * n + j] / a[k * n + k];
      for (PetscInt i = j; i < n && factor != 0; i++) a[j * n + i] -= factor * a[k * n + i];
    }
  }
  assert_int_equal(MatDenseRestoreArray(dense, &a) || MatDestroy(&dense) || MatDestroy(&sparse), 0);
  fvdg_partition_destroy(&all_dg);
  return is_positive;
}

/* Kinds 0 to 3 are the shapes of a jiggled grid, and 4 and 5 Voronoi cells in 2D and 3D. */
static fvdg_mesh *random_mesh(int kind, double aspect, uint64_t *seed) {
  fvdg_mesh *mesh = NULL;
  if (kind > GRID_TETRAHEDRA) {
    fvdg_domain *box = NULL;
    assert_ok(fvdg_domain_create_box(context, kind - 2, (double[]){0, 0, 0}, (double[]){1, 1 / aspect, 1}, &box));
    assert_ok(fvdg_mesh_create_voronoi(box, 6 + (int)(10 * random_uniform(seed)), &mesh));
    fvdg_domain_destroy(&box);
    return mesh;
  }
  const int n = kind >= GRID_HEXAHEDRA ? 2 : 4;
  grid_arrays grid = grid_unit_arrays((grid_shape)kind, n);
  grid_jiggle(&grid, kind == GRID_HEXAHEDRA ? 0.2 / n / aspect : 0.2 / n, *seed); /* a warp must fit in the thickness */
  const double angle = 7 * random_uniform(seed);
  for (double *x = grid.coordinates; x < grid.coordinates + grid.dim * grid.n_vertices; x += grid.dim) {
    const double along = x[0], across = x[1] / aspect;
    x[0] = cos(angle) * along - sin(angle) * across;
    x[1] = sin(angle) * along + cos(angle) * across;
  }
  assert_ok(grid_create(context, &grid, &mesh));
  grid_free(&grid);
  return mesh;
}

/* Each cell has its own direction and size if `is_rough`. */
static void set_random_tensors(const model *m, double anisotropy, bool is_rough, uint64_t *seed) {
  const int dim = m->dim;
  double *k = new_doubles(m->n_cells * dim * dim), axis[3] = {0}, size = 1;
  for (int64_t cell = 0; cell < m->n_cells; cell++) {
    for (int d = 0; d < dim && (is_rough || cell == 0); d++) axis[d] = random_uniform(seed) - 0.5;
    if (is_rough) size = pow(1e3, random_uniform(seed));
    const double norm = axis[0] * axis[0] + axis[1] * axis[1] + axis[2] * axis[2];
    for (int i = 0; i < dim * dim; i++)
      k[cell * dim * dim + i] =
          size * ((i % (dim + 1) == 0) + (anisotropy - 1) * (axis[i / dim] * axis[i % dim]) / norm);
  }
  assert_ok(fvdg_problem_set_cell_values(m->problem, FVDG_DIFFUSION_TENSOR, m->n_cells, k));
  free(k);
}

static void the_matrix_is_positive_definite(void **state) {
  (void)state;
  uint64_t seed = 1;
  int n_indefinite_with_less = 0;
  for (int draw = 0; draw < 96; draw++) {
    const int kind = draw % 6, degree = 1 + draw / 6 % 4, round = draw / 24;
    const double aspect = round == 0 ? 1 : round == 1 ? 1e4 : pow(1e4, random_uniform(&seed));
    const double anisotropy = round < 2 ? 1e4 : pow(1e4, random_uniform(&seed));
    model m = model_on_mesh(context, random_mesh(kind, aspect, &seed), degree);
    set_random_tensors(&m, anisotropy, round == 3, &seed);
    assert_ok(fvdg_problem_set_boundary(m.problem, NULL, FVDG_DIRICHLET, 0));
    if (!is_positive_definite(&m)) fail_msg("draw %d is indefinite", draw);
    assert_ok(fvdg_discretization_set_penalty(m.discretization, 1, 1));
    n_indefinite_with_less += !is_positive_definite(&m);
    model_destroy(&m);
  }
  assert_true(n_indefinite_with_less > 80);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_matrix_is_positive_definite)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
