/** @file
 * The partition of a mesh's cells into FV and DG.
 *
 * A solution's partition may also have *pinned* cells. Such a cell stays FV or DG, but its average is held at a bound
 * by small extra fluxes from its neighbours. The partition keeps those fluxes, so that it gives the same averages again
 * for the same problem. A solve of another problem ignores them, and any change of the partition drops them.
 *
 * A solution's partition may have *damped* cells too. These are DG cells whose polynomial is drawn towards its average
 * by a mixing term. Only fvdg_partition_set_fv() and fvdg_partition_set_all() remove the damping.
 */
#ifndef FVDG_PARTITION_H
#define FVDG_PARTITION_H

#include <fvdg/types.h>

/** Which cells count as a cell's neighbours. */
typedef enum fvdg_neighbourhood {
  FVDG_NEIGHBOURS_VERTEX = 0, /**< Those that share a vertex with it. */
  FVDG_NEIGHBOURS_FACE = 1    /**< Those that share a face with it. */
} fvdg_neighbourhood;

/** Creates a partition with every cell DG. Collective. */
FVDG_API fvdg_status fvdg_partition_create(fvdg_mesh *mesh, fvdg_partition **out);

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_partition_destroy(fvdg_partition **partition);

/** Makes each of the caller's cells FV where `is_fv` is not zero, and DG elsewhere. Collective. */
FVDG_API fvdg_status fvdg_partition_set_fv(fvdg_partition *partition, const uint8_t *is_fv);

/** Makes every cell FV if `is_fv` is not zero, or else every cell DG. */
FVDG_API fvdg_status fvdg_partition_set_all(fvdg_partition *partition, int is_fv);

/** Gives 1 for each of the caller's cells that is FV, and 0 for each that is DG. Collective. */
FVDG_API fvdg_status fvdg_partition_get_fv(const fvdg_partition *partition, uint8_t *is_fv);

/** Returns the number of FV cells on all ranks together. */
FVDG_API int64_t fvdg_partition_fv_count(const fvdg_partition *partition);

/** Gives 1 for each of the caller's cells that is pinned, and 0 for the others. Collective. */
FVDG_API fvdg_status fvdg_partition_get_pinned(const fvdg_partition *partition, uint8_t *is_pinned);

/** Returns the number of pinned cells on all ranks together. */
FVDG_API int64_t fvdg_partition_pinned_count(const fvdg_partition *partition);

/** Adds to the FV cells those that are FV in `flagged`, and `rings` rings of their neighbours. Collective.
 *
 * If all of those are FV already, the rings widen until a DG cell joins. So the FV count stays the same only when no DG
 * cell can be reached from a flagged one.
 */
FVDG_API fvdg_status fvdg_partition_grow(fvdg_partition *partition, const fvdg_partition *flagged,
                                         fvdg_neighbourhood neighbourhood, int rings);

#endif
