/* Small meshes written out in a test, and checks that hold for any mesh. */
#ifndef TESTS_SUPPORT_SHAPES_H
#define TESTS_SUPPORT_SHAPES_H

#include "support/grids.h"
#include "support/survey.h"

/* In a list of vertices, ends a polygon or a side; a second in a row ends a polyhedron. */
enum { END = -9, MAX_LISTED = 256 };

/* A list and its length, as two arguments. */
#define LIST(type, ...) (int64_t)(sizeof((type[]){__VA_ARGS__}) / sizeof(type)), ((type[]){__VA_ARGS__})

/* Makes a mesh on the test's context from a LIST of coordinates and a LIST of vertices. */
fvdg_status shape_create(int dim, int64_t n_numbers, const double *coordinates, int64_t n_listed, const int64_t *listed,
                         const double *sites, fvdg_mesh **out);

/* The divergence theorem in each cell of a mesh given whole: for constant fields to round-off, and for x - centroid to
   the tolerance. The second needs flat faces; pass INFINITY for warped ones. */
void assert_cells_close(const fvdg_mesh *mesh, double tolerance);

/* The sum over MPI_COMM_WORLD. */
double total_over_ranks(double value);

#endif
