/* The vertices that the caller gave, of which a mesh drops some, welds others and spreads the rest. */
#ifndef FVDG_MESH_VERTICES_H
#define FVDG_MESH_VERTICES_H

#include "mesh/draft.h"

/* Gives each vertex of a whole draft its present place as its id, if fvdg_draft_compact is going to drop any. */
fvdg_status fvdg_draft_number_vertices(fvdg_draft *draft);

/* Keeps what the mesh cannot tell of the caller's vertices. The draft is compact and not yet spread, and `ids` are
   those of a distributed input. Collective. */
fvdg_status fvdg_mesh_keep_vertices(fvdg_mesh *mesh, const fvdg_draft *draft, const fvdg_mesh_input *input,
                                    const int64_t *ids);

/* Fills `local`, with `width` numbers a vertex, for the vertices of owned cells and ghosts. Collective. */
fvdg_status fvdg_vertices_from_caller(const fvdg_mesh *mesh, const double *caller, int width, double *local);

/* A vertex's global id, which in a mesh given whole is its place among the caller's. */
static inline int64_t fvdg_mesh_vertex_id(const fvdg_mesh *mesh, fvdg_index vertex) {
  return mesh->vertex_id ? mesh->vertex_id[vertex] : vertex;
}

#endif
