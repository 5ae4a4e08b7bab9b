/* A mesh from a file, with conditions by the names in it: a hot pipe warms the water in a channel.
 *
 * Usage: mesh_file [FILE], where FILE names its boundaries "inlet", "outlet", "walls" and "pipe".
 */
#include <fvdg/fvdg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void check(fvdg_status status) {
  if (status == FVDG_OK) return;
  (void)fprintf(stderr, "%s\n", fvdg_context_message(NULL));
  exit(EXIT_FAILURE);
}

/* The velocity at n points. The water flows along x, and seeps through the pipe as through a grille. */
static int current(int64_t n, const double *x, double *velocity, void *user) {
  const double half_width = *(const double *)user;
  for (int64_t i = 0; i < n; i++) {
    const double y = x[2 * i + 1] / half_width;
    velocity[2 * i] = 1 - y * y;
    velocity[2 * i + 1] = 0;
  }
  return 0;
}

static fvdg_mesh *read_mesh(fvdg_context *context, const char *path) {
  fvdg_mesh *from_file, *mesh;
  double angle;
  check(fvdg_mesh_read(context, path, &from_file));
  check(fvdg_mesh_quality(from_file, FVDG_QUALITY_MAX_NONORTHOGONALITY, &angle));
  printf("%s has %lld cells, with faces up to %.1f degrees from orthogonal\n", path,
         (long long)fvdg_mesh_cell_count(from_file), angle);

  /* The file's cells would do. These are finer, and orthogonal, with the same boundary names. */
  check(fvdg_mesh_create_voronoi_like(from_file, 4000, &mesh));
  fvdg_mesh_destroy(&from_file);
  return mesh;
}

int main(int argc, char **argv) {
  fvdg_context *context;
  check(fvdg_context_create(&context));
  fvdg_mesh *mesh = read_mesh(context, argc > 1 ? argv[1] : "channel.msh");

  fvdg_problem *problem;
  double half_width = 1.5;
  check(fvdg_problem_create(context, 2, &problem));
  check(fvdg_problem_set_constant(problem, FVDG_DIFFUSION, (double[]){1e-3}));
  check(fvdg_problem_set_function(problem, FVDG_VELOCITY, current, &half_width));
  check(fvdg_problem_set_boundary(problem, "inlet", FVDG_DIRICHLET, 280));
  check(fvdg_problem_set_boundary(problem, "pipe", FVDG_DIRICHLET, 350));
  check(fvdg_problem_set_boundary(problem, "outlet", FVDG_DIFFUSIVE_FLUX, 0));
  check(fvdg_problem_set_boundary_robin(problem, "walls", 0.01, 290));

  fvdg_discretization *discretization;
  fvdg_solver *solver;
  fvdg_solution *solution;
  check(fvdg_discretization_create(mesh, problem, 2, &discretization));
  check(fvdg_solver_create(discretization, &solver));
  check(fvdg_solve(solver, &solution));

  double net = 0, min, max;
  for (int64_t i = 0; i < fvdg_mesh_boundary_count(mesh); i++) {
    const char *name = fvdg_mesh_boundary_name(mesh, i);
    double flux;
    check(fvdg_solution_boundary_flux(solution, name, &flux));
    printf("%10.4f enters through %s\n", flux, name);
    net += flux;
  }
  check(fvdg_solution_range(solution, &min, &max));
  check(fvdg_solution_write(solution, "channel.vtu"));
  printf("the temperature lies in [%.4f, %.4f]; wrote channel.vtu\n", min, max);

  fvdg_solution_destroy(&solution);
  fvdg_solver_destroy(&solver);
  fvdg_discretization_destroy(&discretization);
  fvdg_problem_destroy(&problem);
  fvdg_mesh_destroy(&mesh);
  fvdg_context_destroy(&context);
  return fabs(net) < 1e-6 && min > 280 - 1e-7 && max < 350 + 1e-7 ? EXIT_SUCCESS : EXIT_FAILURE;
}
