/* The copy of a field that a limiter edits. */
#include "limiter/limiter.h"

#include <string.h>

void fvdg_draft_fill(fvdg_draft *draft) {
  if (draft->field == draft->copy) return;
  memcpy(draft->copy, draft->field, (size_t)draft->solution->mesh->n_cells * fvdg_draft_cell_size(draft->solution));
  draft->field = draft->copy;
}

double *fvdg_draft_edit(fvdg_draft *draft, fvdg_index cell) {
  fvdg_draft_fill(draft);
  return &draft->copy[(int64_t)draft->solution->space->n_basis * cell];
}
