/* workloads NAME [SIDE]: solves one problem of support/workloads.c with the default settings, and prints its cost and
   its work as JSON. */
#include "support/workloads.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* Making the problem may take more memory than solving it. Linux can forget that peak. */
static void forget_peak_memory(void) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  FILE *file = fopen("/proc/self/clear_refs", "w");
  if (!file) return;
  (void)fputs("5", file);
  (void)fclose(file);
}

int main(int argc, char **argv) {
  const workload *which = argc > 1 ? workload_find(argv[1]) : NULL;
  const long side = argc > 2 ? strtol(argv[2], NULL, 10) : which ? which->side : 0;
  if (!which || side < 3 || side > 10000) {
    fprintf(stderr, "usage: workloads NAME [SIDE], where NAME is one of:\n");
    for (which = workloads; which->name; which++) fprintf(stderr, "  %s\n", which->name);
    return 2;
  }
  if (open_context(NULL) != 0) return 1;
  model m = which->create((int)side);
  struct rusage usage;
  assert_ok(fvdg_solver_set_from_options(m.solver));
  forget_peak_memory();
  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  model_solve(&m);
  const double seconds = MPI_Wtime() - start;
  getrusage(RUSAGE_SELF, &usage);
  assert_in_bounds(&m, 0, which->upper);
  fvdg_solver_destroy(&m.solver);
  const double matmult = time_matmult(&m), imbalance = model_imbalance(&m);
  if (fvdg_context_rank(context) == 0)
    printf("{\"cells\": %lld, \"seconds\": %.3f, \"matmults\": %.0f, \"sweeps\": %d, \"iterations\": %d, "
           "\"direct_solves\": %d, \"dg\": %.3f, \"pinned\": %.3f, \"imbalance\": %.1e, \"peak_bytes\": %ld}\n",
           (long long)m.n_cells, seconds, seconds / matmult, fvdg_solution_sweep_count(m.solution),
           fvdg_solution_iteration_count(m.solution), fvdg_solution_direct_solve_count(m.solution),
           fvdg_solution_dg_fraction(m.solution), fvdg_solution_pinned_fraction(m.solution), imbalance,
           1024 * usage.ru_maxrss);
  model_destroy(&m);
  return close_context(NULL);
}
