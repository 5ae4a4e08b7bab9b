#include "solver/sweep.h"

#include "core/runtime.h"
#include "solver/block.h"

#include <string.h>

/* A row is awake for this sweep, or for the next. */
enum { NOW = 1, NEXT = 2 };

enum {
  INVERTED = 1, /* the row's inverse is up to date, unless the row is stale */
  BLAMED = 2,   /* it was made FV for a neighbour's sake, so it stays FV */
  BORDERS = 4   /* it has a face with another rank's cell */
};

fvdg_status fvdg_sweeper_create(fvdg_system *system, const fvdg_bounds *bounds, double tolerance,
                                fvdg_sweeper *sweeper) {
  const fvdg_mesh *mesh = system->forms->mesh;
  const int64_t n = system->n_basis, n_ghosts = mesh->n_cells - mesh->n_owned;
  /* Half the slack is left for what the coupled solve may still change; and neglected changes add up along a
   * streamline. */
  *sweeper = (fvdg_sweeper){.pool = {.context = system->base.context},
                            .system = system,
                            .lower = bounds->lower - system->shift - bounds->under / 2,
                            .upper = bounds->upper - system->shift + bounds->over / 2,
                            .margin = fmin(bounds->under, bounds->over) / 4,
                            .threshold = fmax(tolerance / 100, 1e-15 * system->forms->principle.scale)};
  fvdg_pool *pool = &sweeper->pool;
  sweeper->awake = FVDG_TAKE(pool, uint8_t, mesh->n_cells);
  sweeper->flags = FVDG_TAKE(pool, uint8_t, mesh->n_cells);
  sweeper->inverses = FVDG_TAKE(pool, double, n *n * mesh->n_owned);
  sweeper->trial = FVDG_TAKE(pool, double, n *n *(mesh->max_sides + 1));
  sweeper->old_ghosts = FVDG_TAKE(pool, double, n *n_ghosts);
  sweeper->old_kinds = FVDG_TAKE(pool, uint8_t, n_ghosts);
  sweeper->points = FVDG_TAKE(pool, fvdg_point, (int64_t)mesh->max_facets * system->forms->space->face_rule.n_points);
  FVDG_TRY(fvdg_agree(pool->context, pool->status));

  memset(sweeper->awake, NOW, (size_t)mesh->n_cells);
  for (fvdg_index row = 0; row < system->n_rows && n_ghosts > 0; row++) {
    for (fvdg_index e = system->offsets[row]; e < system->offsets[row + 1]; e++) {
      if (system->columns[e] >= system->n_rows) sweeper->flags[row] = BORDERS;
    }
  }
  return FVDG_OK;
}

/* Adds to `sum` a neighbour's block times the map that continues the cell's linear functions into that neighbour. */
FVDG_KERNEL void add_continued(int dim, int degree, const fvdg_space *space, fvdg_index cell, fvdg_index other,
                               double weight, const double *restrict block, double *restrict sum) {
  const int n = fvdg_basis_size(dim, degree);
  const double *here = fvdg_frame(dim, degree, space, cell), *there = fvdg_frame(dim, degree, space, other);
  const double *centroid = space->mesh->cell_centroid;
  double apart[3], map[4];
  for (int d = 0; d < dim; d++) apart[d] = centroid[(int64_t)dim * other + d] - centroid[(int64_t)dim * cell + d];
  for (int m = 0; m < dim; m++) {
    map[0] = fvdg_inner(m + 1, &here[m * dim], apart);
    for (int d = m; d >= 0; d--) {
      map[1 + d] = here[m * dim + d];
      for (int e = d + 1; e <= m; e++) map[1 + d] -= map[1 + e] * there[e * dim + d];
      map[1 + d] /= there[d * dim + d];
    }
    for (int j = 0; j <= 1 + m; j++) {
      for (int i = 0; i < n; i++) sum[(1 + m) * n + i] += weight * map[j] * block[j * n + i];
    }
  }
}

/* Inverts a row's marching block: its diagonal block, plus what the downwind neighbours would add if they changed as
 * the cell does. Gauss-Seidel holds them still instead, and their jump penalty then drags on every cell of a
 * streamline, so that it converges slowly however small K is. A singular block leaves the cell to the coupled solve. */
