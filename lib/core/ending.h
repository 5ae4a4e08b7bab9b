/* Ending what fvdg has started, when the host ends MPI or the program exits. */
#ifndef FVDG_CORE_ENDING_H
#define FVDG_CORE_ENDING_H

#include <petscsys.h>
#include <stdbool.h>

/* Starts MPI, and has it end when the program exits. Returns false on failure. Collective over all ranks. */
bool fvdg_start_mpi(void);

/* Has the PETSc that fvdg has just started end inside MPI_Finalize. */
PetscErrorCode fvdg_end_petsc_with_mpi(void);

#endif
