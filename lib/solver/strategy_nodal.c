/* The paper's Variant 2: a cell whose value at any node is out of bounds turns FV, with its neighbours. */
#include "solver/strategy.h"

/* The average counts too, since above degree 1 the vertices do not bound it. */
static fvdg_range screened_nodes(const fvdg_solver *solver, const fvdg_solution *solution, fvdg_index cell,
                                 fvdg_point *work) {
  fvdg_range range = fvdg_screened_average(solver, solution, cell, work);
  if (solution->partition->is_fv[cell]) return range;
  const int n = solver->settings.nodes == FVDG_NODES_VERTICES
                    ? fvdg_vertex_points(solution->mesh, cell, work)
                    : fvdg_cell_points(solution->mesh, &solution->space->cell_rule, cell, work);
  for (int i = 0; i < n; i++) {
    double value = 0;
    fvdg_solution_at_points(solution->space, solution->solved, cell, 1, &work[i], &value);
    fvdg_range_include(&range, value);
  }
  return range;
}

const fvdg_strategy_methods fvdg_nodal_strategy = {.name = "nodal", .screened = screened_nodes, .rings = 1};
