/* Where the mesher puts sites, and what it makes of the caller's. */
#include "support/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

SCALAR_FIELD(ramp, 2, 1 + 3 * x)
SCALAR_FIELD(ramp_3d, 3, 1 + 3 * x)
SCALAR_FIELD(funnel, 2, 1e-6 + hypot(x - 0.3, y - 0.6))
SCALAR_FIELD(negative, 2, x - 0.5)
SCALAR_FIELD(undefined, 2, NAN)

static fvdg_mesher *mesher_of(fvdg_domain *domain) {
  fvdg_mesher *mesher = NULL;
  assert_ok(fvdg_mesher_create(domain, &mesher));
  fvdg_domain_destroy(&domain);
  return mesher;
}

static fvdg_mesher *box_mesher(int dim, const double *lower, double side) {
  fvdg_domain *domain = NULL;
  const double upper[] = {lower[0] + side, lower[1] + side, lower[2] + side};
  assert_ok(fvdg_domain_create_box(context, dim, lower, upper, &domain));
  return mesher_of(domain);
}

/* Surveys a new mesh, after checking that it fills the volume. */
static survey generate(const fvdg_mesher *mesher, int64_t n, double volume, double tolerance) {
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_mesher_generate(mesher, n, &mesh));
  assert_voronoi(mesh, volume, tolerance);
  const survey s = survey_take(mesh);
  assert_int_equal(s.n_cells, n);
  fvdg_mesh_destroy(&mesh);
  return s;
}

static double distance(int dim, const double *a, const double *b) {
  return hypot(hypot(a[0] - b[0], a[1] - b[1]), dim == 3 ? a[2] - b[2] : 0);
}

static void boxes_are_filled_by_as_many_cells_as_asked(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    for (int64_t n = 1; n < 1500; n += 1 + n) {
      fvdg_mesh *mesh = mesh_and_destroy(unit_domain(dim), n);
      assert_voronoi(mesh, 1, 1e-9);
      assert_near(boundary_measure(mesh, NULL), 2 * dim, 1e-12);
      assert_near(boundary_measure(mesh, "ymax"), 1, 1e-12);
      fvdg_mesh_destroy(&mesh);
    }
  }
}

/* The mean distance from site to centroid, and from one cell to the next, in cell widths. */
static void measure_order(const survey *s, double *off_centre, double *stride) {
  const double unit = (double)s->n_cells * pow((double)s->n_cells, -1.0 / s->dim);
  *off_centre = *stride = 0;
  for (int64_t i = 1; i < s->n_cells; i++) {
    *off_centre += distance(s->dim, &s->sites[s->dim * i], &s->centroids[s->dim * i]) / unit;
    *stride += distance(s->dim, &s->sites[s->dim * i], &s->sites[s->dim * (i - 1)]) / unit;
  }
}

static void smoothing_centres_the_sites_and_cells_follow_a_curve(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    fvdg_mesher *mesher = mesher_of(unit_domain(dim));
    double off_centre = 0, stride = 0;
    survey s = generate(mesher, 2000, 1, 1e-9);
    measure_order(&s, &off_centre, &stride);
    assert_between(off_centre, 0, 0.025);
    assert_between(stride, 0.9, 1.35); /* a curve with jumps, such as Morton's, averages over 1.5 */
    for (int64_t i = 0; i < s.n_cells; i++) assert_between(2000 * s.volumes[i], 0.5, 1.6);
    survey_free(&s);

    assert_ok(fvdg_mesher_set_smoothing(mesher, 0));
    s = generate(mesher, 2000, 1, 1e-8);
    measure_order(&s, &off_centre, &stride);
    assert_between(off_centre, 0.15, 0.4);
    survey_free(&s);
    fvdg_mesher_destroy(&mesher);
  }
}

static void the_seed_decides_the_mesh(void **state) {
  (void)state;
  fvdg_mesher *mesher = mesher_of(unit_domain(2));
  survey s[3];
  for (int i = 0; i < 3; i++) {
    if (i > 0) assert_ok(fvdg_mesher_set_seed(mesher, i));
    s[i] = generate(mesher, 100, 1, 1e-10);
  }
  assert_memory_equal(s[0].sites, s[1].sites, 200 * sizeof(double));
  assert_memory_not_equal(s[0].sites, s[2].sites, 200 * sizeof(double));
  for (int i = 0; i < 3; i++) survey_free(&s[i]);
  fvdg_mesher_destroy(&mesher);
}

static void units_and_map_coordinates_do_not_change_the_mesh(void **state) {
  (void)state;
  static const struct { double lower[3], side; } boxes[] = {{{0}, 1}, {{0}, 1e-9}, {{0}, 1e6}, {{5e5, 5e6, 0}, 1}};
  for (int dim = 2; dim <= 3; dim++) {
    survey s[4];
    for (int b = 0; b < 4; b++) {
      fvdg_mesher *mesher = box_mesher(dim, boxes[b].lower, boxes[b].side);
      s[b] = generate(mesher, 500, pow(boxes[b].side, dim), 1e-6);
      for (int i = 0; i < 500 * dim; i++)
        assert_near((s[b].sites[i] - boxes[b].lower[i % dim]) / boxes[b].side, s[0].sites[i], b < 3 ? 1e-12 : 1e-6);
      fvdg_mesher_destroy(&mesher);
    }
    for (int b = 0; b < 4; b++) survey_free(&s[b]);
  }
}

