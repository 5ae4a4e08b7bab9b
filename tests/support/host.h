/* What the tests of fvdg as a guest share. */
#ifndef TESTS_SUPPORT_HOST_H
#define TESTS_SUPPORT_HOST_H

#include "support/model.h"

/* Gives SIGSEGV, SIGFPE, SIGTERM, SIGABRT and SIGPIPE a handler of the host's own, with a flag and a mask. */
void install_host_handlers(void);

void assert_host_handlers(void);

/* Solves with each kind of linear solver: downwind, two levels and direct. Leaves the last model to the caller. */
model solve_as_guest(fvdg_context *on);

/* The same for a model that will outlive PETSc. Its PETSc objects can then not be destroyed, so a leak check is told to
   pass over what this call allocates. */
model solve_to_outlive_petsc(fvdg_context *on);

#endif
