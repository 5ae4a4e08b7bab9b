#include "discretization/boundary.h"

#include "core/field.h"
#include "discretization/batch.h"

typedef struct maker {
  fvdg_boundary *boundary;
  const fvdg_bound_face *conditions;
  const fvdg_flow *flow;
  const fvdg_diffusion *diffusion;
  fvdg_pool pool;
} maker;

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

/* A flux condition on a face that the flow only grazes lets through what little does cross. */
static fvdg_status classify(const fvdg_mesh *mesh, double outflow, fvdg_boundary_face *b) {
  b->outflow = outflow;
  if (b->kind == FVDG_TOTAL_FLUX && outflow == 0) b->kind = FVDG_DIFFUSIVE_FLUX;
  if (b->kind != FVDG_DIFFUSIVE_FLUX || outflow >= 0) return FVDG_OK;
  return FVDG_FAIL(
      mesh->base.context, FVDG_ERROR_PROBLEM,
      "the flow enters through %s, whose diffusive-flux (outflow) condition does not say what it carries in; "
      "give that inflow an open, Dirichlet, Robin or total-flux condition",
      fvdg_describe_boundary(mesh, b->face).text);
}

/* Stores a face's values, and adds them to the evidence for the bounds. */
static fvdg_status store_values(const maker *m, fvdg_boundary_face *b, const fvdg_point *points, const double *values) {
  const fvdg_space *space = m->flow->term.space;
  fvdg_evidence *evidence = &m->boundary->evidence;
  const int n = fvdg_point_count(space, b->face);
  const double *flow = &m->flow->at_points[fvdg_first_point(space, b->face)];
  const bool robin = b->kind == FVDG_ROBIN, diffuses = fvdg_transmissibility(m->diffusion, b->face) > 0;
  for (int q = 0; q < n; q++) {
    const double g = b->value[q] = values[robin ? 2 * q + 1 : q], weight = points[q].weight;
    const double transfer = b->transfer[q] = robin ? values[2 * q] : 0;
    if (transfer < 0)
      return FVDG_FAIL(m->pool.context, FVDG_ERROR_CALLBACK, "the Robin transfer coefficient is negative on %s: %g",
                       fvdg_describe_boundary(space->mesh, b->face).text, transfer);
    if (fvdg_gives_value(b->kind)) {
      const bool enters = flow[q] < -1e-12 * m->flow->speed * weight;
      b->fixes_u = b->fixes_u || enters || (diffuses && (b->kind == FVDG_DIRICHLET || transfer > 0));
    } else if (weight > 0) {
      fvdg_evidence_add(evidence, b->kind == FVDG_TOTAL_FLUX ? -flow[q] / weight : 0, g, weight);
    }
  }
  if (b->kind == FVDG_DIRICHLET) b->at_projection = values[n];
  for (int q = 0; q < n && b->fixes_u; q++) fvdg_range_include(&evidence->values, b->value[q]);
  if (b->kind == FVDG_DIRICHLET && diffuses) fvdg_range_include(&evidence->values, values[n]);
  return FVDG_OK;
}

static bool same_condition(const fvdg_mesh *mesh, const fvdg_bound_face *a, const fvdg_bound_face *b) {
  return a->constant == b->constant && mesh->face_boundary[a->face] == mesh->face_boundary[b->face];
}

/* Evaluates each condition at its face's points and, for Dirichlet, at the site's projection. */
static fvdg_status sample_values(maker *m) {
  const fvdg_boundary *boundary = m->boundary;
  const fvdg_bound_face *conditions = m->conditions;
  const fvdg_space *space = boundary->term.space;
  const fvdg_mesh *mesh = space->mesh;
  fvdg_batch batch = fvdg_batch_create(&m->pool, mesh->max_facets * space->face_rule.n_points + 1);
  double *values = FVDG_TAKE(&m->pool, double, 2 * (int64_t)batch.capacity);
  FVDG_TRY(m->pool.status);
  for (fvdg_index i = 0; i < boundary->count; i++)
    FVDG_TRY(classify(mesh, m->flow->through_boundary[i], &boundary->faces[i]));

  for (fvdg_index first = 0, end = 0; first < boundary->count; first = end) {
    const fvdg_bound_face *condition = &conditions[first];
    const int extra = condition->kind == FVDG_DIRICHLET, components = condition->kind == FVDG_ROBIN ? 2 : 1;
    for (batch.n = 0;
         end < boundary->count && batch.n < FVDG_BATCH_FULL && same_condition(mesh, condition, &conditions[end]);
         end++) {
      const fvdg_index face = conditions[end].face, cell = mesh->face_cells[2 * (int64_t)face];
      const int n = fvdg_face_points(mesh, &space->face_rule, face, cell, &batch.points[batch.n]);
      if (extra) fvdg_project_site(mesh, cell, face, batch.points[batch.n + n].offset);
      fvdg_batch_add(mesh->dim, &batch, mesh, cell, n + extra);
    }
    FVDG_TRY(evaluate(mesh, condition, &batch, values));
    for (fvdg_index i = first, at = 0; i < end; at += fvdg_point_count(space, conditions[i].face) + extra, i++)
      FVDG_TRY(store_values(m, &boundary->faces[i], &batch.points[at], &values[at * components]));
  }
  return FVDG_OK;
}

