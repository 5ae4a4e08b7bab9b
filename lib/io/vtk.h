/* What the readers and the writers of VTK's formats agree on. */
#ifndef FVDG_IO_VTK_H
#define FVDG_IO_VTK_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* VTK's numbers for types of cells. */
enum {
  FVDG_VTK_POLY_LINE = 4,
  FVDG_VTK_TRIANGLE = 5,
  FVDG_VTK_TRIANGLE_STRIP = 6,
  FVDG_VTK_POLYGON = 7,
  FVDG_VTK_TETRAHEDRON = 10,
  FVDG_VTK_HEXAGONAL_PRISM = 16,
  FVDG_VTK_QUADRATIC_TRIANGLE = 22,
  FVDG_VTK_QUADRATIC_TETRAHEDRON = 24,
  FVDG_VTK_QUADRATIC_POLYGON = 36,
  FVDG_VTK_POLYHEDRON = 42,
  FVDG_VTK_LAGRANGE_TRIANGLE = 69,
  FVDG_VTK_LAGRANGE_TETRAHEDRON = 71
};

/* The array that marks the cells which are not part of the mesh: those of another piece, and hidden ones. */
#define FVDG_VTK_GHOST_ARRAY "vtkGhostType"
enum { FVDG_VTK_DUPLICATE_CELL = 1, FVDG_VTK_HIDDEN_CELL = 32 };

static inline bool fvdg_vtk_leaves_out(int64_t mark) { return mark & (FVDG_VTK_DUPLICATE_CELL | FVDG_VTK_HIDDEN_CELL); }

/* The version of what fvdg adds to a VTU file (docs/files.md). Format 1 dates from release 1.0.0. Format 2 dates from
   1.1.0, and adds the traits: periodic sides, inactive cells and axisymmetry. A file gets the lowest version that can
   hold its mesh. Add a version only if an older release would misread a newer file, and keep reading every older
   one. */
enum { FVDG_PLAIN_FORMAT = 1, FVDG_FORMAT_WITH_TRAITS = 2, FVDG_FORMAT_VERSION = FVDG_FORMAT_WITH_TRAITS };

#define FVDG_BASE64_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

/* Names of arrays of field data. */
#define FVDG_FORMAT_ARRAY "fvdg_format"
#define FVDG_MESH_PREFIX "fvdg_mesh_"
#define FVDG_BOUNDARY_PREFIX "boundary:"
#define FVDG_REGION_PREFIX "region:"
#define FVDG_ALIAS_PREFIX "boundary_alias:"

static inline bool fvdg_host_is_big_endian(void) {
  const uint16_t one = 1;
  unsigned char first = 0;
  memcpy(&first, &one, 1);
  return first == 0;
}

#endif
