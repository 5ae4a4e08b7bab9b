/* Algebraic multigrid for a matrix with one row a cell. */
#ifndef FVDG_DISCRETIZATION_MULTIGRID_H
#define FVDG_DISCRETIZATION_MULTIGRID_H

#include <petscpc.h>

/* Makes the PC BoomerAMG, or GAMG where PETSc lacks hypre. It reads none of the host's options, so a later
   PCSetFromOptions can still override everything. */
PetscErrorCode fvdg_multigrid_configure(PC pc);

#endif
