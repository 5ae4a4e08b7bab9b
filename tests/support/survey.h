/* A mesh's cells and faces as arrays, for tests of the mesher. Every call is collective and asserts that it succeeds.
 */
#ifndef TESTS_SUPPORT_SURVEY_H
#define TESTS_SUPPORT_SURVEY_H

#include "support/model.h"

typedef struct survey {
  const fvdg_mesh *mesh;
  int dim;
  int64_t n_cells, n_faces;
  double *volumes, *centroids, *sites, *areas, *centres, *normals;
  int64_t *regions, *cells, *boundaries;
} survey;

survey survey_take(const fvdg_mesh *mesh);
void survey_free(survey *s);

/* The length or area of a named boundary, or of all of it for a null name. A gap between cells would add to that. */
double boundary_measure(const fvdg_mesh *mesh, const char *name);

/* The cells have volume and fill `volume`, and each interior face bisects its two sites: to within `tolerance` of
   their distance, as far as the face is large enough to have a direction. */
void assert_voronoi(const fvdg_mesh *mesh, double volume, double tolerance);

/* The box from 0 to 1 along each axis. */
fvdg_domain *unit_domain(int dim);

/* Meshes a domain with the mesher's defaults, and destroys it. */
fvdg_mesh *mesh_and_destroy(fvdg_domain *domain, int64_t n_cells);

#endif
