/* Flow-ordered screening. */
#include "core/runtime.h"
#include "solver/block.h"
#include "solver/strategy.h"

#include <string.h>

static double knob(const char *name, double value) { return getenv(name) ? atof(getenv(name)) : value; }

typedef struct sweeper {
  fvdg_system *system;
  double lower, upper, threshold, margin, omega, theta;
  int trace, blame;
  bool screens, returns;
  double *inverses, *trial, *ghosts;
  uint8_t *active, *fresh, *pinned, *kinds;
  double change;
  int64_t switches, visits;
} sweeper;

FVDG_KERNEL void invert(int dim, int degree, const sweeper *s, fvdg_index row, bool is_fv, const double *blocks,
                        double *inverse) {
  const fvdg_system *system = s->system;
  const fvdg_mesh *mesh = system->forms->mesh;
  const int n = fvdg_basis_size(dim, degree);
  const fvdg_index cell = system->ordering.cell[row], *columns = &system->columns[system->offsets[row]];
  const int count = system->offsets[row + 1] - system->offsets[row];
  const double *frame = fvdg_frame(dim, degree, system->forms->space, cell);
  fvdg_block_copy(n * n, blocks, inverse);
  double omega = s->omega;
  if (s->theta > 0) {
    double later = 0;
    for (int k = 1; k < count; k++)
      if (columns[k] > row) later -= blocks[k * n * n];
    double share = fabs(later / blocks[0]);
    omega *= share < s->theta ? 1 : s->theta / share;
  }
  for (int k = 1; k < count; k++) {
    const bool ghost = columns[k] >= system->n_rows;
    if (ghost ? system->ordering.stage[columns[k]] < system->ordering.stage[cell] : columns[k] < row) continue;
    const fvdg_index other = ghost ? columns[k] : system->ordering.cell[columns[k]];
    const double *block = &blocks[k * n * n], *there = fvdg_frame(dim, degree, system->forms->space, other);
    for (int i = 0; i < n; i++) inverse[i] += omega * block[i];
    for (int m = 0; m < dim && !is_fv; m++) {
      double c[4] = {0};
      for (int d = 0; d <= m; d++)
        c[0] += frame[m * dim + d] *
                (mesh->cell_centroid[(int64_t)dim * other + d] - mesh->cell_centroid[(int64_t)dim * cell + d]);
      for (int d = m; d >= 0; d--) {
        double sum = frame[m * dim + d];
        for (int e = d + 1; e <= m; e++) sum -= c[1 + e] * there[e * dim + d];
        c[1 + d] = sum / there[d * dim + d];
      }
      for (int j = 0; j <= 1 + m; j++) {
        for (int i = 0; i < n; i++) inverse[(1 + m) * n + i] += omega * c[j] * block[j * n + i];
      }
    }
  }
  fvdg_block_invert(n, inverse);
}

FVDG_KERNEL void relax(int n, const fvdg_system *system, fvdg_index row, const double *blocks, const double *rhs,
                       const double *inverse, double *value) {
  double residual[FVDG_MAX_BASIS];
  const fvdg_index *columns = &system->columns[system->offsets[row]];
  fvdg_block_copy(n, rhs, residual);
  for (int k = 0; k < system->offsets[row + 1] - system->offsets[row]; k++)
    fvdg_block_add(n, -1, &blocks[k * n * n], &system->u[(int64_t)n * columns[k]], residual);
  fvdg_block_copy(n, &system->u[(int64_t)n * row], value);
  fvdg_block_add(n, 1, inverse, residual, value);
}

FVDG_KERNEL void solve_row(int dim, int degree, sweeper *s, fvdg_index row, double *value) {
  fvdg_system *system = s->system;
  const int n = fvdg_basis_size(dim, degree);
  const double *blocks = fvdg_system_block(system, n, system->offsets[row]);
  double *inverse = &s->inverses[(int64_t)row * n * n];
  if (system->stale[row] || !s->fresh[row]) {
    if (system->stale[row]) fvdg_system_assemble_row(system, row);
    invert(dim, degree, s, row, system->partition->is_fv[system->ordering.cell[row]], blocks, inverse);
    s->fresh[row] = 1;
  }
  relax(n, system, row, blocks, &system->rhs[(int64_t)n * row], inverse, value);
}

FVDG_KERNEL bool admissible(int n, const sweeper *s, fvdg_index cell, const double *value, double margin) {
  const double room = fvdg_smaller(value[0] - s->lower, s->upper - value[0]) - margin;
  if (room < 0) return false;
  double size = 0;
  for (int i = 1; i < n; i++) size += fabs(value[i]);
  if (!s->trace || size * (n > 4 ? 20 : 3) <= room) return true;
  double least = value[0], greatest = value[0];
  fvdg_forms_widen_to_outflow(s->system->forms, cell, value, &least, &greatest);
  return least >= s->lower + margin && greatest <= s->upper - margin;
}

