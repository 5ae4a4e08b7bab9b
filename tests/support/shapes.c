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

void assert_cells_close(const fvdg_mesh *mesh, double tolerance) {
  survey view = survey_take(mesh);
  const int dim = view.dim;
  double *surface = new_doubles(view.n_cells), *moment = new_doubles(view.n_cells),
         *sum = new_doubles(dim * view.n_cells);
  for (int64_t i = 0; i < 2 * view.n_faces; i++) {
    const int64_t cell = view.cells[i], face = i / 2;
    if (cell < 0) continue;
    surface[cell] += view.areas[face];
    for (int d = 0; d < dim; d++) {
      const double part = (i % 2 ? -1 : 1) * view.areas[face] * view.normals[dim * face + d];
      sum[dim * cell + d] += part;
      moment[cell] += part * (view.centres[dim * face + d] - view.centroids[dim * cell + d]);
    }
  }
  for (int64_t cell = 0; cell < view.n_cells; cell++) {
    assert_near(moment[cell] / view.volumes[cell], dim, tolerance);
    for (int d = 0; d < dim; d++) assert_near(sum[dim * cell + d] / surface[cell], 0, 1e-13);
  }
  free(surface);
  free(moment);
  free(sum);
  survey_free(&view);
}

double total_over_ranks(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return value;
}
