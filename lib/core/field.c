#include "core/field.h"

#include <math.h>

fvdg_point_text fvdg_describe_point(int dim, const double *x) {
  fvdg_point_text point;
  if (dim == 2)
    fvdg_format(point.text, sizeof point.text, "(%.9g, %.9g)", x[0], x[1]);
  else
    fvdg_format(point.text, sizeof point.text, "(%.9g, %.9g, %.9g)", x[0], x[1], x[2]);
  return point;
}

fvdg_status fvdg_field_check(fvdg_context *context, const char *what, int code, int dim, int components, int64_t n,
                             const double *x, const double *values) {
  if (code != 0) return FVDG_FAIL(context, FVDG_ERROR_CALLBACK, "the callback for %s returned %d", what, code);
  for (int64_t i = 0; i < n * components; i++) {
    if (!isfinite(values[i]))
      return FVDG_FAIL(context, FVDG_ERROR_CALLBACK, "the callback for %s gave %s at %s", what,
                       isnan(values[i]) ? "NaN" : "an infinite value",
                       fvdg_describe_point(dim, &x[i / components * dim]).text);
  }
  return FVDG_OK;
}

fvdg_status fvdg_field_call(fvdg_context *context, const char *what, fvdg_field_fn fn, void *user, int dim,
                            int components, int64_t n, const double *x, double *values) {
  return n == 0 ? FVDG_OK : fvdg_field_check(context, what, fn(n, x, values, user), dim, components, n, x, values);
}
