/* One rank's part of a mesh, in flat arrays that are the same in 2D and 3D. */
#ifndef FVDG_MESH_MESH_H
#define FVDG_MESH_MESH_H

#include "core/names.h"
#include "core/object.h"

#include <fvdg/mesh.h>

enum {
  FVDG_NONE = -1,    /* no cell, name or place */
  FVDG_CENTROID = -1 /* as a corner of a simplex: the centroid of its cell */
};

/* Row i is items[offsets[i]] up to items[offsets[i + 1] - 1]. */
typedef struct fvdg_lists {
  fvdg_index *offsets, *items;
} fvdg_lists;

/* What a mesh keeps of the caller's vertices; see vertices.h. */
typedef struct fvdg_caller_vertices {
  int64_t count;
  double *coordinates; /* on the rank that gave them; null for a mesh given whole that has dropped none */
  int64_t *ids;        /* null for a mesh given whole */
} fvdg_caller_vertices;

/* Owned cells come first, then one layer of ghosts: the cells of other ranks that share a vertex with an owned one.
   Ghosts have all their faces and geometry, but a face that touches no owned cell may lack a neighbour. */
struct fvdg_mesh {
  fvdg_object base;
  int dim;
  fvdg_index n_vertices, n_faces, n_cells, n_owned;
  fvdg_index n_owned_faces; /* the faces of owned cells come first too */
  double *coordinates;      /* of the vertices, and after them of the centres of warped faces */

  fvdg_lists cell_faces;    /* an entry here is a "side" */
  fvdg_lists cell_vertices; /* in 2D counter-clockwise, with side i from vertex i to the next; in 3D ascending */
  fvdg_lists vertex_cells;
  fvdg_lists face_vertices; /* a loop whose normal, by the right-hand rule, is the face's */
  fvdg_index *face_cells;   /* two a face: the one of lower global id, then the other or FVDG_NONE */

  /* Offsets count simplices. A facet is dim points, oriented as its face, and the same on every rank; in 2D facet i
     is face i, whose normal is to the right of its direction. A cell's simplices are dim + 1 corners each and tile it;
     their volumes are positive unless it is a polyhedron that is not star-shaped, when the signed volumes still add up.
   */
  fvdg_lists face_facets, cell_simplices;

  double *cell_volume, *cell_centroid, *cell_diameter, *site;
  double *face_area, *face_centroid, *face_normal;   /* area times unit normal is the sum over the facets */
  double volume, lower[3], upper[3];                 /* of the whole domain */
  fvdg_index max_sides, max_vertices, max_simplices; /* of any one cell here */
  fvdg_index max_facets;                             /* of any one face here */

  fvdg_names boundaries, regions;       /* the same on every rank */
  int32_t *face_boundary, *cell_region; /* places in those, or FVDG_NONE; right on ghosts' boundary faces too */
  int64_t revision;                     /* counts changes of names */

  int64_t n_global_cells, n_caller_cells, n_caller_faces;
  int64_t *cell_id;       /* global */
  int64_t *vertex_id;     /* global and ascending; null where the index serves */
  int64_t *caller_face;   /* place in the caller's per-face arrays, for faces of owned cells */
  int8_t *caller_sign;    /* -1 where the caller has a face's normal the other way, else 1; null if 1 everywhere */
  bool given_whole;       /* the caller's place of a cell is then its id, and otherwise its index here */
  bool given_as_faces;    /* the caller chose the order of the faces, and their directions */
  struct fvdg_halo *halo; /* counted */

  fvdg_caller_vertices caller_vertices;
  struct fvdg_fields *fields;      /* counted: the arrays of the mesh's file, or null */
  struct fvdg_foam_case *openfoam; /* counted: the case that the mesh was read from, or null */

  struct fvdg_space *spaces;    /* not counted: a list of those that exist on this mesh, so that they can be shared */
  struct fvdg_locator *locator; /* built when first needed */
  struct fvdg_recipe *recipe;   /* counted: what the mesher needs to remake this mesh, or null */
};

static inline fvdg_index fvdg_lists_length(const fvdg_lists *lists, fvdg_index row) {
  return lists->offsets[row + 1] - lists->offsets[row];
}

static inline fvdg_index fvdg_lists_longest(const fvdg_lists *lists, fvdg_index n_rows) {
  fvdg_index longest = 0;
  for (fvdg_index row = 0; row < n_rows; row++)
    if (fvdg_lists_length(lists, row) > longest) longest = fvdg_lists_length(lists, row);
  return longest;
}

/* The cell across a face from `cell`, or FVDG_NONE. */
static inline fvdg_index fvdg_mesh_across(const fvdg_mesh *mesh, fvdg_index face, fvdg_index cell) {
  const fvdg_index *pair = &mesh->face_cells[2 * (int64_t)face];
  return pair[0] == cell ? pair[1] : pair[0];
}

/* Whether a face's normal points out of `cell`. Counting a face only from this cell, when owned, counts it once. */
static inline bool fvdg_mesh_is_first(const fvdg_mesh *mesh, fvdg_index face, fvdg_index cell) {
  return mesh->face_cells[2 * (int64_t)face] == cell;
}

/* The same as 1 or -1, without a branch that the processor could not predict. */
static inline double fvdg_mesh_orientation(const fvdg_mesh *mesh, fvdg_index face, fvdg_index cell) {
  return 2 * (int)fvdg_mesh_is_first(mesh, face, cell) - 1;
}

/* What turns a flux along a face's normal into one along the caller's, and back. */
static inline double fvdg_mesh_caller_sign(const fvdg_mesh *mesh, fvdg_index face) {
  return mesh->caller_sign ? mesh->caller_sign[face] : 1;
}

/* The position of a corner of one of the cell's simplices. */
static inline const double *fvdg_mesh_corner(const fvdg_mesh *mesh, fvdg_index cell, fvdg_index corner) {
  return corner == FVDG_CENTROID ? &mesh->cell_centroid[(int64_t)mesh->dim * cell]
                                 : &mesh->coordinates[(int64_t)mesh->dim * corner];
}

#endif
