/* The cells of a VTK data set, in the arrays that its legacy and XML formats share. */
#ifndef FVDG_IO_READ_GRID_H
#define FVDG_IO_READ_GRID_H

#include "io/read/scanner.h"
#include "io/read/sketch.h"

/* Every array of offsets gives where each row ends. */
typedef struct fvdg_grid {
  int64_t first_point, n_points; /* in the sketch */
  fvdg_integers connectivity, offsets, types;
  fvdg_integers ghosts; /* see fvdg_vtk_leaves_out; may be empty */

  /* A polyhedron is a stream: its number of faces, then for each the number of its points and those. Streams are rows
     of `faces`, with an offset of -1 for other cells, or in a legacy file rows of `connectivity`. */
  bool legacy;
  fvdg_integers faces, faceoffsets;

  /* From VTK 9.4 on, a polyhedron is instead a row of numbers of faces, and a face a row of points. */
  fvdg_integers face_connectivity, face_offsets, polyhedron_to_faces, polyhedron_offsets;
} fvdg_grid;

/* Checks the cells and adds them to the sketch. A refusal names the scanner's place. */
fvdg_status fvdg_grid_add(const fvdg_grid *grid, fvdg_scanner *scanner, fvdg_sketch *sketch);

/* Frees the arrays. */
void fvdg_grid_clear(fvdg_grid *grid, fvdg_pool *pool);

#endif