static fvdg_status allocate(fvdg_boundary *boundary, const fvdg_bound_face *conditions, fvdg_index count) {
  const fvdg_space *space = boundary->term.space;
  const fvdg_mesh *mesh = boundary->mesh = space->mesh;
  fvdg_pool *pool = &boundary->term.base.pool;
  int64_t n_values = 0;
  for (fvdg_index i = 0; i < count; i++)
    n_values += 2 * fvdg_point_count(space, conditions[i].face) + vertex_count(mesh, conditions[i].face);
  boundary->count = count;
  boundary->evidence = fvdg_no_evidence();
  boundary->faces = FVDG_TAKE(pool, fvdg_boundary_face, count);
  boundary->slot = FVDG_TAKE(pool, fvdg_index, mesh->n_faces);
  double *next = FVDG_TAKE(pool, double, n_values);
  FVDG_TRY(fvdg_pool_check(pool));
  for (fvdg_index i = 0; i < count; i++) {
    const fvdg_index face = conditions[i].face;
    const int64_t n = fvdg_point_count(space, face);
    boundary->slot[face] = i;
    boundary->faces[i] = (fvdg_boundary_face){
        .face = face, .kind = conditions[i].kind, .value = next, .transfer = next + n, .at_vertices = next + 2 * n};
    next += 2 * n + vertex_count(mesh, face);
  }
  return FVDG_OK;
}

static void hash(fvdg_boundary *boundary) {
  uint64_t matrix = 0, rest = fvdg_mix(0, boundary->notice, sizeof boundary->notice);
  for (const fvdg_boundary_face *b = boundary->faces; b < boundary->faces + boundary->count; b++) {
    const int n = fvdg_point_count(boundary->term.space, b->face);
    const double others[] = {b->outflow, b->fixes_u, b->at_projection};
    matrix = FVDG_MIX(matrix + b->kind, b->transfer, n);
    rest = FVDG_MIX(FVDG_MIX(fvdg_mix(rest, others, sizeof others), b->value, n), b->at_vertices,
                    vertex_count(boundary->mesh, b->face));
  }
  boundary->matrix_revision = matrix;
  boundary->term.revision = fvdg_evidence_hash(FVDG_MIX(rest, &matrix, 1), &boundary->evidence);
}

fvdg_status fvdg_boundary_create(const fvdg_problem *problem, const fvdg_bound_face *conditions, fvdg_index count,
                                 const fvdg_flow *flow, const fvdg_diffusion *diffusion, fvdg_boundary **out) {
  fvdg_boundary *boundary = fvdg_term_create(flow->term.space, sizeof *boundary);
  maker m = {boundary, conditions, flow, diffusion, {.context = flow->term.base.context}};
  const char *idle = NULL;
  fvdg_status status = boundary ? allocate(boundary, conditions, count) : FVDG_ERROR_MEMORY;
  FVDG_CHECK(fvdg_agree(m.pool.context, status == FVDG_OK ? sample_values(&m) : status));
  FVDG_CHECK(fvdg_sample_extremes(boundary, conditions, &m.pool));
  FVDG_CHECK(fvdg_find_idle_condition(&m.pool, problem, flow->mesh, &idle));
  if (idle)
    fvdg_format(boundary->notice, sizeof boundary->notice,
                "the condition on \"%.200s\" has no effect, since no boundary face has that name", idle);
  hash(boundary);
  *out = fvdg_retain(boundary);
done:
  fvdg_release(boundary);
  fvdg_pool_free(&m.pool);
  return status;
}

const double *fvdg_boundary_dirichlet(const fvdg_boundary *boundary, fvdg_index face) {
  if (boundary->mesh->face_cells[2 * (int64_t)face + 1] != FVDG_NONE) return NULL;
  const fvdg_boundary_face *b = &boundary->faces[boundary->slot[face]];
  return b->kind == FVDG_DIRICHLET && b->fixes_u ? b->value : NULL;
}
