/* A line profile as CSV. */
#include "core/context.h"
#include "io/write/output.h"
#include "solution/solution.h"

#include <math.h>

static void write_rows(fvdg_output *output, int dim, const double *start, const double *end, int64_t n,
                       const double *values) {
  double length = 0;
  for (int d = 0; d < dim; d++) length = hypot(length, end[d] - start[d]);
  fvdg_output_text(output, dim == 2 ? "distance,x,y,u\n" : "distance,x,y,z,u\n");
  for (int64_t i = 0; i < n; i++) {
    const double t = i > 0 ? (double)i / (double)(n - 1) : 0;
    fvdg_output_number(output, t * length, ',');
    for (int d = 0; d < dim; d++) fvdg_output_number(output, t == 1 ? end[d] : start[d] + t * (end[d] - start[d]), ',');
    fvdg_output_number(output, values[i], '\n');
  }
}

fvdg_status fvdg_solution_write_profile(const fvdg_solution *solution, const double *start, const double *end,
                                        int64_t n, const char *path) {
  FVDG_REQUIRE(NULL, solution);
  fvdg_context *context = solution->base.context;
  FVDG_REQUIRE_ALL(context, start);
  FVDG_REQUIRE_ALL(context, end);
  FVDG_REQUIRE_ALL(context, path);

  fvdg_status status = FVDG_OK;
  fvdg_pool pool = {.context = context};
  fvdg_output output = {0};
  double *values = FVDG_TAKE(&pool, double, n > 0 ? n : 0);
  FVDG_CHECK(fvdg_agree(context, pool.status));
  FVDG_CHECK(fvdg_solution_profile(solution, start, end, n, values));
  FVDG_CHECK(fvdg_agree(context, context->rank == 0 ? fvdg_output_open(&pool, path, &output) : FVDG_OK));
  if (context->rank == 0) write_rows(&output, solution->mesh->dim, start, end, n, values);
  status = fvdg_agree(context, fvdg_output_finish(&output));
done:
  fvdg_output_discard(&output);
  fvdg_pool_free(&pool);
  return status;
}
