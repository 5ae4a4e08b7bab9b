/** @file
 * The problem -div(K grad u) + div(beta u) + c u + r(u) = f and its boundary conditions. A time step adds d(s u)/dt.
 *
 * A problem is not tied to a mesh. Its setters copy the values that they are given. Each solve checks the names and the
 * lengths of arrays against the mesh, and calls the callbacks. A problem may be changed between solves, and only what
 * depends on the change is then redone. No call here communicates.
 */
#ifndef FVDG_PROBLEM_H
#define FVDG_PROBLEM_H

#include <fvdg/types.h>

/** The coefficients. One that is not set is zero, apart from the storage. Either form of K replaces the other. */
typedef enum fvdg_coefficient {
  FVDG_DIFFUSION = 0,        /**< K, a scalar that is not negative. */
  FVDG_DIFFUSION_TENSOR = 1, /**< K, dim x dim, symmetric and positive semi-definite. */
  FVDG_VELOCITY = 2,         /**< beta, dim components. */
  FVDG_REACTION = 3,         /**< c. */
  FVDG_SOURCE = 4,           /**< f. */
  FVDG_DIVERGENCE = 5, /**< The div beta that the flow is meant to have; see fvdg_problem_set_flux_correction(). */
  FVDG_STORAGE = 6,    /**< The s of d(s u)/dt in fvdg_step(), which is not negative. It is 1 if it is set nowhere. */
  FVDG_INITIAL = 7,    /**< The field at time 0; see fvdg_initial_solution(). */
  /** The longitudinal, transverse and, in 3D, vertical dispersivity: dim lengths that are not negative. The dispersion
   * tensor that they make with the problem's flow is added to K, which is then the molecular diffusion. */
  FVDG_DISPERSIVITY = 8
} fvdg_coefficient;

/** Conditions on faces. n is the outward normal; fluxes are per unit area and count into the domain.
 *
 * On named faces between two cells, a Dirichlet condition holds u on both sides. A diffusive flux is a source g, and a
 * Robin condition a source a (g - u), which the flow and diffusion pass through. A total flux is a wall that gives off
 * g / 2 on each side.
 */
typedef enum fvdg_boundary_kind {
  FVDG_DIRICHLET = 0,      /**< u = g. Without diffusion it acts only where the flow enters. */
  FVDG_DIFFUSIVE_FLUX = 1, /**< K grad u . n = g; 0 is an outflow. The flow must not enter here. */
  FVDG_TOTAL_FLUX = 2,     /**< (K grad u - beta u) . n = g; 0 is a wall. */
  FVDG_ROBIN = 3,     /**< K grad u . n = a (g - u), with two components: a >= 0, then g. Flow that enters carries g. */
  FVDG_OPEN = 4,      /**< An outflow that allows backflow: K grad u . n = 0, and flow that enters carries g. */
  FVDG_RESISTANCE = 5 /**< Between two cells only: u jumps by g >= 0 times the diffusive flux. */
} fvdg_boundary_kind;

/** The two forms of the convection term, which agree where div beta = 0. */
typedef enum fvdg_form {
  FVDG_FORM_CONSERVATIVE = 0, /**< div(beta u): fluxes balance, whatever the velocity. */
  FVDG_FORM_ADVECTIVE = 1     /**< beta . grad u: constants survive, whatever the velocity. */
} fvdg_form;

/** When face fluxes that do not sum to zero around a cell are corrected; see fvdg_problem_set_flux_correction(). */
typedef enum fvdg_correction {
  FVDG_CORRECTION_AUTO = 0,   /**< Where the fluxes miss their balance only by a flow solver's error. */
  FVDG_CORRECTION_ALWAYS = 1, /**< Everywhere but at wells, however the velocity is given. */
  FVDG_CORRECTION_NEVER = 2   /**< The fluxes are used as they are, and all their divergence counts as real. */
} fvdg_correction;

/** Creates a problem in 2 or 3 dimensions, with all coefficients zero and no boundary conditions. */
FVDG_API fvdg_status fvdg_problem_create(fvdg_context *context, int dim, fvdg_problem **out);

/** Releases the caller's reference and nulls the handle. Accepts null. */
FVDG_API void fvdg_problem_destroy(fvdg_problem **problem);

/** Sets a coefficient to a constant; `value` holds its components.
 * @return FVDG_ERROR_ARGUMENT if a component is not finite, if K, the storage or a dispersivity is negative, or if a
 * tensor is not symmetric and positive semi-definite.
 */
FVDG_API fvdg_status fvdg_problem_set_constant(fvdg_problem *problem, fvdg_coefficient which, const double *value);

