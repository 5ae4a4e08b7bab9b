/* The paper's Variant 1: a cell whose average is out of bounds turns FV, with its neighbours. */
#include "solver/strategy.h"

const fvdg_strategy_methods fvdg_average_strategy = {.name = "average", .screened = fvdg_screened_average, .rings = 1};
