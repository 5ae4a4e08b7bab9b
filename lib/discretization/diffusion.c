/* K on each side of each face: at the face's points for DG, and along the way from the site for FV. */
#include "core/context.h"
#include "discretization/kernel.h"
#include "discretization/sampling.h"

#include <float.h>

/* Gauss's three points on the segment from a site to its projection. */
enum { PATH_POINTS = 3 };
static const double path_nodes[PATH_POINTS] = {0.1127016653792583, 0.5, 0.8872983346207417};
static const double path_weights[PATH_POINTS] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

double fvdg_project_site(const fvdg_mesh *mesh, fvdg_index cell, fvdg_index face, double *offset) {
  const int64_t dim = mesh->dim;
  const double *site = &mesh->site[dim * cell], *normal = &mesh->face_normal[dim * face];
  /* A facet's corner is exactly on the plane, where a centroid is rounded; a warped face has only its centroid. */
  const double *anchor = dim == 2 ? &mesh->coordinates[2 * (int64_t)mesh->face_facets.items[2 * (int64_t)face]]
                                  : &mesh->face_centroid[dim * face];
  double distance = 0;
  for (int d = 0; d < dim; d++) distance += (anchor[d] - site[d]) * normal[d];
  for (int d = 0; d < dim; d++) offset[d] = (site[d] - mesh->cell_centroid[dim * cell + d]) + distance * normal[d];
  return fvdg_larger(fabs(distance), 1e-7 * mesh->cell_diameter[cell]);
}

static void apply_tensor(int dim, int components, const double *k, const double *normal, double *conormal) {
  for (int d = 0; d < dim; d++) conormal[d] = components == 1 ? k[0] * normal[d] : fvdg_inner(dim, &k[d * dim], normal);
}

/* Adds one side's points: those of the face, moved just inside the cell in case K jumps there, then those of the path.
 */
static void gather_side(const fvdg_forms *forms, fvdg_index face, fvdg_index cell, fvdg_batch *batch) {
  const fvdg_mesh *mesh = forms->mesh;
  const int dim = mesh->dim;
  const double *centroid = &mesh->cell_centroid[(int64_t)dim * cell], *site = &mesh->site[(int64_t)dim * cell];
  fvdg_point *points = &batch->points[batch->n];
  const int n = fvdg_face_points(mesh, &forms->space->face_rule, face, cell, points);
  for (int q = 0; q < n; q++) {
    for (int d = 0; d < dim; d++)
      points[q].offset[d] -= points[q].normal[d] * (1e-8 / forms->thinness[cell] + 8 * DBL_EPSILON * fabs(centroid[d]));
  }
  double projection[3];
  fvdg_project_site(mesh, cell, face, projection);
  for (int q = 0; q < PATH_POINTS; q++) {
    for (int d = 0; d < dim; d++) {
      points[n + q].offset[d] = (1 - path_nodes[q]) * (site[d] - centroid[d]) + path_nodes[q] * projection[d];
      points[n + q].normal[d] = mesh->face_normal[(int64_t)dim * face + d];
    }
  }
  fvdg_batch_add(dim, batch, mesh, cell, n + PATH_POINTS);
}

/* Stores what gather_side asked for, and returns the number of its points. */
static int store_side(fvdg_forms *forms, fvdg_index face, int side, const fvdg_point *points, int components,
                      const double *k) {
  const int dim = forms->mesh->dim;
  const int64_t first = fvdg_forms_first_point(forms, face);
  const int n = fvdg_forms_point_count(forms, face);
  for (int q = 0; q < n; q++) {
    double *conormal = &forms->conormals[(2 * (first + q) + side) * dim];
    apply_tensor(dim, components, &k[q * components], points[q].normal, conormal);
    forms->max_diffusion = fvdg_larger(forms->max_diffusion, fvdg_inner(dim, conormal, points[q].normal));
    for (int d = 0; d < dim && side == 1; d++) conormal[d] = -conormal[d];
  }
  double resistance = 0;
  bool blocked = false;
  for (int q = 0; q < PATH_POINTS; q++) {
    double conormal[3] = {0};
    apply_tensor(dim, components, &k[(n + q) * components], points[n + q].normal, conormal);
    const double across = fvdg_inner(dim, conormal, points[n + q].normal);
    blocked = blocked || across <= 0;
    if (!blocked) resistance += path_weights[q] / across;
  }
  forms->path_diffusion[2 * (int64_t)face + side] = blocked ? 0 : 1 / resistance;
  return n + PATH_POINTS;
}

