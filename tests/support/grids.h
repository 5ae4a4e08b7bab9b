/* Structured meshes of a box, made through the public API. A failure fails the test. */
#ifndef TESTS_SUPPORT_GRIDS_H
#define TESTS_SUPPORT_GRIDS_H

#include <fvdg/fvdg.h>

/* A block of the grid is one quadrilateral or hexahedron, two triangles or six tetrahedra. */
typedef enum grid_shape { GRID_QUADS, GRID_TRIANGLES, GRID_HEXAHEDRA, GRID_TETRAHEDRA } grid_shape;

/* The arguments of fvdg_mesh_create_polygons or _polyhedra. Blocks and vertices are numbered with x running fastest. */
typedef struct grid_arrays {
  int dim;
  int64_t n_vertices, n_cells;
  double *coordinates;
  int64_t *cell_offsets, *side_offsets, *vertices; /* side_offsets is null in 2D */
} grid_arrays;

/* A mesh of the box with counts[d] blocks along each axis, and sides named "xmin", "xmax", "ymin" and so on. */
fvdg_mesh *grid_box(fvdg_context *on, grid_shape shape, const int *counts, const double *lower, const double *upper);

/* The same for the unit square or cube, with n blocks along each axis. */
fvdg_mesh *grid_unit(fvdg_context *on, grid_shape shape, int n);

/* The arrays of such meshes, for a test to alter. */
grid_arrays grid_box_arrays(grid_shape shape, const int *counts, const double *lower, const double *upper);
grid_arrays grid_unit_arrays(grid_shape shape, int n);
void grid_free(grid_arrays *grid);

/* Moves each coordinate of a unit grid that is not 0 or 1 by a random amount of at most `reach`. */
void grid_jiggle(grid_arrays *grid, double reach, uint64_t seed);

/* Makes a mesh of the arrays, without names. */
fvdg_status grid_create(fvdg_context *on, const grid_arrays *grid, fvdg_mesh **out);

/* Names the faces on each side of a mesh's bounding box. */
void grid_name_sides(fvdg_mesh *mesh);

#endif
