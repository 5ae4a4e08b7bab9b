/* Problems on the flows of three OpenFOAM tutorials, with the fluxes as the solver wrote them: pitzDaily ("pitz"),
   windAroundBuildings ("wind") and cavity ("cav"). */
#ifndef TESTS_SUPPORT_TUTORIALS_H
#define TESTS_SUPPORT_TUTORIALS_H

#include "support/model.h"

typedef enum tutorial_problem {
  PITZ_TRACER,
  PITZ_WALL,
  PITZ_AGE,
  WIND_PLUME,
  WIND_WALL,
  CAVITY,
  N_TUTORIAL_PROBLEMS
} tutorial_problem;

/* The name of the case's folder, and of the problem. */
const char *tutorial_case(tutorial_problem which);
const char *tutorial_name(tutorial_problem which);

/* Reads the case from the working folder. */
model tutorial_model(tutorial_problem which, int degree);

/* Returns the averages of all-DG at degree 3, or 2 in 3D, for the caller to free. */
double *tutorial_reference(tutorial_problem which);

#endif
