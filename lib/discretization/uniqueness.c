/* Whether a problem has one solution. In the conservative form it has if whatever is put in any cell can leave the
   domain or react; in the advective form, if every cell hears from a boundary value or a reaction. So start from the
   cells where that happens, and spread through diffusion and against the flow, or with it. */
#include "core/context.h"
#include "core/field.h"
#include "discretization/forms.h"
#include "mesh/flood.h"

static bool anchors(const fvdg_forms *forms, const fvdg_boundary_face *boundary) {
  if (forms->flow->advective) return boundary->fixes_u || boundary->kind == FVDG_TOTAL_FLUX;
  if (boundary->kind == FVDG_TOTAL_FLUX) return false;
  return boundary->outflow > 0 || (boundary->kind != FVDG_OPEN && boundary->fixes_u &&
                                   fvdg_transmissibility(forms->diffusion, boundary->face) > 0);
}

static bool passes(const void *data, fvdg_index face, fvdg_index from) {
  const fvdg_forms *forms = data;
  const double sign = fvdg_mesh_is_first(forms->mesh, face, from) == forms->flow->advective ? 1 : -1;
  for (int64_t q = fvdg_first_point(forms->space, face); q < fvdg_first_point(forms->space, face + 1); q++) {
    if (sign * forms->flow->at_points[q] > 0) return true;
  }
  return fvdg_transmissibility(forms->diffusion, face) > 0;
}

static fvdg_status search(const fvdg_forms *forms, fvdg_pool *pool) {
  const fvdg_mesh *mesh = forms->mesh;
  fvdg_context *context = mesh->base.context;
  uint8_t *reached = FVDG_TAKE(pool, uint8_t, mesh->n_cells);
  bool has_gaps = false;
  FVDG_TRY(fvdg_agree(context, pool->status));
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++) {
    reached[cell] = forms->reaction->magnitude[cell] > 0 || (forms->inertia && fvdg_forms_capacity(forms, cell) > 0);
    has_gaps = has_gaps || !reached[cell];
  }
  if (!fvdg_any(context, has_gaps)) return FVDG_OK;
  for (fvdg_index i = 0; i < forms->boundary->count; i++) {
    if (anchors(forms, &forms->boundary->faces[i]))
      reached[mesh->face_cells[2 * (int64_t)forms->boundary->faces[i].face]] = 1;
  }
  FVDG_TRY(fvdg_mesh_flood(mesh, forms->diffusion->is_everywhere ? NULL : passes, forms, reached));

  fvdg_index lost = 0;
  while (lost < mesh->n_owned && reached[lost]) lost++;
  if (lost == mesh->n_owned) return fvdg_agree(context, FVDG_OK);
  return fvdg_agree(
      context,
      FVDG_FAIL(
          context, FVDG_ERROR_PROBLEM,
          "the problem has no unique solution (it is singular): neither diffusion nor flow links the cell at %s to "
          "a Dirichlet or Robin condition, an outflow or a reaction%s",
          fvdg_describe_point(mesh->dim, &mesh->cell_centroid[(int64_t)mesh->dim * lost]).text,
          forms->inertia ? ", or to any storage" : ""));
}

fvdg_status fvdg_require_unique_solution(const fvdg_forms *forms) {
  fvdg_pool pool = {.context = forms->base.context};
  const fvdg_status status = search(forms, &pool);
  fvdg_pool_free(&pool);
  return status;
}
