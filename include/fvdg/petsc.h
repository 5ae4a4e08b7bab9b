/** @file
 * The calls that take PETSc's and MPI's types. Compile with the flags of `pkg-config fvdg-petsc`.
 */
#ifndef FVDG_PETSC_H
#define FVDG_PETSC_H

#include <fvdg/fvdg.h>
#include <petscdm.h>
#include <petscksp.h>

/** Creates a context on a duplicate of the communicator. Collective over that communicator. */
FVDG_API fvdg_status fvdg_context_create_on(MPI_Comm communicator, fvdg_context **out);

/** Creates a mesh from a DMPlex, whose face and cell labels become boundary and region names. Collective. */
FVDG_API fvdg_status fvdg_mesh_create_dmplex(fvdg_context *context, DM dm, fvdg_mesh **out);

/** Assembles a partition's linear system as a new AIJ matrix and vector, for the caller to destroy. Collective.
 *
 * `matrix` or `rhs` may be null if it is not wanted. fvdg_discretization_rows() tells which rows belong to each cell.
 * The problem's callbacks are evaluated afresh.
 */
FVDG_API fvdg_status fvdg_discretization_assemble(fvdg_discretization *discretization, const fvdg_partition *partition,
                                                  Mat *matrix, Vec *rhs);

/** Gives the first global row of each of the caller's cells. Collective.
 *
 * The unknown of that row is the cell's average. An FV cell has only that row, and a DG cell has
 * fvdg_discretization_basis_size() consecutive rows.
 */
FVDG_API fvdg_status fvdg_discretization_rows(const fvdg_discretization *discretization,
                                              const fvdg_partition *partition, int64_t *rows);

/** Lends the solver's KSP, which the caller may configure but must not destroy. Collective.
 *
 * Its preconditioner is fvdg's own, a PCSHELL. If the caller sets another type of PC, or calls PCShellSetApply(), the
 * solver gives the KSP an assembled AIJ matrix. The same KSP also solves on the meshes that adaptation makes.
 */
FVDG_API fvdg_status fvdg_solver_ksp(fvdg_solver *solver, KSP *ksp);

/** Prints the settings in force; a null viewer means standard output. Collective. */
FVDG_API fvdg_status fvdg_solver_view(const fvdg_solver *solver, PetscViewer viewer);

/** Makes a solution from a vector of unknowns. Collective.
 *
 * `unknowns` is the host's own answer to the system that fvdg_discretization_assemble() gives for this partition. The
 * solution takes the solver's bounds, and the caller destroys it.
 */
FVDG_API fvdg_status fvdg_solver_wrap_vec(fvdg_solver *solver, const fvdg_partition *partition, Vec unknowns,
                                          fvdg_solution **out);

/** Gives a solution's unknowns as a new vector, for the caller to destroy. Collective.
 *
 * The rows are those that fvdg_discretization_rows() gives for the solution's partition.
 */
FVDG_API fvdg_status fvdg_solution_vec(const fvdg_solution *solution, Vec *out);

#endif
