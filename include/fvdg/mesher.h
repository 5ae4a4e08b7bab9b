/** @file
 * The Voronoi mesher. Its cells conform to the boundary, and every interior face is orthogonal to its two sites.
 */
#ifndef FVDG_MESHER_H
#define FVDG_MESHER_H

#include <fvdg/types.h>

/** Creates a mesher for a copy of the domain as it is now. */
FVDG_API fvdg_status fvdg_mesher_create(const fvdg_domain *domain, fvdg_mesher **out);

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_mesher_destroy(fvdg_mesher **mesher);

/** Sets the seed of the random sites; the same seed gives the same mesh. Default: 1. */
FVDG_API fvdg_status fvdg_mesher_set_seed(fvdg_mesher *mesher, int64_t seed);

/** Sets the number of Lloyd steps that smooth the sites. */
FVDG_API fvdg_status fvdg_mesher_set_smoothing(fvdg_mesher *mesher, int steps);

/** Sets the relative size of cells as a positive function of position. Default, or null: uniform. */
FVDG_API fvdg_status fvdg_mesher_set_size_function(fvdg_mesher *mesher, fvdg_field_fn size, void *user);

/** Makes a mesh of `n_cells` cells. Collective. */
FVDG_API fvdg_status fvdg_mesher_generate(const fvdg_mesher *mesher, int64_t n_cells, fvdg_mesh **out);

/** Makes the mesh whose cell i belongs to the caller's site i, without smoothing. Collective. */
FVDG_API fvdg_status fvdg_mesher_tessellate(const fvdg_mesher *mesher, int64_t n_sites, const double *sites,
                                            fvdg_mesh **out);

/** Makes a mesh of `n_cells` cells of a domain with the mesher's defaults. Collective. */
FVDG_API fvdg_status fvdg_mesh_create_voronoi(const fvdg_domain *domain, int64_t n_cells, fvdg_mesh **out);

/** Makes a Voronoi mesh of the domain that a 2D mesh covers, with the same boundary names. Collective.
 *
 * `n_cells` may be 0 for as many cells as `mesh` has.
 */
FVDG_API fvdg_status fvdg_mesh_create_voronoi_like(const fvdg_mesh *mesh, int64_t n_cells, fvdg_mesh **out);

#endif
