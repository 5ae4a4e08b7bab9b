/* Grids as a finite-volume host keeps them: faces between an owner and a neighbour. */
#ifndef TESTS_SUPPORT_FACES_H
#define TESTS_SUPPORT_FACES_H

#include "support/grids.h"

/* The arguments of fvdg_mesh_create_from_faces. Every face has `length` vertices. */
typedef struct face_arrays {
  grid_arrays grid;
  int64_t n_faces, length;
  int64_t *offsets, *vertices, *owner, *neighbour;
} face_arrays;

/* Takes over a small grid. Faces come as the cells first mention them, and belong to the lower cell. Those of
   quadrilaterals and hexahedra point out of it. */
face_arrays faces_of_grid(grid_arrays grid);

/* Puts the faces in a random order, with a random one of their cells as the owner and their loops either way round. */
void faces_shuffle(face_arrays *faces, uint64_t seed);

fvdg_status faces_create(fvdg_context *on, const face_arrays *faces, fvdg_mesh **out);
void faces_free(face_arrays *faces);

#endif
