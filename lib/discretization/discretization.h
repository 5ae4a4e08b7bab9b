/* A mesh, a problem and a degree, and the forms last evaluated from them. */
#ifndef FVDG_DISCRETIZATION_DISCRETIZATION_H
#define FVDG_DISCRETIZATION_DISCRETIZATION_H

#include "discretization/forms.h"

#include <fvdg/discretization.h>

typedef struct fvdg_scheme {
  fvdg_method method;
  fvdg_penalty_scaling scaling;
  bool has_sigma;
  double interior_sigma, boundary_sigma;
} fvdg_scheme;

struct fvdg_discretization {
  fvdg_object base;
  fvdg_space *space;
  fvdg_problem *problem;
  fvdg_scheme scheme;

  fvdg_forms *forms;           /* null until needed */
  int64_t revision, evaluated; /* changes of the scheme; and of everything, when `forms` was made */
};

/* The penalty that the scheme stands for. */
fvdg_penalty fvdg_discretization_penalty(const fvdg_discretization *discretization);

/* Brings `forms` up to date with every setter and, if `recall`, with what the callbacks now give. Collective. */
fvdg_status fvdg_discretization_update(fvdg_discretization *discretization, bool recall);

/* Creates a discretization of the same problem, degree and scheme on another mesh. Collective. */
fvdg_status fvdg_discretization_on_mesh(const fvdg_discretization *discretization, fvdg_mesh *mesh,
                                        fvdg_discretization **out);

#endif
