/* The integrals over each cell. With C_ij the integral of phi_j beta . grad phi_i, convection adds -C to a cell's block
   in the conservative form and C transposed in the advective one. */
#include "discretization/kernel.h"
#include "discretization/sampling.h"

/* Below this imbalance the variation of a velocity function's divergence within a cell is too small to matter. */
static const double SLIGHT_IMBALANCE = 1e-6;

/* The coefficients at the points of a batch; null for one that is zero. */
typedef struct samples {
  double *diffusion, *velocity, *reaction, *source;
  int diffusion_components;
} samples;

typedef struct workspace {
  fvdg_sampling *sampling;
  fvdg_batch batch;
  samples values;
  fvdg_point *face_points;
  double *convection, *surface; /* two blocks */
} workspace;

/* a += scale x y^T. */
FVDG_KERNEL void add_outer(int n, double scale, const double *restrict x, const double *restrict y,
                           double *restrict a) {
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < n; i++) a[j * n + i] += (scale * y[j]) * x[i];
  }
}

/* The mean velocity that a cell's face fluxes imply: the integral of beta is that of (beta . n) x over the surface. */
static void mean_velocity(const workspace *work, fvdg_index cell, double *beta) {
  const fvdg_forms *forms = work->sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  const int64_t dim = mesh->dim;
  for (fvdg_index s = mesh->cell_faces.offsets[cell]; s < mesh->cell_faces.offsets[cell + 1]; s++) {
    const fvdg_index face = mesh->cell_faces.items[s];
    const double flow = fvdg_forms_outflow(forms, face, cell) / mesh->cell_volume[cell];
    for (int d = 0; d < dim; d++)
      beta[d] += flow * (mesh->face_centroid[dim * face + d] - mesh->cell_centroid[dim * cell + d]);
  }
}

/* Adds the first `columns` columns of B, the integral of (beta . n) phi_i phi_j over the cell's surface. */
FVDG_KERNEL void add_surface(int dim, int degree, const workspace *work, fvdg_index cell, int columns,
                             double *restrict b) {
  const fvdg_forms *forms = work->sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  const int n = fvdg_basis_size(dim, degree);
  const double *frame = fvdg_frame(dim, degree, forms->space, cell);
  for (fvdg_index s = mesh->cell_faces.offsets[cell]; s < mesh->cell_faces.offsets[cell + 1]; s++) {
    const fvdg_index face = mesh->cell_faces.items[s];
    const double sign = fvdg_mesh_orientation(mesh, face, cell),
                 *flow = &forms->flow[fvdg_forms_first_point(forms, face)];
    const int count = fvdg_face_points_kernel(dim, mesh, &forms->space->face_rule, face, cell, work->face_points);
    for (int q = 0; q < count; q++) {
      double phi[FVDG_MAX_BASIS];
      fvdg_basis(dim, degree, frame, work->face_points[q].offset, NULL, phi, NULL);
      for (int j = 0; j < columns; j++) {
        for (int i = 0; i < n; i++) b[j * n + i] += (sign * flow[q] * phi[j]) * phi[i];
      }
    }
  }
}

/* Any field with the given face fluxes and a constant divergence has C + C^T = B - div M, with M the mass matrix.
   Taking that part of C from the fluxes, and only the rest from their mean, makes the scheme stable and exact for
   constants. */
static void reconstruct(const workspace *work, fvdg_index cell, const fvdg_point *points, int count) {
  const fvdg_forms *forms = work->sampling->forms;
  const int n = forms->space->n_basis;
  double *c = work->convection, *b = work->surface, beta[3] = {0}, phi[FVDG_MAX_BASIS], along[FVDG_MAX_BASIS];
  for (int i = 0; i < n * n; i++) b[i] = 0;
  add_surface(forms->space->dim, forms->space->degree, work, cell, n, b);
  mean_velocity(work, cell, beta);
  const double divergence = forms->divergence[cell] / forms->mesh->cell_volume[cell];
  for (int q = 0; q < count; q++) {
    fvdg_space_values(forms->space, cell, points[q].offset, phi);
    fvdg_space_derivatives(forms->space, cell, points[q].offset, beta, along);
    add_outer(n, -divergence * points[q].weight, phi, phi, b);
    add_outer(n, points[q].weight / 2, along, phi, c);
    add_outer(n, -points[q].weight / 2, phi, along, c);
  }
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < n; i++) c[j * n + i] = i == 0 ? 0 : j == 0 ? b[i] : c[j * n + i] + b[j * n + i] / 2;
  }
}

