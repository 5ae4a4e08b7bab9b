/* What the readers and the writers of VTK's formats agree on. */
#ifndef FVDG_IO_VTK_H
#define FVDG_IO_VTK_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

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

/* The version of what fvdg adds to a VTU file (docs/files.md). Raise it only if an older release would misread a newer
   file, and keep reading every older one. */
enum { FVDG_FORMAT_VERSION = 1 };

#define FVDG_BASE64_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

/* Names of arrays of field data. */
#define FVDG_FORMAT_ARRAY "fvdg_format"
#define FVDG_MESH_PREFIX "fvdg_mesh_"
#define FVDG_BOUNDARY_PREFIX "boundary:"
#define FVDG_REGION_PREFIX "region:"

static inline bool fvdg_host_is_big_endian(void) {
  const uint16_t one = 1;
  unsigned char first = 0;
  memcpy(&first, &one, 1);
  return first == 0;
}

#endif
