/* The mesher on any number of ranks, and Voronoi meshes made from other meshes. */
#include "support/grids.h"
#include "support/survey.h"

#include <fvdg/petsc.h>

SCALAR_FIELD(inlet, 2, x<1e-9 && y> 0.25 && y < 0.5)
SCALAR_FIELD(left_half, 2, x < 0.5)
SCALAR_FIELD(negative, 2, -1)

static void the_mesh_is_the_same_on_any_number_of_ranks(void **state) {
  (void)state;
  fvdg_context *alone = NULL;
  assert_ok(fvdg_context_create_on(MPI_COMM_SELF, &alone));
  for (int run = 0; run < 4; run++) {
    const int dim = 2 + run % 2, n = run < 2 ? 200 : 2;
    fvdg_mesh *shared = voronoi_cube(context, dim, NULL, 1, n), *own = voronoi_cube(alone, dim, NULL, 1, n);
    assert_voronoi(shared, 1, 1e-9);
    assert_near(boundary_measure(shared, "xmax"), 1, 1e-12);
    survey a = survey_take(shared), b = survey_take(own);
    assert_int_equal(a.n_faces, b.n_faces);
    assert_memory_equal(a.sites, b.sites, (size_t)dim * (size_t)n * sizeof(double));
    survey_free(&a), survey_free(&b);
    fvdg_mesh_destroy(&shared), fvdg_mesh_destroy(&own);
  }
  fvdg_context_destroy(&alone);
}

static void every_rank_learns_of_a_failure(void **state) {
  (void)state;
  fvdg_domain *domain = unit_domain(2);
  fvdg_mesher *mesher = NULL;
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_mesher_create(domain, &mesher));
  assert_ok(fvdg_mesher_set_size_function(mesher, negative, NULL));
  assert_fails(fvdg_mesher_generate(mesher, 100, &mesh), FVDG_ERROR_CALLBACK, "cell size is -1");
  assert_fails(fvdg_mesher_tessellate(mesher, 1, (const double[]){2, 2}, &mesh), FVDG_ERROR_MESH, "outside");
  fvdg_mesher_destroy(&mesher);
  fvdg_domain_destroy(&domain);
}

static void a_like_mesh_keeps_boundary_names_and_regions(void **state) {
  (void)state;
  fvdg_mesh *grid = grid_unit(context, GRID_TRIANGLES, 8), *mesh = NULL;
  assert_ok(fvdg_mesh_tag_boundary(grid, "inlet", inlet, NULL));
  assert_ok(fvdg_mesh_tag_region(grid, "left", left_half, NULL));
  assert_ok(fvdg_mesh_create_voronoi_like(grid, 0, &mesh));
  assert_int_equal(fvdg_mesh_cell_count(mesh), 128);
  assert_voronoi(mesh, 1, 1e-9);
  assert_near(boundary_measure(mesh, "inlet"), 0.25, 1e-12);
  assert_near(boundary_measure(mesh, "xmin"), 0.75, 1e-12);
  assert_near(boundary_measure(mesh, "ymax"), 1, 1e-12);
  assert_string_equal(fvdg_mesh_region_name(mesh, 0), "left");
  survey s = survey_take(mesh);
  for (int64_t i = 0; i < s.n_cells; i++) assert_int_equal(s.regions[i], s.sites[2 * i] < 0.5 ? 0 : -1);
  survey_free(&s);
  fvdg_mesh_destroy(&mesh), fvdg_mesh_destroy(&grid);
}

static void a_like_mesh_keeps_holes(void **state) {
  (void)state;
  fvdg_domain *domain = unit_domain(2);
  assert_ok(fvdg_domain_add_circle(domain, (const double[]){0.4, 0.5}, 0.2, "hole"));
  fvdg_mesh *old = mesh_and_destroy(domain, 300), *mesh = NULL;
  assert_ok(fvdg_mesh_create_voronoi_like(old, 77, &mesh));
  assert_int_equal(fvdg_mesh_cell_count(mesh), 77);
  assert_voronoi(mesh, fvdg_mesh_volume(old), 1e-9);
  assert_near(boundary_measure(mesh, "hole"), boundary_measure(old, "hole"), 1e-12);
  fvdg_mesh_destroy(&mesh), fvdg_mesh_destroy(&old);
}

static void a_like_mesh_takes_cells_of_either_orientation(void **state) {
  (void)state;
  const double xy[] = {0, 0, 1, 0, 1, 1, 0, 1};
  fvdg_mesh *old = NULL, *mesh = NULL;
  assert_ok(fvdg_mesh_create_polygons(context, 4, xy, 2, (const int64_t[]){0, 3, 6},
                                      (const int64_t[]){0, 1, 2, 0, 3, 2}, NULL, &old));
  grid_name_sides(old);
  assert_ok(fvdg_mesh_create_voronoi_like(old, 20, &mesh));
  assert_voronoi(mesh, 1, 1e-9);
  survey s = survey_take(mesh);
  for (int64_t f = 0; f < s.n_faces; f++) {
    if (s.centres[2 * f] == 0) assert_string_equal(fvdg_mesh_boundary_name(mesh, s.boundaries[f]), "xmin");
  }
  assert_near(boundary_measure(mesh, "xmin"), 1, 1e-12);
  survey_free(&s);
  fvdg_mesh_destroy(&mesh), fvdg_mesh_destroy(&old);
}

static void a_like_mesh_needs_a_plane_boundary_that_does_not_touch_itself(void **state) {
  (void)state;
  const double xy[] = {0, 0, 1, 0, 1, 1, 2, 1, 2, 2};
  fvdg_mesh *solid = grid_unit(context, GRID_HEXAHEDRA, 2), *pinched = NULL, *mesh = NULL;
  assert_ok(fvdg_mesh_create_polygons(context, 5, xy, 2, (const int64_t[]){0, 3, 6},
                                      (const int64_t[]){0, 1, 2, 2, 3, 4}, NULL, &pinched));
  assert_fails(fvdg_mesh_create_voronoi_like(solid, 0, &mesh), FVDG_ERROR_UNSUPPORTED, "2D");
  assert_fails(fvdg_mesh_create_voronoi_like(pinched, 0, &mesh), FVDG_ERROR_MESH, "touch");
  fvdg_mesh_destroy(&solid), fvdg_mesh_destroy(&pinched);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_mesh_is_the_same_on_any_number_of_ranks),
      cmocka_unit_test(every_rank_learns_of_a_failure),
      cmocka_unit_test(a_like_mesh_keeps_boundary_names_and_regions),
      cmocka_unit_test(a_like_mesh_keeps_holes),
      cmocka_unit_test(a_like_mesh_takes_cells_of_either_orientation),
      cmocka_unit_test(a_like_mesh_needs_a_plane_boundary_that_does_not_touch_itself),

  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
