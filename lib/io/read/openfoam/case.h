/* Reading an OpenFOAM case. */
#ifndef FVDG_IO_READ_OPENFOAM_CASE_H
#define FVDG_IO_READ_OPENFOAM_CASE_H

#include "io/read/openfoam/folder.h"

/* Reads a case, with the fields of `time`, or of the latest time if that is null. The path must be one that
   fvdg_foam_claims accepts. Collective, but only rank 0's path and time are read. */
fvdg_status fvdg_read_openfoam(fvdg_context *context, const char *path, const char *time, fvdg_mesh **out);

#endif
