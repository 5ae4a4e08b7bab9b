/* Models of the benchmarks and of a few classic flows, for the tests and the timings. */
#ifndef TESTS_SUPPORT_FLOWS_H
#define TESTS_SUPPORT_FLOWS_H

#include "benchmarks/benchmarks.h"
#include "support/model.h"

/* A benchmark with its bounds and this slack. */
model benchmark_model(const char *name, int64_t n_cells, int64_t seed, int degree, double slack);

/* Solves by a strategy and the limiter that goes with it, the paper's for the paper's two. */
void model_solve_by(model *m, fvdg_strategy strategy);

double benchmark_error(const model *m, const char *name);

/* On the unit square: a hill from 0 to 1 on y = 0, carried a quarter circle about the origin. */
void model_set_quarter_circle(const model *m, double diffusion);

/* That hill where it is without diffusion. */
int carried_hill(int64_t n, const double *points, double *values, void *user);

/* On the unit square: one eddy of closed streamlines, between u = 1 on "xmin" and u = 0 on "xmax". */
void model_set_eddy(const model *m, double diffusion);

#endif
