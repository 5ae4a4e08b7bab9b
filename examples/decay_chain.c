/* A decay chain on one flow: A enters a channel and decays to B at rate 2, and B decays at rate 1.
 *
 * Each species has its own problem and solver. They find that they have the same flow, and share its work and memory.
 */
#include <fvdg/fvdg.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct species {
  const char *name;
  double inflow, rate;
  fvdg_problem *problem;
  fvdg_discretization *discretization;
  fvdg_solver *solver;
  fvdg_solution *solution;
} species;

static void check(fvdg_status status) {
  if (status == FVDG_OK) return;
  (void)fprintf(stderr, "%s\n", fvdg_context_message(NULL));
  exit(EXIT_FAILURE);
}

/* What the parent loses is the source. In time, set it in the same way after each of the parent's steps. */
static void solve(fvdg_context *context, fvdg_mesh *mesh, const species *parent, species *s) {
  check(fvdg_problem_create(context, 2, &s->problem));
  check(fvdg_problem_set_constant(s->problem, FVDG_VELOCITY, (double[]){1, 0}));
  check(fvdg_problem_set_constant(s->problem, FVDG_REACTION, &s->rate));
  if (parent) check(fvdg_problem_set_solution(s->problem, FVDG_SOURCE, parent->solution, parent->rate));
  check(fvdg_problem_set_boundary(s->problem, NULL, FVDG_DIFFUSIVE_FLUX, 0));
  check(fvdg_problem_set_boundary(s->problem, "xmin", FVDG_DIRICHLET, s->inflow));
  check(fvdg_discretization_create(mesh, s->problem, 1, &s->discretization));
  check(fvdg_solver_create(s->discretization, &s->solver));
  check(fvdg_solve(s->solver, &s->solution));
}

int main(void) {
  species chain[] = {{.name = "A", .inflow = 1, .rate = 2}, {.name = "B", .inflow = 0, .rate = 1}};
  const double exact[] = {exp(-2), 2 * (exp(-1) - exp(-2))};
  fvdg_context *context;
  fvdg_domain *square;
  fvdg_mesh *mesh;
  int good = 1;
  check(fvdg_context_create(&context));
  check(fvdg_domain_create_box(context, 2, (double[]){0, 0}, (double[]){1, 1}, &square));
  check(fvdg_mesh_create_voronoi(square, 1000, &mesh));

  for (int i = 0; i < 2; i++) {
    double influx;
    solve(context, mesh, i > 0 ? &chain[i - 1] : NULL, &chain[i]);
    check(fvdg_solution_boundary_flux(chain[i].solution, "xmax", &influx));
    printf("%s leaves at %.5f; the exact rate is %.5f\n", chain[i].name, -influx, exact[i]);
    good = good && fabs(-influx - exact[i]) < 1e-4;
  }

  for (int i = 0; i < 2; i++) {
    fvdg_solution_destroy(&chain[i].solution);
    fvdg_solver_destroy(&chain[i].solver);
    fvdg_discretization_destroy(&chain[i].discretization);
    fvdg_problem_destroy(&chain[i].problem);
  }
  fvdg_mesh_destroy(&mesh);
  fvdg_domain_destroy(&square);
  fvdg_context_destroy(&context);
  return good ? EXIT_SUCCESS : EXIT_FAILURE;
}
