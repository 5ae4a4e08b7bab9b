/* What a mesh remembers of the OpenFOAM case that it was read from, for reading the case's fields and writing new ones.
 */
#ifndef FVDG_IO_OPENFOAM_H
#define FVDG_IO_OPENFOAM_H

#include "core/names.h"
#include "core/object.h"

#include <string.h>

typedef struct fvdg_foam_patch {
  const char *name, *type;
  const char *neighbour; /* the name of a cyclic patch's other half, or null */
  bool is_joined;        /* to that */
  fvdg_names groups;
  int64_t start, count; /* among the case's faces */
  int64_t first_face;   /* the place of face `start` among the mesh's faces, unless the patch is empty */
} fvdg_foam_patch;

/* A counted object, which is blank on all ranks but 0. Counts are those of the case, which is always 3D. */
typedef struct fvdg_foam_case {
  fvdg_object base;
  int64_t n_points, n_faces, n_internal_faces, n_cells, n_patches;
  fvdg_foam_patch *patches;

  /* Only if the mesh is 2D. */
  int axes[2];             /* of the case, which are the mesh's x and y */
  bool is_wedge;           /* and so axisymmetric */
  double flux_divisor;     /* what the case's fluxes are divided by */
  int64_t *points, *faces; /* the case's point of each of the mesh's vertices, and its face of each face, or n_faces */
} fvdg_foam_case;

static inline bool fvdg_foam_is_empty(const fvdg_foam_patch *patch) { return strcmp(patch->type, "empty") == 0; }

static inline bool fvdg_foam_is_wedge(const fvdg_foam_patch *patch) { return strcmp(patch->type, "wedge") == 0; }

/* Whether nothing can cross a patch of this type. */
static inline bool fvdg_foam_is_mirror(const fvdg_foam_patch *patch) {
  return fvdg_foam_is_empty(patch) || fvdg_foam_is_wedge(patch) || strcmp(patch->type, "symmetry") == 0 ||
         strcmp(patch->type, "symmetryPlane") == 0;
}

/* Whether every field must have the patch's own type there. The prefixes stand for families, such as cyclicAMI. */
static inline bool fvdg_foam_is_constraint(const fvdg_foam_patch *patch) {
  static const char *const families[] = {"cyclic",
                                         "processor",
                                         "overset",
                                         "internal",
                                         "nonConformalCyclic",
                                         "nonConformalError",
                                         "nonConformalProcessorCyclic"};
  for (size_t i = 0; i < sizeof families / sizeof *families; i++) {
    if (strncmp(patch->type, families[i], strlen(families[i])) == 0) return true;
  }
  return fvdg_foam_is_mirror(patch);
}

#endif
