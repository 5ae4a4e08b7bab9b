/* Time steps: a front moves down a porous channel, in bounds at every step, and what enters is what is stored. */
#include <fvdg/fvdg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N_STEPS = 20 };
static const double dt = 0.025;

static void check(fvdg_status status) {
  if (status == FVDG_OK) return;
  (void)fprintf(stderr, "%s\n", fvdg_context_message(NULL));
  exit(EXIT_FAILURE);
}

/* Returns whether every step was in bounds, and the channel holds at the end what has entered it. */
static int take_steps(fvdg_solver *solver) {
  fvdg_solution *now = NULL; /* null stands for the initial field, which is 0 unless FVDG_INITIAL is set */
  double entered = 0, stored = 0;
  int in_bounds = 1;
  for (int step = 1; step <= N_STEPS; step++) {
    fvdg_solution *next;
    check(fvdg_step(solver, now, dt, &next));
    fvdg_solution_destroy(&now);
    now = next;

    double min, max, influx;
    check(fvdg_solution_range(now, &min, &max));
    check(fvdg_solution_boundary_flux(now, NULL, &influx));
    check(fvdg_solution_storage(now, &stored, NULL));
    entered += dt * influx;
    in_bounds = in_bounds && min > -1e-9 && max < 1 + 1e-9;
    printf("t = %.3f: u in [%.6f, %.6f], %.8f entered, %.8f stored\n", fvdg_solution_time(now), min, max, entered,
           stored);
  }
  fvdg_solution_destroy(&now);
  return in_bounds && fabs(entered - stored) < 1e-10;
}

int main(void) {
  fvdg_context *context;
  fvdg_domain *channel;
  fvdg_mesh *mesh;
  fvdg_problem *problem;
  fvdg_discretization *discretization;
  fvdg_solver *solver;
  check(fvdg_context_create(&context));
  check(fvdg_domain_create_box(context, 2, (double[]){0, 0}, (double[]){1, 0.5}, &channel));
  check(fvdg_mesh_create_voronoi(channel, 1000, &mesh));
  check(fvdg_problem_create(context, 2, &problem));
  check(fvdg_problem_set_constant(problem, FVDG_DIFFUSION, (double[]){1e-5}));
  check(fvdg_problem_set_constant(problem, FVDG_VELOCITY, (double[]){1, 0.2}));
  check(fvdg_problem_set_constant(problem, FVDG_STORAGE, (double[]){0.8}));
  check(fvdg_problem_set_boundary(problem, NULL, FVDG_DIFFUSIVE_FLUX, 0));
  check(fvdg_problem_set_boundary(problem, "xmin", FVDG_DIRICHLET, 1));
  check(fvdg_problem_set_boundary(problem, "ymin", FVDG_DIRICHLET, 0));
  check(fvdg_discretization_create(mesh, problem, 1, &discretization));
  check(fvdg_solver_create(discretization, &solver));

  const int good = take_steps(solver);

  fvdg_solver_destroy(&solver);
  fvdg_problem_destroy(&problem);
  fvdg_discretization_destroy(&discretization);
  fvdg_mesh_destroy(&mesh);
  fvdg_domain_destroy(&channel);
  fvdg_context_destroy(&context);
  return good ? EXIT_SUCCESS : EXIT_FAILURE;
}
