/* The mesh of an OpenFOAM case. */
#ifndef FVDG_IO_READ_OPENFOAM_POLYMESH_H
#define FVDG_IO_READ_OPENFOAM_POLYMESH_H

#include "io/openfoam.h"
#include "io/read/openfoam/folder.h"
#include "mesh/faces.h"

/* Fills in the case's counts and patches, and the 3D faces with their regions, but not yet their boundaries. The faces'
   arrays come from the pool. */
fvdg_status fvdg_foam_read_mesh(fvdg_pool *pool, const fvdg_foam_paths *paths, fvdg_foam_case *foam,
                                fvdg_face_input *faces);

/* If the mesh is one layer of cells between empty patches, replaces the faces with those of its plane, and notes in the
   case where they came from. */
fvdg_status fvdg_foam_flatten(fvdg_pool *pool, fvdg_foam_case *foam, fvdg_face_input *faces);

#endif
