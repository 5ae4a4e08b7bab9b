/* Copying the values of owned cells to their ghosts on other ranks. */
#ifndef FVDG_MESH_DISTRIBUTE_HALO_H
#define FVDG_MESH_DISTRIBUTE_HALO_H

#include "core/object.h"

/* A counted object. */
typedef struct fvdg_halo fvdg_halo;

/* Ghost g, at index n_owned + g, is cell remote[g] of rank owner[g]. Collective. */
fvdg_status fvdg_halo_create(fvdg_context *context, fvdg_index n_owned, fvdg_index n_ghosts, const int *owner,
                             const fvdg_index *remote, fvdg_halo **out);

/* The halo of arrays in which each owned cell i has moved to position[i], and ghosts have stayed. Collective. */
fvdg_status fvdg_halo_reorder(const fvdg_halo *halo, const fvdg_index *position, fvdg_halo **out);

/* Makes the halo of a coarser array, in which the owned cells have merged into `n_groups` groups. Owned cell i
   belongs to group[i], or to none if that is negative. The groups of other ranks that hold a ghost become the
   `n_ghosts` new ghosts, which follow the owned groups, and `group` is filled in for the old ghosts too. Collective. */
fvdg_status fvdg_halo_merge(fvdg_halo *halo, fvdg_index n_groups, fvdg_index *group, fvdg_index *n_ghosts,
                            fvdg_halo **out);

/* Overwrites the ghosts' entries, of `size` bytes each, with their owners'. Collective, but waits for neighbours only,
   and costs nothing on one rank. */
fvdg_status fvdg_halo_update(fvdg_halo *halo, void *values, size_t size);

/* Divides a halo, once, into parts: ghost g belongs to part[g], from 1 to `n_parts`. Collective. */
fvdg_status fvdg_halo_divide(fvdg_halo *halo, int32_t n_parts, const int32_t *part);

/* fvdg_halo_update for the ghosts of one part. It waits only for the ranks that own them. */
fvdg_status fvdg_halo_update_part(fvdg_halo *halo, int32_t part, void *values, size_t size);

#endif
