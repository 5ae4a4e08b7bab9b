/* A partition's linear system as PETSc objects, with one unknown per FV cell and cells in the mesh's order. */
#ifndef FVDG_DISCRETIZATION_MATRIX_H
#define FVDG_DISCRETIZATION_MATRIX_H

#include "discretization/forms.h"
#include "partition/partition.h"

#include <petscmat.h>

/* A matrix given by rows of blocks, from which fvdg_matrix_create makes an AIJ matrix. */
typedef struct fvdg_block_rows {
  fvdg_index n_rows;        /* on this rank */
  int stride, max_blocks;   /* the rows of a stored block; and the most blocks in a row */
  const int64_t *first;     /* for owned cells and ghosts, the global index of the first unknown */
  const uint8_t *is_single; /* for the same, whether it has one unknown rather than `stride`; may be null */
  /* Lists a row's columns, the diagonal first, and returns their number. */
  int (*columns)(const void *data, fvdg_index row, fvdg_index *columns);
  /* Returns a row's blocks, in the order of its columns; `work` has room for them. */
  const double *(*blocks)(const void *data, fvdg_index row, double *work);
  const void *data;
} fvdg_block_rows;

/* Collective. */
fvdg_status fvdg_matrix_create(fvdg_context *context, const char *prefix, const fvdg_block_rows *rows, Mat *out);

/* Numbers this rank's `n_local` unknowns after those of the ranks before it. Collective. */
fvdg_status fvdg_first_unknown(fvdg_context *context, int64_t n_local, int64_t *first);

/* Between n_basis coefficients a cell and a vector in the rows of a partition. Collective. */
fvdg_status fvdg_vec_from_coefficients(const fvdg_partition *partition, int n_basis, const double *coefficients,
                                       Vec *out);
fvdg_status fvdg_vec_to_coefficients(const fvdg_partition *partition, int n_basis, Vec vec, double *coefficients);

/* Lists a cell and then its neighbour across each face that has one, and returns their number. */
int fvdg_list_stencil(const fvdg_mesh *mesh, fvdg_index cell, fvdg_index *columns);

#endif
