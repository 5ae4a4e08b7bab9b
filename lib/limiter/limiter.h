/* What a limiter is, and the copy of the field that it edits. */
#ifndef FVDG_LIMITER_LIMITER_H
#define FVDG_LIMITER_LIMITER_H

#include "solution/solution.h"

#include <fvdg/limiter.h>

struct fvdg_limiter {
  fvdg_object base;
  fvdg_limiter_kind kind;
};

/* Returns "scaling" and so on, or null for a value that is no limiter. */
const char *fvdg_limiter_name(fvdg_limiter_kind kind);

/* A solution's field while it is limited. It is copied at the first edit, and kept only if every rank succeeds. */
typedef struct fvdg_field_copy {
  const fvdg_solution *solution;
  const double *field; /* the solution's, or `edited` once that is filled */
  double *edited;
  fvdg_pool scratch;
} fvdg_field_copy;

static inline const double *fvdg_field_copy_read(const fvdg_field_copy *copy, fvdg_index cell) {
  return &copy->field[(int64_t)copy->solution->space->n_basis * cell];
}

static inline size_t fvdg_field_copy_cell_size(const fvdg_solution *solution) {
  return (size_t)solution->space->n_basis * sizeof(double);
}

/* Copies the field, unless that has been done. */
void fvdg_field_copy_fill(fvdg_field_copy *copy);

/* Returns the cell's coefficients, of which all but the first may be changed. */
double *fvdg_field_copy_edit(fvdg_field_copy *copy, fvdg_index cell);

/* The limiters. Each edits owned cells only. Collective; the status may differ between ranks, so the caller passes it
   to fvdg_agree. */
fvdg_status fvdg_limit_by_scaling(fvdg_field_copy *copy);
fvdg_status fvdg_limit_at_vertices(fvdg_field_copy *copy);

#endif
