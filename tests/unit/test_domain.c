/* Outlines, holes and half-spaces, seen through their meshes. */
#include "support/survey.h"

#include <math.h>
#include <stdlib.h>

static const double centre[] = {0.5, 0.5, 0.5};

static fvdg_domain *empty_domain(int dim) {
  fvdg_domain *domain = NULL;
  assert_ok(fvdg_domain_create(context, dim, &domain));
  return domain;
}

static fvdg_domain *polygon_domain(int64_t n, const double *xy, const char *const *names) {
  fvdg_domain *domain = empty_domain(2);
  assert_ok(fvdg_domain_add_polygon(domain, n, xy, names));
  return domain;
}

/* Meshes a counter-clockwise polygon, whose area and perimeter the mesh must have. */
static void assert_polygon_is_filled(int64_t n, const double *xy, int64_t n_cells, double tolerance) {
  double area = 0, perimeter = 0;
  for (int64_t i = 0; i < n; i++) {
    const double *a = &xy[2 * i], *b = &xy[2 * ((i + 1) % n)];
    area += ((a[0] - xy[0]) * (b[1] - xy[1]) - (a[1] - xy[1]) * (b[0] - xy[0])) / 2;
    perimeter += hypot(b[0] - a[0], b[1] - a[1]);
  }
  fvdg_mesh *mesh = mesh_and_destroy(polygon_domain(n, xy, NULL), n_cells);
  assert_voronoi(mesh, area, tolerance);
  assert_near(boundary_measure(mesh, NULL), perimeter, tolerance * perimeter);
  fvdg_mesh_destroy(&mesh);
}

static void names_follow_edges_in_either_orientation_and_past_repeats(void **state) {
  (void)state;
  const double forward[] = {0, 0, 3, 0, 3 + 1e-13, 1e-13, 0, 4, 0, 0}, backward[] = {0, 4, 3, 0, 0, 0, 0, 0};
  fvdg_domain *domains[] = {polygon_domain(5, forward, (const char *const[]){"three", "lost", "five", NULL, "lost"}),
                            polygon_domain(4, backward, (const char *const[]){"five", "three", "lost", NULL})};
  for (int i = 0; i < 2; i++) {
    fvdg_mesh *mesh = mesh_and_destroy(domains[i], 60);
    assert_voronoi(mesh, 6, 1e-12);
    assert_int_equal(fvdg_mesh_boundary_count(mesh), 2);
    assert_near(boundary_measure(mesh, "three"), 3, 1e-12);
    assert_near(boundary_measure(mesh, "five"), 5, 1e-12);
    assert_near(boundary_measure(mesh, NULL), 12, 1e-12);
    fvdg_mesh_destroy(&mesh);
  }
}

static void re_entrant_corners_are_kept_by_any_number_of_cells(void **state) {
  (void)state;
  const double l_shape[] = {2, 0, 4, 0, 4, 4, 0, 4, 0, 2, 2, 2};
  for (int64_t n = 1; n < 3000; n += 1 + n / 2) assert_polygon_is_filled(6, l_shape, n, 1e-10);
}

static void slits_and_spikes_cut_no_cell_in_two(void **state) {
  (void)state;
  for (uint64_t trial = 0, seed = 1; trial < 120; trial++) {
    double xy[2 * 60] = {0};
    int64_t n = 1;
    const int teeth = 1 + (int)(6 * random_uniform(&seed));
    const double gap = pow(10, -2 - 5 * random_uniform(&seed));
    for (int i = 1; i <= teeth; i++) {
      const double x = i / (teeth + 1.0), top = 0.2 + 0.7 * random_uniform(&seed);
      for (int k = 0; k < 4; k++, n++) xy[2 * n] = k < 2 ? x : x + gap, xy[2 * n + 1] = k % 3 ? top : 0;
    }
    for (int k = 0; k < 3; k++, n++) xy[2 * n] = k<2, xy[2 * n + 1] = k> 0;
    assert_polygon_is_filled(n, xy, 20 + (int64_t)(300 * random_uniform(&seed)), 1e-8);

    n = 3 + (int64_t)(57 * random_uniform(&seed));
    for (int64_t i = 0; i < n; i++) {
      const double angle = 2 * M_PI * ((double)i + 0.4 * random_uniform(&seed)) / (double)n;
      const double radius = 0.1 + random_uniform(&seed);
      xy[2 * i] = radius * cos(angle), xy[2 * i + 1] = radius * sin(angle);
    }
    assert_polygon_is_filled(n, xy, 1 + (int64_t)(300 * random_uniform(&seed)), 1e-8);
  }
}

static void outlines_may_have_many_more_edges_than_cells(void **state) {
  (void)state;
  enum { N = 5000 };
  double *xy = new_doubles(2 * (int64_t)N);
  for (int i = 0; i < N; i++) {
    const double angle = 2 * M_PI * i / N, radius = 1 + 0.3 * sin(7 * angle) + 0.05 * sin(90 * angle);
    xy[2 * i] = radius * cos(angle), xy[2 * i + 1] = radius * sin(angle);
  }
  assert_polygon_is_filled(N, xy, 500, 1e-8);
  free(xy);
}