FVDG_KERNEL void invert_marching(int dim, int degree, const fvdg_system *system, fvdg_index row, double share,
                                 const double *blocks, double *restrict inverse) {
  const int n = fvdg_basis_size(dim, degree), count = system->offsets[row + 1] - system->offsets[row];
  const fvdg_index cell = system->ordering.cell[row], *columns = &system->columns[system->offsets[row]];
  const double room = share > FVDG_MARCHING_SHARE ? FVDG_MARCHING_SHARE / share : 1, weight = room * room;
  fvdg_block_copy(n * n, blocks, inverse);
  for (int k = 1; k < count; k++) {
    if (fvdg_system_is_upwind(system, row, columns[k])) continue;
    for (int i = 0; i < n; i++) inverse[i] += weight * blocks[k * n * n + i];
    if (system->partition->is_fv[cell]) continue;
    const fvdg_index other = columns[k] < system->n_rows ? system->ordering.cell[columns[k]] : columns[k];
    add_continued(dim, degree, system->forms->space, cell, other, weight, &blocks[k * n * n], inverse);
  }
  if (!fvdg_block_invert(n, inverse)) memset(inverse, 0, (size_t)(n * n) * sizeof *inverse);
}

/* The cell's coefficients, corrected for the residual of its row. */
FVDG_KERNEL void relax(int n, const fvdg_system *system, fvdg_index row, const double *blocks, const double *rhs,
                       const double *inverse, double *restrict value) {
  const fvdg_index *columns = &system->columns[system->offsets[row]];
  double residual[FVDG_MAX_BASIS];
  fvdg_block_copy(n, rhs, residual);
  for (int k = 0; k < system->offsets[row + 1] - system->offsets[row]; k++)
    fvdg_block_add(n, -1, &blocks[k * n * n], &system->u[(int64_t)n * columns[k]], residual);
  fvdg_block_copy(n, &system->u[(int64_t)n * row], value);
  fvdg_block_add(n, 1, inverse, residual, value);
}

FVDG_KERNEL void solve_cell(int dim, int degree, fvdg_sweeper *s, fvdg_index row, double *restrict value) {
  fvdg_system *system = s->system;
  const int n = fvdg_basis_size(dim, degree);
  const double *blocks = fvdg_system_block(system, n, system->offsets[row]);
  double *inverse = &s->inverses[(int64_t)row * n * n];
  if (system->stale[row] || !(s->flags[row] & INVERTED)) {
    if (system->stale[row]) fvdg_system_assemble_row(system, row);
    invert_marching(dim, degree, system, row, system->share[row], blocks, inverse);
    s->flags[row] |= INVERTED;
  }
  relax(n, system, row, blocks, &system->rhs[(int64_t)n * row], inverse, value);
}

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

/* Whether a cell may be DG with these coefficients. */
FVDG_KERNEL bool admissible(fvdg_sweeper *s, fvdg_index row, const double *value, double margin) {
  const double excess = fvdg_larger(s->lower - value[0], value[0] - s->upper);
  s->excess = fvdg_larger(s->excess, excess);
  if (!(excess + margin <= 0)) return false;
  return !(s->flags[row] & BORDERS) || borders_admissible(s, s->system->ordering.cell[row], value, margin);
}

FVDG_KERNEL void wake_neighbours(const fvdg_sweeper *s, fvdg_index row) {
  const fvdg_index *columns = s->system->columns, end = s->system->offsets[row + 1];
  uint8_t *awake = s->awake;
  for (fvdg_index e = s->system->offsets[row]; e < end; e++) awake[columns[e]] |= columns[e] > row ? NOW : NEXT;
}

static void switch_cell(fvdg_sweeper *s, fvdg_index row, bool is_fv) {
  fvdg_system_switch(s->system, s->system->ordering.cell[row], is_fv);
  wake_neighbours(s, row);
  s->switches++;
}

FVDG_KERNEL void accept(int n, fvdg_sweeper *s, fvdg_index row, const double *value) {
  double *u = &s->system->u[(int64_t)n * row], change = 0;
  for (int i = 0; i < n; i++) change = fvdg_larger(change, fabs(value[i] - u[i]));
  fvdg_block_copy(n, value, u);
  s->change = fvdg_larger(s->change, change);
  if (change > s->threshold) wake_neighbours(s, row);
}

