#include "core/runtime.h"
#include "discretization/kernel.h"

#include <petscdt.h>

enum { MAX_ORDER = 16 };

/* The dim + 1 points, one towards each corner, that are exact to degree 2. */
static void fill_symmetric(int dim, fvdg_rule *rule) {
  const double near = (1 - 1 / sqrt(dim + 2.0)) / (dim + 1), far = 1 - dim * near;
  for (int q = 0; q <= dim; q++) {
    rule->weights[q] = 1.0 / (dim + 1);
    for (int e = 0; e < dim; e++) rule->points[q * dim + e] = q == e + 1 ? far : near;
  }
}

/* Collapses a cube onto the simplex, with a Gauss-Jacobi rule along each edge that absorbs the Jacobian. */
static PetscErrorCode fill_conical(int dim, int order, fvdg_rule *rule) {
  PetscReal nodes[3][MAX_ORDER], weights[3][MAX_ORDER];
  for (int e = 0; e < dim; e++)
    PetscCall(PetscDTGaussJacobiQuadrature(order, 0, 1, dim - 1 - e, 0, nodes[e], weights[e]));
  double total = 0;
  for (int q = 0; q < rule->n_points; q++) {
    double left = 1;
    rule->weights[q] = 1;
    for (int e = 0, digits = q; e < dim; e++, digits /= order) {
      rule->points[q * dim + e] = left * nodes[e][digits % order];
      rule->weights[q] *= weights[e][digits % order];
      left *= 1 - nodes[e][digits % order];
    }
    total += rule->weights[q];
  }
  for (int q = 0; q < rule->n_points; q++) rule->weights[q] /= total;
  return 0;
}

fvdg_status fvdg_rule_create(fvdg_pool *pool, int dim, int degree, fvdg_rule *rule) {
  const int order = degree / 2 + 1;
  if (order > MAX_ORDER)
    return FVDG_FAIL(pool->context, FVDG_ERROR_UNSUPPORTED, "no quadrature rule has degree %d", degree);
  const bool symmetric = dim > 1 && degree == 2;
  rule->n_points = symmetric ? dim + 1 : order * (dim > 1 ? order : 1) * (dim > 2 ? order : 1);
  rule->weights = FVDG_TAKE(pool, double, rule->n_points);
  rule->points = FVDG_TAKE(pool, double, (int64_t)rule->n_points *dim);
  FVDG_TRY(pool->status);
  if (!symmetric) return FVDG_PETSC(pool->context, fill_conical(dim, order, rule));
  fill_symmetric(dim, rule);
  return FVDG_OK;
}

int fvdg_cell_points(const fvdg_mesh *mesh, const fvdg_rule *rule, fvdg_index cell, fvdg_point *points) {
  return mesh->dim == 2 ? fvdg_cell_points_kernel(2, mesh, rule, cell, points)
                        : fvdg_cell_points_kernel(3, mesh, rule, cell, points);
}

int fvdg_vertex_points(const fvdg_mesh *mesh, fvdg_index cell, fvdg_point *points) {
  const fvdg_index first = mesh->cell_vertices.offsets[cell], n = mesh->cell_vertices.offsets[cell + 1] - first;
  const int64_t dim = mesh->dim;
  for (int i = 0; i < n; i++) {
    const double *vertex = &mesh->coordinates[dim * mesh->cell_vertices.items[first + i]];
    points[i].weight = 0;
    for (int d = 0; d < dim; d++) points[i].offset[d] = vertex[d] - mesh->cell_centroid[dim * cell + d];
  }
  return n;
}

int fvdg_face_points(const fvdg_mesh *mesh, const fvdg_rule *rule, fvdg_index face, fvdg_index cell,
                     fvdg_point *points) {
  return mesh->dim == 2 ? fvdg_face_points_kernel(2, mesh, rule, face, cell, points)
                        : fvdg_face_points_kernel(3, mesh, rule, face, cell, points);
}