static void a_thin_slanted_channel_is_filled(void **state) {
  (void)state;
  assert_polygon_is_filled(4, (const double[]){0, 0, 1, 1, 1, 1.0001, 0, 0.0001}, 200, 1e-8);
}

static void circles_are_followed_more_finely_by_smaller_cells(void **state) {
  (void)state;
  for (int64_t n = 100; n <= 10000; n *= 10) {
    fvdg_domain *domain = empty_domain(2);
    assert_ok(fvdg_domain_add_circle(domain, (const double[]){0.1, 0}, 0.5, "inner"));
    assert_ok(fvdg_domain_add_circle(domain, (const double[]){0, 0}, 1, "outer"));
    fvdg_mesh *mesh = mesh_and_destroy(domain, n);
    /* Chords of length h fall short of a circle by pi h^2 / (12 r); a cell is about h = sqrt(area / n) wide. */
    const double h2 = 2 * 0.75 * M_PI / (double)n;
    assert_between(boundary_measure(mesh, "outer"), 2 * M_PI - M_PI * h2 / 12, 2 * M_PI);
    assert_between(boundary_measure(mesh, "inner"), M_PI - M_PI * h2 / 6, M_PI);
    assert_near(fvdg_mesh_volume(mesh), 0.75 * M_PI, h2);
    assert_voronoi(mesh, fvdg_mesh_volume(mesh), 1e-9);
    fvdg_mesh_destroy(&mesh);
  }
}

static void add_square(fvdg_domain *domain, double x, double y, double side) {
  assert_ok(
      fvdg_domain_add_polygon(domain, 4, (const double[]){x, y, x + side, y, x + side, y + side, x, y + side}, NULL));
}

static void holes_and_islands_smaller_than_a_cell_are_meshed(void **state) {
  (void)state;
  fvdg_domain *domain = unit_domain(2);
  add_square(domain, 0.45, 0.45, 0.01); /* an island in the hole that follows */
  add_square(domain, 0.4, 0.4, 0.2);
  add_square(domain, 2, 2, 0.01);
  for (int i = 0; i < 4; i++) add_square(domain, 0.13 + 0.22 * i, 0.17, 0.001);
  fvdg_mesh *mesh = NULL;
  assert_fails(fvdg_mesh_create_voronoi(domain, 2, &mesh), FVDG_ERROR_MESH, "more cells");
  mesh = mesh_and_destroy(domain, 150);
  assert_voronoi(mesh, 1 - 0.04 + 2e-4 - 4e-6, 1e-9);
  assert_near(boundary_measure(mesh, NULL), 4 * (1 + 0.2 + 0.02 + 0.004), 1e-9);
  fvdg_mesh_destroy(&mesh);
}

static void half_spaces_make_convex_polyhedra(void **state) {
  (void)state;
  fvdg_domain *octahedron = empty_domain(3), *corner = unit_domain(3);
  for (unsigned i = 0; i < 8; i++) {
    const double normal[] = {i & 1U ? 1 : -1, i & 2U ? 1 : -1, i & 4U ? 1 : -1};
    assert_ok(fvdg_domain_add_half_space(octahedron, (const double[]){normal[0], 0, 0}, normal, i ? NULL : "first"));
  }
  fvdg_mesh *mesh = mesh_and_destroy(octahedron, 300);
  assert_voronoi(mesh, 4.0 / 3, 1e-9);
  assert_near(boundary_measure(mesh, "first"), sqrt(3) / 2, 1e-10);
  assert_near(boundary_measure(mesh, NULL), 4 * sqrt(3), 1e-10);
  fvdg_mesh_destroy(&mesh);

  assert_ok(fvdg_domain_add_half_space(corner, (const double[]){1, 0, 0}, (const double[]){2, 2, 2}, "cut"));
  mesh = mesh_and_destroy(corner, 100);
  assert_voronoi(mesh, 1.0 / 6, 1e-9);
  assert_near(boundary_measure(mesh, "xmin"), 0.5, 1e-10);
  assert_near(boundary_measure(mesh, "xmax"), 0, 0);
  fvdg_mesh_destroy(&mesh);
}

