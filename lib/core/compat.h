/* Everything that differs between the releases of PETSc from 3.18 on. No other file asks for PETSc's version. */
#ifndef FVDG_CORE_COMPAT_H
#define FVDG_CORE_COMPAT_H

#include <petscsys.h>

/* The type of PetscOptionsObject, for a function that reads options between PetscOptionsBegin and PetscOptionsEnd. */
#if PETSC_VERSION_GE(3, 23, 0)
typedef PetscOptionItems fvdg_option_items;
#else
typedef PetscOptionItems *fvdg_option_items;
#endif

/* A function as MatShellSetOperation and VecSetOperation take it. */
#if PETSC_VERSION_GE(3, 24, 0)
#define FVDG_OPERATION(function) ((PetscErrorCodeFn *)(void (*)(void))(function))
#else
#define FVDG_OPERATION(function) ((void (*)(void))(function))
#endif

/* Arguments that later releases of PETSc added. Each macro ends in its own comma, and is empty for an earlier
   release. */
#if PETSC_VERSION_GE(3, 20, 0)
#define FVDG_EXTRUDE_NOT_PERIODIC PETSC_FALSE,
#else
#define FVDG_EXTRUDE_NOT_PERIODIC
#endif

#if PETSC_VERSION_GE(3, 21, 0)
#define FVDG_SECTION_UNPERMUTED PETSC_FALSE,
#else
#define FVDG_SECTION_UNPERMUTED
#endif

#if PETSC_VERSION_GE(3, 22, 0)
#define FVDG_BOX_LOCALIZED 0, PETSC_TRUE,
#else
#define FVDG_BOX_LOCALIZED
#endif

#if PETSC_VERSION_GE(3, 24, 0)
#define FVDG_EXTRUDE_EVERYWHERE NULL,
#else
#define FVDG_EXTRUDE_EVERYWHERE
#endif

/* A global section with offsets over all ranks. */
#define fvdg_section_create_global(local, forest, global)                                                              \
  PetscSectionCreateGlobalSection(local, forest, FVDG_SECTION_UNPERMUTED PETSC_FALSE, PETSC_FALSE, global)

/* The unit square or cube, as boxes with faces; `periodicity` may be null. */
#define fvdg_plex_create_box(comm, dim, counts, periodicity, dm)                                                       \
  DMPlexCreateBoxMesh(comm, dim, PETSC_FALSE, counts, NULL, NULL, periodicity, PETSC_TRUE, FVDG_BOX_LOCALIZED dm)

/* Layers of tensor-product cells, along the normal. */
#define fvdg_plex_extrude(dm, n_layers, thickness, extruded)                                                           \
  DMPlexExtrude(dm, n_layers, thickness, PETSC_TRUE, PETSC_FALSE, FVDG_EXTRUDE_NOT_PERIODIC NULL, NULL,                \
                FVDG_EXTRUDE_EVERYWHERE extruded)

#endif
