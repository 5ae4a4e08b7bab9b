/* The flow through the faces, and how well it balances in each cell. */
#include "core/context.h"
#include "discretization/kernel.h"
#include "discretization/sampling.h"

#include <float.h>

void fvdg_spread_flow(const fvdg_forms *forms, fvdg_index face, double flow, fvdg_point *points) {
  const fvdg_mesh *mesh = forms->mesh;
  const int n = fvdg_face_points(mesh, &forms->space->face_rule, face, mesh->face_cells[2 * (int64_t)face], points);
  double area = 0, *flows = &forms->flow[fvdg_forms_first_point(forms, face)];
  for (int q = 0; q < n; q++) area += points[q].weight;
  for (int q = 0; q < n && area > 0; q++) flows[q] += flow * (points[q].weight / area);
}

void fvdg_stop_flow(const fvdg_forms *forms, fvdg_index face) {
  for (int64_t q = fvdg_forms_first_point(forms, face); q < fvdg_forms_first_point(forms, face + 1); q++)
    forms->flow[q] = 0;
}

static fvdg_status copy_face_fluxes(fvdg_sampling *sampling) {
  const fvdg_forms *forms = sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  fvdg_point *points =
      FVDG_TAKE(&sampling->pool, fvdg_point, (int64_t)mesh->max_facets * forms->space->face_rule.n_points);
  FVDG_TRY(sampling->pool.status);
  for (fvdg_index face = 0; face < mesh->n_faces; face++) {
    if (fvdg_face_is_live(mesh, face))
      fvdg_spread_flow(forms, face,
                       fvdg_mesh_caller_sign(mesh, face) * sampling->velocity.face_fluxes[mesh->caller_face[face]],
                       points);
  }
  return FVDG_OK;
}

/* The velocity at a batch of face points; where two cells may disagree on it, their mean. */
static fvdg_status sample_velocity(const fvdg_sampler *velocity, const fvdg_batch *batch, const fvdg_index *others,
                                   double *values) {
  FVDG_TRY(fvdg_sampler_evaluate(velocity, batch->n, batch->x, batch->cells, values));
  if (!velocity->by_region && !velocity->tabulated && !velocity->whole->cell_fn) return FVDG_OK;
  const int count = batch->n * velocity->components;
  FVDG_TRY(fvdg_sampler_evaluate(velocity, batch->n, batch->x, others, &values[count]));
  for (int i = 0; i < count; i++) values[i] = (values[i] + values[count + i]) / 2;
  return FVDG_OK;
}

/* Integrates beta . n over the faces. The space's own rule gives the flow at each point; a finer one corrects their
 * sum. */
FVDG_KERNEL fvdg_status integrate_flow(int dim, fvdg_sampling *sampling, const fvdg_rule *rule) {
  const fvdg_forms *forms = sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  fvdg_batch batch = fvdg_batch_create(&sampling->pool, mesh->max_facets * rule->n_points);
  fvdg_index *others = FVDG_TAKE(&sampling->pool, fvdg_index, batch.capacity);
  double *beta = FVDG_TAKE(&sampling->pool, double, 2 * (int64_t)dim * batch.capacity);
  fvdg_point *work = FVDG_TAKE(&sampling->pool, fvdg_point, batch.capacity);
  FVDG_TRY(sampling->pool.status);

  for (fvdg_index first = 0, end = 0; first < mesh->n_faces; first = end) {
    for (batch.n = 0; end < mesh->n_faces && batch.n < FVDG_BATCH_FULL; end++) {
      if (!fvdg_face_is_live(mesh, end)) continue;
      const fvdg_index *cells = &mesh->face_cells[2 * (int64_t)end];
      const int n = fvdg_face_points_kernel(dim, mesh, rule, end, cells[0], &batch.points[batch.n]);
      for (int q = 0; q < n; q++) others[batch.n + q] = cells[cells[1] != FVDG_NONE];
      fvdg_batch_add(dim, &batch, mesh, cells[0], n);
    }
    FVDG_TRY(sample_velocity(&sampling->velocity, &batch, others, beta));

    int at = 0;
    for (fvdg_index face = first; face < end; face++) {
      if (!fvdg_face_is_live(mesh, face)) continue;
      const int n = (fvdg_first_facet(dim, mesh, face + 1) - fvdg_first_facet(dim, mesh, face)) * rule->n_points;
      const bool corrects = rule != &forms->space->face_rule;
      double net = 0, *flow = &forms->flow[fvdg_forms_first_point(forms, face)];
      for (int q = 0; q < n; q++, at++) {
        const double part = batch.points[at].weight * fvdg_inner(dim, &beta[at * dim], batch.points[at].normal);
        net += part;
        if (!corrects) flow[q] = part;
      }
      if (corrects) fvdg_spread_flow(forms, face, net - fvdg_forms_net_flow(forms, face), work);
    }
  }
  return FVDG_OK;
}

