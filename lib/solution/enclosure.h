/* Guaranteed bounds on a polynomial over its whole cell. */
#ifndef FVDG_SOLUTION_ENCLOSURE_H
#define FVDG_SOLUTION_ENCLOSURE_H

#include "discretization/space.h"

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

#endif
