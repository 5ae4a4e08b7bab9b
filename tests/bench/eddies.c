/* eddies FIRST COUNT: solves random flows with eddies from seed FIRST on, and prints for each the default's error over
   all-DG's, then a summary. Fails if a ratio is over 1.5. */
#include "support/eddies.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  const long first = argc == 3 ? strtol(argv[1], NULL, 10) : -1, count = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
  if (first < 0 || count < 1) {
    fprintf(stderr, "usage: eddies FIRST COUNT\n");
    return 2;
  }
  if (open_context(NULL) != 0) return 1;
  const int prints = fvdg_context_rank(context) == 0;
  double worst = 0, sum_of_logs = 0;
  int n_direct = 0;
  for (long seed = first; seed < first + count; seed++) {
    const eddy_draw draw = draw_eddies((uint64_t)seed);
    double dg_error = 0, error = 0;
    model m = compare_with_dg(&draw, &dg_error, &error);
    assert_in_bounds(&m, 0, draw.data == DATA_AGE ? INFINITY : 1);
    if (prints)
      printf("%s ratio %.2f, %.0f%% DG, %d iterations\n", draw.name, error / dg_error,
             100 * fvdg_solution_dg_fraction(m.solution), fvdg_solution_iteration_count(m.solution));
    worst = fmax(worst, error / dg_error);
    sum_of_logs += log(error / dg_error);
    n_direct += fvdg_solution_direct_solve_count(m.solution) > 0;
    model_destroy(&m);
  }
  if (prints)
    printf("%ld draws: geometric mean %.2f, worst %.2f; %d needed a direct solve\n", count,
           exp(sum_of_logs / (double)count), worst, n_direct);
  return close_context(NULL) != 0 || worst > 1.5;
}
