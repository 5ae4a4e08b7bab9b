/* The cost of the limiters on a step carried across a square or cube, in milliseconds and as a share of the solve.
 *
 * Usage: limiter [DIM DEGREE CELLS]
 */
#include "support/model.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static void time_limiter(model *m, fvdg_limiter_kind kind, const char *name) {
  fvdg_limiter *limiter = NULL;
  assert_ok(fvdg_limiter_create(context, kind, &limiter));
  const double start = MPI_Wtime();
  model_solve(m);
  const double solved = MPI_Wtime();
  assert_ok(fvdg_limiter_apply(limiter, m->solution));
  const double limited = MPI_Wtime();
  assert_in_bounds(m, 0, 1);
  printf("%-8s %8.1f ms, %5.1f%% of the solve\n", name, 1e3 * (limited - solved),
         100 * (limited - solved) / (limited - start));
  fvdg_limiter_destroy(&limiter);
}

int main(int argc, char **argv) {
  long settings[] = {2, 1, 262144};
  for (int i = 1; i < argc && i <= 3; i++) settings[i - 1] = strtol(argv[i], NULL, 10);
  if (open_context(NULL) != 0) return EXIT_FAILURE;
  model m = model_create((int)settings[0], settings[2], (int)settings[1]);
  model_set_step(&m, 1e-7);
  assert_ok(fvdg_solver_set_limiter(m.solver, NULL));
  printf("%ldD, degree %ld, %ld cells\n", settings[0], settings[1], settings[2]);
  time_limiter(&m, FVDG_LIMITER_SCALING, "scaling");
  time_limiter(&m, FVDG_LIMITER_VERTEX, "vertex");
  model_destroy(&m);
  return close_context(NULL);
}
