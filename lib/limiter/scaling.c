/* The scaling limiter: u becomes average + theta (u - average), with the largest theta that keeps it in bounds. */
#include "limiter/limiter.h"

#include "limiter/thresholds.h"
#include "solution/enclosure.h"

/* The share of a swing that fits in the room there is; none if the average itself is out of bounds. */
static double share(double swing, double room) {
  if (room <= 0) return 0;
  const double usable = room * (1 - FVDG_SCALING_MARGIN);
  return swing > usable ? usable / swing : 1;
}

/* Returns whether the cell had to be scaled. */
static bool scale_cell(fvdg_field_copy *copy, fvdg_enclosure *enclosure, fvdg_index cell) {
  const fvdg_bounds *bounds = &copy->solution->bounds;
  const double *u = fvdg_field_copy_read(copy, cell);
  const fvdg_swing room = {u[0] - bounds->lower, bounds->upper - u[0]};
  const fvdg_swing allowed = {fvdg_larger(0, room.down + bounds->under), fvdg_larger(0, room.up + bounds->over)};
  fvdg_swing swing = fvdg_enclose(enclosure, cell, u, allowed);
  if (swing.down <= allowed.down && swing.up <= allowed.up) return false;

  /* A side that ends in the slack may have been bounded only loosely. */
  if ((swing.down > room.down && swing.down <= allowed.down) || (swing.up > room.up && swing.up <= allowed.up))
    swing = fvdg_enclose(enclosure, cell, u, room);
  const double theta = fvdg_smaller(share(swing.down, room.down), share(swing.up, room.up));
  double *limited = fvdg_field_copy_edit(copy, cell);
  for (int i = 1; i < copy->solution->space->n_basis; i++) limited[i] *= theta;
  return true;
}

/* One scaling meets the bounds. But a search that runs out of cuts may end elsewhere on the scaled polynomial, so
   repeat it until it proves them, as it then will in fvdg_solution_range. */
static void limit_cell(fvdg_field_copy *copy, fvdg_enclosure *enclosure, fvdg_index cell) {
  int passes_left = copy->solution->space->degree == 1 ? 1 : FVDG_SCALING_MAX_PASSES;
  while (passes_left > 0 && scale_cell(copy, enclosure, cell)) passes_left--;
}

/* Nearly all cells are far from the bounds or flat, and pass the rough test. */
FVDG_KERNEL void limit_cells(int dim, int degree, fvdg_field_copy *copy, fvdg_enclosure *enclosure) {
  const fvdg_solution *solution = copy->solution;
  const double least = solution->bounds.lower - solution->bounds.under,
               greatest = solution->bounds.upper + solution->bounds.over;
  for (fvdg_index cell = 0; cell < solution->mesh->n_owned; cell++) {
    const double *u = &copy->field[(int64_t)fvdg_basis_size(dim, degree) * cell];
    const double rough = fvdg_rough_swing(dim, degree, solution->space, cell, u);
    if (u[0] - rough <= least || u[0] + rough >= greatest) limit_cell(copy, enclosure, cell);
  }
}

fvdg_status fvdg_limit_by_scaling(fvdg_field_copy *copy) {
  const fvdg_space *space = copy->solution->space;
  fvdg_enclosure *enclosure = NULL;
  FVDG_TRY(fvdg_enclosure_create(&copy->scratch, space, &enclosure));
  FVDG_SPECIALISE(space, limit_cells, copy, enclosure);
  return FVDG_OK;
}
