#include "support/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int64_t *new_indices(int64_t count) {
  int64_t *indices = calloc((size_t)count, sizeof *indices);
  assert_non_null(indices);
  return indices;
}

survey survey_take(const fvdg_mesh *mesh) {
  const int dim = fvdg_mesh_dimension(mesh);
  const int64_t n = fvdg_mesh_cell_count(mesh), m = fvdg_mesh_face_count(mesh);
  const survey s = {.mesh = mesh,
                    .dim = dim,
                    .n_cells = n,
                    .n_faces = m,
                    .volumes = new_doubles(n),
                    .centroids = new_doubles(dim * n),
                    .sites = new_doubles(dim * n),
                    .areas = new_doubles(m),
                    .centres = new_doubles(dim * m),
                    .normals = new_doubles(dim * m),
                    .regions = new_indices(n),
                    .cells = new_indices(2 * m),
                    .boundaries = new_indices(m)};
  assert_ok(fvdg_mesh_cells(mesh, s.volumes, s.centroids, s.sites, s.regions));
  assert_ok(fvdg_mesh_faces(mesh, s.cells, s.areas, s.centres, s.normals, s.boundaries));
  return s;
}

void survey_free(survey *s) {
  void *arrays[] = {s->volumes, s->centroids, s->sites, s->areas,     s->centres,
                    s->normals, s->regions,   s->cells, s->boundaries};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) free(arrays[i]);
}

double boundary_measure(const fvdg_mesh *mesh, const char *name) {
  survey s = survey_take(mesh);
  double sum = 0;
  for (int64_t f = 0; f < s.n_faces; f++) {
    const char *own = fvdg_mesh_boundary_name(mesh, s.boundaries[f]);
    if (s.cells[2 * f + 1] < 0 && (!name || (own && strcmp(own, name) == 0))) sum += s.areas[f];
  }
  survey_free(&s);
  return sum;
}

static void assert_bisects(const survey *s, int64_t f, double tolerance) {
  const int dim = s->dim;
  const double *a = &s->sites[dim * s->cells[2 * f]], *b = &s->sites[dim * s->cells[2 * f + 1]];
  double apart = 0, to_a = 0, to_b = 0, askew = 0;
  for (int d = 0; d < dim; d++) {
    apart = hypot(apart, b[d] - a[d]);
    to_a = hypot(to_a, s->centres[dim * f + d] - a[d]);
    to_b = hypot(to_b, s->centres[dim * f + d] - b[d]);
  }
  for (int d = 0; d < dim; d++) askew = hypot(askew, s->normals[dim * f + d] - (b[d] - a[d]) / apart);
  assert_near(to_a, to_b, tolerance * to_a);
  assert_near(askew * s->areas[f] / pow(to_a, dim - 1), 0, tolerance);
}

void assert_voronoi(const fvdg_mesh *mesh, double volume, double tolerance) {
  survey s = survey_take(mesh);
  double sum = 0;
  for (int64_t cell = 0; cell < s.n_cells; cell++) {
    assert_true(s.volumes[cell] > 0);
    sum += s.volumes[cell];
  }
  assert_near(sum, volume, tolerance * volume);
  for (int64_t f = 0; f < s.n_faces; f++) {
    if (s.cells[2 * f + 1] >= 0) assert_bisects(&s, f, tolerance);
  }
  survey_free(&s);
}

fvdg_domain *unit_domain(int dim) {
  fvdg_domain *domain = NULL;
  assert_ok(fvdg_domain_create_box(context, dim, (const double[]){0, 0, 0}, (const double[]){1, 1, 1}, &domain));
  return domain;
}

fvdg_mesh *mesh_and_destroy(fvdg_domain *domain, int64_t n_cells) {
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_mesh_create_voronoi(domain, n_cells, &mesh));
  assert_int_equal(fvdg_mesh_cell_count(mesh), n_cells);
  fvdg_domain_destroy(&domain);
  return mesh;
}
