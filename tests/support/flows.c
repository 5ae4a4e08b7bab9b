#include "support/flows.h"

#include <math.h>

model benchmark_model(const char *name, int64_t n_cells, int64_t seed, int degree, double slack) {
  const benchmark *which = benchmark_find(name);
  model m = {.dim = which->dim, .n_cells = n_cells};
  assert_ok(benchmark_mesh(which, context, n_cells, seed, &m.mesh));
  assert_ok(benchmark_problem(which, context, &m.problem));
  assert_ok(fvdg_discretization_create(m.mesh, m.problem, degree, &m.discretization));
  assert_ok(fvdg_solver_create(m.discretization, &m.solver));
  assert_ok(fvdg_solver_set_bounds(m.solver, which->lower, which->upper));
  assert_ok(fvdg_solver_set_slack(m.solver, slack, slack));
  return m;
}

void model_solve_by(model *m, fvdg_strategy strategy) {
  fvdg_limiter *limiter = NULL;
  assert_ok(fvdg_limiter_create(context, strategy == FVDG_STRATEGY_FLOW ? FVDG_LIMITER_SCALING : FVDG_LIMITER_VERTEX,
                                &limiter));
  assert_ok(fvdg_solver_set_limiter(m->solver, limiter));
  assert_ok(fvdg_solver_set_strategy(m->solver, strategy));
  fvdg_limiter_destroy(&limiter);
  model_solve(m);
}

double benchmark_error(const model *m, const char *name) {
  double error = 0;
  assert_ok(benchmark_l1_error(benchmark_find(name), m->solution, &error));
  return error;
}

int carried_hill(int64_t n, const double *points, double *values, void *user) {
  (void)user;
  for (int64_t i = 0; i < n; i++) {
    const double across = (hypot(points[2 * i], points[2 * i + 1]) - 0.5) / 0.3;
    values[i] = fabs(across) < 1 ? (1 + cos(M_PI * across)) / 2 : 0;
  }
  return 0;
}

VECTOR_FIELD(rotation, -y, x)
VECTOR_FIELD(eddy, sin(M_PI *x) * cos(M_PI * y), -cos(M_PI *x) * sin(M_PI * y))

void model_set_quarter_circle(const model *m, double diffusion) {
  model_set(m, FVDG_DIFFUSION, diffusion);
  assert_ok(fvdg_problem_set_function(m->problem, FVDG_VELOCITY, rotation, NULL));
  assert_ok(fvdg_problem_set_boundary_function(m->problem, "ymin", FVDG_DIRICHLET, carried_hill, NULL));
  assert_ok(fvdg_problem_set_boundary(m->problem, "xmax", FVDG_DIRICHLET, 0));
}

void model_set_eddy(const model *m, double diffusion) {
  model_set(m, FVDG_DIFFUSION, diffusion);
  assert_ok(fvdg_problem_set_function(m->problem, FVDG_VELOCITY, eddy, NULL));
  assert_ok(fvdg_problem_set_boundary(m->problem, "xmin", FVDG_DIRICHLET, 1));
  assert_ok(fvdg_problem_set_boundary(m->problem, "xmax", FVDG_DIRICHLET, 0));
}
