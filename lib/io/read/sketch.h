/* What a reader has found so far: points in space, and elements of any dimension. Those of the highest dimension become
   the cells, and those one below name faces. Failures stay in the pool's status. */
#ifndef FVDG_IO_READ_SKETCH_H
#define FVDG_IO_READ_SKETCH_H

#include "io/map.h"
#include "io/read/vector.h"
#include "mesh/build.h"

typedef enum fvdg_shape {
  FVDG_SHAPE_UNKNOWN,
  FVDG_SHAPE_POINT,
  FVDG_SHAPE_LINE,
  FVDG_SHAPE_TRIANGLE,
  FVDG_SHAPE_QUADRILATERAL,
  FVDG_SHAPE_PIXEL,
  FVDG_SHAPE_TETRAHEDRON,
  FVDG_SHAPE_PYRAMID,
  FVDG_SHAPE_PRISM,
  FVDG_SHAPE_HEXAHEDRON,
  FVDG_SHAPE_VOXEL,
  FVDG_SHAPE_PENTAGONAL_PRISM,
  FVDG_SHAPE_HEXAGONAL_PRISM
} fvdg_shape;

enum { FVDG_MAX_SHAPE_CORNERS = 12 };

int fvdg_shape_dimension(fvdg_shape shape);
int fvdg_shape_corner_count(fvdg_shape shape);

/* What a file's arrays have a row for: its points, its elements of every dimension, ghosts included, or the tiles of a
   solution's picture. Rows count on from piece to piece. */
typedef enum fvdg_rows { FVDG_POINT_ROWS, FVDG_ELEMENT_ROWS, FVDG_TILE_ROWS, FVDG_ROWS_COUNT } fvdg_rows;

/* The elements of one dimension. Each is one loop of vertices, or in 3D several. Offsets start with 0 once used. */
typedef struct fvdg_elements {
  fvdg_integers vertices, loop_offsets, element_offsets;
  fvdg_integers labels;  /* per element, a place among the names or FVDG_NONE; or empty */
  fvdg_integers origins; /* per element, its row */
} fvdg_elements;

typedef struct fvdg_name_set {
  fvdg_names names;
  fvdg_map places; /* by a name's hash */
} fvdg_name_set;

typedef struct fvdg_sketch {
  fvdg_pool *pool;
  fvdg_reals points; /* three numbers each */
  int64_t n_pieces;
  fvdg_elements elements[4];
  fvdg_name_set boundaries, regions;

  int64_t n_rows[FVDG_ROWS_COUNT]; /* so far; an element in the making has the next row */
  struct fvdg_catalog *catalog;    /* of the arrays, or null if there are none */
  int flat_axis;                   /* once finished in 2D: the one that was dropped */

  /* Only from files that fvdg wrote. */
  fvdg_reals sites;
  fvdg_integers side_labels, side_faces, cell_ids, vertex_ids, inactive_flags;
  fvdg_traits traits;     /* its flags are filled in when the sketch is finished */
  int64_t *point_origins; /* once points have been merged, the row of each */
} fvdg_sketch;

static inline int64_t fvdg_element_count(const fvdg_elements *elements) {
  return elements->element_offsets.count > 0 ? elements->element_offsets.count - 1 : 0;
}

/* The highest dimension that has elements, or 0. */
int fvdg_sketch_dimension(const fvdg_sketch *sketch);

/* Adds a loop, of the points `first + vertices[i]`, to the element in the making. */
void fvdg_sketch_add_loop(fvdg_sketch *sketch, int dim, int64_t n, const int64_t *vertices, int64_t first);

void fvdg_sketch_end_element(fvdg_sketch *sketch, int dim);

/* Adds a whole element, unless it is a point. */
void fvdg_sketch_add_shape(fvdg_sketch *sketch, fvdg_shape shape, const int64_t *corners, int64_t first);

/* Returns the name's place, adding a copy if it is new. Unlike fvdg_names_add, takes constant time. */
int32_t fvdg_sketch_name(fvdg_sketch *sketch, fvdg_name_set *set, const char *name);

/* Gives the name that was added last an alias. */
void fvdg_sketch_alias(fvdg_sketch *sketch, fvdg_name_set *set, const char *alias);

/* Removes the elements, which must have no labels yet, of the rows that are flagged. */
void fvdg_sketch_drop(fvdg_sketch *sketch, const bool *is_dropped);

/* Merges points that have the same id, and sorts points and cells by their ids, where they have any. */
fvdg_status fvdg_sketch_reorder(fvdg_sketch *sketch, const char *path);

/* The place at which each distinct id first stands, in order of id. */
fvdg_integers fvdg_first_of_each_id(fvdg_pool *pool, const fvdg_integers *ids);

/* Describes the mesh, with arrays from the pool. Ends the sketch. */
fvdg_status fvdg_sketch_finish(fvdg_sketch *sketch, const char *path, fvdg_mesh_input *input);

#endif
