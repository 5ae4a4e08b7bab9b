/* The polynomials of each cell. Function 0 is 1; the others are monomials, by rising degree, in coordinates that make
   the cell's inertia the identity, less their means. So coefficient 0 is the average, and functions 1 to dim are linear
   and orthonormal in the mean. */
#ifndef FVDG_DISCRETIZATION_SPACE_H
#define FVDG_DISCRETIZATION_SPACE_H

#include "discretization/quadrature.h"

enum { FVDG_MAX_DEGREE = 4, FVDG_MAX_BASIS = 35 };

/* A counted object that does not change. */
typedef struct fvdg_space {
  fvdg_object base;
  fvdg_mesh *mesh;
  int dim, degree, n_basis;
  fvdg_rule cell_rule, face_rule; /* exact to degree 2k and 2k + 1 */
  double *frames; /* per cell, ghosts too: a dim x dim map from offsets to local coordinates, then n_basis - 1 means */
} fvdg_space;

/* Collective. */
fvdg_status fvdg_space_create(fvdg_mesh *mesh, int degree, fvdg_space **out);

/* Evaluates a cell's n_basis functions at an offset from its centroid. */
void fvdg_space_values(const fvdg_space *space, fvdg_index cell, const double *offset, double *values);

/* Evaluates their derivatives along `direction`. */
void fvdg_space_derivatives(const fvdg_space *space, fvdg_index cell, const double *offset, const double *direction,
                            double *derivatives);

/* Evaluates the polynomial with these n_basis coefficients at `n` offsets, `stride` doubles apart. */
void fvdg_space_evaluate(const fvdg_space *space, fvdg_index cell, const double *coefficients, int n,
                         const double *offsets, size_t stride, double *values);

#endif
