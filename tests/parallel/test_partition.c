#include "support/check.h"
#include "support/grids.h"

#include <stdlib.h>

enum { SIDE = 11, N_CELLS = SIDE * SIDE, MIDDLE = SIDE / 2 };

static int distance(int cell, fvdg_neighbourhood neighbourhood) {
  const int across = abs(cell % SIDE - MIDDLE), up = abs(cell / SIDE - MIDDLE);
  return neighbourhood == FVDG_NEIGHBOURS_FACE ? across + up : across > up ? across : up;
}

static void check_ball(const fvdg_partition *partition, fvdg_neighbourhood neighbourhood, int radius) {
  uint8_t is_fv[N_CELLS];
  int count = 0;
  assert_ok(fvdg_partition_get_fv(partition, is_fv));
  for (int cell = 0; cell < N_CELLS; cell++) {
    assert_int_equal(is_fv[cell], distance(cell, neighbourhood) <= radius);
    count += is_fv[cell];
  }
  assert_int_equal(fvdg_partition_fv_count(partition), count);
}

/* On a grid, face rings are diamonds and vertex rings squares. */
static void rings_grow_around_flagged_cells_and_widen_until_a_dg_cell_joins(void **state) {
  (void)state;
  fvdg_mesh *mesh = grid_unit(context, GRID_QUADS, SIDE);
  fvdg_partition *partition = NULL, *flagged = NULL;
  const uint8_t middle[N_CELLS] = {[MIDDLE * SIDE + MIDDLE] = 7};
  assert_ok(fvdg_partition_create(mesh, &partition));
  assert_ok(fvdg_partition_create(mesh, &flagged));
  assert_ok(fvdg_partition_set_fv(flagged, middle));

  for (int i = 0; i < 2; i++) {
    const fvdg_neighbourhood neighbourhood = (fvdg_neighbourhood)i;
    assert_ok(fvdg_partition_set_all(partition, 0));
    assert_ok(fvdg_partition_grow(partition, flagged, neighbourhood, 0));
    check_ball(partition, neighbourhood, 0);
    assert_ok(fvdg_partition_grow(partition, flagged, neighbourhood, 2));
    check_ball(partition, neighbourhood, 2);
    assert_ok(fvdg_partition_grow(partition, flagged, neighbourhood, 1));
    check_ball(partition, neighbourhood, 3);
    assert_ok(fvdg_partition_grow(partition, flagged, neighbourhood, 1000000000));
    assert_ok(fvdg_partition_grow(partition, flagged, neighbourhood, 1));
    check_ball(partition, neighbourhood, 2 * SIDE);
  }
  fvdg_partition_destroy(&flagged);
  fvdg_partition_destroy(&partition);
  fvdg_mesh_destroy(&mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(rings_grow_around_flagged_cells_and_widen_until_a_dg_cell_joins)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
