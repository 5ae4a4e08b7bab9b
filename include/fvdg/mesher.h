/** @file
 * The Voronoi mesher. Its cells conform to the boundary, and each interior face is orthogonal to the line between its
 * two sites. Where single cells reach across several walls, a few faces may not be; fvdg_mesh_quality() counts them.
 *
 * Rank 0 makes each mesh, from its own arguments and settings; the mesh is then spread over the ranks.
 */
#ifndef FVDG_MESHER_H
#define FVDG_MESHER_H

#include <fvdg/types.h>

/** Creates a mesher for a copy of the domain as it is now.
 * @return FVDG_ERROR_MESH if the domain is empty or unbounded.
 */
FVDG_API fvdg_status fvdg_mesher_create(const fvdg_domain *domain, fvdg_mesher **out);

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_mesher_destroy(fvdg_mesher **mesher);

/** Sets the seed of the random sites; the same seed gives the same mesh. Default: 1. */
FVDG_API fvdg_status fvdg_mesher_set_seed(fvdg_mesher *mesher, int64_t seed);

/** Sets the number of Lloyd steps that smooth the random sites; 0 leaves them as they fall.
 *
 * Default: 6. All steps but the first and the last are over-relaxed, and do the work of about two plain ones each.
 */
FVDG_API fvdg_status fvdg_mesher_set_smoothing(fvdg_mesher *mesher, int steps);

/** Sets the relative width of cells as a positive function of position. Default, or null: uniform.
 *
 * Only ratios matter. The function is called on rank 0, at points of the domain, and only during
 * fvdg_mesher_generate().
 */
FVDG_API fvdg_status fvdg_mesher_set_size_function(fvdg_mesher *mesher, fvdg_field_fn size, void *user);

/** Makes the meshes of a box periodic along an axis, from 0 to dim - 1. Default: no axis is periodic.
 *
 * The box's two sides along that axis get matching faces, and are joined as by fvdg_mesh_join_periodic(). The cells
 * along the upper side are the mirror images of those along the lower one, so a mesh then has only about as many cells
 * as were asked for. Sites that the caller gives are not mirrored, and must themselves make the sides match.
 * @return FVDG_ERROR_UNSUPPORTED unless the domain is a box, and each of the two sides has a name of its own.
 */
FVDG_API fvdg_status fvdg_mesher_set_periodic(fvdg_mesher *mesher, int axis, int is_periodic);

/** Makes a mesh of `n_cells` cells, numbered along a Hilbert curve. Collective.
 *
 * The number is exact unless an axis is periodic.
 * @return FVDG_ERROR_MESH if there are too few cells to give every island one and every hole two.
 */
FVDG_API fvdg_status fvdg_mesher_generate(const fvdg_mesher *mesher, int64_t n_cells, fvdg_mesh **out);

/** Makes the mesh whose cell i belongs to the caller's site i, without smoothing. Collective.
 *
 * `sites` holds dim numbers a site; only rank 0's are read.
 * @return FVDG_ERROR_MESH if a site is not strictly inside the domain, two coincide, an island has none, or a hole lies
 * within one cell.
 */
FVDG_API fvdg_status fvdg_mesher_tessellate(const fvdg_mesher *mesher, int64_t n_sites, const double *sites,
                                            fvdg_mesh **out);

/** Makes a mesh of `n_cells` cells of a domain with the mesher's defaults. Collective. */
FVDG_API fvdg_status fvdg_mesh_create_voronoi(const fvdg_domain *domain, int64_t n_cells, fvdg_mesh **out);

/** Makes a Voronoi mesh of the domain that a 2D mesh covers, with the same boundary names. Collective.
 *
 * `n_cells` may be 0 for as many cells as `mesh` has. The new cells are of uniform size, and each takes the region that
 * its site lies in. They conform to the boundary, but not to the borders between regions or to named faces between
 * cells. The new mesh is axisymmetric if `mesh` is, and keeps the periodic sides of a box.
 * @return FVDG_ERROR_UNSUPPORTED in 3D, with inactive cells, or with other periodic sides; FVDG_ERROR_MESH if the
 * boundary touches itself, as along a crack.
 */
FVDG_API fvdg_status fvdg_mesh_create_voronoi_like(const fvdg_mesh *mesh, int64_t n_cells, fvdg_mesh **out);

#endif
