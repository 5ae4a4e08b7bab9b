#include "solver/adapt.h"

fvdg_status fvdg_solve_adapting(fvdg_solver *solver, fvdg_solution **out) {
  (void)out;
  return FVDG_FAIL(solver->base.context, FVDG_ERROR_UNSUPPORTED, "this build cannot adapt meshes");
}