/** Sets a coefficient to a function of position.
 *
 * K may jump across faces, and so may the velocity's tangential part. A velocity that jumps inside cells has face
 * fluxes that do not sum to zero: give those yourself, or use ::FVDG_FORM_ADVECTIVE.
 */
FVDG_API fvdg_status fvdg_problem_set_function(fvdg_problem *problem, fvdg_coefficient which, fvdg_field_fn fn,
                                               void *user);

/** Sets a coefficient to one value for each of the caller's `n_cells` cells, components together.
 *
 * A face takes the mean of its two cells' velocities, which seldom sums to zero around a cell: prefer
 * fvdg_problem_set_face_fluxes().
 */
FVDG_API fvdg_status fvdg_problem_set_cell_values(fvdg_problem *problem, fvdg_coefficient which, int64_t n_cells,
                                                  const double *values);

/** Sets a coefficient to one value for each of the caller's `n_vertices` vertices; see fvdg_mesh_vertex_count().
 *
 * It is interpolated as by fvdg_mesh_field_evaluate(). Where ranks give different values for one vertex, the owner of
 * the cell of lowest id around it decides.
 */
FVDG_API fvdg_status fvdg_problem_set_vertex_values(fvdg_problem *problem, fvdg_coefficient which, int64_t n_vertices,
                                                    const double *values);

/** Sets a coefficient to a field of the mesh, which is looked up and checked when solving; see <fvdg/field.h>.
 *
 * The field lies on cells or vertices. For the velocity or K it may lie on faces instead, and then acts as in
 * fvdg_problem_set_face_fluxes() or fvdg_problem_set_face_diffusion(). K is a scalar or a tensor as the field has it,
 * whichever form `which` names. On a 2D mesh, a 3D vector or tensor loses its components along the axis on which the
 * file is flat.
 */
FVDG_API fvdg_status fvdg_problem_set_field(fvdg_problem *problem, fvdg_coefficient which, const char *name);

/** Sets a coefficient to a constant in a named region, where it overrides the value for the whole domain. */
FVDG_API fvdg_status fvdg_problem_set_region_constant(fvdg_problem *problem, const char *region, fvdg_coefficient which,
                                                      const double *value);

/** Sets a coefficient to a function in a named region, where it overrides the value for the whole domain. */
FVDG_API fvdg_status fvdg_problem_set_region_function(fvdg_problem *problem, const char *region, fvdg_coefficient which,
                                                      fvdg_field_fn fn, void *user);

/** Sets a coefficient to a function of position and cell, in a named region or, for a null name, the whole domain. */
FVDG_API fvdg_status fvdg_problem_set_cell_function(fvdg_problem *problem, const char *region, fvdg_coefficient which,
                                                    fvdg_cell_fn fn, void *user);

/** Sets a scalar coefficient to `factor` times a solution on the same mesh.
 *
 * The values come straight from the solution's polynomials, so no point has to be located. A source of this kind feeds
 * one species with what another loses. The problem keeps a copy, so the solution may be limited or destroyed later.
 * @return FVDG_ERROR_ARGUMENT if the factor is not finite or the coefficient is not a scalar. A solution of another
 * mesh is an error when solving.
 */
FVDG_API fvdg_status fvdg_problem_set_solution(fvdg_problem *problem, fvdg_coefficient which,
                                               const fvdg_solution *solution, double factor);

/** Gives the rate r(x, u) at which a reaction consumes u, and its derivative by u, at `n` points.
 *
 * `x` and `cells` are as for ::fvdg_cell_fn. Every value of `u` lies within the bounds in force. A derivative may be
 * infinite, and on a bound it is not used. Ranks call this with different points, so it must not communicate.
 * @return 0, or non-zero to stop the solve with ::FVDG_ERROR_CALLBACK.
 */
typedef int (*fvdg_rate_fn)(int64_t n, const double *x, const int64_t *cells, const double *u, double *rates,
                            double *derivatives, void *user);

/** Sets the nonlinear reaction r(x, u), which acts besides c u; null, the default, for none.
 *
 * fvdg keeps a bound that the other data imply if the rate nowhere pushes u past it. Otherwise it tries zero as that
 * bound. So a rate that vanishes at u = 0 keeps the lower bound 0, unless a sink or another datum breaks it.
 */
FVDG_API fvdg_status fvdg_problem_set_kinetics(fvdg_problem *problem, fvdg_rate_fn rate, void *user);

