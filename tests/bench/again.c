/* again N DISPERSIVITY [STEPS]: the cost, in MatMults, of solving again on N x N squares with a Darcy flow.
 *
 * The transverse dispersivity is a tenth of the one given. A front enters on the middle 30% of the inlet, in steps in
 * which the mean flow crosses three cells. They are taken twice: by fvdg_solve with c = 1 / dt and a new source each
 * time, and by fvdg_step. */
#include "support/darcy.h"
#include "support/grids.h"
#include "support/survey.h"
#include "support/workloads.h"

#include <math.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

SCALAR_FIELD(band, 2, fabs(y - 0.5) < 0.15)

/* The flow through the inlet of the unit square. */
static double mean_speed(const model *m, const double *fluxes) {
  survey s = survey_take(m->mesh);
  double speed = 0;
  for (int64_t face = 0; face < s.n_faces; face++) speed += s.centres[2 * face] < 1e-9 ? fabs(fluxes[face]) : 0;
  survey_free(&s);
  return speed;
}

/* Prints the first step, and the mean and the worst of the others. */
static void march(model *m, bool by_source, double dt, long n_steps, double matmult) {
  double first = 0, sum = 0, worst = 0;
  fvdg_solution_destroy(&m->solution);
  for (long step = 0; step < n_steps; step++) {
    fvdg_solution *next = NULL;
    double *source = m->solution ? model_averages(m) : new_doubles(m->n_cells);
    for (int64_t cell = 0; cell < m->n_cells; cell++) source[cell] = fmin(1, fmax(0, source[cell])) / dt;
    const double start = MPI_Wtime();
    if (by_source) assert_ok(fvdg_problem_set_cell_values(m->problem, FVDG_SOURCE, m->n_cells, source));
    assert_ok(by_source ? fvdg_solve(m->solver, &next) : fvdg_step(m->solver, m->solution, dt, &next));
    const double cost = (MPI_Wtime() - start) / matmult;
    if (step == 0) first = cost;
    if (step > 0) sum += cost, worst = fmax(worst, cost);
    fvdg_solution_destroy(&m->solution);
    m->solution = next;
    free(source);
  }
  assert_in_bounds(m, 0, 1);
  if (fvdg_context_rank(context) == 0)
    printf("%-12s first %.0f, then %.1f, at worst %.1f; last: order %d, %d sweeps, %d iterations, %.1f%% DG, %.1f%% "
           "pinned\n",
           by_source ? "new source:" : "fvdg_step:", first, sum / (double)(n_steps - 1), worst,
           fvdg_solution_time_order(m->solution), fvdg_solution_sweep_count(m->solution),
           fvdg_solution_iteration_count(m->solution), 100 * fvdg_solution_dg_fraction(m->solution),
           100 * fvdg_solution_pinned_fraction(m->solution));
}

int main(int argc, char **argv) {
  const long n = argc > 2 ? strtol(argv[1], NULL, 10) : 0, n_steps = argc > 3 ? strtol(argv[3], NULL, 10) : 30;
  if (n < 2 || n > 10000 || n_steps < 2) {
    fprintf(stderr, "usage: again N DISPERSIVITY [STEPS]\n");
    return 2;
  }
  if (open_context(NULL) != 0) return 1;
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, (int)n), 1);
  double *fluxes = darcy_fluxes(m.mesh, (darcy){.seed = 1});
  const double dt = 3 / (mean_speed(&m, fluxes) * (double)n), length = strtod(argv[2], NULL);
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DISPERSIVITY, (double[]){length, length / 10}));
  assert_ok(fvdg_problem_set_face_fluxes(m.problem, fvdg_mesh_face_count(m.mesh), fluxes));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, band, NULL));
  assert_ok(fvdg_solver_set_from_options(m.solver));
  model_set(&m, FVDG_REACTION, 1 / dt);
  const double matmult = time_matmult(&m);
  march(&m, true, dt, n_steps, matmult);
  model_set(&m, FVDG_REACTION, 0);
  model_set(&m, FVDG_SOURCE, 0);
  march(&m, false, dt, n_steps, matmult);
  free(fluxes);
  model_destroy(&m);
  return close_context(NULL) != 0;
}
