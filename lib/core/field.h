/* Calling a user's field, and naming a point in a message. */
#ifndef FVDG_CORE_FIELD_H
#define FVDG_CORE_FIELD_H

#include "core/status.h"

typedef struct fvdg_point_text {
  char text[96];
} fvdg_point_text;

/* Formats "(x, y)" or "(x, y, z)". */
fvdg_point_text fvdg_describe_point(int dim, const double *x);

/* Fails if the callback for `what` has returned a `code` other than 0, or a value that is not finite. It was given `n`
   points in `x`, of `dim` coordinates each, and has put `components` numbers for each point in `values`. */
fvdg_status fvdg_field_check(fvdg_context *context, const char *what, int code, int dim, int components, int64_t n,
                             const double *x, const double *values);

/* Calls `fn` unless n is 0, and fails if it does or if a value is not finite. `what` names it: "the velocity". */
fvdg_status fvdg_field_call(fvdg_context *context, const char *what, fvdg_field_fn fn, void *user, int dim,
                            int components, int64_t n, const double *x, double *values);

#endif
