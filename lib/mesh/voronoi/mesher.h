/* The mesher, and what a mesh keeps of it. */
#ifndef FVDG_MESH_VORONOI_MESHER_H
#define FVDG_MESH_VORONOI_MESHER_H

#include "mesh/voronoi/tessellate.h"

#include <fvdg/mesher.h>

/* With its own sites, this is enough to make a mesh again. */
typedef struct fvdg_recipe {
  fvdg_object base;
  fvdg_domain *domain; /* a snapshot */
  uint64_t random;     /* the same on every rank */
  int64_t revision;    /* the mesh's, while it has only the domain's names */
} fvdg_recipe;

/* The most cells that the mesher's indices allow. */
static inline int64_t fvdg_mesher_max_cells(int dim) { return FVDG_INDEX_MAX / (dim == 2 ? 16 : 128); }

/* Describes a mesh, with arrays from the sites' pool. The sites are empty at first. */
typedef fvdg_status (*fvdg_describe_fn)(const void *data, fvdg_sites *sites, fvdg_diagram *diagram,
                                        fvdg_mesh_input *input);

/* Has rank 0 describe a mesh of a snapshot, builds it and gives it a recipe. Collective. */
fvdg_status fvdg_mesher_run(const fvdg_domain *domain, uint64_t random, fvdg_describe_fn describe, const void *data,
                            fvdg_mesh **out);

#endif
