/* Reading an OpenFOAM case. */
#ifndef FVDG_IO_READ_OPENFOAM_CASE_H
#define FVDG_IO_READ_OPENFOAM_CASE_H

#include "io/read/openfoam/folder.h"

/* Reads the case at a path that fvdg_foam_claims, with the fields of a time, or of the latest for null. Collective;
   only rank 0's path and time are read. */
fvdg_status fvdg_read_openfoam(fvdg_context *context, const char *path, const char *time, fvdg_mesh **out);

#endif
