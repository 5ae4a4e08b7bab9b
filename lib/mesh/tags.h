/* Keeping the names of boundaries and regions the same on every rank. */
#ifndef FVDG_MESH_TAGS_H
#define FVDG_MESH_TAGS_H

#include "mesh/mesh.h"

/* Gives every rank a copy of the names given on rank 0, from the pool. Collective. */
fvdg_status fvdg_names_broadcast(fvdg_pool *pool, const fvdg_names *given, fvdg_names *names);

/* Gives the faces of ghosts the tags, such as names, that their owners have for them. Collective. */
fvdg_status fvdg_mesh_share_faces(const fvdg_mesh *mesh, int32_t *face_tags);

#endif
