/* Time and peak memory of one call of the mesher, the building of the mesh included.
 *
 *   meshing square|cube|graded|wiggly CELLS [FILE]
 *
 * `graded` has cells a hundred times smaller along a circular hole than far from it, and `wiggly` an outline of 20,000
 * edges. With FILE, the sites are also tessellated once more, and written there as input for Qhull's `qvoronoi`.
 */
#include <fvdg/fvdg.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

static void require(bool condition) {
  if (condition) return;
  fprintf(stderr, "usage: meshing square|cube|graded|wiggly CELLS [FILE]\n%s\n", fvdg_context_message(NULL));
  exit(EXIT_FAILURE);
}

static double seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double peak_bytes(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * (double)usage.ru_maxrss;
}

static int near_hole(int64_t n, const double *x, double *sizes, void *user) {
  (void)user;
  for (int64_t i = 0; i < n; i++) sizes[i] = 0.005 + fabs(hypot(x[2 * i] - 0.5, x[2 * i + 1] - 0.5) - 0.2);
  return 0;
}

static void add_wiggly_outline(fvdg_domain *domain) {
  enum { N = 20000 };
  static double xy[2 * N];
  for (int i = 0; i < N; i++) {
    const double angle = 2 * M_PI * i / N, radius = 1 + 0.3 * sin(7 * angle) + 0.05 * sin(90 * angle);
    xy[2 * i] = radius * cos(angle), xy[2 * i + 1] = radius * sin(angle);
  }
  require(fvdg_domain_add_polygon(domain, N, xy, NULL) == FVDG_OK);
}

static fvdg_mesher *create_mesher(fvdg_context *context, const char *name) {
  const bool cube = strcmp(name, "cube") == 0, graded = strcmp(name, "graded") == 0;
  const double lower[] = {0, 0, 0}, upper[] = {1, 1, 1}, centre[] = {0.5, 0.5};
  fvdg_domain *domain = NULL;
  fvdg_mesher *mesher = NULL;
  if (strcmp(name, "wiggly") == 0) {
    require(fvdg_domain_create(context, 2, &domain) == FVDG_OK);
    add_wiggly_outline(domain);
  } else {
    require(cube || graded || strcmp(name, "square") == 0);
    require(fvdg_domain_create_box(context, cube ? 3 : 2, lower, upper, &domain) == FVDG_OK);
  }
  if (graded) require(fvdg_domain_add_circle(domain, centre, 0.2, NULL) == FVDG_OK);
  require(fvdg_mesher_create(domain, &mesher) == FVDG_OK);
  if (graded) require(fvdg_mesher_set_size_function(mesher, near_hole, NULL) == FVDG_OK);
  fvdg_domain_destroy(&domain);
  return mesher;
}

static void repeat_from_sites(const fvdg_mesher *mesher, const fvdg_mesh *mesh, const char *path) {
  const int dim = fvdg_mesh_dimension(mesh);
  const int64_t n = fvdg_mesh_cell_count(mesh);
  double *sites = calloc((size_t)(dim * n), sizeof *sites);
  FILE *file = fopen(path, "w");
  require(sites && file && fvdg_mesh_cells(mesh, NULL, NULL, sites, NULL) == FVDG_OK);
  fprintf(file, "%d\n%lld\n", dim, (long long)n);
  for (int64_t i = 0; i < dim * n; i++) fprintf(file, "%.17g%c", sites[i], i % dim == dim - 1 ? '\n' : ' ');
  require(fclose(file) == 0);

  fvdg_mesh *again = NULL;
  const double start = seconds();
  require(fvdg_mesher_tessellate(mesher, n, sites, &again) == FVDG_OK);
  printf("from its sites: %.2f s\n", seconds() - start);
  fvdg_mesh_destroy(&again);
  free(sites);
}

int main(int argc, char **argv) {
  fvdg_context *context = NULL;
  fvdg_mesh *mesh = NULL;
  require((argc == 3 || argc == 4) && fvdg_context_create(&context) == FVDG_OK);
  const long long n = strtoll(argv[2], NULL, 10);
  fvdg_mesher *mesher = create_mesher(context, argv[1]);
  const double start = seconds(), bytes = peak_bytes();
  require(fvdg_mesher_generate(mesher, n, &mesh) == FVDG_OK);
  const double spent = seconds() - start;
  printf("%s, %lld cells: %.2f s, %.1f microseconds and %.0f bytes a cell\n", argv[1], n, spent,
         1e6 * spent / (double)n, (peak_bytes() - bytes) / (double)n);
  if (argc == 4) repeat_from_sites(mesher, mesh, argv[3]);
  fvdg_mesh_destroy(&mesh);
  fvdg_mesher_destroy(&mesher);
  fvdg_context_destroy(&context);
  return EXIT_SUCCESS;
}
