/* The arrays of a VTU file, and how they reach the disk from several ranks. */
#ifndef FVDG_IO_WRITE_DOCUMENT_H
#define FVDG_IO_WRITE_DOCUMENT_H

#include "solution/solution.h"

/* The XML element that holds an array. */
typedef enum fvdg_section {
  FVDG_FIELD_DATA,
  FVDG_POINT_DATA,
  FVDG_CELL_DATA,
  FVDG_POINTS,
  FVDG_CELLS,
  FVDG_SECTION_COUNT
} fvdg_section;

typedef enum fvdg_storage { FVDG_UINT8, FVDG_INT32, FVDG_INT64, FVDG_FLOAT64 } fvdg_storage;

/* A column is this rank's share of one array of the file. The array is named `prefix` followed by `name`, and component
   j of tuple i is values[i * components + j]. */
typedef struct fvdg_column {
  fvdg_section section;
  const char *prefix, *name;
  fvdg_storage storage;
  int components;
  int64_t n_tuples;
  void *values;
} fvdg_column;

enum { FVDG_MAX_COLUMNS = 28 };

/* A document is the list of a file's columns. Every rank adds the same columns in the same order. In a ".vtu" file the
   ranks' shares of an array follow one another in order of rank. With `in_pieces`, each rank writes a file of its
   own. */
typedef struct fvdg_document {
  fvdg_pool *pool;
  const fvdg_mesh *mesh;
  bool in_pieces;
  int n_columns;
  fvdg_column columns[FVDG_MAX_COLUMNS];
} fvdg_document;

/* Adds a column of zeros and returns its values, or null after setting the pool's status. */
void *fvdg_document_add(fvdg_document *document, fvdg_column column);

/* Fails if 32-bit indices cannot reach this many entries. */
fvdg_status fvdg_document_require_room(const fvdg_document *document, int64_t n_entries);

/* Adds the columns from which the mesh reads back. With `as_grid` they are the file's points and cells. Otherwise they
   become field data, which leaves the points and cells to a solution's picture. Collective. */
fvdg_status fvdg_document_add_mesh(fvdg_document *document, bool as_grid);

/* Adds the solution's picture: the points and cells that show it in a viewer. Collective. */
fvdg_status fvdg_document_add_picture(fvdg_document *document, const fvdg_solution *solution);

/* Writes the columns, the format's version and the mesh's names. Collective. */
fvdg_status fvdg_document_save(const fvdg_document *document, const char *path);

#endif
