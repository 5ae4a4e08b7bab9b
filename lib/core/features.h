/* What this build can do, as "yes" or "no". */
#ifndef FVDG_CORE_FEATURES_H
#define FVDG_CORE_FEATURES_H

#include <petscconf.h>

#ifdef PETSC_HAVE_HYPRE
#define FVDG_CAN_HYPRE "yes"
#else
#define FVDG_CAN_HYPRE "no"
#endif

#ifdef PETSC_HAVE_MUMPS
#define FVDG_CAN_MUMPS "yes"
#else
#define FVDG_CAN_MUMPS "no"
#endif

#ifdef PETSC_HAVE_HDF5
#define FVDG_CAN_HDF5 "yes"
#else
#define FVDG_CAN_HDF5 "no"
#endif

#ifdef PETSC_HAVE_EXODUSII
#define FVDG_CAN_EXODUS "yes"
#else
#define FVDG_CAN_EXODUS "no"
#endif

#ifdef PETSC_HAVE_CGNS
#define FVDG_CAN_CGNS "yes"
#else
#define FVDG_CAN_CGNS "no"
#endif

#ifdef PETSC_HAVE_MED
#define FVDG_CAN_MED "yes"
#else
#define FVDG_CAN_MED "no"
#endif

#ifdef FVDG_HAS_LZMA
#define FVDG_CAN_LZMA "yes"
#else
#define FVDG_CAN_LZMA "no"
#endif

#ifdef FVDG_HAS_LZ4
#define FVDG_CAN_LZ4 "yes"
#else
#define FVDG_CAN_LZ4 "no"
#endif

#define FVDG_CAN(feature) (FVDG_CAN_##feature[0] == 'y')

#endif
