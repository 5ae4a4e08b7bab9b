/** @file
 * A problem on a mesh: the degree of the DG cells and their interior penalty method.
 */
#ifndef FVDG_DISCRETIZATION_H
#define FVDG_DISCRETIZATION_H

#include <fvdg/types.h>

/** The treatment of diffusion between DG cells. */
typedef enum fvdg_method {
  FVDG_METHOD_SIPG = 0, /**< Symmetric interior penalty. */
  FVDG_METHOD_IIPG = 1, /**< Incomplete interior penalty. */
  FVDG_METHOD_NIPG = 2, /**< Non-symmetric interior penalty. */
  FVDG_METHOD_OBB = 3   /**< Oden, Babuska and Baumann: NIPG with a penalty of 0 inside and 1 on the boundary. */
} fvdg_method;

/** The weight of the jump penalty on a face for a given sigma, with h the larger diameter of the face's cells. */
typedef enum fvdg_penalty_scaling {
  FVDG_PENALTY_DIFFUSION = 0, /**< sigma K / h. */
  FVDG_PENALTY_PLAIN = 1      /**< sigma / h, which smears layers when K is small. */
} fvdg_penalty_scaling;

/** Creates a discretization with polynomials of total degree 1 to 4 in its DG cells. Collective.
 *
 * It keeps references to the mesh and the problem, and a solve sees the changes made to either since.
 * @return FVDG_ERROR_ARGUMENT if the degree is out of range, or the two differ in dimension or context.
 */
FVDG_API fvdg_status fvdg_discretization_create(fvdg_mesh *mesh, fvdg_problem *problem, int degree,
                                                fvdg_discretization **out);

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_discretization_destroy(fvdg_discretization **discretization);

/** Chooses the method. Default: ::FVDG_METHOD_SIPG. At degree 1, OBB is unstable where diffusion dominates. */
FVDG_API fvdg_status fvdg_discretization_set_method(fvdg_discretization *discretization, fvdg_method method);

/** Sets the penalty sigma on interior and on Dirichlet faces, which is then used exactly as given.
 *
 * By default each face has just the penalty that keeps SIPG stable, which fvdg finds from the shape, K and degree of
 * its cells. With ::FVDG_PENALTY_PLAIN the default sigma is 14 (k + 1) (k + 2) / 6 at degree k, and more on thin cells.
 * With ::FVDG_METHOD_OBB it is 0 on interior faces and 1 on Dirichlet faces.
 * @return FVDG_ERROR_ARGUMENT if either is negative or not finite.
 */
FVDG_API fvdg_status fvdg_discretization_set_penalty(fvdg_discretization *discretization, double interior,
                                                     double boundary);

/** Chooses the weight of the penalty. Default: ::FVDG_PENALTY_DIFFUSION. */
FVDG_API fvdg_status fvdg_discretization_set_penalty_scaling(fvdg_discretization *discretization,
                                                             fvdg_penalty_scaling scaling);

/** Returns the degree. */
FVDG_API int fvdg_discretization_degree(const fvdg_discretization *discretization);

/** Returns the number of unknowns of a DG cell. An FV cell has one. */
FVDG_API int fvdg_discretization_basis_size(const fvdg_discretization *discretization);

#endif
