/* The paper's Variant 1: a cell whose average is out of bounds turns FV, with its neighbours. */
#include "solver/strategy.h"

fvdg_range fvdg_screened_average(const fvdg_solver *solver, const fvdg_solution *solution, fvdg_index cell,
                                 fvdg_point *work) {
  (void)solver, (void)work;
  const double average = fvdg_solution_average(solution, cell);
  return (fvdg_range){average, average};
}

const fvdg_strategy_methods fvdg_average_strategy = {.name = "average", .screened = fvdg_screened_average, .rings = 1};
