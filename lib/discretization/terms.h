/* What the layers above may ask of a problem's discrete form. */
#ifndef FVDG_DISCRETIZATION_TERMS_H
#define FVDG_DISCRETIZATION_TERMS_H

#include "discretization/space.h"

/* A problem evaluated on a space: a counted object that does not change. */
typedef struct fvdg_forms fvdg_forms;

/* In these calls `cell` is owned and `face` is one of its faces. `is_fv` and `u`, with n_basis coefficients a cell,
   cover ghosts too. */

/* The numerical flux, convective and diffusive, out of the cell through the face. */
double fvdg_forms_flux(const fvdg_forms *forms, const uint8_t *is_fv, const double *u, fvdg_index cell,
                       fvdg_index face);

/* The cell's terms of the budget: the fluxes out of it sum to source - reaction. */
void fvdg_forms_production(const fvdg_forms *forms, const double *u, fvdg_index cell, double *source, double *reaction);

/* The boundary values at the face's points of space->face_rule, or null unless it is a Dirichlet face on which the
   condition acts, through diffusion or inflow. */
const double *fvdg_forms_dirichlet(const fvdg_forms *forms, fvdg_index face);

/* Widens [lower, upper] to the Dirichlet values at each vertex; both have an entry per vertex of the mesh, and are
   right afterwards at the vertices of owned cells. Collective. */
fvdg_status fvdg_forms_widen_to_dirichlet(const fvdg_forms *forms, double *lower, double *upper);

/* Gives K n, with n the face's unit normal and K as on the cell's side of it. */
void fvdg_forms_conormal(const fvdg_forms *forms, fvdg_index cell, fvdg_index face, double *conormal);

#endif