static void cells_are_as_wide_as_the_size_function_asks(void **state) {
  (void)state;
  for (int dim = 2; dim <= 3; dim++) {
    fvdg_mesher *mesher = mesher_of(unit_domain(dim));
    assert_ok(fvdg_mesher_set_size_function(mesher, dim == 2 ? ramp : ramp_3d, NULL));
    survey s = generate(mesher, 3000, 1, 1e-9);
    double left = 0;
    for (int64_t i = 0; i < s.n_cells; i++) left += s.sites[dim * i] < 1.0 / 3;
    /* The density (1 + 3 x)^-dim has this part of its integral below x = 1/3. */
    assert_near(left / 3000, dim == 2 ? 2.0 / 3 : 0.8, 0.03);
    survey_free(&s);
    fvdg_mesher_destroy(&mesher);
  }
}

static void grading_may_span_six_decades(void **state) {
  (void)state;
  fvdg_mesher *mesher = mesher_of(unit_domain(2));
  assert_ok(fvdg_mesher_set_size_function(mesher, funnel, NULL));
  survey s = generate(mesher, 5000, 1, 1e-7);
  /* The density 1 / size^2 integrates to about 2 pi (ln(0.5 / 1e-6) - 1) = 76. */
  for (int64_t i = 0; i < s.n_cells; i++) {
    double size = 0;
    funnel(1, &s.sites[2 * i], &size, NULL);
    assert_between(sqrt(s.volumes[i]) / size / sqrt(76.0 / 5000), 0.5, 2);
  }
  survey_free(&s);
  fvdg_mesher_destroy(&mesher);
}

/* The centres of a grid of 6 blocks a side, each moved by up to `jitter`. */
static int64_t lattice(int dim, const double *lower, double jitter, double *sites) {
  const int n = dim == 2 ? 36 : 216;
  uint64_t seed = 3;
  for (int i = 0; i < n; i++) {
    for (int d = 0, rest = i; d < dim; d++, rest /= 6)
      sites[dim * i + d] = lower[d] + (rest % 6 + 0.5) / 6 + jitter * (2 * random_uniform(&seed) - 1);
  }
  return n;
}

static void sites_on_or_near_a_lattice_give_a_watertight_grid(void **state) {
  (void)state;
  static const double corners[2][3] = {{0}, {5e5, 5e6, 0}};
  for (int run = 0; run < 4; run++) {
    const int dim = 2 + run % 2;
    const double *lower = corners[run / 2];
    fvdg_mesher *mesher = box_mesher(dim, lower, 1);
    for (int digits = 3; digits <= 16; digits++) {
      double sites[3 * 216];
      const double jitter = digits < 16 ? pow(10, -digits) : 0;
      const int64_t n = lattice(dim, lower, jitter, sites);
      fvdg_mesh *mesh = NULL;
      assert_ok(fvdg_mesher_tessellate(mesher, n, sites, &mesh));
      assert_near(boundary_measure(mesh, NULL), 2 * dim, 1e-7);
      survey s = survey_take(mesh);
      assert_memory_equal(s.sites, sites, (size_t)(dim * n) * sizeof(double));
      for (int64_t i = 0; i < n; i++) assert_near(s.volumes[i] * (double)n, 1, 40 * jitter + 1e-5);
      if (jitter == 0) assert_int_equal(s.n_faces, dim * n / 6 * 7);
      survey_free(&s);
      fvdg_mesh_destroy(&mesh);
    }
    fvdg_mesher_destroy(&mesher);
  }
}

/* With sites on a lattice, bisectors run along the walls and through the corners of this outline. */
static void bisectors_may_lie_on_the_boundary(void **state) {
  (void)state;
  const double xy[] = {3, 0, 6, 0, 6, 6, 3.001, 6, 3, 4, 3, 6, 0, 6, 0, 3, 3, 3};
  double sites[2 * 27];
  for (int i = 0, n = 0; i < 36; i++) {
    const int column = i % 6, row = i / 6;
    if (column >= 3 || row >= 3) sites[n++] = column + 0.5, sites[n++] = row + 0.5;
  }
  fvdg_domain *domain = NULL;
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_domain_create(context, 2, &domain));
  assert_ok(fvdg_domain_add_polygon(domain, 9, xy, NULL));
  fvdg_mesher *mesher = mesher_of(domain);
  assert_ok(fvdg_mesher_tessellate(mesher, 27, sites, &mesh));
  assert_voronoi(mesh, 27 - 0.001, 1e-12);
  assert_int_equal(fvdg_mesh_face_count(mesh), 68);
  fvdg_mesh_destroy(&mesh);
  fvdg_mesher_destroy(&mesher);
}