/* Adds weight K grad phi_j . grad phi_i at one point. */
FVDG_KERNEL void add_diffusion(int dim, int degree, const double *frame, const double *offset, double weight,
                               int components, const double *k, double *restrict block) {
  static const double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  for (int d = 0; d < dim; d++) {
    double phi[FVDG_MAX_BASIS], gradient[FVDG_MAX_BASIS], flux[FVDG_MAX_BASIS];
    fvdg_basis(dim, degree, frame, offset, axes[d], phi, gradient);
    if (components > 1) fvdg_basis(dim, degree, frame, offset, &k[d * dim], phi, flux);
    add_outer(fvdg_basis_size(dim, degree), components > 1 ? weight : weight * *k, gradient,
              components > 1 ? flux : gradient, block);
  }
}

/* Gradients of degree 1 are constant, so K is integrated on its own first. */
FVDG_KERNEL void integrate_diffusion(int dim, int degree, const double *frame, int count, const fvdg_point *points,
                                     int components, const double *k, double *restrict block) {
  if (degree > 1) {
    for (int q = 0; q < count; q++)
      add_diffusion(dim, degree, frame, points[q].offset, points[q].weight, components, &k[q * components], block);
    return;
  }
  double integral[9] = {0};
  for (int i = 0; i < components; i++) {
    for (int q = 0; q < count; q++) integral[i] += points[q].weight * k[q * components + i];
  }
  add_diffusion(dim, degree, frame, points->offset, 1, components, integral, block);
}

FVDG_KERNEL void integrate_cell(int dim, int degree, const workspace *work, fvdg_index cell, int first, int count) {
  const fvdg_forms *forms = work->sampling->forms;
  const samples *values = &work->values;
  const int n = fvdg_basis_size(dim, degree), components = values->diffusion_components;
  const double *frame = fvdg_frame(dim, degree, forms->space, cell);
  const fvdg_point *points = work->batch.points;
  double *restrict block = fvdg_forms_volume(forms, cell), c[FVDG_MAX_BASIS * FVDG_MAX_BASIS], phi[FVDG_MAX_BASIS];
  if (values->diffusion)
    integrate_diffusion(dim, degree, frame, count, &points[first], components, &values->diffusion[first * components],
                        block);

  for (int i = 0; i < n * n; i++) c[i] = 0;
  for (int q = first; values->velocity && q < first + count; q++) {
    double along[FVDG_MAX_BASIS];
    fvdg_basis(dim, degree, frame, points[q].offset, &values->velocity[q * dim], phi, along);
    for (int j = 0; j < n; j++) {
      for (int i = 1; i < n; i++) c[j * n + i] += (points[q].weight * phi[j]) * along[i];
    }
  }
  for (int i = 0; i < n * n; i++) work->convection[i] = c[i];

  for (int q = first; (values->reaction || values->source) && q < first + count; q++) {
    fvdg_basis(dim, degree, frame, points[q].offset, NULL, phi, NULL);
    if (values->reaction) add_outer(n, points[q].weight * values->reaction[q], phi, phi, block);
    for (int i = 0; i < n && values->reaction; i++)
      forms->reaction[(int64_t)cell * n + i] += points[q].weight * values->reaction[q] * phi[i];
    for (int i = 0; i < n && values->source; i++) block[n * n + i] += points[q].weight * values->source[q] * phi[i];
  }
}

/* Settles a cell's real divergence, and returns whether the cell is a well that removes just what it draws. Round-off
   is taken out of both, since it would carry a plateau past its bound. */
