/* The visit that makes cells FV. */
#include "solver/sweep.h"

/* A cell on another rank cannot lay the blame on this one, so this one hands it only values that are in bounds. */
static bool borders_admissible(const fvdg_sweeper *s, fvdg_index cell, const double *value, double margin) {
  const fvdg_space *space = s->system->forms->space;
  const fvdg_mesh *mesh = space->mesh;
  for (fvdg_index at = mesh->cell_faces.offsets[cell]; at < mesh->cell_faces.offsets[cell + 1]; at++) {
    const fvdg_index face = mesh->cell_faces.items[at];
    if (fvdg_mesh_across(mesh, face, cell) < mesh->n_owned) continue;
    const int n = fvdg_face_points(mesh, &space->face_rule, face, cell, s->points);
    double sum = 0, area = 0;
    for (int q = 0; q < n; q++) {
      double trace = 0;
      fvdg_space_evaluate(space, cell, value, 1, s->points[q].offset, 0, &trace);
      sum += s->points[q].weight * trace;
      area += s->points[q].weight;
    }
    if (sum < (s->lower + margin) * area || sum > (s->upper - margin) * area) return false;
  }
  return true;
}

static bool outlets_admissible(const fvdg_sweeper *s, fvdg_index cell, const double *value, double margin) {
  fvdg_range carried = {value[0], value[0]};
  fvdg_forms_include_outlets(s->system->forms, cell, value, &carried);
  return carried.least >= s->lower + margin && carried.greatest <= s->upper - margin;
}

/* Whether a cell may be DG with these coefficients. */
FVDG_KERNEL bool admissible(fvdg_sweeper *s, fvdg_index row, const double *value, double margin) {
  const double excess = fvdg_larger(s->lower - value[0], value[0] - s->upper);
  s->excess = fvdg_larger(s->excess, excess);
  if (!(excess + margin <= 0)) return false;
  if (s->flags[row] & FVDG_OUTLET && !outlets_admissible(s, s->system->ordering->cell[row], value, margin))
    return false;
  return !(s->flags[row] & FVDG_BORDERS) || borders_admissible(s, s->system->ordering->cell[row], value, margin);
}

static void switch_cell(fvdg_sweeper *s, fvdg_index row, bool is_fv) {
  fvdg_system_switch(s->system, s->system->ordering->cell[row], is_fv);
  fvdg_sweep_wake(s, row);
  s->switches++;
}

/* The DG neighbour that pushes an FV cell hardest past a bound, upwards if `direction` is 1; or FVDG_NONE. */
static fvdg_index find_culprit(const fvdg_system *system, fvdg_index row, double bound, double direction) {
  const int n = system->n_basis;
  fvdg_index culprit = FVDG_NONE;
  double hardest = 0;
  for (fvdg_index e = system->offsets[row] + 1; e < system->offsets[row + 1]; e++) {
    const fvdg_index column = system->columns[e];
    if (column >= system->n_rows || system->partition->is_fv[system->ordering->cell[column]]) continue;
    const double *block = fvdg_system_block(system, n, e);
    double push = block[0] * bound;
    for (int j = 0; j < n; j++) push -= block[j * n] * system->u[(int64_t)n * column + j];
    if (direction * push <= hardest) continue;
    hardest = direction * push;
    culprit = column;
  }
  return culprit;
}

/* Solves an FV cell as DG, on the side, and makes it DG if that is admissible. */
FVDG_KERNEL void try_return(int dim, int degree, fvdg_sweeper *s, fvdg_index row) {
  const fvdg_system *system = s->system;
  const fvdg_index cell = system->ordering->cell[row];
  double rhs[FVDG_MAX_BASIS], inverse[FVDG_MAX_BLOCK], value[FVDG_MAX_BASIS];
  const double weight = fvdg_marching_weight(fvdg_forms_diffusive_share(system->forms, cell, false));
  system->partition->is_fv[cell] = 0;
  fvdg_forms_row(system->forms, system->partition->is_fv, cell, system->shift, s->trial, rhs);
  fvdg_invert_marching(dim, degree, system, row, weight, s->trial, inverse);
  system->partition->is_fv[cell] = 1;
  fvdg_relax(fvdg_basis_size(dim, degree), system, row, s->trial, rhs, inverse, value);
  if (admissible(s, row, value, s->margin)) switch_cell(s, row, false);
}

/* Solves a cell. If its average leaves the bounds it turns FV. If it still does, the neighbour to blame turns FV too,
   and the sweep goes back to that one. Returns the row to go on from. */
FVDG_KERNEL fvdg_index visit(int dim, int degree, fvdg_sweeper *s, fvdg_index row) {
  const uint8_t *is_fv = &s->system->partition->is_fv[s->system->ordering->cell[row]];
  if (*is_fv && s->returns && !(s->flags[row] & FVDG_BLAMED)) try_return(dim, degree, s, row);

  double value[FVDG_MAX_BASIS];
  for (;;) {
    fvdg_sweep_solve(dim, degree, s, row, value);
    if (*is_fv || admissible(s, row, value, 0)) break;
    switch_cell(s, row, true);
  }
  const bool over = value[0] > s->upper;
  const fvdg_index culprit =
      over || value[0] < s->lower ? find_culprit(s->system, row, over ? s->upper : s->lower, over ? 1 : -1) : FVDG_NONE;
  if (culprit == FVDG_NONE) {
    fvdg_sweep_accept(fvdg_basis_size(dim, degree), s, row, value);
    return row + 1;
  }
  switch_cell(s, culprit, true);
  s->flags[culprit] |= FVDG_BLAMED;
  s->awake[culprit] |= FVDG_NOW;
  return culprit < row ? culprit : row;
}

FVDG_KERNEL void visit_rows(int dim, int degree, fvdg_sweeper *s, fvdg_index first, fvdg_index end) {
  for (fvdg_index row = first; row < end;) row = s->awake[row] & FVDG_NOW ? visit(dim, degree, s, row) : row + 1;
}

void fvdg_visit_switching(fvdg_sweeper *s, fvdg_index first, fvdg_index end) {
  FVDG_SPECIALISE(s->system->forms->space, visit_rows, s, first, end);
}
