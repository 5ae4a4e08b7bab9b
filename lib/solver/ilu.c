#include "solver/ilu.h"

#include "solver/block.h"

#include <string.h>

/* A changed row changes all the factors after it, but by less at each step; this many rows deep they are redone. */
enum { REACH = 4 };

/* Where diffusion dominates, the pivots of a strong jump penalty can turn negative unless the diagonal is raised a
 * little. */
static const double BOOST = 0.02;

static bool is_upper(const fvdg_system *system, fvdg_index row, fvdg_index column) {
  if (column < system->n_rows) return column > row;
  return system->ordering->stage[column] > system->ordering->stage[system->ordering->cell[row]];
}

static void create_triangle(fvdg_pool *pool, const fvdg_system *system, bool lower, fvdg_triangle *triangle) {
  triangle->offsets = FVDG_TAKE(pool, fvdg_index, system->n_rows + 1);
  if (!triangle->offsets) return;
  fvdg_index count = 0;
  for (fvdg_index row = 0; row < system->n_rows; row++) {
    for (fvdg_index e = system->offsets[row] + 1; e < system->offsets[row + 1]; e++)
      count +=
          lower ? fvdg_system_is_upwind(system, row, system->columns[e]) : is_upper(system, row, system->columns[e]);
    triangle->offsets[row + 1] = count;
  }
  triangle->columns = FVDG_TAKE(pool, fvdg_index, count);
  triangle->blocks = FVDG_TAKE(pool, float, (int64_t)count * system->n_basis * system->n_basis);
}

fvdg_status fvdg_ilu_create(fvdg_pool *pool, const fvdg_system *system, fvdg_ilu *ilu) {
  const int64_t size = (int64_t)system->n_basis * system->n_basis;
  create_triangle(pool, system, true, &ilu->lower);
  create_triangle(pool, system, false, &ilu->upper);
  ilu->inverse_pivots = FVDG_TAKE(pool, double, size * system->n_rows);
  ilu->reach = FVDG_TAKE(pool, uint8_t, system->n_rows);
  if (ilu->reach) memset(ilu->reach, 1, (size_t)system->n_rows);
  ilu->work = FVDG_TAKE(pool, double, size *(system->forms->mesh->max_sides + 1));
  return fvdg_pool_check(pool);
}

/* Takes from a row, copied to `blocks`, its entry `pivot` times the finished upper part of that entry's row.
 *
 * Where flow dominates, plain ILU(0) is unstable: the fill it drops makes a constant grow a little in every cell, and
 * so without bound along a streamline. There the fill's action on constants is moved to the diagonal, with weight
 * `kept`. The first unknown of a pinned cell is a loan, which is no part of a constant. */
FVDG_KERNEL void eliminate(int n, const fvdg_system *system, const fvdg_triangle *upper, int count,
                           const fvdg_index *columns, int pivot, double kept, double *restrict blocks) {
  double multiplier[FVDG_MAX_BLOCK];
  fvdg_block_copy(n * n, &blocks[pivot * n * n], multiplier);
  for (fvdg_index e = upper->offsets[columns[pivot]]; e < upper->offsets[columns[pivot] + 1]; e++) {
    int target = -1;
    for (int k = 0; k < count; k++) target = columns[k] == upper->columns[e] ? k : target;
    for (int j = 0; j < n; j++) {
      double column[FVDG_MAX_BASIS];
      for (int i = 0; i < n; i++) column[i] = upper->blocks[((int64_t)e * n + j) * n + i];
      if (target < 0) {
        if (!fvdg_system_is_pinned(system, upper->columns[e])) fvdg_block_add(n, -kept, multiplier, column, blocks);
        break;
      }
      fvdg_block_add(n, -1, multiplier, column, &blocks[(target * n + j) * n]);
    }
  }
}

/* The entry before the diagonal with the least column above `after`, or 0 if there is none. */
FVDG_KERNEL int next_pivot(int count, const fvdg_index *columns, fvdg_index after) {
  int next = 0;
  for (int k = 1; k < count; k++) next = columns[k] > after && columns[k] < columns[next] ? k : next;
  return next;
}

FVDG_KERNEL void store(int n, const fvdg_triangle *triangle, fvdg_index entry, fvdg_index column, const double *inverse,
                       const double *block) {
  triangle->columns[entry] = column;
  for (int j = 0; j < n; j++) {
    double scaled[FVDG_MAX_BASIS];
    fvdg_block_apply(n, inverse, &block[j * n], scaled);
    for (int i = 0; i < n; i++) triangle->blocks[((int64_t)entry * n + j) * n + i] = (float)scaled[i];
  }
}