static bool settle_divergence(const fvdg_sampling *sampling, fvdg_index cell) {
  const fvdg_forms *forms = sampling->forms;
  const double divergence = forms->divergence[cell], round_off = fvdg_flow_round_off(sampling, cell);
  if (forms->advective || forms->solenoidal || fabs(divergence) <= round_off) return false;
  const double removed = forms->reaction ? forms->reaction[(int64_t)cell * forms->space->n_basis] : 0;
  const bool is_well = removed > 0 && fabs(divergence + removed) <= round_off;
  forms->real_divergence[cell] = is_well ? -removed : divergence;
  return is_well;
}

/* Where div beta is constant in the cell, the first column of C equals that of B below its first row. Taking it from
   there rather than from the volume rule keeps a constant exactly. The first row leaves only the real divergence. */
FVDG_KERNEL void add_convection(int dim, int degree, const workspace *work, fvdg_index cell, int first, int count) {
  const fvdg_forms *forms = work->sampling->forms;
  const int n = fvdg_basis_size(dim, degree);
  double *block = fvdg_forms_volume(forms, cell), *c = work->convection;
  if (work->sampling->reconstructs) {
    reconstruct(work, cell, &work->batch.points[first], count);
  } else if (!forms->advective && forms->carries_constants) {
    double column[FVDG_MAX_BASIS] = {0};
    add_surface(dim, degree, work, cell, 1, column);
    for (int i = 1; i < n; i++) c[i] = column[i];
  }
  if (!forms->advective) c[0] = forms->divergence[cell] - forms->real_divergence[cell];
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < n; i++) block[j * n + i] += forms->advective ? c[i * n + j] : -c[j * n + i];
  }
}

static void inform_principle(const workspace *work, fvdg_index cell, bool is_well, int first, int count) {
  fvdg_forms *forms = work->sampling->forms;
  const samples *values = &work->values;
  const double divergence = forms->real_divergence[cell] / forms->mesh->cell_volume[cell];
  if (!values->reaction && !values->source && divergence == 0) return;
  for (int q = first; q < first + count; q++) {
    const double c = values->reaction ? values->reaction[q] : 0;
    const double s = is_well ? 0 : c + divergence;
    fvdg_principle_add(&forms->principle, s, values->source ? values->source[q] : 0, work->batch.points[q].weight);
    forms->principle.amplifies = forms->principle.amplifies || (c < 0 && s < 0);
    forms->turnover[cell] += fabs(c * work->batch.points[q].weight);
    work->sampling->reacts[cell] |= c * work->batch.points[q].weight != 0;
  }
}

static fvdg_status sample(const fvdg_sampler *sampler, const fvdg_batch *batch, double *values) {
  if (!values || sampler->uniform) return FVDG_OK;
  return fvdg_sampler_evaluate(sampler, batch->n, batch->x, batch->cells, values);
}

FVDG_KERNEL fvdg_status integrate_all(int dim, int degree, workspace *work) {
  const fvdg_sampling *sampling = work->sampling;
  const fvdg_mesh *mesh = sampling->forms->mesh;
  const fvdg_rule *rule = &sampling->forms->space->cell_rule;
  fvdg_batch *batch = &work->batch;
  for (fvdg_index first = 0, end = 0; first < mesh->n_owned; first = end) {
    for (batch->n = 0; end < mesh->n_owned && batch->n < FVDG_BATCH_FULL; end++)
      fvdg_batch_add(dim, batch, mesh, end, fvdg_cell_points_kernel(dim, mesh, rule, end, &batch->points[batch->n]));
    FVDG_TRY(sample(&sampling->diffusion, batch, work->values.diffusion));
    FVDG_TRY(sample(&sampling->velocity, batch, work->values.velocity));
    FVDG_TRY(sample(&sampling->reaction, batch, work->values.reaction));
    FVDG_TRY(sample(&sampling->source, batch, work->values.source));

    for (fvdg_index cell = first, at = 0; cell < end; cell++) {
      const int count = (mesh->cell_simplices.offsets[cell + 1] - mesh->cell_simplices.offsets[cell]) * rule->n_points;
      integrate_cell(dim, degree, work, cell, at, count);
      const bool is_well = settle_divergence(sampling, cell);
      add_convection(dim, degree, work, cell, at, count);
      inform_principle(work, cell, is_well, at, count);
      at += count;
    }
  }
  return FVDG_OK;
}

