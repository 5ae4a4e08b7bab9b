/** @file
 * Domains for the Voronoi mesher: outlines with holes in 2D, convex polyhedra in 3D.
 *
 * Each piece of the boundary may have a name, which the faces on it inherit. Wherever `names` is taken, it or any of
 * its entries may be null for pieces without a name. No call here communicates.
 */
#ifndef FVDG_DOMAIN_H
#define FVDG_DOMAIN_H

#include <fvdg/types.h>

/** Creates an empty domain in 2 or 3 dimensions. */
FVDG_API fvdg_status fvdg_domain_create(fvdg_context *context, int dim, fvdg_domain **out);

/** Creates the box between two corners, with sides named "xmin", "xmax", "ymin", "ymax" and, in 3D, "zmin", "zmax". */
FVDG_API fvdg_status fvdg_domain_create_box(fvdg_context *context, int dim, const double *lower, const double *upper,
                                            fvdg_domain **out);

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_domain_destroy(fvdg_domain **domain);

/** Adds a closed outline of `n` vertices to a 2D domain, in either orientation. An outline inside another is a hole.
 *
 * An outline inside a hole is an island. `names[i]` names the edge from vertex i to the next. A vertex that repeats
 * the one before it, to within 1e-9 of the outline's extent, is dropped, as is a last one that repeats the first.
 * @return FVDG_ERROR_MESH if the outline crosses or touches itself or another; the domain is then unchanged.
 */
FVDG_API fvdg_status fvdg_domain_add_polygon(fvdg_domain *domain, int64_t n, const double *xy,
                                             const char *const *names);

/** Adds a circle to a 2D domain as an outline.
 *
 * Each mesh follows it by at least 16 chords, which are no longer than its cells there are wide.
 * @return FVDG_ERROR_MESH if it crosses or touches another outline; the domain is then unchanged.
 */
FVDG_API fvdg_status fvdg_domain_add_circle(fvdg_domain *domain, const double *centre, double radius, const char *name);

/** Cuts a 3D domain with the plane through `point`. `normal` points out of the part that stays.
 *
 * The normal need not be of unit length. A new 3D domain is all of space, and must be bounded before it is meshed.
 */
FVDG_API fvdg_status fvdg_domain_add_half_space(fvdg_domain *domain, const double *point, const double *normal,
                                                const char *name);

#endif
