/* The boundary conditions at the points of their faces. */
#include "core/field.h"
#include "discretization/kernel.h"
#include "discretization/sampling.h"

static int vertex_count(const fvdg_mesh *mesh, fvdg_index face) {
  return mesh->face_vertices.offsets[face + 1] - mesh->face_vertices.offsets[face];
}

static fvdg_status evaluate(const fvdg_mesh *mesh, const fvdg_bound_face *condition, const fvdg_batch *batch,
                            double *values) {
  const int n = batch->n, components = condition->kind == FVDG_ROBIN ? 2 : 1;
  if (!condition->function) {
    for (int i = 0; i < n * components; i++) values[i] = condition->constant[i % components];
    return FVDG_OK;
  }
  const int32_t name = mesh->face_boundary[condition->face];
  char what[160] = "the boundary";
  if (name != FVDG_NONE) fvdg_format(what, sizeof what, "boundary \"%.120s\"", mesh->boundaries.items[name]);
  const int code = fvdg_datum_call(condition->function, mesh, n, batch->x, batch->cells, values);
  return fvdg_field_check(mesh->base.context, what, code, mesh->dim, components, n, batch->x, values);
}

/* Whether a face's net flow is negligible. One that is slow only beside the fastest flow, as in a tight layer, still
   counts if it is much of its cell's flow, unless it enters where no condition says what it carries. */
bool fvdg_is_tangential(const fvdg_sampling *sampling, fvdg_index face, fvdg_boundary_kind kind) {
  const fvdg_forms *forms = sampling->forms;
  const fvdg_index cell = forms->mesh->face_cells[2 * (int64_t)face];
  const double flow = fvdg_forms_net_flow(forms, face);
  const double fastest = forms->speed * pow(forms->mesh->cell_diameter[cell], forms->mesh->dim - 1);
  if (fabs(flow) > 1e-6 * fastest) return false;
  if (kind == FVDG_DIFFUSIVE_FLUX && flow < 0) return true;
  return fabs(flow) <= 1e-3 * forms->turnover[cell] + sampling->round_off * fastest;
}

/* Settles what flows through a face. On a wall that the flow follows, that is round-off or, where the wall is curved,
   in and out in equal parts; it is evened out and let through, so that it cannot pile up against a total flux of zero.
 */
static fvdg_status classify_flow(const fvdg_sampling *sampling, fvdg_boundary_face *boundary, fvdg_point *work) {
  const fvdg_forms *forms = sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_index face = boundary->face;
  const double flow = fvdg_forms_net_flow(forms, face);
  const bool tangential = fvdg_is_tangential(sampling, face, boundary->kind);
  boundary->outflow = tangential ? 0 : flow;
  if (boundary->kind == FVDG_DIFFUSIVE_FLUX && boundary->outflow < 0)
    return FVDG_FAIL(
        mesh->base.context, FVDG_ERROR_PROBLEM,
        "the flow enters through %s, whose diffusive-flux (outflow) condition does not say what it carries in; "
        "give that inflow an open, Dirichlet, Robin or total-flux condition",
        fvdg_describe_boundary(mesh, face).text);
  if (tangential && (boundary->kind == FVDG_TOTAL_FLUX || boundary->kind == FVDG_DIFFUSIVE_FLUX)) {
    boundary->kind = FVDG_DIFFUSIVE_FLUX;
    fvdg_stop_flow(forms, face);
    fvdg_spread_flow(forms, face, flow, work);
  }
  return FVDG_OK;
}

/* Stores a face's values and tells the maximum principle of them. */
static fvdg_status store_values(fvdg_forms *forms, fvdg_boundary_face *boundary, const fvdg_point *points,
                                const double *values) {
  const int n = fvdg_forms_point_count(forms, boundary->face);
  const double *flow = &forms->flow[fvdg_forms_first_point(forms, boundary->face)];
  const bool robin = boundary->kind == FVDG_ROBIN, diffuses = fvdg_forms_transmissibility(forms, boundary->face) > 0;
  for (int q = 0; q < n; q++) {
    const double g = boundary->value[q] = values[robin ? 2 * q + 1 : q], weight = points[q].weight;
    const double transfer = boundary->transfer[q] = robin ? values[2 * q] : 0;
    if (transfer < 0)
      return FVDG_FAIL(forms->base.context, FVDG_ERROR_CALLBACK, "the Robin transfer coefficient is negative on %s: %g",
                       fvdg_describe_boundary(forms->mesh, boundary->face).text, transfer);
    if (fvdg_gives_value(boundary->kind)) {
      const bool enters = flow[q] < -1e-12 * forms->speed * weight;
      boundary->fixes_u =
          boundary->fixes_u || enters || (diffuses && (boundary->kind == FVDG_DIRICHLET || transfer > 0));
    } else if (weight > 0) {
      fvdg_principle_add(&forms->principle, boundary->kind == FVDG_TOTAL_FLUX ? -flow[q] / weight : 0, g, weight);
    }
  }
  if (boundary->kind == FVDG_DIRICHLET) boundary->at_projection = values[n];
  for (int q = 0; q < n && boundary->fixes_u; q++) fvdg_range_include(&forms->principle.values, boundary->value[q]);
  if (boundary->kind == FVDG_DIRICHLET && diffuses) fvdg_range_include(&forms->principle.values, values[n]);
  return FVDG_OK;
}