/* Where reaction rules, u follows f / c right into the corners, so a bound from the quadrature points alone would be
   too tight. The vertices, moved just inside their cells, count as points of no weight. */
static fvdg_status inform_of_vertices(workspace *work) {
  const fvdg_sampling *sampling = work->sampling;
  const fvdg_mesh *mesh = sampling->forms->mesh;
  const fvdg_index *offsets = mesh->cell_vertices.offsets;
  const int64_t dim = mesh->dim;
  fvdg_batch *batch = &work->batch;
  for (fvdg_index first = 0, end = 0; first < mesh->n_owned; first = end) {
    for (batch->n = 0; end < mesh->n_owned && batch->n < FVDG_BATCH_FULL; end++) {
      const int count = fvdg_vertex_points(mesh, end, &batch->points[batch->n]);
      for (int i = 0; i < count * dim; i++) batch->points[batch->n + i / dim].offset[i % dim] *= 1 - 1e-11;
      fvdg_batch_add(mesh->dim, batch, mesh, end, count);
    }
    FVDG_TRY(sample(&sampling->reaction, batch, work->values.reaction));
    FVDG_TRY(sample(&sampling->source, batch, work->values.source));
    for (fvdg_index cell = first; cell < end; cell++)
      inform_principle(work, cell, settle_divergence(sampling, cell), offsets[cell] - offsets[first],
                       offsets[cell + 1] - offsets[cell]);
  }
  return FVDG_OK;
}

/* Room for a coefficient's values in a batch, filled once and for all if it is uniform; or null if it is zero. */
static double *make_room(fvdg_pool *pool, const fvdg_sampler *sampler, int capacity) {
  if (sampler->zero) return NULL;
  double *values = FVDG_TAKE(pool, double, (int64_t)capacity * sampler->components);
  for (int i = 0; values && i < capacity * sampler->components; i++)
    values[i] = sampler->whole->constant[i % sampler->components];
  return values;
}

static fvdg_status integrate(fvdg_sampling *sampling) {
  const fvdg_space *space = sampling->forms->space;
  const fvdg_mesh *mesh = space->mesh;
  fvdg_pool *pool = &sampling->pool;
  workspace work = {.sampling = sampling,
                    .batch =
                        fvdg_batch_create(pool, mesh->max_simplices * space->cell_rule.n_points + mesh->max_vertices)};
  work.values =
      (samples){.diffusion = make_room(pool, &sampling->diffusion, work.batch.capacity),
                .velocity = sampling->reconstructs ? NULL : make_room(pool, &sampling->velocity, work.batch.capacity),
                .reaction = make_room(pool, &sampling->reaction, work.batch.capacity),
                .source = make_room(pool, &sampling->source, work.batch.capacity),
                .diffusion_components = sampling->diffusion.components};
  work.face_points = FVDG_TAKE(pool, fvdg_point, (int64_t)mesh->max_facets * space->face_rule.n_points);
  work.convection = FVDG_TAKE(pool, double, (int64_t)space->n_basis * space->n_basis);
  work.surface = FVDG_TAKE(pool, double, (int64_t)space->n_basis * space->n_basis);
  sampling->reacts = FVDG_TAKE(pool, uint8_t, mesh->n_owned);
  FVDG_TRY(pool->status);
  if (work.values.reaction)
    sampling->forms->reaction = FVDG_TAKE(&sampling->forms->base.pool, double, (int64_t)mesh->n_owned * space->n_basis);
  FVDG_TRY(fvdg_object_status(sampling->forms));
  FVDG_TRY(FVDG_SPECIALISE(space, integrate_all, &work));
  const bool ratio_varies =
      work.values.reaction && work.values.source && !(sampling->reaction.uniform && sampling->source.uniform);
  return ratio_varies ? inform_of_vertices(&work) : FVDG_OK;
}

fvdg_status fvdg_integrate_volumes(fvdg_sampling *sampling) {
  fvdg_forms *forms = sampling->forms;
  forms->carries_constants = forms->advective || sampling->reconstructs || forms->imbalance < SLIGHT_IMBALANCE;
  return fvdg_agree(forms->base.context, integrate(sampling));
}