static int side_count(const fvdg_mesh *mesh, fvdg_index face) {
  if (!fvdg_face_is_live(mesh, face)) return 0;
  return mesh->face_cells[2 * (int64_t)face + 1] == FVDG_NONE ? 1 : 2;
}

static fvdg_status sample_faces(fvdg_sampling *sampling) {
  fvdg_forms *forms = sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  const int components = sampling->diffusion.components;
  forms->conormals = FVDG_TAKE(&forms->base.pool, double, 2 * fvdg_forms_first_point(forms, mesh->n_faces) * mesh->dim);
  forms->path_diffusion = FVDG_TAKE(&forms->base.pool, double, 2 * (int64_t)mesh->n_faces);
  FVDG_TRY(fvdg_object_status(forms));
  fvdg_batch batch =
      fvdg_batch_create(&sampling->pool, 2 * (mesh->max_facets * forms->space->face_rule.n_points + PATH_POINTS));
  double *k = FVDG_TAKE(&sampling->pool, double, (int64_t)components *batch.capacity);
  FVDG_TRY(sampling->pool.status);

  for (fvdg_index first = 0, end = 0; first < mesh->n_faces; first = end) {
    for (batch.n = 0; end < mesh->n_faces && batch.n < FVDG_BATCH_FULL; end++) {
      for (int side = 0; side < side_count(mesh, end); side++)
        gather_side(forms, end, mesh->face_cells[2 * (int64_t)end + side], &batch);
    }
    FVDG_TRY(fvdg_sampler_evaluate(&sampling->diffusion, batch.n, batch.x, batch.cells, k));
    int at = 0;
    for (fvdg_index face = first; face < end; face++) {
      for (int side = 0; side < side_count(mesh, face); side++)
        at += store_side(forms, face, side, &batch.points[at], components, &k[at * components]);
    }
  }
  return FVDG_OK;
}

fvdg_status fvdg_sample_diffusion(fvdg_sampling *sampling) {
  fvdg_forms *forms = sampling->forms;
  const fvdg_datum *whole = sampling->diffusion.whole;
  const int dim = forms->mesh->dim;
  if (!sampling->diffusion.uniform) {
    FVDG_TRY(fvdg_agree(forms->base.context, sample_faces(sampling)));
    forms->max_diffusion = fvdg_max(forms->base.context, forms->max_diffusion);
    return FVDG_OK;
  }
  for (int i = 0; i < dim * dim; i++) {
    forms->tensor[i] = whole->components > 1 ? whole->constant[i] : i % (dim + 1) == 0 ? whole->constant[0] : 0;
    forms->max_diffusion = fvdg_larger(forms->max_diffusion, forms->tensor[i]);
  }
  return FVDG_OK;
}

void fvdg_forms_conormal(const fvdg_forms *forms, fvdg_index cell, fvdg_index face, double *conormal) {
  const fvdg_mesh *mesh = forms->mesh;
  const int dim = mesh->dim, side = !fvdg_mesh_is_first(mesh, face, cell);
  apply_tensor(dim, dim * dim, forms->tensor, &mesh->face_normal[(int64_t)dim * face], conormal);
  if (!forms->conormals) return;
  const int64_t first = fvdg_forms_first_point(forms, face), end = fvdg_forms_first_point(forms, face + 1);
  for (int64_t q = first; q < end; q++) {
    for (int d = 0; d < dim; d++) conormal[d] += forms->conormals[(2 * q + side) * dim + d] / (double)(end - first);
  }
}
