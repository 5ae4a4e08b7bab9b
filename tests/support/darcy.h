/* The face fluxes that a host's flow solver would give, with its errors. */
#ifndef TESTS_SUPPORT_DARCY_H
#define TESTS_SUPPORT_DARCY_H

#include "support/check.h"

/* A two-point solve on a 2D mesh of the unit square, through a smooth log-normal permeability: ln k has a deviation of
   2 and a correlation length of 0.03. */
typedef struct darcy {
  uint64_t seed;
  const double *rates; /* what each cell injects, into a closed domain; or null for a flow from x = 0 to x = 1 */
  double tolerance;    /* the relative residual at which CG stops; 0 for a direct solve */
  const char *pc;      /* CG's preconditioner; null for Jacobi */
} darcy;

/* Returns the fluxes, the same on every rank, for the caller to free. */
double *darcy_fluxes(const fvdg_mesh *mesh, darcy flow);

/* Rounds numbers to this many significant digits, or to single precision for 0. */
void round_to_digits(int64_t n, double *values, int digits);

#endif
