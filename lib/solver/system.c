#include "solver/system.h"

#include "core/runtime.h"
#include "discretization/matrix.h"
#include "solver/block.h"

#include <string.h>

static void clear(void *object) {
  fvdg_system *system = object;
  fvdg_release(system->halo);
  fvdg_release(system->lending);
  fvdg_release(system->partition);
  fvdg_release(system->forms);
}

/* Walks the mesh in its own order, which is the one its arrays are quick in. */
static void list_columns(fvdg_system *system) {
  const fvdg_mesh *mesh = system->forms->mesh;
  const fvdg_lists *sides = &mesh->cell_faces;
  const fvdg_index *position = system->ordering.position;
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++)
    system->offsets[position[cell] + 1] = 1 + sides->offsets[cell + 1] - sides->offsets[cell];
  for (fvdg_index i = 0; i < system->forms->n_boundary; i++)
    system->offsets[position[mesh->face_cells[2 * (int64_t)system->forms->boundary[i].face]] + 1]--;
  for (fvdg_index row = 0; row < system->n_rows; row++) system->offsets[row + 1] += system->offsets[row];

  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++) {
    fvdg_index *column = &system->columns[system->offsets[position[cell]]];
    *column++ = position[cell];
    for (fvdg_index s = sides->offsets[cell]; s < sides->offsets[cell + 1]; s++) {
      const fvdg_index other = fvdg_mesh_across(mesh, sides->items[s], cell);
      if (other != FVDG_NONE) *column++ = position[other];
    }
  }
}

static fvdg_status allocate(fvdg_system *system) {
  const fvdg_mesh *mesh = system->forms->mesh;
  fvdg_pool *pool = &system->base.pool;
  const int64_t n = system->n_basis = system->forms->space->n_basis;
  const int64_t n_entries =
      (int64_t)mesh->n_owned + mesh->cell_faces.offsets[mesh->n_owned] - system->forms->n_boundary;
  if (n_entries > FVDG_INDEX_MAX)
    return FVDG_FAIL(pool->context, FVDG_ERROR_UNSUPPORTED, "%d cells are too many for one rank; use more ranks",
                     mesh->n_owned);
  system->n_rows = mesh->n_owned;
  system->offsets = FVDG_TAKE(pool, fvdg_index, mesh->n_owned + 1);
  system->columns = FVDG_TAKE(pool, fvdg_index, n_entries);
  system->blocks = FVDG_TAKE(pool, double, n_entries *n *n);
  system->rhs = FVDG_TAKE(pool, double, n * mesh->n_owned);
  system->u = FVDG_TAKE(pool, double, n * mesh->n_cells);
  system->stale = FVDG_TAKE(pool, uint8_t, mesh->n_cells);
  system->unfactored = FVDG_TAKE(pool, uint8_t, mesh->n_owned);
  system->share = FVDG_TAKE(pool, float, mesh->n_owned);
  FVDG_TRY(fvdg_pool_check(pool));
  list_columns(system);
  memset(system->stale, 1, (size_t)mesh->n_owned);
  return FVDG_OK;
}

fvdg_status fvdg_system_create(fvdg_forms *forms, fvdg_system **out) {
  fvdg_context *context = forms->base.context;
  fvdg_status status = FVDG_OK;
  fvdg_system *system = fvdg_object_create(context, sizeof *system, clear);
  FVDG_CHECK(fvdg_agree(context, fvdg_object_status(system)));
  system->forms = fvdg_retain(forms);
  system->error = INFINITY;
  system->shift = forms->principle.shift;
  FVDG_CHECK(fvdg_partition_create(forms->space->mesh, &system->partition));
  FVDG_CHECK(fvdg_order_downwind(&system->base.pool, forms, &system->ordering));
  FVDG_CHECK(fvdg_halo_reorder(forms->mesh->halo, system->ordering.position, &system->halo));
  FVDG_CHECK(fvdg_halo_divide(system->halo, system->ordering.n_stages, &system->ordering.stage[forms->mesh->n_owned]));
  FVDG_CHECK(fvdg_agree(context, allocate(system)));
  *out = fvdg_retain(system);
done:
  fvdg_release(system);
  return status;
}

void fvdg_system_outdate(fvdg_system *system, fvdg_index cell) {
  const fvdg_mesh *mesh = system->forms->mesh;
  const fvdg_index *position = system->ordering.position;
  system->error = INFINITY;
  system->stale[position[cell]] = 1;
  for (fvdg_index s = mesh->cell_faces.offsets[cell]; s < mesh->cell_faces.offsets[cell + 1]; s++) {
    const fvdg_index other = fvdg_mesh_across(mesh, mesh->cell_faces.items[s], cell);
    if (other != FVDG_NONE) system->stale[position[other]] = 1;
  }
}

