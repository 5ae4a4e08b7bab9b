#include "support/plumes.h"

#include "benchmarks/benchmarks.h"

#include <math.h>
#include <stdlib.h>

int plume_field(int64_t n, const double *x, double *u, void *user) {
  const plume *p = user;
  const double turn = (30 - p->degrees) * M_PI / 180, c = cos(turn), s = sin(turn);
  benchmark b = *benchmark_find("plume");
  b.dispersivity[0] = p->longitudinal;
  b.dispersivity[1] = p->transverse;
  for (int64_t i = 0; i < n; i++)
    u[i] = b.reference(&b, (double[]){c * x[2 * i] - s * x[2 * i + 1], s * x[2 * i] + c * x[2 * i + 1]});
  return 0;
}

model plume_model(const plume *p, fvdg_mesh *mesh, int degree) {
  model m = model_on_mesh(context, mesh, degree);
  model_set_velocity(&m, cos(p->degrees * M_PI / 180), sin(p->degrees * M_PI / 180), 0);
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DISPERSIVITY, (double[]){p->longitudinal, p->transverse}));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, plume_field, (void *)p));
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, 1));
  return m;
}

double fringe_ratio(const model *m, fvdg_field_fn exact, const void *user) {
  const int64_t n = 30000;
  double *x = new_doubles(m->dim * n), *u = new_doubles(2 * n), counts[2] = {0, 0};
  uint64_t seed = 1;
  for (int64_t i = 0; i < m->dim * n; i++) x[i] = random_uniform(&seed);
  assert_ok(fvdg_solution_evaluate(m->solution, n, x, u));
  assert_int_equal(exact(n, x, u + n, (void *)user), 0);
  for (int64_t i = 0; i < 2 * n; i++) counts[i / n] += u[i] > 1e-3 && u[i] < 0.5;
  free(x);
  free(u);
  return counts[0] / counts[1];
}