static void crossing_outlines_are_refused_and_leave_the_domain_as_it_was(void **state) {
  (void)state;
  fvdg_domain *domain = unit_domain(2);
  const char *const names[] = {"a", "b", "c", "d"};
  const double bow[] = {0.2, 0.2, 0.4, 0.4, 0.4, 0.2, 0.2, 0.4}, flat[] = {0.2, 0.2, 0.4, 0.4, 0.3, 0.3};
  const double across[] = {0.5, 0.5, 1.5, 0.5, 1.5, 0.7}, touching[] = {0.5, 0, 0.6, 0.2, 0.4, 0.2};
  assert_fails(fvdg_domain_add_polygon(domain, 4, bow, names), FVDG_ERROR_MESH, "crosses itself");
  assert_fails(fvdg_domain_add_polygon(domain, 3, flat, names), FVDG_ERROR_MESH, "crosses itself");
  assert_fails(fvdg_domain_add_polygon(domain, 3, across, names), FVDG_ERROR_MESH, "crosses another");
  assert_fails(fvdg_domain_add_polygon(domain, 3, touching, names), FVDG_ERROR_MESH, "crosses another");
  assert_fails(fvdg_domain_add_circle(domain, centre, 0.6, "a"), FVDG_ERROR_MESH, "crosses");
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_mesh_create_voronoi(domain, 10, &mesh));
  assert_voronoi(mesh, 1, 1e-12);
  assert_int_equal(fvdg_mesh_boundary_count(mesh), 4);
  fvdg_mesh_destroy(&mesh);

  assert_ok(fvdg_domain_add_circle(domain, centre, 0.2, NULL));
  assert_fails(fvdg_domain_add_circle(domain, (const double[]){0.7, 0.5}, 0.1, NULL), FVDG_ERROR_MESH, "crosses");
  assert_fails(fvdg_domain_add_polygon(domain, 3, (const double[]){0.5, 0.5, 0.9, 0.5, 0.9, 0.6}, NULL),
               FVDG_ERROR_MESH, "circle");
  fvdg_domain_destroy(&domain);
}

static void bad_pieces_are_refused_by_name(void **state) {
  (void)state;
  fvdg_domain *flat = empty_domain(2), *solid = empty_domain(3), *none = NULL;
  const double nowhere[] = {0, 0, 0, 0, 0, 0}, triangle[] = {0, 0, 1, 0, 0, 1};
  assert_fails(fvdg_domain_create(context, 4, &none), FVDG_ERROR_ARGUMENT, "dimension is 4");
  assert_fails(fvdg_domain_create_box(context, 2, centre, nowhere, &none), FVDG_ERROR_ARGUMENT, "0.5 to 0 in x");
  assert_null(none);
  assert_fails(fvdg_domain_add_polygon(NULL, 3, triangle, NULL), FVDG_ERROR_ARGUMENT, "domain is null");
  assert_fails(fvdg_domain_add_polygon(flat, 2, triangle, NULL), FVDG_ERROR_ARGUMENT, "at least 3");
  assert_fails(fvdg_domain_add_polygon(flat, 3, nowhere, NULL), FVDG_ERROR_MESH, "distinct");
  assert_fails(fvdg_domain_add_polygon(flat, 3, (const double[]){0, 0, 1, NAN, 0, 1}, NULL), FVDG_ERROR_ARGUMENT,
               "vertex 1");
  assert_fails(fvdg_domain_add_circle(flat, centre, -1, NULL), FVDG_ERROR_ARGUMENT, "radius -1");
  assert_fails(fvdg_domain_add_circle(flat, centre, 1, ""), FVDG_ERROR_ARGUMENT, "empty");
  assert_fails(fvdg_domain_add_half_space(flat, centre, centre, NULL), FVDG_ERROR_ARGUMENT, "3D");
  assert_fails(fvdg_domain_add_polygon(solid, 3, triangle, NULL), FVDG_ERROR_ARGUMENT, "half-spaces");
  assert_fails(fvdg_domain_add_half_space(solid, centre, nowhere, NULL), FVDG_ERROR_ARGUMENT, "normal");

  fvdg_mesh *mesh = NULL;
  assert_fails(fvdg_mesh_create_voronoi(flat, 5, &mesh), FVDG_ERROR_MESH, "empty");
  assert_ok(fvdg_domain_add_half_space(solid, centre, centre, NULL));
  assert_fails(fvdg_mesh_create_voronoi(solid, 5, &mesh), FVDG_ERROR_MESH, "unbounded");
  assert_ok(fvdg_domain_add_half_space(solid, centre, (const double[]){-1, -1, -1}, NULL));
  assert_fails(fvdg_mesh_create_voronoi(solid, 5, &mesh), FVDG_ERROR_MESH, "no volume");
  fvdg_domain_destroy(&flat);
  fvdg_domain_destroy(&solid);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(names_follow_edges_in_either_orientation_and_past_repeats),
      cmocka_unit_test(re_entrant_corners_are_kept_by_any_number_of_cells),
      cmocka_unit_test(slits_and_spikes_cut_no_cell_in_two),
      cmocka_unit_test(outlines_may_have_many_more_edges_than_cells),
      cmocka_unit_test(a_thin_slanted_channel_is_filled),
      cmocka_unit_test(circles_are_followed_more_finely_by_smaller_cells),
      cmocka_unit_test(holes_and_islands_smaller_than_a_cell_are_meshed),
      cmocka_unit_test(half_spaces_make_convex_polyhedra),
      cmocka_unit_test(crossing_outlines_are_refused_and_leave_the_domain_as_it_was),
      cmocka_unit_test(bad_pieces_are_refused_by_name),

  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
