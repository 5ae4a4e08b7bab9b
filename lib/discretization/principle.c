#include "core/context.h"
#include "discretization/sampling.h"

#include <math.h>

/* Data that differ by less than this share of their size count as one constant, whose scale is its size. */
static const double LEAST_SPREAD = 1e-6;

void fvdg_principle_begin(fvdg_principle *principle) {
  const fvdg_range empty = {INFINITY, -INFINITY};
  *principle = (fvdg_principle){.values = empty, .damped = empty, .driven = empty};
}

void fvdg_principle_add(fvdg_principle *principle, double s, double q, double size) {
  if (s == 0)
    fvdg_range_include(&principle->free, q);
  else
    fvdg_range_include(s > 0 ? &principle->damped : &principle->driven, q / s);
  principle->drive += fabs(q * size);
  principle->damping += fabs(s * size);
}

static void gather(const fvdg_context *context, fvdg_principle *principle) {
  fvdg_range *ranges[] = {&principle->values, &principle->damped, &principle->driven, &principle->free};
  for (size_t i = 0; i < sizeof ranges / sizeof(fvdg_range *); i++) {
    ranges[i]->least = fvdg_min(context, ranges[i]->least);
    ranges[i]->greatest = fvdg_max(context, ranges[i]->greatest);
  }
  principle->amplifies = fvdg_any(context, principle->amplifies);
  principle->drive = fvdg_sum(context, principle->drive);
  principle->damping = fvdg_sum(context, principle->damping);
}

/* The spread of the boundary values, or what the sources raise against diffusion, flow and reaction across the domain.
   Without boundary values diffusion cannot lower the level of u, so that counts too. */
static double estimate_scale(const fvdg_forms *forms) {
  const fvdg_principle *principle = &forms->principle;
  const fvdg_mesh *mesh = forms->mesh;
  double length = 0;
  for (int d = 0; d < mesh->dim; d++) length = fmax(length, mesh->upper[d] - mesh->lower[d]);
  const double conductance =
      (forms->max_diffusion / length + forms->speed) / length * mesh->volume + principle->damping;
  const double raised = conductance > 0 ? principle->drive / conductance : 0;
  if (principle->values.least > principle->values.greatest) return fmax(raised, fabs(principle->shift));

  const double size = fmax(fabs(principle->values.least), fabs(principle->values.greatest));
  const double spread = fmax(raised, principle->values.greatest - principle->values.least);
  return spread > LEAST_SPREAD * size ? spread : size;
}

/* Tells why the data's extreme on one side, which is infinite if they have none, is no bound. Collective. */
static void explain_missing_bound(fvdg_forms *forms, double extreme, double direction) {
  char cause[FVDG_NOTICE_SIZE - 100] =
      "a source, a flux or the flow's divergence can carry u past every value of the data";
  if (forms->principle.amplifies)
    fvdg_format(cause, sizeof cause, "a negative reaction c makes u grow");
  else if (isinf(extreme))
    fvdg_format(cause, sizeof cause, "no boundary value or reaction sets a level for u");
  else
    (void)fvdg_principle_explain(forms, extreme, direction, cause, sizeof cause);
  FVDG_NOTIFY(&forms->notices, direction > 0 ? FVDG_NOTICE_NO_UPPER_BOUND : FVDG_NOTICE_NO_LOWER_BOUND,
              "the data imply no %s bound, so none is enforced: %s", direction > 0 ? "upper" : "lower", cause);
}

void fvdg_principle_conclude(fvdg_forms *forms) {
  fvdg_principle *p = &forms->principle;
  gather(forms->base.context, p);
  const double least = fmin(p->values.least, p->damped.least), greatest = fmax(p->values.greatest, p->damped.greatest);
  const bool compares = !p->amplifies && least <= greatest;
  p->lower = compares && p->free.least >= 0 && least >= p->driven.greatest ? least : -INFINITY;
  p->upper = compares && p->free.greatest <= 0 && greatest <= p->driven.least ? greatest : INFINITY;
  if (isinf(p->lower)) explain_missing_bound(forms, least, -1);
  if (isinf(p->upper)) explain_missing_bound(forms, greatest, 1);

  p->shift = forms->carries_constants && least <= greatest ? fmin(fmax(0, least), greatest) : 0;
  p->scale = estimate_scale(forms);
  /* A source f = q g at a well looks large, but moves u only within its bounds. */
  const double width = p->upper - p->lower;
  if (width > LEAST_SPREAD * fmax(fabs(p->lower), fabs(p->upper))) p->scale = fmin(p->scale, width);
}
