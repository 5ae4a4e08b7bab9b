#include "solver/strategy.h"

#include "core/runtime.h"

const fvdg_strategy_methods *fvdg_find_strategy(fvdg_strategy strategy) {
  static const fvdg_strategy_methods *const table[] = {
      [FVDG_STRATEGY_FLOW] = &fvdg_flow_strategy,
      [FVDG_STRATEGY_AVERAGE] = &fvdg_average_strategy,
      [FVDG_STRATEGY_NODAL] = &fvdg_nodal_strategy,
  };
  return (size_t)strategy < sizeof table / sizeof(void *) ? table[strategy] : NULL;
}

fvdg_status fvdg_screen(const fvdg_solver *solver, const fvdg_solution *solution, fvdg_partition *flagged,
                        double *violation) {
  fvdg_context *context = solver->base.context;
  const fvdg_mesh *mesh = solution->mesh;
  const fvdg_screen_fn screened = fvdg_find_strategy(solver->settings.strategy)->screened;
  const fvdg_bounds *bounds = &solution->bounds;
  fvdg_status status = FVDG_OK;
  fvdg_pool pool = {.context = context};
  fvdg_point *work = FVDG_TAKE(&pool, fvdg_point,
                               (int64_t)mesh->max_simplices * solution->space->cell_rule.n_points + mesh->max_vertices);
  fvdg_event_begin(FVDG_EVENT_SCREEN);
  FVDG_CHECK(fvdg_agree(context, pool.status));

  fvdg_range distances = {0, 0};
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++) {
    const fvdg_range values = screened(solver, solution, cell, work);
    const double below = bounds->lower - bounds->under - values.least,
                 above = values.greatest - (bounds->upper + bounds->over);
    fvdg_range_include(&distances, below > above ? below : above);
    if (flagged) flagged->is_fv[cell] = below > 0 || above > 0;
  }
  *violation = fvdg_max(context, distances.greatest);
  if (flagged) status = fvdg_partition_commit(flagged);
done:
  fvdg_event_end(FVDG_EVENT_SCREEN);
  fvdg_pool_free(&pool);
  return status;
}
