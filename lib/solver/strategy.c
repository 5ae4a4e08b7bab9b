#include "solver/strategy.h"

const fvdg_strategy_methods *fvdg_find_strategy(fvdg_strategy strategy) {
  static const fvdg_strategy_methods *const table[] = {
      [FVDG_STRATEGY_FLOW] = &fvdg_flow_strategy,
      [FVDG_STRATEGY_AVERAGE] = &fvdg_average_strategy,
      [FVDG_STRATEGY_NODAL] = &fvdg_nodal_strategy,
  };
  return (size_t)strategy < sizeof table / sizeof(void *) ? table[strategy] : NULL;
}
