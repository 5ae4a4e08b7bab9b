/* A first program: a flow carries a step across the unit square, and the answer stays between 0 and 1. */
#include <fvdg/fvdg.h>

#include <stdio.h>
#include <stdlib.h>

static void check(fvdg_status status) {
  if (status == FVDG_OK) return;
  (void)fprintf(stderr, "%s\n", fvdg_context_message(NULL));
  exit(EXIT_FAILURE);
}

int main(void) {
  fvdg_context *context;
  fvdg_domain *square;
  fvdg_mesh *mesh;
  check(fvdg_context_create(&context));
  check(fvdg_domain_create_box(context, 2, (double[]){0, 0}, (double[]){1, 1}, &square));
  check(fvdg_mesh_create_voronoi(square, 4000, &mesh));

  fvdg_problem *problem;
  check(fvdg_problem_create(context, 2, &problem));
  check(fvdg_problem_set_constant(problem, FVDG_DIFFUSION, (double[]){1e-6}));
  check(fvdg_problem_set_constant(problem, FVDG_VELOCITY, (double[]){1, 0.5}));
  check(fvdg_problem_set_boundary(problem, "xmin", FVDG_DIRICHLET, 1));
  check(fvdg_problem_set_boundary(problem, "ymin", FVDG_DIRICHLET, 0));
  check(fvdg_problem_set_boundary(problem, NULL, FVDG_DIFFUSIVE_FLUX, 0)); /* the rest is an outflow */

  fvdg_discretization *discretization;
  fvdg_solver *solver;
  fvdg_solution *solution;
  check(fvdg_discretization_create(mesh, problem, 1, &discretization));
  check(fvdg_solver_create(discretization, &solver));
  check(fvdg_solve(solver, &solution));

  double min, max;
  check(fvdg_solution_range(solution, &min, &max));
  check(fvdg_solution_write(solution, "first.vtu"));
  printf("u lies in [%.6f, %.6f]; wrote first.vtu\n", min, max);

  fvdg_solution_destroy(&solution);
  fvdg_solver_destroy(&solver);
  fvdg_discretization_destroy(&discretization);
  fvdg_problem_destroy(&problem);
  fvdg_mesh_destroy(&mesh);
  fvdg_domain_destroy(&square);
  fvdg_context_destroy(&context);
  return min > -1e-9 && max < 1 + 1e-9 && max - min > 0.99 ? EXIT_SUCCESS : EXIT_FAILURE;
}
