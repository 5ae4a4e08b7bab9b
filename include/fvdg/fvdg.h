/** @file
 * The whole of fvdg that needs neither PETSc's nor MPI's headers. See <fvdg/petsc.h> for the rest.
 *
 * Rules that hold for every call:
 * - A call that can fail returns ::fvdg_status. If it fails, it leaves a message for fvdg_context_message(), leaves its
 *   handles as they were, and sets an output handle to null, unless its description says otherwise.
 * - Every rank of the context must make a call marked *collective*, in the same order, and all get the same status.
 *   Setters and getters that are not so marked do not communicate; give setters the same values on every rank.
 * - Handles count references, so they may be destroyed in any order. Destroying one is collective.
 * - Arrays and strings are copied. Callbacks and their `user` pointers are kept, and must stay valid while in use.
 * - A getter given a null handle returns 0, or null.
 * - Call fvdg from one thread at a time, as PETSc requires.
 */
#ifndef FVDG_FVDG_H
#define FVDG_FVDG_H

#include <fvdg/context.h>
#include <fvdg/discretization.h>
#include <fvdg/domain.h>
#include <fvdg/field.h>
#include <fvdg/limiter.h>
#include <fvdg/mesh.h>
#include <fvdg/mesher.h>
#include <fvdg/openfoam.h>
#include <fvdg/partition.h>
#include <fvdg/problem.h>
#include <fvdg/solution.h>
#include <fvdg/solver.h>
#include <fvdg/step.h>
#include <fvdg/types.h>
#include <fvdg/version.h>

#endif
