/* The adaptive loop written by hand from its steps. It is the loop of FVDG_STRATEGY_AVERAGE, and must agree with it. */
#include <fvdg/fvdg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void check(fvdg_status status) {
  if (status == FVDG_OK) return;
  (void)fprintf(stderr, "%s\n", fvdg_context_message(NULL));
  exit(EXIT_FAILURE);
}

static fvdg_solution *adapt(fvdg_mesh *mesh, fvdg_solver *solver, const fvdg_limiter *limiter) {
  fvdg_partition *partition, *flagged;
  fvdg_solution *solution = NULL;
  check(fvdg_partition_create(mesh, &partition));
  check(fvdg_partition_create(mesh, &flagged));

  for (int cycle = 0; cycle < 20; cycle++) {
    double violation;
    fvdg_solution_destroy(&solution);
    check(fvdg_solver_assemble(solver, partition));
    check(fvdg_solver_solve_assembled(solver, &solution));
    check(fvdg_solver_screen(solver, solution, flagged, &violation));
    printf("cycle %d: %.0f%% DG, out of bounds by %.1e\n", cycle, 100 * fvdg_solution_dg_fraction(solution), violation);
    if (violation == 0) break;
    check(fvdg_partition_grow(partition, flagged, FVDG_NEIGHBOURS_VERTEX, 1));
  }
  check(fvdg_limiter_apply(limiter, solution));

  fvdg_partition_destroy(&flagged);
  fvdg_partition_destroy(&partition);
  return solution;
}

static fvdg_solver *create_solver(fvdg_context *context, fvdg_mesh *mesh) {
  fvdg_problem *problem;
  fvdg_discretization *discretization;
  fvdg_solver *solver;
  check(fvdg_problem_create(context, 2, &problem));
  check(fvdg_problem_set_constant(problem, FVDG_VELOCITY, (double[]){2, 1}));
  check(fvdg_problem_set_boundary(problem, NULL, FVDG_DIRICHLET, 0));
  check(fvdg_problem_set_boundary(problem, "ymin", FVDG_DIRICHLET, 1));
  check(fvdg_discretization_create(mesh, problem, 1, &discretization));
  check(fvdg_solver_create(discretization, &solver));
  check(fvdg_solver_set_strategy(solver, FVDG_STRATEGY_AVERAGE));
  check(fvdg_solver_set_slack(solver, 1e-7, 1e-7));

  /* The solver holds references to what it needs. */
  fvdg_discretization_destroy(&discretization);
  fvdg_problem_destroy(&problem);
  return solver;
}

int main(void) {
  fvdg_context *context;
  fvdg_domain *box;
  fvdg_mesh *mesh;
  fvdg_limiter *limiter;
  check(fvdg_context_create(&context));
  check(fvdg_domain_create_box(context, 2, (double[]){0, 0}, (double[]){2, 2}, &box));
  check(fvdg_mesh_create_voronoi(box, 3000, &mesh));
  check(fvdg_limiter_create(context, FVDG_LIMITER_VERTEX, &limiter));
  fvdg_solver *solver = create_solver(context, mesh);

  fvdg_solution *ours = adapt(mesh, solver, limiter), *built_in;
  check(fvdg_solver_set_limiter(solver, limiter));
  check(fvdg_solve(solver, &built_in));

  double norms[2];
  check(fvdg_solution_error(ours, FVDG_NORM_L2, NULL, NULL, &norms[0]));
  check(fvdg_solution_error(built_in, FVDG_NORM_L2, NULL, NULL, &norms[1]));
  printf("L2 norm: %.9f by hand, %.9f by fvdg_solve\n", norms[0], norms[1]);

  fvdg_solution_destroy(&built_in);
  fvdg_solution_destroy(&ours);
  fvdg_limiter_destroy(&limiter);
  fvdg_solver_destroy(&solver);
  fvdg_domain_destroy(&box);
  fvdg_mesh_destroy(&mesh);
  fvdg_context_destroy(&context);
  return fabs(norms[0] - norms[1]) < 1e-6 ? EXIT_SUCCESS : EXIT_FAILURE;
}