static fvdg_status integrate(fvdg_sampling *sampling, const fvdg_rule *rule) {
  return sampling->forms->mesh->dim == 2 ? integrate_flow(2, sampling, rule) : integrate_flow(3, sampling, rule);
}

void fvdg_measure_flow(fvdg_sampling *sampling) {
  fvdg_forms *forms = sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_lists *sides = &mesh->cell_faces;
  double largest[2] = {0, 0}; /* speed, and divergence per surface */
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++) {
    double net = 0, gross = 0;
    for (fvdg_index s = sides->offsets[cell]; s < sides->offsets[cell + 1]; s++) {
      const double flow = fvdg_forms_outflow(forms, sides->items[s], cell);
      net += flow;
      gross += fabs(flow);
    }
    const double per_surface = 1 / (forms->thinness[cell] * mesh->cell_volume[cell]);
    forms->divergence[cell] = net;
    forms->turnover[cell] = gross / 2;
    largest[0] = fvdg_larger(largest[0], gross * per_surface);
    largest[1] = fvdg_larger(largest[1], fabs(net) * per_surface);
  }
  fvdg_reduce(mesh->base.context, MPI_MAX, 2, largest);
  forms->speed = largest[0];
  forms->imbalance = largest[0] > 0 ? largest[1] / largest[0] : 0;
  forms->solenoidal = forms->imbalance <= sampling->round_off;
}

/* A smooth solenoidal field leaves a small imbalance under the space's rule, enough to carry a plateau out of bounds.
   Finer rules take it to round-off; if one does not shrink it, the divergence is real. */
static fvdg_status refine_flow(fvdg_sampling *sampling) {
  const fvdg_forms *forms = sampling->forms;
  double before = 0.1;
  for (int extra = 4; extra <= 16 && !forms->solenoidal && forms->imbalance < before / 4; extra *= 2) {
    fvdg_rule rule;
    fvdg_status status =
        fvdg_rule_create(&sampling->pool, forms->mesh->dim - 1, 2 * forms->space->degree + 1 + extra, &rule);
    if (status == FVDG_OK) status = integrate(sampling, &rule);
    FVDG_TRY(fvdg_agree(forms->base.context, status));
    before = forms->imbalance;
    fvdg_measure_flow(sampling);
  }
  return FVDG_OK;
}

/* Far from the origin a callback sees its points rounded, and its values carry that error. */
static double relative_round_off(const fvdg_mesh *mesh) {
  double reach = 0, extent = 0;
  for (int d = 0; d < mesh->dim; d++) {
    reach = fmax(reach, fmax(fabs(mesh->lower[d]), fabs(mesh->upper[d])));
    extent = fmax(extent, mesh->upper[d] - mesh->lower[d]);
  }
  return 1e-12 + 16 * DBL_EPSILON * reach / extent;
}

fvdg_status fvdg_sample_flow(fvdg_sampling *sampling) {
  const fvdg_forms *forms = sampling->forms;
  sampling->reconstructs = sampling->velocity.face_fluxes || sampling->velocity.tabulated;
  sampling->round_off = relative_round_off(forms->mesh);
  fvdg_status status = FVDG_OK;
  if (sampling->velocity.face_fluxes)
    status = copy_face_fluxes(sampling);
  else if (!sampling->velocity.zero)
    status = integrate(sampling, &forms->space->face_rule);
  FVDG_TRY(fvdg_agree(forms->base.context, status));
  fvdg_measure_flow(sampling);
  return sampling->reconstructs ? FVDG_OK : refine_flow(sampling);
}
