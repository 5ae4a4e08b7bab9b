/* Which cell is FV and which DG. */
#ifndef FVDG_PARTITION_PARTITION_H
#define FVDG_PARTITION_PARTITION_H

#include "mesh/mesh.h"

#include <fvdg/partition.h>

struct fvdg_partition {
  fvdg_object base;
  fvdg_mesh *mesh;
  uint8_t *is_fv; /* 0 or 1, for owned cells and ghosts */
  int64_t n_fv;   /* on all ranks */
};

/* Brings the ghosts and the count up to date after owned entries have changed. Collective. */
fvdg_status fvdg_partition_commit(fvdg_partition *partition);

/* Copies between two partitions of one mesh. */
void fvdg_partition_copy(const fvdg_partition *from, fvdg_partition *to);

/* Fails unless the partition is one of this mesh. */
fvdg_status fvdg_partition_require_mesh(const fvdg_partition *partition, const fvdg_mesh *mesh);

/* Fails unless these are arguments that fvdg_partition_grow takes. */
fvdg_status fvdg_check_neighbourhood(fvdg_context *context, fvdg_neighbourhood neighbourhood, int rings);

#endif
