#include "solver/relaxation.h"

#include "solver/block.h"

#include <string.h>

/* A disturbance reaches far if a cell's exchange with its neighbours is over this many times what damps it. Up to the
   given share of the cells may be such. */
static const double FAR_REACHING = 200, FAR_REACHING_CELLS = 0.01;

enum { SWEEP_PAIRS = 2 };

bool fvdg_relaxation_suffices(const fvdg_system *system) {
  const fvdg_forms *forms = system->forms;
  const fvdg_lists *sides = &forms->mesh->cell_faces;
  int64_t count = 0;
  for (fvdg_index cell = 0; cell < system->n_rows; cell++) {
    const double allowed = FAR_REACHING * fvdg_forms_local_rate(forms, cell);
    double exchange = forms->flow->turnover[cell];
    for (fvdg_index s = sides->offsets[cell]; s < sides->offsets[cell + 1] && exchange < allowed; s++)
      exchange += fvdg_transmissibility(forms->diffusion, sides->items[s]);
    count += exchange >= allowed;
  }
  return (double)fvdg_count(system->base.context, count) <= FAR_REACHING_CELLS * (double)forms->mesh->n_global_cells;
}

fvdg_status fvdg_relaxation_update(fvdg_pool *pool, const fvdg_system *system, fvdg_relaxation *relaxation) {
  const fvdg_mesh *mesh = system->forms->mesh;
  const int n = system->n_basis;
  const bool is_new = !relaxation->x;
  if (is_new) {
    fvdg_relaxation made = {.couplings = FVDG_TAKE(pool, float, system->offsets[system->n_rows])};
    made.columns = FVDG_TAKE(pool, float, (int64_t)system->n_basis * system->offsets[system->n_rows]);
    made.diagonal = FVDG_TAKE(pool, double, system->n_rows);
    made.scaled = FVDG_TAKE(pool, double, system->n_rows + mesh->max_sides + 1);
    made.x = FVDG_TAKE(pool, double, mesh->n_cells);
    FVDG_TRY(fvdg_pool_check(pool));
    *relaxation = made;
  }
  double *entries = relaxation->scaled;
  for (fvdg_index cell = 0; cell < system->n_rows; cell++) {
    const fvdg_index row = system->ordering->position[cell], first = system->offsets[row];
    if (!is_new && !system->unfactored[row]) continue;
    fvdg_forms_fv_row(system->forms, cell, entries);
    if (system->lending) fvdg_lending_rewrite(system->lending, cell, 1, 0, entries, NULL);
    const double diagonal = relaxation->diagonal[row] = entries[0] != 0 ? entries[0] : 1;
    for (fvdg_index e = first; e < system->offsets[row + 1]; e++) {
      relaxation->couplings[e] = (float)(entries[e - first] / diagonal);
      for (int i = 0; i < n; i++)
        relaxation->columns[(int64_t)n * e + i] = (float)(fvdg_system_block(system, n, e)[i] / diagonal);
    }
  }
  return FVDG_OK;
}

FVDG_KERNEL void relax(const fvdg_relaxation *r, const fvdg_system *system, fvdg_index row) {
  double value = r->scaled[row];
  for (fvdg_index e = system->offsets[row] + 1; e < system->offsets[row + 1]; e++)
    value -= r->couplings[e] * r->x[system->columns[e]];
  r->x[row] = value;
}

FVDG_KERNEL void subtract(int n, const fvdg_relaxation *relaxation, const fvdg_system *system, const double *restrict r,
                          double *restrict residual) {
  for (int64_t row = 0; row < system->n_rows; row++) {
    double sum[FVDG_MAX_BASIS];
    for (int i = 0; i < n; i++) sum[i] = 0;
    for (int64_t e = system->offsets[row]; e < system->offsets[row + 1]; e++) {
      for (int i = 0; i < n; i++) sum[i] += relaxation->columns[n * e + i] * relaxation->x[system->columns[e]];
    }
    for (int i = 0; i < n; i++) residual[n * row + i] = r[n * row + i] - relaxation->diagonal[row] * sum[i];
  }
}

fvdg_status fvdg_relaxation_solve(const fvdg_relaxation *relaxation, const fvdg_system *system, const double *r,
                                  double *residual) {
  double *x = relaxation->x;
  memset(x, 0, (size_t)system->forms->mesh->n_cells * sizeof *x);
  for (int64_t row = 0; row < system->n_rows; row++)
    relaxation->scaled[row] = r[system->n_basis * row] / relaxation->diagonal[row];
  for (int pair = 0; pair < SWEEP_PAIRS; pair++) {
    for (fvdg_index row = 0; row < system->n_rows; row++) relax(relaxation, system, row);
    FVDG_TRY(fvdg_halo_update(system->ordering->halo, x, sizeof *x));
    for (fvdg_index row = system->n_rows - 1; row >= 0; row--) relax(relaxation, system, row);
    FVDG_TRY(fvdg_halo_update(system->ordering->halo, x, sizeof *x));
  }
  FVDG_BY_SIZE(system->n_basis, subtract, relaxation, system, r, residual);
  return FVDG_OK;
}
