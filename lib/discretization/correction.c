/* Deciding what each cell's divergence is meant to be, and correcting the flow to that. */
#include "discretization/correction.h"

#include "core/field.h"
#include "core/runtime.h"
#include "mesh/distribute/halo.h"

#include <math.h>

/* A cell may be a well that removes what it draws if its reaction is within this share of its net inflow. */
static const double WELL_MISMATCH = 0.1;

/* A change of more than this share of the fluxes parts them from a velocity function, so the volume terms drop it. */
static const double LARGE_CHANGE = 1e-3;

/* Integrates a scalar coefficient over each owned cell. */
static fvdg_status integrate_cells(fvdg_pool *pool, const fvdg_space *space, const fvdg_sampler *sampler,
                                   double *integrals) {
  const fvdg_mesh *mesh = space->mesh;
  fvdg_batch batch = fvdg_batch_create(pool, mesh->max_simplices * space->cell_rule.n_points);
  double *values = FVDG_TAKE(pool, double, batch.capacity);
  FVDG_TRY(pool->status);
  for (fvdg_index cell = 0; cell < mesh->n_owned && !sampler->zero;) {
    for (batch.n = 0; cell < mesh->n_owned && batch.n < FVDG_BATCH_FULL; cell++) {
      const int count = fvdg_cell_points(mesh, &space->cell_rule, cell, &batch.points[batch.n]);
      fvdg_batch_add(mesh->dim, &batch, mesh, cell, count);
    }
    FVDG_TRY(fvdg_sampler_evaluate(sampler, batch.n, batch.x, batch.cells, values));
    for (int q = 0; q < batch.n; q++) integrals[batch.cells[q]] += batch.points[q].weight * values[q];
  }
  return FVDG_OK;
}

/* Gives the divergence that the problem's data call for in each owned cell: the one declared, or else that of the
   wells which remove what they draw, whose reaction is c = -div beta. */
static fvdg_status find_meant(fvdg_pool *pool, const fvdg_sampling *sampling, double *meant) {
  const fvdg_forms *forms = sampling->forms;
  if (!sampling->divergence.zero) return integrate_cells(pool, forms->space, &sampling->divergence, meant);
  if (forms->advective) return FVDG_OK;
  FVDG_TRY(integrate_cells(pool, forms->space, &sampling->reaction, meant));
  for (fvdg_index cell = 0; cell < forms->mesh->n_owned; cell++)
    meant[cell] = fabs(forms->divergence[cell] + meant[cell]) < WELL_MISMATCH * meant[cell] ? -meant[cell] : 0;
  return FVDG_OK;
}

/* Sets the targets, and returns whether any cell misses its own by more than round-off. Collective. */
static bool set_targets(const fvdg_sampling *sampling, const double *meant, double ceiling, fvdg_target *targets) {
  const fvdg_forms *forms = sampling->forms;
  bool misses = false;
  for (fvdg_index cell = 0; cell < forms->mesh->n_owned; cell++) {
    const double divergence = forms->divergence[cell], round_off = fvdg_flow_round_off(sampling, cell);
    /* Noise may match a slow decay by chance. */
    const bool is_chance = sampling->divergence.zero && fabs(divergence) <= ceiling;
    if (fabs(divergence - meant[cell]) > fmax(ceiling, round_off))
      targets[cell] = (fvdg_target){divergence, true};
    else
      targets[cell] = (fvdg_target){is_chance ? 0 : meant[cell], false};
    misses = misses || fabs(divergence - targets[cell].divergence) > round_off;
  }
  return fvdg_any(forms->base.context, misses);
}

/* Tells the user by how much the flows differ from those `given`, and returns that as a share of them. Collective. */
static double report(fvdg_forms *forms, const double *given, const fvdg_target *targets) {
  const fvdg_mesh *mesh = forms->mesh;
  double sums[2] = {0, 0}, largest = 0;
  int64_t n_wells = 0;
  for (fvdg_index face = 0; face < mesh->n_owned_faces; face++) {
    if (mesh->face_cells[2 * (int64_t)face] >= mesh->n_owned) continue;
    const double change = fabs(fvdg_forms_net_flow(forms, face) - given[face]);
    sums[0] += change;
    sums[1] += fabs(given[face]);
    if (change > largest * mesh->face_area[face]) largest = change / mesh->face_area[face];
  }
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++) n_wells += targets[cell].divergence != 0;
  fvdg_reduce(mesh->base.context, MPI_SUM, 2, sums);
  largest = fvdg_max(mesh->base.context, largest);
  n_wells = fvdg_count(mesh->base.context, n_wells);
  if (sums[0] == 0) return 0;

  char kept[96] = "";
  if (n_wells > 0)
    fvdg_format(kept, sizeof kept, "; the divergence of %lld cell%s was kept as real", (long long)n_wells,
                n_wells == 1 ? "" : "s");
  FVDG_NOTIFY(&forms->notices, FVDG_NOTICE_FLUXES_CORRECTED,
              "the face fluxes did not balance, and were corrected by %.2g of their total; no face's velocity changed "
              "by more than %.2g of the top speed%s",
              sums[0] / sums[1], largest / forms->speed, kept);
  return sums[0] / sums[1];
}

fvdg_status fvdg_correct_flow(fvdg_sampling *sampling) {
  fvdg_forms *forms = sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  fvdg_context *context = mesh->base.context;
  const fvdg_correction mode = sampling->problem->correction;
  const bool forced = mode == FVDG_CORRECTION_ALWAYS, declared = !sampling->divergence.zero;
  if (mode == FVDG_CORRECTION_NEVER || forms->speed == 0 || (forms->solenoidal && !declared)) return FVDG_OK;

  fvdg_status status = FVDG_OK;
  fvdg_pool pool = {.context = context};
  double *given = FVDG_TAKE(&pool, double, mesh->n_owned_faces), *meant = FVDG_TAKE(&pool, double, mesh->n_owned);
  double *excess = FVDG_TAKE(&pool, double, mesh->n_cells);
  fvdg_target *targets = FVDG_TAKE(&pool, fvdg_target, mesh->n_owned);
  FVDG_CHECK(fvdg_agree(context, pool.status == FVDG_OK ? find_meant(&pool, sampling, meant) : pool.status));
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++) excess[cell] = forms->divergence[cell] - meant[cell];
  FVDG_CHECK(fvdg_agree(context, fvdg_halo_update(mesh->halo, excess, sizeof *excess)));

  /* Interpolation smears a well over several cells, so the fluxes of a tabulated velocity cannot show one. */
  const bool interpolated = forced && sampling->velocity.tabulated;
  const double ceiling = interpolated || (forced && declared) ? INFINITY : fvdg_noise_ceiling(forms, excess, forced);
  if (!set_targets(sampling, meant, ceiling, targets)) goto done;

  for (fvdg_index face = 0; face < mesh->n_owned_faces; face++) given[face] = fvdg_forms_net_flow(forms, face);
  if (interpolated) FVDG_CHECK(fvdg_close_walls(sampling));
  if (isfinite(ceiling)) fvdg_close_leaks(sampling, ceiling);
  fvdg_measure_flow(sampling);
  FVDG_CHECK(fvdg_project_flow(sampling, targets));
  if (report(forms, given, targets) > LARGE_CHANGE) sampling->reconstructs = true;
done:
  fvdg_pool_free(&pool);
  return status;
}
