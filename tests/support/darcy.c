#include "support/darcy.h"

#include "support/survey.h"

#include <petscksp.h>
#include <stdio.h>
#include <stdlib.h>

enum { N_WAVES = 100 };

typedef struct wave {
  double number[3], phase;
} wave;

/* A sum of waves whose wave numbers are Gaussian has a Gaussian covariance. */
static void draw_waves(const darcy *flow, int dim, wave *waves) {
  const double *lengths = flow->lengths ? flow->lengths : (const double[]){0.03, 0.03, 0.03};
  uint64_t seed = flow->seed;
  for (wave *w = waves; w < &waves[N_WAVES]; w++) {
    for (int d = 0; d < (dim == 3 ? 3 : 2); d += 2) {
      const double radius = sqrt(-2 * log(1 - random_uniform(&seed))), angle = 2 * M_PI * random_uniform(&seed);
      w->number[d] = radius * cos(angle) / lengths[d];
      if (d == 0) w->number[1] = radius * sin(angle) / lengths[1];
    }
    w->phase = 2 * M_PI * random_uniform(&seed);
  }
}

static double permeability(const wave *waves, int dim, const double *x) {
  const double deviation = 2;
  double sum = 0;
  for (const wave *w = waves; w < &waves[N_WAVES]; w++)
    sum += cos(w->number[0] * x[0] + w->number[1] * x[1] + (dim == 3 ? w->number[2] * x[2] : 0) + w->phase);
  return exp(deviation * sqrt(2.0 / N_WAVES) * sum);
}

static double transmissibility(const survey *view, const double *k, const darcy *flow, int64_t face) {
  const int dim = view->dim;
  double resistance = 0;
  if (view->cells[2 * face + 1] < 0 && (flow->rates || fabs(view->normals[dim * face]) < 0.5)) return 0;
  for (int side = 0; side < 2 && view->cells[2 * face + side] >= 0; side++) {
    const int64_t cell = view->cells[2 * face + side];
    double distance = 0;
    for (int d = 0; d < dim; d++)
      distance = hypot(distance, view->centres[dim * face + d] - view->centroids[dim * cell + d]);
    resistance += distance / k[cell];
  }
  return view->areas[face] / resistance;
}

static double boundary_pressure(const survey *view, int64_t face) { return view->normals[view->dim * face] < 0; }

static void solve_pressure(Mat matrix, Vec rhs, const darcy *flow, Vec pressure) {
  KSP ksp = NULL;
  PC pc = NULL;
  assert_petsc(KSPCreate(PETSC_COMM_SELF, &ksp));
  assert_petsc(KSPSetOperators(ksp, matrix, matrix));
  assert_petsc(KSPSetType(ksp, flow->tolerance > 0 ? KSPCG : KSPPREONLY));
  if (flow->tolerance > 0) assert_petsc(KSPSetNormType(ksp, KSP_NORM_UNPRECONDITIONED));
  assert_petsc(KSPSetTolerances(ksp, flow->tolerance, 0, PETSC_DEFAULT, 100000));
  assert_petsc(KSPGetPC(ksp, &pc));
  assert_petsc(PCSetType(pc, flow->tolerance == 0 ? PCLU : flow->pc ? flow->pc : PCJACOBI));
#ifdef PETSC_HAVE_MUMPS
  PetscInt size = 0;
  assert_petsc(VecGetSize(rhs, &size));
  if (flow->tolerance == 0 && size > 20000) assert_petsc(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
#endif
  assert_petsc(KSPSolve(ksp, rhs, pressure));
  assert_petsc(KSPDestroy(&ksp));
}

double *darcy_fluxes(const fvdg_mesh *mesh, darcy flow) {
  survey view = survey_take(mesh);
  double *k = calloc((size_t)view.n_cells, sizeof *k), *fluxes = calloc((size_t)view.n_faces, sizeof *fluxes);
  if (!k || !fluxes) abort();
  wave waves[N_WAVES] = {0};
  draw_waves(&flow, view.dim, waves);
  Mat matrix = NULL;
  Vec rhs = NULL, pressure = NULL;
  assert_petsc(MatCreateSeqAIJ(PETSC_COMM_SELF, (PetscInt)view.n_cells, (PetscInt)view.n_cells, 12, NULL, &matrix));
  assert_petsc(MatCreateVecs(matrix, &pressure, &rhs));
  for (int64_t cell = 0; cell < view.n_cells; cell++) {
    k[cell] = permeability(waves, view.dim, &view.centroids[view.dim * cell]);
    assert_petsc(VecSetValue(rhs, (PetscInt)cell, flow.rates ? flow.rates[cell] : 0, ADD_VALUES));
  }
  /* In a closed domain the rates sum to zero, so nothing flows through this tie to the pressure 0. */
  if (flow.rates) assert_petsc(MatSetValue(matrix, 0, 0, k[0], ADD_VALUES));
  for (int64_t face = 0; face < view.n_faces; face++) {
    const PetscInt cells[] = {(PetscInt)view.cells[2 * face], (PetscInt)view.cells[2 * face + 1]};
    const double t = fluxes[face] = transmissibility(&view, k, &flow, face);
    assert_petsc(MatSetValues(matrix, 2, cells, 2, cells, (double[]){t, -t, -t, t}, ADD_VALUES));
    if (cells[1] < 0) assert_petsc(VecSetValue(rhs, cells[0], t * boundary_pressure(&view, face), ADD_VALUES));
  }
  assert_petsc(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  assert_petsc(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  solve_pressure(matrix, rhs, &flow, pressure);

  const double *p = NULL;
  assert_petsc(VecGetArrayRead(pressure, &p));
  for (int64_t face = 0; face < view.n_faces; face++) {
    const int64_t *cells = &view.cells[2 * face];
    fluxes[face] *= p[cells[0]] - (cells[1] < 0 ? boundary_pressure(&view, face) : p[cells[1]]);
  }
  assert_petsc(VecRestoreArrayRead(pressure, &p));
  assert_petsc(VecDestroy(&pressure));
  assert_petsc(VecDestroy(&rhs));
  assert_petsc(MatDestroy(&matrix));
  free(k);
  survey_free(&view);
  return fluxes;
}

void round_to_digits(int64_t n, double *values, int digits) {
  for (int64_t i = 0; i < n; i++) {
    char text[32];
    snprintf(text, sizeof text, "%.*g", digits, values[i]);
    values[i] = digits > 0 ? strtod(text, NULL) : (double)(float)values[i];
  }
}