void fvdg_system_switch(fvdg_system *system, fvdg_index cell, bool is_fv) {
  double *u = &system->u[(int64_t)system->ordering.position[cell] * system->n_basis];
  system->partition->is_fv[cell] = is_fv;
  for (int i = 1; i < system->n_basis && is_fv; i++) u[i] = 0;
  fvdg_system_outdate(system, cell);
}

void fvdg_system_pin(fvdg_system *system, fvdg_index cell, int8_t side) {
  fvdg_lending *lending = system->lending;
  const double start = side != 0 ? 0 : lending->bound[lending->side[cell] > 0] - system->shift;
  lending->side[cell] = side;
  system->u[(int64_t)system->ordering.position[cell] * system->n_basis] = start;
  fvdg_system_outdate(system, cell);
}

fvdg_status fvdg_system_commit(fvdg_system *system) {
  const fvdg_mesh *mesh = system->forms->mesh;
  FVDG_TRY(fvdg_partition_commit(system->partition));
  for (fvdg_index ghost = mesh->n_owned; ghost < mesh->n_cells; ghost++) {
    if (system->partition->is_fv[ghost]) fvdg_system_switch(system, ghost, true);
  }
  return FVDG_OK;
}

void fvdg_system_set_partition(fvdg_system *system, const fvdg_partition *partition) {
  const fvdg_pins *pins = fvdg_forms_pins(system->forms, partition);
  if (system->lending || pins != system->partition->pins) {
    memset(system->stale, 1, (size_t)system->n_rows);
    system->error = INFINITY;
  }
  FVDG_DROP(system->lending);
  fvdg_partition_set_pins(system->partition, pins);
  for (fvdg_index cell = 0; cell < partition->mesh->n_cells; cell++) {
    if (partition->is_fv[cell] != system->partition->is_fv[cell])
      fvdg_system_switch(system, cell, partition->is_fv[cell]);
  }
  system->partition->n_fv = partition->n_fv;
}

void fvdg_system_assemble_row(fvdg_system *system, fvdg_index row) {
  const fvdg_index cell = system->ordering.cell[row];
  const uint8_t *is_fv = system->partition->is_fv;
  double *blocks = fvdg_system_block(system, system->n_basis, system->offsets[row]);
  double *rhs = &system->rhs[(int64_t)row * system->n_basis];
  fvdg_forms_row(system->forms, is_fv, cell, system->shift, blocks, rhs);
  if (system->lending) fvdg_lending_rewrite(system->lending, cell, system->n_basis, system->shift, blocks, rhs);
  if (system->partition->pins) rhs[0] -= fvdg_net_loan(system->partition->pins, system->forms->mesh, cell);
  system->share[row] = (float)fvdg_forms_diffusive_share(system->forms, cell, is_fv[cell]);
  system->stale[row] = 0;
  system->unfactored[row] = 1;
}

void fvdg_system_assemble(fvdg_system *system) {
  fvdg_event_begin(FVDG_EVENT_ASSEMBLE);
  for (fvdg_index cell = 0; cell < system->n_rows; cell++) {
    const fvdg_index row = system->ordering.position[cell];
    if (system->stale[row]) fvdg_system_assemble_row(system, row);
  }
  fvdg_event_end(FVDG_EVENT_ASSEMBLE);
}

int64_t fvdg_system_count_diffusive(const fvdg_system *system, double share) {
  int64_t count = 0;
  for (fvdg_index row = 0; row < system->n_rows; row++) count += system->share[row] > share;
  return fvdg_count(system->base.context, count);
}

FVDG_KERNEL void measure(int n, const fvdg_system *system, double *imbalance, double *magnitude) {
  for (fvdg_index row = 0; row < system->n_rows; row++) {
    double residual = system->rhs[(int64_t)n * row], weight = 0;
    for (fvdg_index e = system->offsets[row]; e < system->offsets[row + 1]; e++) {
      const double *block = fvdg_system_block(system, n, e), *u = &system->u[(int64_t)n * system->columns[e]];
      double flux = 0, size = 0;
      fvdg_read_ahead(block, 1);
      for (int j = 0; j < n; j++) {
        flux += block[j * n] * u[j];
        size += fabs(block[j * n]);
      }
      residual -= flux;
      weight += size;
    }
    const double ratio = fabs(residual) / weight;
    if (!(ratio <= *imbalance)) *imbalance = isfinite(ratio) ? ratio : INFINITY;
    *magnitude = fvdg_larger(fabs(system->u[(int64_t)n * row]), *magnitude);
  }
}

fvdg_status fvdg_system_measure(const fvdg_system *system, double *imbalance, double *magnitude) {
  fvdg_context *context = system->base.context;
  double largest[2] = {0, 0};
  FVDG_TRY(fvdg_agree(context, fvdg_halo_update(system->halo, system->u, (size_t)system->n_basis * sizeof *system->u)));
  FVDG_BY_SIZE(system->n_basis, measure, system, &largest[0], &largest[1]);
  fvdg_reduce(context, MPI_MAX, 2, largest);
  *imbalance = largest[0];
  *magnitude = largest[1];
  return FVDG_OK;
}

