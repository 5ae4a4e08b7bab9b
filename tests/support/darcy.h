/* The face fluxes that a host's flow solver would give, with its errors. */
#ifndef TESTS_SUPPORT_DARCY_H
#define TESTS_SUPPORT_DARCY_H

#include "support/check.h"

/* A two-point solve on a mesh of a box, through a smooth log-normal permeability: ln k has a deviation of 2. */
typedef struct darcy {
  uint64_t seed;
  const double *rates; /* what each cell injects, into a closed domain; or null for a flow along x, under a head of 1 */
  double tolerance;    /* the relative residual at which CG stops; 0 for a direct solve */
  const char *pc;      /* CG's preconditioner; null for Jacobi */
  const double *lengths; /* of correlation along each axis; null for 0.03 */
} darcy;

/* Returns the fluxes, the same on every rank, for the caller to free. */
double *darcy_fluxes(const fvdg_mesh *mesh, darcy flow);

/* Rounds numbers to this many significant digits, or to single precision for 0. */
void round_to_digits(int64_t n, double *values, int digits);

#endif
