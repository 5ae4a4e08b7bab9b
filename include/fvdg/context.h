/** @file
 * The context: the ranks that fvdg runs on, and the message of the last failure.
 */
#ifndef FVDG_CONTEXT_H
#define FVDG_CONTEXT_H

#include <fvdg/types.h>

/** Starts PETSc, and MPI if need be, with a command line, so that PETSc options on it take effect. Collective over all
 * ranks.
 *
 * The call is optional: without it, creating the first context starts PETSc. It does nothing if PETSc is running, and
 * it installs no signal handler. fvdg ends what it has started, and nothing else, when the program exits or the host
 * calls MPI_Finalize(). A host that uses PETSc itself must call PetscInitialize() before any function of fvdg.
 * @return FVDG_ERROR_DEPENDENCY if MPI has already been finalized.
 */
FVDG_API fvdg_status fvdg_initialize(int argc, char **argv);

/** Creates a context on all ranks. Collective.
 *
 * Those are the ranks of PETSC_COMM_WORLD if the host has started PETSc, and otherwise those of MPI_COMM_WORLD. A
 * program started without `mpiexec` has one rank. For other communicators see fvdg_context_create_on().
 */
FVDG_API fvdg_status fvdg_context_create(fvdg_context **out);

/** Creates a context on the communicator with this Fortran handle. Collective over that communicator. */
FVDG_API fvdg_status fvdg_context_create_on_fortran(int communicator, fvdg_context **out);

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_context_destroy(fvdg_context **context);

/** Returns the message of the last failed call on this context or on a handle made from it; "" if there is none.
 *
 * For a null context, returns the last message of any call on this thread, which is how to read the message of a call
 * that had no context to leave it in. The string is valid until the next failure.
 */
FVDG_API const char *fvdg_context_message(const fvdg_context *context);

/** Returns this process's rank in the context, from 0. */
FVDG_API int fvdg_context_rank(const fvdg_context *context);

/** Returns the number of ranks in the context. */
FVDG_API int fvdg_context_rank_count(const fvdg_context *context);

#endif
