/* The ways to choose the partition. Each is one file, and one line in strategy.c. */
#ifndef FVDG_SOLVER_STRATEGY_H
#define FVDG_SOLVER_STRATEGY_H

#include "solver/solver.h"

/* The range of the values that a strategy holds to the bounds in one owned cell. `work` has room for the points of any.
 */
typedef fvdg_range (*fvdg_screen_fn)(const fvdg_solver *solver, const fvdg_solution *solution, fvdg_index cell,
                                     fvdg_point *work);

typedef struct fvdg_strategy_methods {
  const char *name;
  fvdg_screen_fn screened;
  bool screens_outlets; /* in fvdg_solve, the values that the flow carries out are held to the bounds too */
  bool revises;         /* `begin` can start from any partition, since it lets FV cells return to DG */
  int rings;            /* of neighbours that turn FV with a flagged cell, unless the user has chosen */
  /* Both are optional and collective, and change the solver's system. `begin` chooses the first partition, which is
     otherwise all DG; `mend` changes it after a cycle that is out of bounds, and if it has not `mended` anything the
     flagged cells and their neighbours turn FV. */
  fvdg_status (*begin)(fvdg_solver *solver, fvdg_solution *solution, int *iterations);
  fvdg_status (*mend)(fvdg_solver *solver, fvdg_solution *solution, int *iterations, bool *mended);
} fvdg_strategy_methods;

extern const fvdg_strategy_methods fvdg_flow_strategy, fvdg_average_strategy, fvdg_nodal_strategy;

/* Returns null for a value that is no strategy. */
const fvdg_strategy_methods *fvdg_find_strategy(fvdg_strategy strategy);

/* screen.c */

/* The fvdg_screen_fn of the average alone. */
fvdg_range fvdg_screened_average(const fvdg_solver *solver, const fvdg_solution *solution, fvdg_index cell,
                                 fvdg_point *work);

/* Makes FV in `flagged`, which may be null, the cells out of bounds, and gives the largest distance out. Collective. */
fvdg_status fvdg_screen(const fvdg_solver *solver, const fvdg_solution *solution, fvdg_partition *flagged,
                        double *violation);

/* The same for the values that the flow carries through outlets, adding to `flagged` and `violation`. Collective. */
fvdg_status fvdg_screen_outlets(const fvdg_solution *solution, fvdg_partition *flagged, double *violation);

#endif
