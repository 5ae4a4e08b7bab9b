/* The parts of fvdg_correct_flow, which makes face fluxes balance: noise.c tells a flow solver's error from real
   divergence, walls.c closes the boundary faces whose flow is such an error, and projection.c removes the rest. */
#ifndef FVDG_DISCRETIZATION_CORRECTION_H
#define FVDG_DISCRETIZATION_CORRECTION_H

#include "discretization/sampling.h"

/* What the flow out of an owned cell is to sum to. */
typedef struct fvdg_target {
  double divergence;
  bool is_estimate; /* it is real, but known only from the fluxes themselves, so it may give way */
} fvdg_target;

/* The size up to which a cell's `excess`, its divergence less what is meant, is noise; 0 if none is. `excess` covers
   ghosts. If `forced`, everything but a few outliers counts as noise. Collective. */
double fvdg_noise_ceiling(const fvdg_forms *forms, const double *excess, bool forced);

/* Stops the flow, of at most `ceiling`, that enters through faces whose condition allows none. */
void fvdg_close_leaks(const fvdg_sampling *sampling, double ceiling);

/* Stops the flow through the boundary faces that a velocity known at cells or vertices only seems to cross. Collective.
 */
fvdg_status fvdg_close_walls(fvdg_sampling *sampling);

/* Changes the flows F by the dF with the least sum of dF^2 / |F| that meets the targets. Collective. */
fvdg_status fvdg_project_flow(fvdg_sampling *sampling, const fvdg_target *targets);

#endif
