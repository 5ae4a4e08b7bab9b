/* Finding a file's elements, its elements of one dimension below the cells, among the faces of the finished mesh. They
   are matched by position, since their points may have been welded to others. Both calls are collective. */
#ifndef FVDG_IO_READ_FACE_ELEMENTS_H
#define FVDG_IO_READ_FACE_ELEMENTS_H

#include "io/read/sketch.h"

/* Gives each face of an owned cell its place among rank 0's `n` elements, or FVDG_NONE. */
fvdg_status fvdg_face_elements_match(const fvdg_mesh *mesh, int64_t n, const fvdg_elements *elements,
                                     const double *points, int64_t *face_element);

/* Names each face for the mark that rank 0 has for its element, if that is a positive whole number. Every rank
   has room for `n` marks, and they are overwritten. */
fvdg_status fvdg_face_elements_name(fvdg_mesh *mesh, int64_t n, double *marks, const int64_t *face_element);

#endif
