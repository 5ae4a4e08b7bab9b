#include "support/tutorials.h"

#include "support/cases.h"

#include <stdlib.h>

const char *tutorial_case(tutorial_problem which) {
  return which <= PITZ_AGE ? "pitz" : which == CAVITY ? "cav" : "wind";
}

const char *tutorial_name(tutorial_problem which) {
  static const char *const names[] = {"tracer", "wall", "age", "plume", "wall", "walls"};
  return names[which];
}

SCALAR_FIELD(upper_half, 2, y > 0.0127)
SCALAR_FIELD(plume, 3, y > 55 && y < 125 && z < 35)
SCALAR_FIELD(side_wall, 2, x<1e-6 || x> 0.1 - 1e-6)
SCALAR_FIELD(left_half, 2, x < 0.05)

static void set_eddy_diffusion(const model *m) {
  double *diffusion = case_field(m->mesh, "nut", FVDG_ON_CELLS, 1);
  for (int64_t i = 0; i < m->n_cells; i++) diffusion[i] /= 0.7;
  assert_ok(fvdg_problem_set_cell_values(m->problem, FVDG_DIFFUSION, m->n_cells, diffusion));
  free(diffusion);
}

model tutorial_model(tutorial_problem which, int degree) {
  model m = model_on_mesh(context, file_mesh(tutorial_case(which)), degree);
  assert_ok(fvdg_problem_set_field(m.problem, FVDG_VELOCITY, "phi"));
  model_set(&m, FVDG_DIFFUSION, which == WIND_PLUME ? 1 : 1e-5);
  if (which == CAVITY) {
    assert_ok(fvdg_mesh_tag_boundary(m.mesh, "sides", side_wall, NULL));
    assert_ok(fvdg_problem_set_boundary_function(m.problem, "sides", FVDG_DIRICHLET, left_half, NULL));
    return m;
  }
  assert_ok(fvdg_problem_set_boundary(m.problem, "outlet", FVDG_OPEN, 0));
  assert_ok(fvdg_problem_set_boundary(m.problem, "inlet", FVDG_DIRICHLET, 0));
  if (which == PITZ_TRACER || which == WIND_PLUME)
    assert_ok(
        fvdg_problem_set_boundary_function(m.problem, "inlet", FVDG_DIRICHLET, m.dim == 2 ? upper_half : plume, NULL));
  if (which == PITZ_WALL || which == WIND_WALL)
    assert_ok(fvdg_problem_set_boundary(m.problem, m.dim == 2 ? "lowerWall" : "buildings", FVDG_DIRICHLET, 1));
  if (which == PITZ_AGE) model_set(&m, FVDG_SOURCE, 1);
  if (which == WIND_WALL) set_eddy_diffusion(&m);
  return m;
}

double *tutorial_reference(tutorial_problem which) {
  return reference_averages(tutorial_model(which, which == WIND_PLUME || which == WIND_WALL ? 2 : 3));
}
