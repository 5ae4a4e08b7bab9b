/* Sweeps that solve and screen one cell at a time, in downwind order. */
#ifndef FVDG_SOLVER_SWEEP_H
#define FVDG_SOLVER_SWEEP_H

#include "solver/system.h"

/* Above this diffusive share, solving a cell from its upwind neighbours alone is unstable. */
#define FVDG_MARCHING_SHARE 0.25

typedef struct fvdg_sweeper {
  fvdg_pool pool;
  fvdg_system *system;
  double lower, upper; /* the admissible averages, less the system's shift */
  double margin;       /* how far inside them a cell must come to return to DG */
  double threshold;    /* a change smaller than this does not wake the neighbours */
  bool staged;  /* ghosts are fetched after every stage, so that no upwind value is left over from an earlier sweep */
  bool returns; /* FV cells are tried as DG again */

  uint8_t *awake, *flags; /* of each row */
  double *inverses;       /* of each row's marching block */
  double *trial, *old_ghosts;
  uint8_t *old_kinds;
  fvdg_point *points;

  /* Of the last sweep, over all ranks. */
  double change; /* the largest of any coefficient */
  double excess; /* the furthest that a cell tried as DG was out of bounds */
  int64_t switches;
} fvdg_sweeper;

/* Prepares to sweep the assembled system, from its present solution, to an error of `tolerance`. Whatever the status,
   the caller frees the sweeper's pool. Collective. */
fvdg_status fvdg_sweeper_create(fvdg_system *system, const fvdg_bounds *bounds, double tolerance,
                                fvdg_sweeper *sweeper);

/* Visits the cells whose neighbours have changed since their last visit. Collective. */
fvdg_status fvdg_sweep(fvdg_sweeper *sweeper);

#endif
