/* The arrays of data that a reader has passed over. It notes where each lies, and the file's text is kept, so that an
   array is decoded only when it is asked for. Until then it cannot fail. Failures to note one stay in the sketch's
   pool. */
#ifndef FVDG_IO_READ_CATALOG_H
#define FVDG_IO_READ_CATALOG_H

#include "io/read/scanner.h"
#include "io/read/sketch.h"
#include "mesh/fields.h"

typedef struct fvdg_array fvdg_array;

/* Fills in the rows that one part of an array gives. The scanner is the decoder's own, at the part's place. */
typedef fvdg_status (*fvdg_decoder)(const fvdg_array *array, const void *detail, fvdg_scanner *scanner, double *rows);

/* What one piece or section of a file holds of an array. */
typedef struct fvdg_part {
  fvdg_decoder decode;
  const void *detail;  /* what the format needs to know */
  size_t detail_size;  /* so that the catalog can copy it */
  int64_t place;       /* of its heading */
  int64_t count, room; /* the rows that it should have, and the most numbers that its bytes could hold */
  int64_t components;  /* as claimed */

  const fvdg_scanner *file; /* this and the next are the catalog's own */
  struct fvdg_part *next;
} fvdg_part;

struct fvdg_array {
  const char *name;
  fvdg_rows rows;
  int components; /* as its first part claims, or 1 if that cannot be true */
  fvdg_part *first, *last;
  int64_t piece_or_step;         /* the reader's own: the piece or time step of the last part */
  bool skips_cells, skips_faces; /* an array of elements has no row on any */
  const struct fvdg_catalog *catalog;
  int64_t n_namesakes; /* of the same name in this piece */
};

typedef struct fvdg_catalog {
  fvdg_fields *store; /* whose pool holds all this but the two lists */
  fvdg_array **arrays;
  fvdg_name_set keys; /* one for each array */
  const fvdg_scanner *file;

  /* Set once the mesh is built: the number of rows of each kind, and the row of each cell, vertex and face, or -1. */
  int64_t n_rows[FVDG_ROWS_COUNT];
  const int64_t *origins[FVDG_ON_FACES + 1]; /* null where the row is the place itself */
  const fvdg_array *tile_cells;              /* in a solution's file, the cell that each tile belongs to */
  const uint8_t *has_no_tiles;               /* for each cell, whether it was written as inactive; or null */
} fvdg_catalog;

static inline int32_t fvdg_catalog_count(const fvdg_catalog *catalog) {
  return catalog ? catalog->keys.names.count : 0;
}

/* Returns the array of a name, which may be new; or null on failure. */
fvdg_array *fvdg_catalog_find(fvdg_sketch *sketch, fvdg_rows rows, const char *name);

/* As fvdg_catalog_find, but gives the next array of that name each time that one piece, counted from 1, asks. */
fvdg_array *fvdg_catalog_claim(fvdg_sketch *sketch, fvdg_rows rows, const char *name, int64_t piece);

/* Appends a part that lies in the scanner's file. Accepts a null array. */
void fvdg_catalog_add(fvdg_sketch *sketch, fvdg_array *array, const fvdg_scanner *scanner, fvdg_part part);

/* Makes a block of the sketch's pool last as long as the catalog, which must exist, and returns it. Accepts null. */
void *fvdg_catalog_keep(fvdg_sketch *sketch, void *block);

/* Frees the text of a file that has been read, unless an array lies in it. */
void fvdg_catalog_close_file(fvdg_sketch *sketch, fvdg_scanner *scanner);

/* Frees the catalog, but for what a mesh has taken over. */
void fvdg_catalog_release(fvdg_sketch *sketch);

/* Gives all the rows of an array, from the pool, with NaN where it has none. A failure stays in the pool. */
fvdg_status fvdg_array_decode(const fvdg_array *array, fvdg_pool *pool, double **rows);

/* Reads the `n` numbers, of any value, that must fill the rest of the scanner's range. */
fvdg_status fvdg_array_scan(const fvdg_array *array, fvdg_scanner *scanner, fvdg_number type, int64_t n,
                            double *values);

#endif
