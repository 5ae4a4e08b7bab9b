#include "io/write/lattice.h"

#include "io/vtk.h"

_Static_assert(FVDG_MAX_DEGREE <= 4, "a higher degree has more nodes inside a face and a cell than are listed here");

/* Adds the node (corners[0] + ... + corners[n - 1] + (degree - n) * heavy) / degree, where each corner stands for its
   position. */
static void add_inner_node(fvdg_lattice *lattice, const int *corners, int n, int heavy) {
  int *node = lattice->corners[lattice->n_nodes++];
  for (int i = 0; i < lattice->degree; i++) node[i] = i < n ? corners[i] : heavy;
}

/* Adds the nodes ((degree - step) * ends[0] + step * ends[1]) / degree, for step = 1 to degree - 1. */
static void add_edge(fvdg_lattice *lattice, const int *ends) {
  for (int step = 1; step < lattice->degree; step++) {
    int *node = lattice->corners[lattice->n_nodes++];
    for (int i = 0; i < lattice->degree; i++) node[i] = ends[i < step];
  }
}

/* Inside a face lie no nodes below degree 3, one at degree 3, and a triangle of three at degree 4. */
static void add_face(fvdg_lattice *lattice, const int *face) {
  const int n = (lattice->degree - 1) * (lattice->degree - 2) / 2;
  for (int i = 0; i < n; i++) add_inner_node(lattice, face, 3, face[i]);
}

fvdg_lattice fvdg_lattice_create(int dim, int degree) {
  static const int all[] = {0, 1, 2, 3};
  static const int edges[][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
  static const int faces[][3] = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};
  static const uint8_t types[][3] = {
      {FVDG_VTK_TRIANGLE, FVDG_VTK_QUADRATIC_TRIANGLE, FVDG_VTK_LAGRANGE_TRIANGLE},
      {FVDG_VTK_TETRAHEDRON, FVDG_VTK_QUADRATIC_TETRAHEDRON, FVDG_VTK_LAGRANGE_TETRAHEDRON}};

  fvdg_lattice lattice = {.degree = degree, .vtk_type = types[dim - 2][degree < 3 ? degree - 1 : 2]};
  for (int corner = 0; corner <= dim; corner++) add_inner_node(&lattice, all, 0, corner);
  for (int edge = 0; edge < (dim == 2 ? 3 : 6); edge++) add_edge(&lattice, edges[edge]);
  for (int face = 0; face < (dim == 2 ? 1 : 4); face++) add_face(&lattice, dim == 2 ? all : faces[face]);
  if (dim == 3 && degree == 4) add_inner_node(&lattice, all, 4, 0);
  return lattice;
}
