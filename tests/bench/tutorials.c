/* tutorials: run in a folder that holds the cases of support/tutorials.h, prints a table of the default solve's error
   beside those of all-FV and all-DG, and of its work. */
#include "support/tutorials.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  if (open_context(NULL) != 0) return 1;
  const int prints = fvdg_context_rank(context) == 0;
  if (prints)
    puts("| problem | FV | DG | default | pinned | iterations | time over DG's |\n|---|---|---|---|---|---|---|");
  for (tutorial_problem which = 0; which < N_TUTORIAL_PROBLEMS; which++) {
    double *reference = tutorial_reference(which), errors[3], seconds[3];
    for (int scheme = 0; scheme < 3; scheme++) {
      model m = tutorial_model(which, 1);
      const double start = MPI_Wtime();
      if (scheme < 2) model_solve_mixed(&m, 1 - scheme, 0);
      if (scheme == 2) model_solve(&m);
      seconds[scheme] = MPI_Wtime() - start;
      errors[scheme] = 100 * relative_distance(&m, reference);
      if (scheme == 2 && prints)
        printf("| %s, %s | %.0f%% | %.1f%% | %.1f%% | %.0f%% | %d | %.1f |\n", tutorial_case(which),
               tutorial_name(which), errors[0], errors[1], errors[2], 100 * fvdg_solution_pinned_fraction(m.solution),
               fvdg_solution_iteration_count(m.solution), seconds[2] / seconds[1]);
      model_destroy(&m);
    }
    free(reference);
  }
  return close_context(NULL);
}