static void wake(sweeper *s, fvdg_index row) {
  for (fvdg_index e = s->system->offsets[row]; e < s->system->offsets[row + 1]; e++)
    s->active[s->system->columns[e]] = 1;
}

static void flip(sweeper *s, fvdg_index row, bool is_fv) {
  fvdg_system_switch(s->system, s->system->ordering.cell[row], is_fv);
  wake(s, row);
  s->switches++;
}

FVDG_KERNEL void accept(int n, sweeper *s, fvdg_index row, const double *value) {
  double *u = &s->system->u[(int64_t)n * row], change = 0;
  for (int i = 0; i < n; i++) change = fvdg_larger(change, fabs(value[i] - u[i]));
  fvdg_block_copy(n, value, u);
  if (change > s->threshold) wake(s, row);
  s->change = fvdg_larger(s->change, change);
}

static fvdg_index culprit(const sweeper *s, fvdg_index row, bool over) {
  const fvdg_system *system = s->system;
  const int n = system->n_basis;
  fvdg_index worst = FVDG_NONE;
  double most = 0;
  for (fvdg_index e = system->offsets[row] + 1; e < system->offsets[row + 1]; e++) {
    const fvdg_index column = system->columns[e];
    if (column >= system->n_rows || system->partition->is_fv[system->ordering.cell[column]]) continue;
    const double *block = fvdg_system_block(system, n, e);
    double push = block[0] * (over ? s->upper : s->lower);
    for (int j = 0; j < n; j++) push -= block[j * n] * system->u[(int64_t)n * column + j];
    if (!over) push = -push;
    if (push > most) most = push, worst = column;
  }
  return worst;
}

FVDG_KERNEL void visit(int dim, int degree, sweeper *s, fvdg_index row) {
  fvdg_system *system = s->system;
  const int n = fvdg_basis_size(dim, degree);
  const fvdg_index cell = system->ordering.cell[row];
  uint8_t *is_fv = system->partition->is_fv;
  double value[FVDG_MAX_BASIS];
  s->visits++;
  if (is_fv[cell] && s->returns && !s->pinned[row]) {
    double rhs[FVDG_MAX_BASIS], inverse[FVDG_MAX_BLOCK];
    is_fv[cell] = 0;
    fvdg_forms_row(system->forms, is_fv, cell, system->shift, s->trial, rhs);
    is_fv[cell] = 1;
    invert(dim, degree, s, row, false, s->trial, inverse);
    relax(n, system, row, s->trial, rhs, inverse, value);
    if (admissible(n, s, cell, value, s->margin)) flip(s, row, false);
  }
  for (;;) {
    solve_row(dim, degree, s, row, value);
    if (!s->screens) break;
    if (!is_fv[cell]) {
      if (admissible(n, s, cell, value, 0)) break;
      flip(s, row, true);
      continue;
    }
    if (!s->blame || (value[0] >= s->lower && value[0] <= s->upper)) break;
    const fvdg_index other = culprit(s, row, value[0] > s->upper);
    if (other == FVDG_NONE) break;
    flip(s, other, true);
    s->pinned[other] = s->blame == 1;
    if (other < row) {
      solve_row(dim, degree, s, other, value);
      accept(n, s, other, value);
    }
  }
  accept(n, s, row, value);
  s->active[row] = 0;
}

FVDG_KERNEL void visit_rows(int dim, int degree, sweeper *s, fvdg_index first, fvdg_index end) {
  for (fvdg_index row = first; row < end; row++) {
    if (s->active[row]) visit(dim, degree, s, row);
  }
}

static fvdg_status exchange(sweeper *s) {
  fvdg_system *system = s->system;
  const fvdg_mesh *mesh = system->forms->mesh;
  if (system->base.context->n_ranks == 1) return FVDG_OK;
  const int n = system->n_basis;
  const size_t n_ghosts = (size_t)(mesh->n_cells - mesh->n_owned);
  uint8_t *is_fv = system->partition->is_fv;
  memcpy(s->ghosts, &system->u[(int64_t)n * mesh->n_owned], n_ghosts * (size_t)n * sizeof(double));
  memcpy(s->kinds, &is_fv[mesh->n_owned], n_ghosts);
  FVDG_TRY(fvdg_halo_update(system->halo, system->u, (size_t)n * sizeof(double)));
  FVDG_TRY(fvdg_halo_update(mesh->halo, is_fv, 1));
  for (fvdg_index g = 0, ghost = mesh->n_owned; ghost < mesh->n_cells; g++, ghost++) {
    bool changed = s->kinds[g] != is_fv[ghost];
    if (changed) fvdg_system_switch(system, ghost, is_fv[ghost]);
    for (int i = 0; i < n; i++)
      changed = changed || fabs(s->ghosts[g * n + i] - system->u[(int64_t)n * ghost + i]) > s->threshold;
    for (fvdg_index at = mesh->cell_faces.offsets[ghost]; changed && at < mesh->cell_faces.offsets[ghost + 1]; at++) {
      const fvdg_index other = fvdg_mesh_across(mesh, mesh->cell_faces.items[at], ghost);
      if (other != FVDG_NONE) s->active[system->ordering.position[other]] = 1;
    }
  }
  return FVDG_OK;
}

