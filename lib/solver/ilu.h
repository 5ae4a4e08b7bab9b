/* Block ILU(0) of a system, in its downwind order. */
#ifndef FVDG_SOLVER_ILU_H
#define FVDG_SOLVER_ILU_H

#include "solver/system.h"

/* The off-diagonal blocks of one factor, already divided by their row's pivot. That makes them pure numbers, which
   single precision holds in any units and which a preconditioner needs no more of. */
typedef struct fvdg_triangle {
  fvdg_index *offsets, *columns;
  float *blocks;
} fvdg_triangle;

typedef struct fvdg_ilu {
  fvdg_triangle lower, upper; /* with the ghosts of earlier and of later stages */
  double *inverse_pivots;
  uint8_t *reach; /* for a row that must be factored again, the depth to which that spreads */
  double *work;
  bool plain; /* textbook ILU(0), which copes better with closed streamlines and very thin cells */
} fvdg_ilu;

fvdg_status fvdg_ilu_create(fvdg_pool *pool, const fvdg_system *system, fvdg_ilu *ilu);

void fvdg_ilu_make_plain(fvdg_ilu *ilu, const fvdg_system *system);

/* Factors the rows that have changed, and those just downwind. Returns false if a pivot is singular. */
bool fvdg_ilu_factor(const fvdg_ilu *ilu, const fvdg_system *system);

/* Solves L U z = r, where z has room for ghosts. The forward pass follows the flow from rank to rank. The backward pass
   crosses between them only if `both_ways`, which a smoother for diffusion needs. Collective. */
fvdg_status fvdg_ilu_solve(const fvdg_ilu *ilu, const fvdg_system *system, bool both_ways, const double *r, double *z);

#endif
