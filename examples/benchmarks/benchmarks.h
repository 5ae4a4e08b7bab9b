/* The benchmark problems, shared by the driver, the tests and the timings. Public API only. */
#ifndef BENCHMARKS_BENCHMARKS_H
#define BENCHMARKS_BENCHMARKS_H

#include <fvdg/fvdg.h>

/* Copy one and change `diffusion` or `dispersivity` for the same problem at another K. */
typedef struct benchmark {
  const char *name;
  int dim;
  double diffusion;
  double lower, upper;
  double profile_start[3], profile_end[3]; /* a line across the layers */
  fvdg_status (*create_domain)(fvdg_context *context, fvdg_domain **out);
  fvdg_status (*set_flow)(fvdg_problem *problem);                     /* the velocity and the boundary conditions */
  double (*reference)(const struct benchmark *self, const double *x); /* the solution's limit for small K */
  double dispersivity[3];
} benchmark;

/* Returns "triple", "lshape", "layer", "hemker", "layer3d" or "plume", or null for any other name. */
const benchmark *benchmark_find(const char *name);

/* Makes a Voronoi mesh of the benchmark's domain. Collective. */
fvdg_status benchmark_mesh(const benchmark *which, fvdg_context *context, int64_t n_cells, int64_t seed,
                           fvdg_mesh **out);

/* Makes the benchmark's problem, for a mesh with the boundary names of its domain. `which` must outlive it. */
fvdg_status benchmark_problem(const benchmark *which, fvdg_context *context, fvdg_problem **out);

/* Gives the L1 distance of a solution from the reference. Collective. */
fvdg_status benchmark_l1_error(const benchmark *which, const fvdg_solution *solution, double *error);

#endif