static fvdg_status sweep(sweeper *s) {
  const fvdg_ordering *ordering = &s->system->ordering;
  s->change = 0;
  s->switches = s->visits = 0;
  for (int32_t stage = 0; stage < ordering->n_stages; stage++) {
    FVDG_SPECIALISE(s->system->forms->space, visit_rows, s, stage > 0 ? ordering->stage_end[stage - 1] : 0,
                    ordering->stage_end[stage]);
    FVDG_TRY(exchange(s));
  }
  s->change = fvdg_max(s->system->base.context, s->change);
  s->switches = fvdg_count(s->system->base.context, s->switches);
  return fvdg_partition_commit(s->system->partition);
}

static fvdg_status run(fvdg_solver *solver, fvdg_solution *solution, int returns, int max_sweeps) {
  fvdg_system *system = solver->system;
  const fvdg_mesh *mesh = system->forms->mesh;
  const fvdg_bounds *b = &solution->bounds;
  const int64_t n = system->n_basis;
  fvdg_pool pool = {.context = solver->base.context};
  const double tolerance = fvdg_solver_linear_tolerance(solver);
  sweeper s = {.system = system,
               .lower = b->lower - system->shift - b->under / 2,
               .upper = b->upper - system->shift + b->over / 2,
               .threshold = tolerance * knob("THRESH", 1e-3),
               .margin = fmin(b->under, b->over) / 4,
               .omega = knob("OMEGA", 1),
               .theta = knob("THETA", 0.05),
               .trace = (int)knob("TRACE", 1),
               .blame = (int)knob("BLAME", 1),
               .screens = knob("SCREEN", 1) > 0,
               .inverses = FVDG_TAKE(&pool, double, n *n * mesh->n_owned),
               .trial = FVDG_TAKE(&pool, double, n *n *(mesh->max_sides + 1)),
               .ghosts = FVDG_TAKE(&pool, double, n *(mesh->n_cells - mesh->n_owned)),
               .kinds = FVDG_TAKE(&pool, uint8_t, mesh->n_cells),
               .active = FVDG_TAKE(&pool, uint8_t, mesh->n_cells),
               .fresh = FVDG_TAKE(&pool, uint8_t, mesh->n_cells),
               .pinned = FVDG_TAKE(&pool, uint8_t, mesh->n_cells)};
  fvdg_status status = FVDG_OK;
  FVDG_CHECK(fvdg_agree(pool.context, pool.status));
  memset(s.active, 1, (size_t)mesh->n_cells);
  fvdg_system_assemble(system);
  fvdg_event_begin(FVDG_EVENT_SWEEP);
  for (int i = 0; i < max_sweeps; i++) {
    s.returns = i < returns;
    FVDG_CHECK(sweep(&s));
    solution->n_sweeps++;
    if (getenv("VERBOSE"))
      printf("sweep %d visits %ld switches %ld fv %ld change %g\n", i, s.visits, s.switches, system->partition->n_fv,
             s.change);
    if (s.change <= tolerance) break;
  }
  fvdg_event_end(FVDG_EVENT_SWEEP);
done:
  fvdg_pool_free(&pool);
  return status;
}

static fvdg_status begin(fvdg_solver *solver, fvdg_solution *solution, int *iterations) {
  const int start = (int)knob("START", 0);
  if (isinf(solution->bounds.lower) && isinf(solution->bounds.upper)) return FVDG_OK;
  if (start == 0 && solver->system->coupling > 0.6) return FVDG_OK;
  if (start == 1) {
    FVDG_TRY(fvdg_partition_set_all(solution->partition, 1));
    fvdg_system_set_partition(solver->system, solution->partition);
  }
  if (start > 0) FVDG_TRY(fvdg_solver_iterate(solver, fvdg_solver_linear_tolerance(solver), iterations));
  if (start == 1) {
    FVDG_TRY(fvdg_partition_set_all(solution->partition, 0));
    fvdg_system_set_partition(solver->system, solution->partition);
  }
  return run(solver, solution, (int)knob("RETURNS", 4), (int)knob("SWEEPS", 30));
}

static fvdg_status mend(fvdg_solver *solver, fvdg_solution *solution) {
  return run(solver, solution, 0, (int)knob("MSWEEPS", 10));
}

const fvdg_strategy_methods fvdg_flow_strategy = {
    .name = "flow", .screened = fvdg_screened_average, .rings = 1, .begin = begin, .mend = mend};
