/* Cases that OpenFOAM's own meshers and solvers made, where they are at hand. */
#include "support/cases.h"
#include "support/shapes.h"

#include <math.h>
#include <stdlib.h>

/* The stored fluxes balance in each cell only if every face has kept its place and direction. */
static void check_case(const char *name, int dim, int64_t n_cells, double volume) {
  case_unpack(name);
  fvdg_mesh *mesh = file_mesh(name);
  survey view = survey_take(mesh);
  assert_int_equal(view.dim, dim);
  assert_int_equal(view.n_cells, n_cells);
  assert_near(fvdg_mesh_volume(mesh), volume, 1e-9 * volume);
  double *fluxes = case_field(mesh, "phi", FVDG_ON_FACES, 1), *net = new_doubles(n_cells), total = 0, missed = 0;
  for (int64_t i = 0; i < 2 * view.n_faces; i++) {
    if (view.cells[i] >= 0) net[view.cells[i]] += i % 2 ? -fluxes[i / 2] : fluxes[i / 2];
    total += fabs(fluxes[i / 2]);
  }
  for (int64_t cell = 0; cell < n_cells; cell++) missed += fabs(net[cell]);
  assert_between(missed / total, 0, 1e-4);
  free(fluxes);
  free(net);
  survey_free(&view);
  fvdg_mesh_destroy(&mesh);
}

static void step_is_read_in_its_plane(void **state) {
  (void)state;
  check_case("pitz", 2, 12225, 1.451604e-5 / 0.001);
}

static void cavity_is_read_in_its_plane(void **state) {
  (void)state;
  check_case("cav", 2, 4096, 1e-4 / 0.01);
}

static void snapped_polyhedra_have_openfoams_volume(void **state) {
  (void)state;
  check_case("wind", 3, 24380, 13454169.68);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(step_is_read_in_its_plane),
                                     cmocka_unit_test(cavity_is_read_in_its_plane),
                                     cmocka_unit_test(snapped_polyhedra_have_openfoams_volume)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