static bool same_condition(const fvdg_mesh *mesh, const fvdg_bound_face *a, const fvdg_bound_face *b) {
  return a->constant == b->constant && mesh->face_boundary[a->face] == mesh->face_boundary[b->face];
}

/* Evaluates each condition at its face's points and, for Dirichlet, at the site's projection. */
static fvdg_status sample_values(fvdg_sampling *sampling, const fvdg_bound_face *conditions) {
  fvdg_forms *forms = sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  fvdg_batch batch = fvdg_batch_create(&sampling->pool, mesh->max_facets * forms->space->face_rule.n_points + 1);
  double *values = FVDG_TAKE(&sampling->pool, double, 2 * (int64_t)batch.capacity);
  FVDG_TRY(sampling->pool.status);
  for (fvdg_index i = 0; i < forms->n_boundary; i++)
    FVDG_TRY(classify_flow(sampling, &forms->boundary[i], batch.points));

  for (fvdg_index first = 0, end = 0; first < forms->n_boundary; first = end) {
    const fvdg_bound_face *condition = &conditions[first];
    const int extra = condition->kind == FVDG_DIRICHLET, components = condition->kind == FVDG_ROBIN ? 2 : 1;
    for (batch.n = 0;
         end < forms->n_boundary && batch.n < FVDG_BATCH_FULL && same_condition(mesh, condition, &conditions[end]);
         end++) {
      const fvdg_index face = conditions[end].face, cell = mesh->face_cells[2 * (int64_t)face];
      const int n = fvdg_face_points(mesh, &forms->space->face_rule, face, cell, &batch.points[batch.n]);
      if (extra) fvdg_project_site(mesh, cell, face, batch.points[batch.n + n].offset);
      fvdg_batch_add(mesh->dim, &batch, mesh, cell, n + extra);
    }
    FVDG_TRY(evaluate(mesh, condition, &batch, values));
    for (fvdg_index i = first, at = 0; i < end; at += fvdg_forms_point_count(forms, conditions[i].face) + extra, i++)
      FVDG_TRY(store_values(forms, &forms->boundary[i], &batch.points[at], &values[at * components]));
  }
  return FVDG_OK;
}

static fvdg_status allocate(fvdg_forms *forms, const fvdg_bound_face *conditions) {
  int64_t count = 0;
  for (fvdg_index i = 0; i < forms->n_boundary; i++)
    count += 2 * fvdg_forms_point_count(forms, conditions[i].face) + vertex_count(forms->mesh, conditions[i].face);
  forms->boundary = FVDG_TAKE(&forms->base.pool, fvdg_boundary_face, forms->n_boundary);
  double *next = FVDG_TAKE(&forms->base.pool, double, count);
  FVDG_TRY(fvdg_object_status(forms));
  for (fvdg_index i = 0; i < forms->n_boundary; i++) {
    const fvdg_index face = conditions[i].face;
    const int64_t n = fvdg_forms_point_count(forms, face);
    forms->boundary_slot[face] = i;
    forms->boundary[i] = (fvdg_boundary_face){
        .face = face, .kind = conditions[i].kind, .value = next, .transfer = next + n, .at_vertices = next + 2 * n};
    next += 2 * n + vertex_count(forms->mesh, face);
  }
  return FVDG_OK;
}

fvdg_status fvdg_sample_boundary(fvdg_sampling *sampling) {
  fvdg_forms *forms = sampling->forms;
  const fvdg_bound_face *conditions = sampling->conditions;
  fvdg_status status = allocate(forms, conditions);
  if (status == FVDG_OK) status = sample_values(sampling, conditions);
  FVDG_TRY(fvdg_agree(forms->base.context, status));
  const char *idle = NULL;
  FVDG_TRY(fvdg_find_idle_condition(&sampling->pool, sampling->problem, forms->mesh, &idle));
  if (idle)
    FVDG_NOTIFY(&forms->notices, FVDG_NOTICE_IDLE_CONDITION,
                "the condition on \"%.200s\" has no effect, since no boundary face has that name", idle);
  return fvdg_sample_extremes(sampling, conditions);
}

const double *fvdg_forms_dirichlet(const fvdg_forms *forms, fvdg_index face) {
  if (forms->mesh->face_cells[2 * (int64_t)face + 1] != FVDG_NONE) return NULL;
  const fvdg_boundary_face *boundary = &forms->boundary[forms->boundary_slot[face]];
  return boundary->kind == FVDG_DIRICHLET && boundary->fixes_u ? boundary->value : NULL;
}
