#include "support/darcy.h"

#include "support/survey.h"

#include <petscksp.h>
#include <stdio.h>
#include <stdlib.h>

#define assert_petsc(call) assert_int_equal(call, 0)

/* A sum of waves whose wave numbers are Gaussian has a Gaussian covariance. */
static double permeability(uint64_t seed, const double *x) {
  enum { N_WAVES = 100 };
  const double deviation = 2, length = 0.03;
  double sum = 0;
  for (int i = 0; i < N_WAVES; i++) {
    const double number = sqrt(-2 * log(1 - random_uniform(&seed))) / length, angle = 2 * M_PI * random_uniform(&seed);
    sum += cos(number * (cos(angle) * x[0] + sin(angle) * x[1]) + 2 * M_PI * random_uniform(&seed));
  }
  return exp(deviation * sqrt(2.0 / N_WAVES) * sum);
}

static double transmissibility(const survey *view, const double *k, const darcy *flow, int64_t face) {
  const double *x = &view->centres[2 * face];
  double resistance = 0;
  if (view->cells[2 * face + 1] < 0 && (flow->rates || fabs(view->normals[2 * face]) < 0.5)) return 0;
  for (int side = 0; side < 2 && view->cells[2 * face + side] >= 0; side++) {
    const int64_t cell = view->cells[2 * face + side];
    resistance += hypot(x[0] - view->centroids[2 * cell], x[1] - view->centroids[2 * cell + 1]) / k[cell];
  }
  return view->areas[face] / resistance;
}

static double boundary_pressure(const survey *view, int64_t face) { return view->normals[2 * face] < 0; }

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
  assert_petsc(KSPSolve(ksp, rhs, pressure));
  assert_petsc(KSPDestroy(&ksp));
}

double *darcy_fluxes(const fvdg_mesh *mesh, darcy flow) {
  survey view = survey_take(mesh);
  double *k = calloc((size_t)view.n_cells, sizeof *k), *fluxes = calloc((size_t)view.n_faces, sizeof *fluxes);
  if (!k || !fluxes) abort();
  Mat matrix = NULL;
  Vec rhs = NULL, pressure = NULL;
  assert_petsc(MatCreateSeqAIJ(PETSC_COMM_SELF, (PetscInt)view.n_cells, (PetscInt)view.n_cells, 12, NULL, &matrix));
  assert_petsc(MatCreateVecs(matrix, &pressure, &rhs));
  for (int64_t cell = 0; cell < view.n_cells; cell++) {
    k[cell] = permeability(flow.seed, &view.centroids[2 * cell]);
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
