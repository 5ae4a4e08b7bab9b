/** @file
 * The calls that speak PETSc's and MPI's types. Compile with the flags of `pkg-config fvdg-petsc`.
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
 * Either may be null. Rows follow fvdg_discretization_rows(). The problem's callbacks are evaluated afresh.
 */
FVDG_API fvdg_status fvdg_discretization_assemble(fvdg_discretization *discretization, const fvdg_partition *partition,
                                                  Mat *matrix, Vec *rhs);

/** Gives the global row of each of the caller's cells, whose unknown is the cell's average. Collective.
 *
 * A DG cell has fvdg_discretization_basis_size() rows from there on; an FV cell has that one.
 */
FVDG_API fvdg_status fvdg_discretization_rows(const fvdg_discretization *discretization,
                                              const fvdg_partition *partition, int64_t *rows);

/** Lends the solver's KSP. Collective.
 *
 * Its preconditioner is fvdg's own, a PCSHELL. With any other type of PC, or after PCShellSetApply(), the solver gives
 * it an assembled AIJ matrix. It also solves on the meshes that adaptation makes.
 */
FVDG_API fvdg_status fvdg_solver_ksp(fvdg_solver *solver, KSP *ksp);

/** Prints the settings in force; a null viewer means standard output. Collective. */
FVDG_API fvdg_status fvdg_solver_view(const fvdg_solver *solver, PetscViewer viewer);

/** Makes a solution, with the solver's bounds, from a host's solve of fvdg_discretization_assemble(). Collective. */
FVDG_API fvdg_status fvdg_solver_wrap_vec(fvdg_solver *solver, const fvdg_partition *partition, Vec unknowns,
                                          fvdg_solution **out);

/** Gives the unknowns as a new vector, for the caller to destroy, in the rows of its partition. Collective. */
FVDG_API fvdg_status fvdg_solution_vec(const fvdg_solution *solution, Vec *out);

#endif
