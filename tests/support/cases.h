/* OpenFOAM cases for tests: copies of the fixtures, and boxes in any encoding. Rank 0 writes, every call is collective,
   and a failure fails the test. */
#ifndef TESTS_SUPPORT_CASES_H
#define TESTS_SUPPORT_CASES_H

#include "support/faces.h"
#include "support/files.h"

#define CASES FIXTURES "openfoam/"

/* Runs a command of the shell on rank 0, while the others wait. */
void case_shell(const char *command);

/* Replaces the folder "case" with a copy of a fixture. */
void case_copy(const char *fixture);

/* Unpacks one of the real cases into the working folder, on one rank, or skips the test where they are not at hand. */
void case_unpack(const char *name);

/* Replaces the first `old` in a file of "case". */
void case_edit(const char *file, const char *old, const char *replacement);

/* Writes a file of "case" that has a header of this class, and then the text. */
void case_write(const char *file, const char *class_name, const char *text);

typedef struct case_style {
  int label_size, scalar_size; /* in bytes; 0 for text */
  bool big_endian, hides_sizes, compact;
} case_style;

/* Replaces "case" with the box from 0 to (1, 2, 4) in hexahedra, which has the patches "xmin" to "zmax". Those of an
   axis with one cell are empty. Time 1 has the fluxes "phi" of the velocity (1, 2, 3), and "position" on the points.
   Returns the faces in the case's order. */
face_arrays case_write_box(const int counts[3], case_style style);

/* A field's values, for the caller to free. */
double *case_field(const fvdg_mesh *mesh, const char *name, fvdg_location location, int components);

#endif