void fvdg_system_restart(fvdg_system *system) {
  system->error = INFINITY;
  memset(system->u, 0, (size_t)system->forms->mesh->n_cells * (size_t)system->n_basis * sizeof *system->u);
}

FVDG_KERNEL void multiply(int n, const fvdg_system *system, const double *restrict x, const double *restrict b,
                          double *restrict y) {
  for (fvdg_index row = 0; row < system->n_rows; row++) {
    double sum[FVDG_MAX_BASIS];
    for (int i = 0; i < n; i++) sum[i] = 0;
    for (fvdg_index e = system->offsets[row]; e < system->offsets[row + 1]; e++) {
      fvdg_read_ahead(fvdg_system_block(system, n, e), 1);
      fvdg_block_add(n, 1, fvdg_system_block(system, n, e), &x[(int64_t)n * system->columns[e]], sum);
    }
    for (int i = 0; i < n; i++) y[(int64_t)n * row + i] = b ? b[(int64_t)n * row + i] - sum[i] : sum[i];
  }
}

void fvdg_system_multiply(const fvdg_system *system, const double *x, const double *b, double *y) {
  FVDG_BY_SIZE(system->n_basis, multiply, system, x, b, y);
}

fvdg_status fvdg_system_export(const fvdg_system *system, fvdg_solution *solution) {
  const fvdg_lending *lending = system->lending;
  const int64_t n = system->n_basis;
  fvdg_partition_copy(system->partition, solution->partition);
  for (fvdg_index cell = 0; cell < solution->mesh->n_cells; cell++) {
    const double *u = &system->u[n * system->ordering.position[cell]];
    solution->solved[n * cell] = u[0] + (lending && lending->side[cell] ? 0 : system->shift);
    for (int i = 1; i < n; i++) solution->solved[n * cell + i] = system->partition->is_fv[cell] ? 0 : u[i];
  }
  return lending ? fvdg_lending_settle(lending, solution->solved, &solution->partition->pins) : FVDG_OK;
}

void fvdg_system_import(fvdg_system *system, const fvdg_solution *solution) {
  const int64_t n = system->n_basis;
  fvdg_system_set_partition(system, solution->partition);
  system->error = INFINITY;
  for (fvdg_index cell = 0; cell < solution->mesh->n_cells; cell++) {
    double *u = &system->u[n * system->ordering.position[cell]];
    for (int i = 0; i < n; i++) u[i] = solution->solved[n * cell + i] - (i == 0 ? system->shift : 0);
  }
}

static int copy_columns(const void *data, fvdg_index row, fvdg_index *columns) {
  const fvdg_system *system = data;
  const int n = system->offsets[row + 1] - system->offsets[row];
  memcpy(columns, &system->columns[system->offsets[row]], (size_t)n * sizeof *columns);
  return n;
}

static const double *stored_blocks(const void *data, fvdg_index row,
                                   double *work) { // NOLINT(readability-non-const-parameter)
  const fvdg_system *system = data;
  (void)work;
  return fvdg_system_block(system, system->n_basis, system->offsets[row]);
}

static const double *fv_entries(const void *data, fvdg_index row, double *work) {
  const fvdg_system *system = data;
  fvdg_forms_fv_row(system->forms, system->ordering.cell[row], work);
  if (system->lending) fvdg_lending_rewrite(system->lending, system->ordering.cell[row], 1, 0, work, NULL);
  return work;
}

fvdg_status fvdg_system_matrix(const fvdg_system *system, bool all_fv, const char *prefix, Mat *out) {
  fvdg_context *context = system->base.context;
  const fvdg_mesh *mesh = system->forms->mesh;
  const int stride = all_fv ? 1 : system->n_basis;
  fvdg_status status = FVDG_OK;
  fvdg_pool pool = {.context = context};
  int64_t start = 0, *first = FVDG_TAKE(&pool, int64_t, mesh->n_cells);
  FVDG_CHECK(fvdg_agree(context, pool.status));
  FVDG_CHECK(fvdg_first_unknown(context, (int64_t)stride * system->n_rows, &start));
  for (fvdg_index row = 0; row < system->n_rows; row++) first[row] = start + (int64_t)stride * row;
  FVDG_CHECK(fvdg_agree(context, fvdg_halo_update(system->halo, first, sizeof *first)));
  const fvdg_block_rows rows = {
      system->n_rows, stride, mesh->max_sides + 1, first, NULL, copy_columns, all_fv ? fv_entries : stored_blocks,
      system};
  status = fvdg_matrix_create(context, prefix, &rows, out);
done:
  fvdg_pool_free(&pool);
  return status;
}
