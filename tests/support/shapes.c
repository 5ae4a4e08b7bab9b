#include "support/shapes.h"

#include "support/check.h"

#include <mpi.h>
#include <stdlib.h>

fvdg_status shape_create(int dim, int64_t n_numbers, const double *coordinates, int64_t n_listed, const int64_t *listed,
                         const double *sites, fvdg_mesh **out) {
  int64_t vertices[MAX_LISTED], loops[MAX_LISTED] = {0}, cells[MAX_LISTED] = {0}, n = 0, n_loops = 0, n_cells = 0;
  assert_true(n_listed < MAX_LISTED);
  for (int64_t i = 0; i < n_listed; i++) {
    if (listed[i] != END)
      vertices[n++] = listed[i];
    else if (i > 0 && listed[i - 1] == END)
      cells[++n_cells] = n_loops;
    else
      loops[++n_loops] = n;
  }
  if (dim == 2)
    return fvdg_mesh_create_polygons(context, n_numbers / 2, coordinates, n_loops, loops, vertices, sites, out);
  return fvdg_mesh_create_polyhedra(context, n_numbers / 3, coordinates, n_cells, cells, loops, vertices, sites, out);
}

static void *numbers(int64_t n) {
  void *block = calloc((size_t)n + 1, sizeof(double));
  if (!block) abort();
  return block;
}

mesh_view view_mesh(const fvdg_mesh *mesh) {
  const int dim = fvdg_mesh_dimension(mesh);
  const int64_t n_cells = fvdg_mesh_cell_count(mesh), n_faces = fvdg_mesh_face_count(mesh);
  const mesh_view view = {.dim = dim,
                          .n_cells = n_cells,
                          .n_faces = n_faces,
                          .volumes = numbers(n_cells),
                          .centroids = numbers(dim * n_cells),
                          .sites = numbers(dim * n_cells),
                          .areas = numbers(n_faces),
                          .face_centroids = numbers(dim * n_faces),
                          .normals = numbers(dim * n_faces),
                          .regions = numbers(n_cells),
                          .face_cells = numbers(2 * n_faces),
                          .boundaries = numbers(n_faces)};
  assert_ok(fvdg_mesh_cells(mesh, view.volumes, view.centroids, view.sites, view.regions));
  assert_ok(fvdg_mesh_faces(mesh, view.face_cells, view.areas, view.face_centroids, view.normals, view.boundaries));
  return view;
}

void view_free(mesh_view *view) {
  void *arrays[] = {view->volumes, view->centroids, view->sites,      view->areas,     view->face_centroids,
                    view->normals, view->regions,   view->face_cells, view->boundaries};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) free(arrays[i]);
}

double boundary_area(const fvdg_mesh *mesh) {
  mesh_view view = view_mesh(mesh);
  double area = 0;
  for (int64_t face = 0; face < view.n_faces; face++)
    if (view.face_cells[2 * face + 1] < 0) area += view.areas[face];
  view_free(&view);
  return area;
}

void assert_cells_close(const fvdg_mesh *mesh, double tolerance) {
  mesh_view view = view_mesh(mesh);
  const int dim = view.dim;
  double *surface = numbers(view.n_cells), *moment = numbers(view.n_cells), *sum = numbers(dim * view.n_cells);
  for (int64_t i = 0; i < 2 * view.n_faces; i++) {
    const int64_t cell = view.face_cells[i], face = i / 2;
    if (cell < 0) continue;
    surface[cell] += view.areas[face];
    for (int d = 0; d < dim; d++) {
      const double part = (i % 2 ? -1 : 1) * view.areas[face] * view.normals[dim * face + d];
      sum[dim * cell + d] += part;
      moment[cell] += part * (view.face_centroids[dim * face + d] - view.centroids[dim * cell + d]);
    }
  }
  for (int64_t cell = 0; cell < view.n_cells; cell++) {
    assert_near(moment[cell] / view.volumes[cell], dim, tolerance);
    for (int d = 0; d < dim; d++) assert_near(sum[dim * cell + d] / surface[cell], 0, 1e-13);
  }
  free(surface);
  free(moment);
  free(sum);
  view_free(&view);
}

double total_over_ranks(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return value;
}
