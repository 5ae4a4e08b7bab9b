/* What kinds of data a problem has. */
#include "problem/problem.h"

bool fvdg_problem_calls_back(const fvdg_problem *problem, fvdg_coefficient which) {
  for (int i = 0; i < problem->n_settings; i++) {
    if (problem->settings[i].which == which && fvdg_datum_is_function(&problem->settings[i].datum)) return true;
  }
  return false;
}

bool fvdg_problem_boundary_calls_back(const fvdg_problem *problem) {
  for (int i = 0; i < problem->n_conditions; i++) {
    if (fvdg_datum_is_function(&problem->conditions[i].datum)) return true;
  }
  return false;
}

bool fvdg_problem_has(const fvdg_problem *problem, fvdg_coefficient which) {
  for (int i = 0; i < problem->n_settings; i++) {
    if (problem->settings[i].which == which) return true;
  }
  return false;
}

bool fvdg_problem_has_first_order_source(const fvdg_problem *problem) {
  for (int i = 0; i < problem->n_settings; i++) {
    const fvdg_piecewise *solution = problem->settings[i].datum.piecewise;
    if (problem->settings[i].which == FVDG_SOURCE && solution && solution->is_first_order) return true;
  }
  return false;
}

bool fvdg_problem_has_arrays(const fvdg_problem *problem) {
  bool found = problem->on_faces[FVDG_VELOCITY].values || problem->on_faces[FVDG_DIFFUSION].values ||
               problem->n_face_conditions > 0;
  for (int i = 0; i < problem->n_settings; i++)
    found = found || fvdg_datum_is_table(&problem->settings[i].datum) || problem->settings[i].datum.cell_fn ||
            problem->settings[i].datum.piecewise;
  for (int i = 0; i < problem->n_conditions; i++) found = found || problem->conditions[i].datum.cell_fn;
  return found;
}
