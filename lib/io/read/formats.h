/* The formats. A new one is a file with a function like these, and a line in the table of read.c. */
#ifndef FVDG_IO_READ_FORMATS_H
#define FVDG_IO_READ_FORMATS_H

#include "io/read/scanner.h"
#include "io/read/sketch.h"

fvdg_status fvdg_read_gmsh(fvdg_scanner *scanner, fvdg_sketch *sketch);
fvdg_status fvdg_read_legacy_vtk(fvdg_scanner *scanner, fvdg_sketch *sketch);
fvdg_status fvdg_read_vtu(fvdg_scanner *scanner, fvdg_sketch *sketch);

/* Whether PETSc should read this file. It is never one that PETSc would take for Gmsh's. */
bool fvdg_dmplex_accepts(const fvdg_scanner *scanner);

/* Collective. */
fvdg_status fvdg_read_dmplex(fvdg_context *context, const char *path, fvdg_mesh **out);

#endif
