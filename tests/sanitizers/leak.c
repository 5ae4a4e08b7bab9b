/* Leaks a "handle" or a "matrix" on purpose, so that CI can see the leak detector notice. */
#include "benchmarks/benchmarks.h"

#include <fvdg/petsc.h>

#include <string.h>

/* Several times over, since a stale copy of the last pointer may survive on the stack. */
enum { REPEATS = 4 };

static int assemble(fvdg_context *context, const char *leaked) {
  const benchmark *which = benchmark_find("triple");
  fvdg_mesh *mesh = NULL;
  fvdg_problem *problem = NULL;
  fvdg_discretization *discretization = NULL;
  fvdg_partition *partition = NULL;
  Mat matrix = NULL;
  const int failed = benchmark_mesh(which, context, 50, 1, &mesh) || benchmark_problem(which, context, &problem) ||
                     fvdg_discretization_create(mesh, problem, 1, &discretization) ||
                     fvdg_partition_create(mesh, &partition) ||
                     fvdg_discretization_assemble(discretization, partition, &matrix, NULL);
  if (strcmp(leaked, "matrix") != 0) (void)MatDestroy(&matrix);
  if (strcmp(leaked, "handle") != 0) fvdg_partition_destroy(&partition);
  fvdg_discretization_destroy(&discretization);
  fvdg_problem_destroy(&problem);
  fvdg_mesh_destroy(&mesh);
  return failed;
}

int main(int argc, char **argv) {
  fvdg_context *context = NULL;
  int failed = fvdg_context_create(&context) != FVDG_OK;
  for (int i = 0; i < REPEATS && !failed; i++) failed = assemble(context, argc > 1 ? argv[1] : "");
  fvdg_context_destroy(&context);
  return failed;
}
