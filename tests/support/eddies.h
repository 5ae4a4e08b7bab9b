/* Random flows with eddies, on the kinds of cell that users bring. */
#ifndef TESTS_SUPPORT_EDDIES_H
#define TESTS_SUPPORT_EDDIES_H

#include "support/model.h"

#include <stdbool.h>

typedef enum eddy_cells {
  CELLS_VORONOI,
  CELLS_SQUARE,
  CELLS_SKEWED,
  CELLS_TRIANGULAR,
  CELLS_STRETCHED,
  CELLS_GRADED,
  N_EDDY_CELLS
} eddy_cells;

/* A step or a band at the inlet, a hot floor, the age of the fluid, or a closed box between a hot and a cold wall. */
typedef enum eddy_data { DATA_STEP, DATA_BAND, DATA_FLOOR, DATA_AGE, DATA_BOX, N_EDDY_DATA } eddy_data;

enum { N_EDDY_MODES = 3 };

/* On the unit square the stream function is y, or 0 in a box, plus a sum of a sin(pi x) sin(m pi x) sin(n pi y). */
typedef struct eddy_draw {
  uint64_t seed;
  eddy_cells cells;
  eddy_data data;
  int n; /* the mesh has about n x n cells */
  double shape, diffusion, edge;
  bool as_fluxes;
  struct {
    double a;
    int m, n;
  } modes[N_EDDY_MODES];
  char name[96];
} eddy_draw;

/* Draws a flow that runs backwards somewhere, and K from 1e-5 to 1e-2. Consecutive seeds take the kinds of cell and of
   data in turn. */
eddy_draw draw_eddies(uint64_t seed);

/* The draw must outlive the model. */
model eddy_model(const eddy_draw *draw, int degree);

/* Gives the distances of all-DG and of the default solve, both at degree 1, from all-DG at degree 3. Returns the model
   with the default's solution. */
model compare_with_dg(const eddy_draw *draw, double *dg_error, double *error);

#endif
