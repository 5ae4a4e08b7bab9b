#include "core/features.h"

#include <fvdg/version.h>

#include <metis.h>
#include <petscversion.h>

#define QUOTE(token) #token
#define TEXT(macro) QUOTE(macro)
#define DOTTED(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

#define PETSC_RELEASE_TEXT DOTTED(PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR)
#define METIS_RELEASE_TEXT DOTTED(METIS_VER_MAJOR, METIS_VER_MINOR, METIS_VER_SUBMINOR)

#ifdef PETSC_USE_64BIT_INDICES
#define INDEX_BITS "64"
#else
#define INDEX_BITS "32"
#endif

/* The build system's own part: the build type, the kind of library and the compiler. */
#ifndef FVDG_BUILD
#define FVDG_BUILD "build=unknown library=unknown compiler=unknown"
#endif

const char *fvdg_version(void) { return DOTTED(FVDG_VERSION_MAJOR, FVDG_VERSION_MINOR, FVDG_VERSION_PATCH); }

void fvdg_version_numbers(int *major, int *minor, int *patch) {
  if (major) *major = FVDG_VERSION_MAJOR;
  if (minor) *minor = FVDG_VERSION_MINOR;
  if (patch) *patch = FVDG_VERSION_PATCH;
}

const char *fvdg_build_options(void) {
  return FVDG_BUILD " petsc=" PETSC_RELEASE_TEXT " petsc_index_bits=" INDEX_BITS " hypre=" FVDG_CAN_HYPRE
                    " mumps=" FVDG_CAN_MUMPS " metis=" METIS_RELEASE_TEXT
                    " metis_index_bits=" TEXT(IDXTYPEWIDTH) " hdf5=" FVDG_CAN_HDF5 " exodus=" FVDG_CAN_EXODUS
                                                            " cgns=" FVDG_CAN_CGNS " med=" FVDG_CAN_MED
                                                            " lzma=" FVDG_CAN_LZMA " lz4=" FVDG_CAN_LZ4;
}
