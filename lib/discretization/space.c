#include "core/runtime.h"
#include "discretization/kernel.h"

/* The inverse of the inertia's Cholesky factor, which is lower triangular. */
FVDG_KERNEL void invert_inertia(int dim, double inertia[][3], double *frame) {
  double factor[3][3] = {{0}};
  for (int i = 0; i < dim; i++) {
    double pivot = inertia[i][i];
    for (int j = 0; j < i; j++) {
      factor[i][j] = inertia[i][j];
      for (int k = 0; k < j; k++) factor[i][j] -= factor[i][k] * factor[j][k];
      factor[i][j] *= frame[j * dim + j];
      pivot -= factor[i][j] * factor[i][j];
    }
    /* Round-off can take a sliver's pivot to zero; any positive one still gives a basis. */
    frame[i * dim + i] = 1 / sqrt(fvdg_larger(pivot, 1e-15 * inertia[i][i]));
    for (int j = 0; j < i; j++) {
      double sum = 0;
      for (int k = j; k < i; k++) sum += factor[i][k] * frame[k * dim + j];
      frame[i * dim + j] = -sum * frame[i * dim + i];
    }
  }
}

FVDG_KERNEL void fill_frames(int dim, int degree, const fvdg_space *space, fvdg_point *points) {
  const int n_basis = fvdg_basis_size(dim, degree);
  for (fvdg_index cell = 0; cell < space->mesh->n_cells; cell++) {
    const int n = fvdg_cell_points_kernel(dim, space->mesh, &space->cell_rule, cell, points);
    double volume = 0, inertia[3][3] = {{0}};
    for (int q = 0; q < n; q++) {
      volume += points[q].weight;
      for (int i = 0; i < dim; i++) {
        for (int j = 0; j <= i; j++) inertia[i][j] += points[q].weight * points[q].offset[i] * points[q].offset[j];
      }
    }
    const double scale = 1 / volume;
    for (int i = 0; i < dim; i++) {
      for (int j = 0; j <= i; j++) inertia[i][j] *= scale;
    }
    double *frame = fvdg_frame(dim, degree, space, cell);
    invert_inertia(dim, inertia, frame);

    double sums[FVDG_MAX_BASIS], values[FVDG_MAX_BASIS];
    for (int i = 1; i < n_basis; i++) sums[i] = 0;
    for (int q = 0; q < n; q++) {
      fvdg_basis(dim, degree, frame, points[q].offset, NULL, values, NULL);
      for (int i = 1; i < n_basis; i++) sums[i] += points[q].weight * values[i];
    }
    for (int i = 1; i < n_basis; i++) frame[dim * dim + i - 1] = sums[i] * scale;
  }
}

static fvdg_status fill(fvdg_space *space, fvdg_mesh *mesh, int degree) {
  fvdg_pool *pool = &space->base.pool;
  const int dim = mesh->dim;
  space->mesh = fvdg_retain(mesh);
  space->dim = dim;
  space->degree = degree;
  space->n_basis = fvdg_basis_size(dim, degree);
  FVDG_TRY(fvdg_rule_create(pool, dim, 2 * degree, &space->cell_rule));
  FVDG_TRY(fvdg_rule_create(pool, dim - 1, 2 * degree + 1, &space->face_rule));
  space->frames = FVDG_TAKE(pool, double, (int64_t)mesh->n_cells *(dim * dim + space->n_basis - 1));
  fvdg_point *points = FVDG_TAKE(pool, fvdg_point, (int64_t)mesh->max_simplices * space->cell_rule.n_points);
  FVDG_TRY(pool->status);
  fvdg_event_begin(FVDG_EVENT_BASIS);
  FVDG_SPECIALISE(space, fill_frames, space, points);
  fvdg_event_end(FVDG_EVENT_BASIS);
  fvdg_pool_release(pool, points);
  return FVDG_OK;
}

static void clear(void *object) { fvdg_release(((fvdg_space *)object)->mesh); }

fvdg_status fvdg_space_create(fvdg_mesh *mesh, int degree, fvdg_space **out) {
  fvdg_space *space = fvdg_object_create(mesh->base.context, sizeof *space, clear);
  const fvdg_status status = fvdg_agree(mesh->base.context, space ? fill(space, mesh, degree) : FVDG_ERROR_MEMORY);
  if (status != FVDG_OK) fvdg_release(space);
  *out = status == FVDG_OK ? space : NULL;
  return status;
}

FVDG_KERNEL void values_at(int dim, int degree, const fvdg_space *space, fvdg_index cell, const double *offset,
                           double *values) {
  fvdg_basis(dim, degree, fvdg_frame(dim, degree, space, cell), offset, NULL, values, NULL);
}

void fvdg_space_values(const fvdg_space *space, fvdg_index cell, const double *offset, double *values) {
  FVDG_SPECIALISE(space, values_at, space, cell, offset, values);
}

void fvdg_space_derivatives(const fvdg_space *space, fvdg_index cell, const double *offset, const double *direction,
                            double *derivatives) {
  double values[FVDG_MAX_BASIS];
  const double *frame = fvdg_frame(space->dim, space->degree, space, cell);
  fvdg_basis(space->dim, space->degree, frame, offset, direction, values, derivatives);
}

FVDG_KERNEL void evaluate(int dim, int degree, const fvdg_space *space, fvdg_index cell, const double *coefficients,
                          int n, const double *offsets, size_t stride, double *results) {
  for (int q = 0; q < n; q++) {
    double values[FVDG_MAX_BASIS];
    values_at(dim, degree, space, cell, &offsets[(size_t)q * stride], values);
    results[q] = fvdg_inner(fvdg_basis_size(dim, degree), coefficients, values);
  }
}

void fvdg_space_evaluate(const fvdg_space *space, fvdg_index cell, const double *coefficients, int n,
                         const double *offsets, size_t stride, double *values) {
  FVDG_SPECIALISE(space, evaluate, space, cell, coefficients, n, offsets, stride, values);
}
