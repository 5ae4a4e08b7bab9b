/* Guaranteed bounds on a polynomial over its whole cell. */
#ifndef FVDG_SOLUTION_ENCLOSURE_H
#define FVDG_SOLUTION_ENCLOSURE_H

#include "discretization/kernel.h"

/* How far a polynomial goes below and above its average. */
typedef struct fvdg_swing {
  double down, up;
} fvdg_swing;

/* Work space, which lives in a pool. */
typedef struct fvdg_enclosure fvdg_enclosure;

fvdg_status fvdg_enclosure_create(fvdg_pool *pool, const fvdg_space *space, fvdg_enclosure **out);

/* Bounds the swing of the polynomial with these coefficients. Each side is either at most that side of `enough`, or as
   tight as can be: exact for degree 1, and otherwise within 1e-13 of the swing unless a budget of cuts runs out. */
fvdg_swing fvdg_enclose(fvdg_enclosure *enclosure, fvdg_index cell, const double *coefficients, fvdg_swing enough);

/* A cheap bound on both sides, for hot loops to try first. No local coordinate exceeds r = diameter |frame|, so no
 * basis function of degree m exceeds r^m + |its mean|. */
FVDG_KERNEL double fvdg_rough_swing(int dim, int degree, const fvdg_space *space, fvdg_index cell,
                                    const double *coefficients) {
  const double *frame = fvdg_frame(dim, degree, space, cell), *means = &frame[(ptrdiff_t)dim * dim];
  double radius = 0;
  for (int i = 0; i < dim; i++) {
    double row = 0;
    for (int j = 0; j < dim; j++) row += fabs(frame[i * dim + j]);
    radius = fvdg_larger(radius, row);
  }
  radius *= space->mesh->cell_diameter[cell];

  double swing = 0, power = 1;
  for (int m = 1, i = 1; m <= degree; m++) {
    for (power *= radius; i < fvdg_basis_size(dim, m); i++)
      swing += fabs(coefficients[i]) * (power + fabs(means[i - 1]));
  }
  return swing;
}

#endif