/** Sets K as a value for each of the caller's `n_faces` faces, as a finite-volume host keeps it; see fvdg_mesh_faces().
 *
 * A value is the diffusivity across its face, and 0 makes the face a barrier to diffusion. Inside a cell K is a tensor
 * that is made from the values of its faces. This replaces any other K, in regions too, and any other K replaces it.
 * @return FVDG_ERROR_ARGUMENT if a value is negative or not finite.
 */
FVDG_API fvdg_status fvdg_problem_set_face_diffusion(fvdg_problem *problem, int64_t n_faces, const double *values);

/** Sets the velocity as the integral of beta . n over each of the caller's `n_faces` faces; see fvdg_mesh_faces().
 *
 * The field inside DG cells is reconstructed so that fluxes which sum to zero keep a constant solution exactly. This
 * replaces any other velocity, and setting another replaces it.
 */
FVDG_API fvdg_status fvdg_problem_set_face_fluxes(fvdg_problem *problem, int64_t n_faces, const double *fluxes);

/** Chooses when the face fluxes are corrected so that they balance. Default: ::FVDG_CORRECTION_AUTO.
 *
 * A flow solver's fluxes miss their balance by its tolerance and by the digits that its files lose, which is enough to
 * carry u out of bounds. The correction is the least change that removes this error and keeps real divergence.
 * Wells are recognised by their size, but their rates are then known only to within that error: give them as
 * ::FVDG_DIVERGENCE to have them met exactly. A velocity given at cells or vertices seldom balances, and needs
 * ::FVDG_CORRECTION_ALWAYS; its wells must then be declared. After a correction the solution has a notice, and
 * fvdg_solution_face_flows() gives the fluxes that were used.
 */
FVDG_API fvdg_status fvdg_problem_set_flux_correction(fvdg_problem *problem, fvdg_correction correction);

/** Chooses the form of the convection term. Default: ::FVDG_FORM_CONSERVATIVE. */
FVDG_API fvdg_status fvdg_problem_set_form(fvdg_problem *problem, fvdg_form form);

/** Sets the mean of u over the domain, for a steady problem whose conditions give only fluxes and so leave its level
 * open.
 *
 * The sources and the fluxes must then sum to zero. Solving fails with ::FVDG_ERROR_PROBLEM if they do not, or if
 * anything else sets the level. A time step takes its level from the field before, and does not use the mean.
 * @return FVDG_ERROR_ARGUMENT if the mean is not finite.
 */
FVDG_API fvdg_status fvdg_problem_set_mean(fvdg_problem *problem, double mean);

/** Takes back fvdg_problem_set_mean(). */
FVDG_API fvdg_status fvdg_problem_clear_mean(fvdg_problem *problem);

/** Sets a constant condition on a named boundary, replacing any that the name had.
 *
 * The name's faces may lie between cells too. A null name means every boundary face with no other condition, apart from
 * those around inactive cells, which are walls. A boundary face left without any is an error when solving.
 * @return FVDG_ERROR_ARGUMENT for a resistance that is negative or has a null name, and for ::FVDG_ROBIN, which takes
 * two numbers: see fvdg_problem_set_boundary_robin().
 */
FVDG_API fvdg_status fvdg_problem_set_boundary(fvdg_problem *problem, const char *name, fvdg_boundary_kind kind,
                                               double value);

/** Sets a constant ::FVDG_ROBIN condition: the flux into the domain is `transfer` times (`ambient` - u). */
FVDG_API fvdg_status fvdg_problem_set_boundary_robin(fvdg_problem *problem, const char *name, double transfer,
                                                     double ambient);

/** Sets a condition that varies along a named boundary; see fvdg_problem_set_boundary(). */
FVDG_API fvdg_status fvdg_problem_set_boundary_function(fvdg_problem *problem, const char *name,
                                                        fvdg_boundary_kind kind, fvdg_field_fn fn, void *user);

/** As fvdg_problem_set_boundary_function(), for a function that is also told the cell behind each point. */
FVDG_API fvdg_status fvdg_problem_set_boundary_cell_function(fvdg_problem *problem, const char *name,
                                                             fvdg_boundary_kind kind, fvdg_cell_fn fn, void *user);

/** Sets a condition with one value (two for ::FVDG_ROBIN) on each of `n` of the caller's boundary faces.
 *
 * It overrides conditions by name, and earlier calls for the same faces. On a mesh that was given whole, every rank
 * must list the same faces.
 * @return FVDG_ERROR_ARGUMENT for ::FVDG_RESISTANCE, which lies between two cells.
 */
FVDG_API fvdg_status fvdg_problem_set_boundary_faces(fvdg_problem *problem, int64_t n, const int64_t *faces,
                                                     fvdg_boundary_kind kind, const double *values);

#endif
