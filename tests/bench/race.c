/* race INDEX: run in a folder that holds the cases of support/tutorials.h, solves one of their problems and prints, as
   JSON, the seconds and the error of the default solve, and what another code's error can be measured with. */
#include "support/survey.h"
#include "support/tutorials.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static void print_array(const char *name, int64_t count, const double *values) {
  printf(", \"%s\": [", name);
  for (int64_t i = 0; i < count; i++) printf(i ? ", %.9g" : "%.9g", values[i]);
  putchar(']');
}

int main(int argc, char **argv) {
  const long index = argc == 2 ? strtol(argv[1], NULL, 10) : -1;
  if (index < 0 || index >= N_TUTORIAL_PROBLEMS) {
    fprintf(stderr, "usage: race INDEX, where INDEX is from 0 to %d\n", N_TUTORIAL_PROBLEMS - 1);
    return 2;
  }
  if (open_context(NULL) != 0) return 1;
  model m = tutorial_model((tutorial_problem)index, 1);
  const double start = MPI_Wtime();
  model_solve(&m);
  const double seconds = MPI_Wtime() - start;
  double *reference = tutorial_reference((tutorial_problem)index);
  survey view = survey_take(m.mesh);
  printf("{\"seconds\": %.4f, \"error\": %.5f", seconds, relative_distance(&m, reference));
  print_array("volumes", m.n_cells, view.volumes);
  print_array("reference", m.n_cells, reference);
  puts("}");
  survey_free(&view);
  free(reference);
  model_destroy(&m);
  return close_context(NULL);
}