/* The DG neighbour that pushes an FV cell hardest past a bound, upwards if `direction` is 1; or FVDG_NONE. */
static fvdg_index find_culprit(const fvdg_system *system, fvdg_index row, double bound, double direction) {
  const int n = system->n_basis;
  fvdg_index culprit = FVDG_NONE;
  double hardest = 0;
  for (fvdg_index e = system->offsets[row] + 1; e < system->offsets[row + 1]; e++) {
    const fvdg_index column = system->columns[e];
    if (column >= system->n_rows || system->partition->is_fv[system->ordering.cell[column]]) continue;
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
  const fvdg_index cell = system->ordering.cell[row];
  double rhs[FVDG_MAX_BASIS], inverse[FVDG_MAX_BLOCK], value[FVDG_MAX_BASIS];
  system->partition->is_fv[cell] = 0;
  fvdg_forms_row(system->forms, system->partition->is_fv, cell, system->shift, s->trial, rhs);
  invert_marching(dim, degree, system, row, fvdg_forms_diffusive_share(system->forms, cell, false), s->trial, inverse);
  system->partition->is_fv[cell] = 1;
  relax(fvdg_basis_size(dim, degree), system, row, s->trial, rhs, inverse, value);
  if (admissible(s, row, value, s->margin)) switch_cell(s, row, false);
}

/* Solves a cell. If its average leaves the bounds it turns FV. If it still does, the neighbour to blame turns FV too,
   and the sweep goes back to that one. Returns the row to go on from. */
FVDG_KERNEL fvdg_index visit(int dim, int degree, fvdg_sweeper *s, fvdg_index row) {
  const uint8_t *is_fv = &s->system->partition->is_fv[s->system->ordering.cell[row]];
  if (*is_fv && s->returns && !(s->flags[row] & BLAMED)) try_return(dim, degree, s, row);

  double value[FVDG_MAX_BASIS];
  for (;;) {
    solve_cell(dim, degree, s, row, value);
    if (*is_fv || admissible(s, row, value, 0)) break;
    switch_cell(s, row, true);
  }
  const bool over = value[0] > s->upper;
  const fvdg_index culprit =
      over || value[0] < s->lower ? find_culprit(s->system, row, over ? s->upper : s->lower, over ? 1 : -1) : FVDG_NONE;
  if (culprit == FVDG_NONE) {
    accept(fvdg_basis_size(dim, degree), s, row, value);
    s->awake[row] = 0;
    return row + 1;
  }
  switch_cell(s, culprit, true);
  s->flags[culprit] |= BLAMED;
  s->awake[culprit] |= NOW;
  return culprit < row ? culprit : row;
}

FVDG_KERNEL void visit_rows(int dim, int degree, fvdg_sweeper *s, fvdg_index first, fvdg_index end) {
  for (fvdg_index row = first; row < end;) row = s->awake[row] & NOW ? visit(dim, degree, s, row) : row + 1;
}

/* Fetches the ghosts' values and kinds, and wakes the cells beside those that have changed. */
static fvdg_status exchange(const fvdg_sweeper *s) {
  fvdg_system *system = s->system;
  const fvdg_mesh *mesh = system->forms->mesh;
  const int64_t n = system->n_basis, n_ghosts = mesh->n_cells - mesh->n_owned;
  uint8_t *is_fv = system->partition->is_fv;
  const double *ghosts = &system->u[n * mesh->n_owned];
  memcpy(s->old_ghosts, ghosts, (size_t)(n * n_ghosts) * sizeof *ghosts);
  memcpy(s->old_kinds, &is_fv[mesh->n_owned], (size_t)n_ghosts);
  FVDG_TRY(fvdg_halo_update(system->halo, system->u, (size_t)n * sizeof *ghosts));
  FVDG_TRY(fvdg_halo_update(mesh->halo, is_fv, 1));

  for (fvdg_index g = 0, ghost = mesh->n_owned; g < n_ghosts; g++, ghost++) {
    bool changed = s->old_kinds[g] != is_fv[ghost];
    if (changed) fvdg_system_switch(system, ghost, is_fv[ghost]);
    for (int64_t i = g * n; i < (g + 1) * n; i++) changed |= fabs(ghosts[i] - s->old_ghosts[i]) > s->threshold;
    for (fvdg_index at = mesh->cell_faces.offsets[ghost]; changed && at < mesh->cell_faces.offsets[ghost + 1]; at++) {
      const fvdg_index other = fvdg_mesh_across(mesh, mesh->cell_faces.items[at], ghost);
      if (other != FVDG_NONE) s->awake[system->ordering.position[other]] |= NOW;
    }
  }
  return FVDG_OK;
}

fvdg_status fvdg_sweep(fvdg_sweeper *s) {
  fvdg_context *context = s->pool.context;
  const fvdg_ordering *ordering = &s->system->ordering;
  fvdg_status status = FVDG_OK;
  s->change = s->excess = 0;
  s->switches = 0;
  fvdg_event_begin(FVDG_EVENT_SWEEP);
  for (int32_t stage = 0; stage < ordering->n_stages && status == FVDG_OK; stage++) {
    FVDG_SPECIALISE(s->system->forms->space, visit_rows, s, ordering->stage_start[stage],
                    ordering->stage_start[stage + 1]);
    if (s->staged || stage + 1 == ordering->n_stages) status = exchange(s);
  }
  uint8_t *awake = s->awake;
  for (fvdg_index row = 0, end = s->system->n_rows; row < end; row++) awake[row] = awake[row] ? NOW : 0;
  fvdg_event_end(FVDG_EVENT_SWEEP);
  FVDG_TRY(fvdg_agree(context, status));
  s->change = fvdg_max(context, s->change);
  s->excess = fvdg_max(context, s->excess);
  s->switches = fvdg_count(context, s->switches);
  return fvdg_partition_commit(s->system->partition);
}
