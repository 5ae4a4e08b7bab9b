/* Recognising a problem that has been evaluated again. Pins that were made for another would hold cells at bounds that
   mean nothing to it. */
#include "core/context.h"
#include "discretization/forms.h"

#include <string.h>

static uint64_t absorb(uint64_t hash, const double *values, int64_t n) {
  for (int64_t i = 0; values && i < n; i++) {
    uint64_t bits = 0;
    memcpy(&bits, &values[i], sizeof bits);
    hash = (hash ^ bits) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 32;
  }
  return hash;
}

uint64_t fvdg_forms_fingerprint(const fvdg_forms *forms) {
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_penalty *penalty = &forms->penalty;
  const int64_t n = forms->space->n_basis, n_points = fvdg_forms_first_point(forms, mesh->n_faces);
  const double scheme[] = {penalty->symmetry, penalty->interior, penalty->boundary,
                           penalty->plain,    penalty->guarded,  forms->advective};
  uint64_t hash = absorb((uint64_t)n, scheme, sizeof scheme / sizeof *scheme);
  hash = absorb(hash, forms->flow, n_points);
  hash = absorb(hash, forms->tensor, sizeof forms->tensor / sizeof *forms->tensor);
  hash = absorb(hash, forms->conormals, 2 * n_points * mesh->dim);
  hash = absorb(hash, forms->volume, mesh->n_owned * n * (n + 1));
  for (const fvdg_boundary_face *b = forms->boundary; b < &forms->boundary[forms->n_boundary]; b++) {
    const int64_t count = fvdg_forms_point_count(forms, b->face);
    hash = absorb(absorb(hash + b->kind, b->value, count), b->transfer, count);
  }
  return hash;
}

const fvdg_pins *fvdg_forms_pins(const fvdg_forms *forms, const fvdg_partition *partition) {
  const fvdg_pins *pins = partition->pins;
  return !pins || fvdg_any(forms->base.context, pins->fingerprint != fvdg_forms_fingerprint(forms)) ? NULL : pins;
}
