/* The oblique plume of the benchmarks on any mesh of the unit square, and how far a plume reaches. */
#ifndef TESTS_SUPPORT_PLUMES_H
#define TESTS_SUPPORT_PLUMES_H

#include "support/model.h"

typedef struct plume {
  double degrees, longitudinal, transverse;
} plume;

/* The exact solution. `user` is a plume. */
int plume_field(int64_t n, const double *x, double *u, void *user);

/* Takes over the mesh. The plume must outlive the model. */
model plume_model(const plume *p, fvdg_mesh *mesh, int degree);

/* The share of the unit square or cube where 0.001 < u < 0.5, over that of the exact solution. */
double fringe_ratio(const model *m, fvdg_field_fn exact, const void *user);

#endif
