/* C99, with no header but fvdg's. With K = 1, beta = (2, 0), u(0) = 1 and walls elsewhere, u = exp(2 x). */
#include <fvdg/fvdg.h>

#include <math.h>
#include <stdio.h>

static int exact(int64_t n, const double *x, double *u, void *user) {
  (void)user;
  for (int64_t i = 0; i < n; i++) u[i] = exp(2 * x[2 * i]);
  return 0;
}

int main(void) {
  const double lower[] = {0, 0}, upper[] = {1, 1}, diffusion = 1, velocity[] = {2, 0};
  fvdg_context *context = NULL;
  fvdg_domain *domain = NULL;
  fvdg_mesh *mesh = NULL;
  fvdg_problem *problem = NULL;
  fvdg_discretization *discretization = NULL;
  fvdg_solver *solver = NULL;
  fvdg_solution *solution = NULL;
  double error = INFINITY;
  int major = 0;

  if (fvdg_context_create(&context) || fvdg_domain_create_box(context, 2, lower, upper, &domain) ||
      fvdg_mesh_create_voronoi(domain, 200, &mesh) || fvdg_problem_create(context, 2, &problem) ||
      fvdg_problem_set_constant(problem, FVDG_DIFFUSION, &diffusion) ||
      fvdg_problem_set_constant(problem, FVDG_VELOCITY, velocity) ||
      fvdg_problem_set_boundary(problem, "xmin", FVDG_DIRICHLET, 1) ||
      fvdg_problem_set_boundary(problem, NULL, FVDG_TOTAL_FLUX, 0) ||
      fvdg_discretization_create(mesh, problem, 2, &discretization) || fvdg_solver_create(discretization, &solver) ||
      fvdg_solve(solver, &solution) || fvdg_solution_error(solution, FVDG_NORM_L2, exact, NULL, &error))
    fprintf(stderr, "%s\n", fvdg_context_message(context));
  fvdg_version_numbers(&major, NULL, NULL);
  printf("fvdg %s: L2 error %.2g\n", fvdg_version(), error);

  fvdg_solution_destroy(&solution);
  fvdg_solver_destroy(&solver);
  fvdg_discretization_destroy(&discretization);
  fvdg_problem_destroy(&problem);
  fvdg_mesh_destroy(&mesh);
  fvdg_domain_destroy(&domain);
  fvdg_context_destroy(&context);
  return error < 1e-2 && major == FVDG_VERSION_MAJOR ? 0 : 1;
}