static void a_ring_of_sites_meets_in_one_vertex_or_around_one_cell(void **state) {
  (void)state;
  enum { N = 300 };
  double sites[2 * N + 2];
  for (int i = 0; i <= N; i++) {
    sites[2 * i] = 0.5 + (i < N ? 0.4 * cos(2 * M_PI * i / N) : 0);
    sites[2 * i + 1] = 0.5 + (i < N ? 0.4 * sin(2 * M_PI * i / N) : 0);
  }
  fvdg_mesher *mesher = mesher_of(unit_domain(2));
  for (int centred = 0; centred <= 1; centred++) {
    fvdg_mesh *mesh = NULL;
    assert_ok(fvdg_mesher_tessellate(mesher, N + centred, sites, &mesh));
    assert_voronoi(mesh, 1, 1e-9);
    assert_int_equal(fvdg_mesh_face_count(mesh), (2 + centred) * N); /* N / 8 = 37.5, so faces end in the corners */
    fvdg_mesh_destroy(&mesh);
  }
  fvdg_mesher_destroy(&mesher);
}

static void bad_settings_and_sites_are_refused_by_name(void **state) {
  (void)state;
  fvdg_domain *domain = unit_domain(2);
  assert_ok(fvdg_domain_add_circle(domain, (const double[]){0.2, 0.2}, 0.01, NULL));
  fvdg_mesher *mesher = mesher_of(domain);
  fvdg_mesh *mesh = NULL;
  assert_fails(fvdg_mesher_set_smoothing(mesher, -1), FVDG_ERROR_ARGUMENT, "-1");
  assert_fails(fvdg_mesher_generate(NULL, 5, &mesh), FVDG_ERROR_ARGUMENT, "mesher is null");
  assert_fails(fvdg_mesher_generate(mesher, 0, &mesh), FVDG_ERROR_ARGUMENT, "cells is 0");
  assert_fails(fvdg_mesher_generate(mesher, INT64_MAX, &mesh), FVDG_ERROR_ARGUMENT, "use 1 to");
  assert_fails(fvdg_mesher_tessellate(mesher, 2, NULL, &mesh), FVDG_ERROR_ARGUMENT, "sites is null");
  static const struct {
    double sites[4];
    fvdg_status status;
    const char *words;
  } bad[] = {{{0.5, 0.5, NAN, 0.5}, FVDG_ERROR_ARGUMENT, "site 1"},
             {{0.5, 0.5, 1.5, 0.5}, FVDG_ERROR_MESH, "site 1 at (1.5, 0.5) is outside"},
             {{0.2, 0.2, 0.5, 0.5}, FVDG_ERROR_MESH, "site 0 at (0.2, 0.2) is outside"},
             {{0.5, 0.5, 0.5, 1}, FVDG_ERROR_MESH, "on its boundary"},
             {{0.5, 0.5, 0.5, 0.5}, FVDG_ERROR_MESH, "coincide"},
             {{0.3, 0.5, 0.7, 0.5}, FVDG_ERROR_MESH, "within one cell"}};
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
    assert_fails(fvdg_mesher_tessellate(mesher, 2, bad[i].sites, &mesh), bad[i].status, bad[i].words);
  assert_ok(fvdg_mesher_set_size_function(mesher, negative, NULL));
  assert_fails(fvdg_mesher_generate(mesher, 50, &mesh), FVDG_ERROR_CALLBACK, "must be positive");
  assert_ok(fvdg_mesher_set_size_function(mesher, undefined, NULL));
  assert_fails(fvdg_mesher_generate(mesher, 50, &mesh), FVDG_ERROR_CALLBACK, "NaN");
  assert_null(mesh);
  assert_ok(fvdg_mesher_set_size_function(mesher, NULL, NULL));
  assert_ok(fvdg_mesher_generate(mesher, 50, &mesh));
  fvdg_mesh_destroy(&mesh);
  fvdg_mesher_destroy(&mesher);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(boxes_are_filled_by_as_many_cells_as_asked),
      cmocka_unit_test(smoothing_centres_the_sites_and_cells_follow_a_curve),
      cmocka_unit_test(the_seed_decides_the_mesh),
      cmocka_unit_test(units_and_map_coordinates_do_not_change_the_mesh),
      cmocka_unit_test(cells_are_as_wide_as_the_size_function_asks),
      cmocka_unit_test(grading_may_span_six_decades),
      cmocka_unit_test(sites_on_or_near_a_lattice_give_a_watertight_grid),
      cmocka_unit_test(bisectors_may_lie_on_the_boundary),
      cmocka_unit_test(a_ring_of_sites_meets_in_one_vertex_or_around_one_cell),
      cmocka_unit_test(bad_settings_and_sites_are_refused_by_name),

  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
