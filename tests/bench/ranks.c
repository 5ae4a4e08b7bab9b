/* The work and memory of a benchmark on several ranks: cycles, iterations, sweeps, L1 error, and the megabytes that the
 * fullest rank has allocated after the solve, beyond what MPI and PETSc start with.
 *
 *   mpiexec -n RANKS ranks BENCHMARK CELLS
 */
#include "support/flows.h"

#include <malloc.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static double allocated_megabytes(void) {
  const struct mallinfo2 heap = mallinfo2();
  return (double)(heap.uordblks + heap.hblkhd) / 1e6;
}

int main(int argc, char **argv) {
  if (argc != 3 || !benchmark_find(argv[1]) || open_context(NULL) != 0) return EXIT_FAILURE;
  const double before = allocated_megabytes();
  model m = benchmark_model(argv[1], strtol(argv[2], NULL, 10), 1, 1, 1e-9);
  model_solve(&m);
  double megabytes = allocated_megabytes() - before;
  MPI_Allreduce(MPI_IN_PLACE, &megabytes, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  const double error = benchmark_error(&m, argv[1]);
  if (fvdg_context_rank(context) == 0)
    printf("%d %d %d %.3g %.0f\n", fvdg_solution_cycle_count(m.solution), fvdg_solution_iteration_count(m.solution),
           fvdg_solution_sweep_count(m.solution), error, megabytes);
  model_destroy(&m);
  return close_context(NULL);
}
