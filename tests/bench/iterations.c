/* The all-DG linear solve from K = 1 to 1e-8 for three flows, with a slack of 1e-9: iterations and seconds.
 *
 *   iterations [CELLS [FLOW]]    FLOW is uniform, quarter or eddy; all three by default
 */
#include "support/flows.h"

#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    void (*pose)(const model *m, double diffusion);
    int step; /* between powers of ten; the eddy's solves are slow */
  } flows[] = {{"uniform", model_set_step, 1}, {"quarter", model_set_quarter_circle, 1}, {"eddy", model_set_eddy, 3}};
  if (open_context(NULL) != 0) return EXIT_FAILURE;
  for (size_t i = 0; i < sizeof flows / sizeof *flows; i++) {
    if (argc > 2 && strcmp(argv[2], flows[i].name) != 0) continue;
    model m = model_create(2, argc > 1 ? strtol(argv[1], NULL, 10) : 262144, 1);
    assert_ok(fvdg_solver_set_slack(m.solver, 1e-9, 1e-9));
    for (int power = 0; power >= -8; power -= flows[i].step) {
      flows[i].pose(&m, pow(10, power));
      const double start = MPI_Wtime();
      model_solve_mixed(&m, 0, 0);
      if (fvdg_context_rank(context) > 0) continue;
      printf("%s %d %d %.3f\n", flows[i].name, power, fvdg_solution_iteration_count(m.solution), MPI_Wtime() - start);
      (void)fflush(stdout);
    }
    model_destroy(&m);
  }
  return close_context(NULL);
}