FVDG_KERNEL bool factor(int n, const fvdg_ilu *ilu, const fvdg_system *system) {
  for (fvdg_index row = 0; row < system->n_rows; row++) {
    if (system->unfactored[row]) ilu->reach[row] = REACH;
    if (!ilu->reach[row]) continue;
    const fvdg_index first = system->offsets[row], *columns = &system->columns[first];
    const int count = system->offsets[row + 1] - first;
    double *blocks = ilu->work, *inverse = &ilu->inverse_pivots[(int64_t)row * n * n];
    const double convective = fvdg_smaller(1, fvdg_larger(0, 10 * (0.9 - system->share[row]))); /* 1 up to 0.8 */
    const double kept = ilu->plain || fvdg_system_is_pinned(system, row) ? 0 : convective,
                 boost = ilu->plain ? 1 : 1 + BOOST * (1 - convective);
    fvdg_block_copy(count * n * n, fvdg_system_block(system, n, first), blocks);
    for (int i = 0; i < n * n; i++) blocks[i] *= boost;
    /* Ghosts downwind count as dropped fill where flow dominates, so that one level need not pass values back. */
    for (int k = 1; k < count; k++) {
      if (columns[k] < system->n_rows || fvdg_system_is_upwind(system, row, columns[k]) ||
          fvdg_system_is_pinned(system, columns[k]))
        continue;
      for (int i = 0; i < n; i++) blocks[i] += kept * blocks[k * n * n + i];
      for (int i = 0; i < n * n; i++) blocks[k * n * n + i] *= 1 - kept;
    }
    for (int k = next_pivot(count, columns, -1); k > 0; k = next_pivot(count, columns, columns[k])) {
      /* Two cells may share several faces. */
      for (int repeat = k; repeat < count; repeat++) {
        if (columns[repeat] == columns[k]) eliminate(n, system, &ilu->upper, count, columns, repeat, kept, blocks);
      }
    }
    fvdg_block_copy(n * n, blocks, inverse);
    if (!fvdg_block_invert(n, inverse)) return false;

    fvdg_index below = ilu->lower.offsets[row], above = ilu->upper.offsets[row];
    for (int k = 1; k < count; k++) {
      if (fvdg_system_is_upwind(system, row, columns[k]))
        store(n, &ilu->lower, below++, columns[k], inverse, &blocks[k * n * n]);
      if (!is_upper(system, row, columns[k])) continue;
      store(n, &ilu->upper, above++, columns[k], inverse, &blocks[k * n * n]);
      if (columns[k] < system->n_rows && ilu->reach[columns[k]] < ilu->reach[row])
        ilu->reach[columns[k]] = (uint8_t)(ilu->reach[row] - 1);
    }
    ilu->reach[row] = system->unfactored[row] = 0;
  }
  return true;
}

void fvdg_ilu_make_plain(fvdg_ilu *ilu, const fvdg_system *system) {
  ilu->plain = true;
  memset(ilu->reach, 1, (size_t)system->n_rows);
}

bool fvdg_ilu_factor(const fvdg_ilu *ilu, const fvdg_system *system) {
  return FVDG_BY_SIZE(system->n_basis, factor, ilu, system);
}

/* Takes from z's row the triangle's row times z. */
FVDG_KERNEL void substitute(int n, const fvdg_triangle *triangle, int direction, fvdg_index row, double *restrict z) {
  double start[FVDG_MAX_BASIS];
  fvdg_block_copy(n, &z[(int64_t)n * row], start);
  for (fvdg_index e = triangle->offsets[row]; e < triangle->offsets[row + 1]; e++) {
    const float *block = &triangle->blocks[(int64_t)e * n * n];
    const double *x = &z[(int64_t)n * triangle->columns[e]];
    double product[FVDG_MAX_BASIS];
    fvdg_read_ahead(block, direction);
    for (int i = 0; i < n; i++) product[i] = block[i] * x[0];
    for (int j = 1; j < n; j++) {
      for (int i = 0; i < n; i++) product[i] += block[j * n + i] * x[j];
    }
    for (int i = 0; i < n; i++) start[i] -= product[i];
  }
  fvdg_block_copy(n, start, &z[(int64_t)n * row]);
}

FVDG_KERNEL void divide_by_pivots(int n, const fvdg_ilu *ilu, fvdg_index n_rows, const double *restrict r,
                                  double *restrict z) {
  for (int64_t row = 0; row < n_rows; row++) {
    fvdg_read_ahead(&ilu->inverse_pivots[row * n * n], 1);
    fvdg_block_apply(n, &ilu->inverse_pivots[row * n * n], &r[n * row], &z[n * row]);
  }
}

FVDG_KERNEL void forward(int n, const fvdg_ilu *ilu, fvdg_index first, fvdg_index end, double *restrict z) {
  for (fvdg_index row = first; row < end; row++) substitute(n, &ilu->lower, 1, row, z);
}

FVDG_KERNEL void backward(int n, const fvdg_ilu *ilu, fvdg_index first, fvdg_index end, double *restrict z) {
  for (fvdg_index row = end - 1; row >= first; row--) substitute(n, &ilu->upper, -1, row, z);
}

fvdg_status fvdg_ilu_solve(const fvdg_ilu *ilu, const fvdg_system *system, bool both_ways, const double *r, double *z) {
  const int32_t n_stages = system->ordering->n_stages;
  const fvdg_index *start = system->ordering->stage_start;
  const size_t size = (size_t)system->n_basis * sizeof *z;
  /* This much needs no other rank, so it is done before waiting for any. */
  FVDG_BY_SIZE(system->n_basis, divide_by_pivots, ilu, system->n_rows, r, z);
  for (int32_t stage = 0; stage < n_stages; stage++) {
    if (stage > 0) FVDG_TRY(fvdg_halo_update_part(system->ordering->halo, stage, z, size));
    FVDG_BY_SIZE(system->n_basis, forward, ilu, start[stage], start[stage + 1], z);
  }
  memset(&z[(int64_t)system->n_basis * system->n_rows], 0,
         (size_t)(system->forms->mesh->n_cells - system->n_rows) * size);
  for (int32_t stage = n_stages - 1; stage >= 0; stage--) {
    FVDG_BY_SIZE(system->n_basis, backward, ilu, start[stage], start[stage + 1], z);
    if (both_ways && stage > 0) FVDG_TRY(fvdg_halo_update_part(system->ordering->halo, stage + 1, z, size));
  }
  return FVDG_OK;
}
