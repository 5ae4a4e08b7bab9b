/* Solving a system with PETSc's Krylov methods, and falling back to stronger means rather than failing. */
#ifndef FVDG_SOLVER_LINEAR_H
#define FVDG_SOLVER_LINEAR_H

#include "solver/preconditioner.h"

#include <petscksp.h>

typedef struct fvdg_linear_settings {
  double tolerance; /* 0: from the slack */
  int iteration_limit;
  bool falls_back;
  char prefix[64];
} fvdg_linear_settings;

/* A counted object. It outlives the systems it solves, which all have one size. */
typedef struct fvdg_linear {
  fvdg_object base;
  KSP ksp;
  Mat shell;
  Vec x, b;
  bool has_options;    /* the KSP has read the options database */
  int iteration_limit; /* as last given to the KSP */
  double *ghosted;     /* work space */

  /* Of the solve in hand. */
  fvdg_preconditioner *preconditioner;
  bool may_give_up; /* there is a fall-back */
  bool goes_direct; /* iteration has failed on this system */
  double tolerance, floor, first_norm;
  double magnitude; /* the largest |average| of its answer */
} fvdg_linear;

/* Collective. */
fvdg_status fvdg_linear_create(const fvdg_space *space, const fvdg_linear_settings *settings, fvdg_linear **out);

/* Lets go of the last system, and all that was built for it. */
void fvdg_linear_forget(fvdg_linear *linear);

/* Assembles the system and improves its solution until the error is below `tolerance`, in the units of u, or at
   round-off. Adds to `iterations`. Collective. */
fvdg_status fvdg_linear_solve(fvdg_linear *linear, const fvdg_linear_settings *settings, fvdg_system *system,
                              double tolerance, int *iterations);

#endif
