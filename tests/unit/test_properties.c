/* What must hold for any domain, flow, partition and degree, tried on seeded random ones. */
#include "support/model.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N_TRIALS = 48, MAX_CELLS = 200 };

/* A problem on a domain of about unit size around 0, and the units to pose it in. */
typedef struct trial {
  uint64_t seed;
  int dim, degree;
  int64_t n_cells;
  double diffusion, reaction;
  double drift[3], strain[3][3]; /* beta = drift + strain x, without divergence */
  double front[3];               /* the boundary data fall from 1 to 0 along this direction */
  bool sharp;
  double length, time, amount;
} trial;

static double between(uint64_t *seed, double low, double high) { return low + (high - low) * random_uniform(seed); }

static int pick(uint64_t *seed, int n) { return (int)(random_uniform(seed) * n); }

static trial draw_trial(int number) {
  trial t = {.seed = 1000003U * (uint64_t)(number + 1), .dim = number % 4 == 3 ? 3 : 2, .sharp = true};
  t.length = t.time = t.amount = 1;
  t.degree = 1 + pick(&t.seed, t.dim == 2 ? 4 : 2);
  t.n_cells = 30 + pick(&t.seed, (MAX_CELLS - 30) / t.degree / (t.dim - 1));
  t.diffusion = pow(10, between(&t.seed, -7, 0));
  t.reaction = pick(&t.seed, 3) == 0 ? between(&t.seed, 0, 5) : 0;
  for (int i = 0; i < t.dim; i++) {
    t.drift[i] = between(&t.seed, -1, 1);
    t.front[i] = between(&t.seed, -0.15, 0.15);
    for (int j = 0; j < t.dim; j++) t.strain[i][j] = between(&t.seed, -1, 1);
  }
  t.strain[0][0] = -t.strain[1][1] - t.strain[2][2];
  return t;
}

static double dot(int dim, const double *a, const double *b) {
  return a[0] * b[0] + a[1] * b[1] + (dim == 3 ? a[2] * b[2] : 0);
}

static int velocity(int64_t n, const double *x, double *values, void *user) {
  const trial *t = user;
  for (int64_t p = 0; p < n * t->dim; p += t->dim) {
    for (int i = 0; i < t->dim; i++)
      values[p + i] = (t->length * t->drift[i] + dot(t->dim, t->strain[i], &x[p])) / t->time;
  }
  return 0;
}

static int boundary_data(int64_t n, const double *x, double *values, void *user) {
  const trial *t = user;
  for (int64_t p = 0; p < n; p++) {
    const double along = dot(t->dim, t->front, &x[p * t->dim]) / t->length;
    values[p] = t->amount * (t->sharp ? along < 0 : 0.5 - along);
  }
  return 0;
}

/* A star-shaped outline, often with re-entrant corners, and half the time with a hole. */
static void add_star(fvdg_domain *domain, uint64_t seed, double length) {
  const int n = 5 + pick(&seed, 6);
  double xy[20] = {0};
  for (int i = 0; i < n; i++) {
    const double angle = 8 * atan(1) * (i + between(&seed, 0, 0.5)) / n, radius = length * between(&seed, 0.5, 1);
    xy[2 * i] = radius * cos(angle);
    xy[2 * i + 1] = radius * sin(angle);
  }
  assert_ok(fvdg_domain_add_polygon(domain, n, xy, NULL));
  for (int i = 0; i < 2 * n; i++) xy[i] *= 0.3;
  if (pick(&seed, 2)) assert_ok(fvdg_domain_add_polygon(domain, n, xy, NULL));
}

static void cut_corners(fvdg_domain *domain, uint64_t seed, double length) {
  for (int cut = pick(&seed, 5); cut > 0; cut--) {
    double point[3];
    for (int d = 0; d < 3; d++) point[d] = length * between(&seed, 0.3, 0.7) * (pick(&seed, 2) ? 1 : -1);
    assert_ok(fvdg_domain_add_half_space(domain, point, point, NULL));
  }
}

/* Meshes the trial's domain, around the given sites if there are any. */
static fvdg_mesh *create_mesh(const trial *t, const double *sites) {
  fvdg_domain *domain = NULL;
  fvdg_mesher *mesher = NULL;
  fvdg_mesh *mesh = NULL;
  const double l = t->length;
  assert_ok(t->dim == 2 ? fvdg_domain_create(context, 2, &domain)
                        : fvdg_domain_create_box(context, 3, (double[]){-l, -l, -l}, (double[]){l, l, l}, &domain));
  (t->dim == 2 ? add_star : cut_corners)(domain, t->seed, l);
  assert_ok(fvdg_mesher_create(domain, &mesher));
  assert_ok(fvdg_mesher_set_seed(mesher, (int64_t)(t->seed >> 40)));
  assert_ok(fvdg_mesher_set_smoothing(mesher, (int)(t->seed >> 61)));
  assert_ok(sites ? fvdg_mesher_tessellate(mesher, t->n_cells, sites, &mesh)
                  : fvdg_mesher_generate(mesher, t->n_cells, &mesh));
  fvdg_mesher_destroy(&mesher);
  fvdg_domain_destroy(&domain);
  return mesh;
}

static model pose(trial *t, const double *sites) {
  model m = model_on_mesh(context, create_mesh(t, sites), t->degree);
  model_set(&m, FVDG_DIFFUSION, t->diffusion * t->length * t->length / t->time);
  model_set(&m, FVDG_REACTION, t->reaction / t->time);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, velocity, t));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, boundary_data, t));
  return m;
}

static void solve_stays_in_the_bounds_of_its_data_and_conserves(void **state) {
  trial *t = *state;
  fvdg_limiter *limiter = NULL;
  model m = pose(t, NULL);
  assert_ok(fvdg_limiter_create(context, (fvdg_limiter_kind)pick(&t->seed, 2), &limiter));
  assert_ok(fvdg_solver_set_limiter(m.solver, limiter));
  fvdg_limiter_destroy(&limiter);
  for (int strategy = 0; strategy < 3; strategy++) {
    assert_ok(fvdg_solver_set_strategy(m.solver, (fvdg_strategy)strategy));
    model_solve(&m);
    assert_in_bounds(&m, 0, 1);
    assert_near(model_imbalance(&m), 0, 1e-7);
  }
  model_destroy(&m);
}

static void any_partition_and_method_conserves(void **state) {
  trial *t = *state;
  model m = pose(t, NULL);
  model_set(&m, FVDG_SOURCE, between(&t->seed, -1, 1));
  assert_ok(fvdg_discretization_set_method(m.discretization, (fvdg_method)pick(&t->seed, t->degree > 1 ? 4 : 3)));
  model_solve_mixed(&m, random_uniform(&t->seed), t->seed);
  assert_near(model_imbalance(&m), 0, 1e-7);
  model_destroy(&m);
}

/* Solves a trial twice on a random partition: as drawn, and in the units of `other` with cell i moved to place[i]. */
static void check_same_solution(trial *t, trial *other, const int *place) {
  double sites[3 * MAX_CELLS], moved_sites[3 * MAX_CELLS];
  uint8_t is_fv[MAX_CELLS], moved_is_fv[MAX_CELLS];
  uint64_t seed = t->seed;
  fvdg_mesh *mesh = create_mesh(t, NULL);
  assert_ok(fvdg_mesh_cells(mesh, NULL, NULL, sites, NULL));
  fvdg_mesh_destroy(&mesh);
  for (int i = 0; i < t->n_cells; i++) {
    moved_is_fv[place[i]] = is_fv[i] = pick(&seed, 4) == 0;
    for (int d = 0; d < t->dim; d++) moved_sites[place[i] * t->dim + d] = other->length * sites[i * t->dim + d];
  }

  model first = pose(t, sites), second = pose(other, moved_sites);
  model_solve_on(&first, is_fv);
  model_solve_on(&second, moved_is_fv);
  double *expected = model_averages(&first), *averages = model_averages(&second);
  for (int i = 0; i < t->n_cells; i++) assert_near(averages[place[i]] / other->amount, expected[i], 1e-8);
  free(expected);
  free(averages);
  model_destroy(&first);
  model_destroy(&second);
}

/* How a face is cut into triangles may follow the order, so in 3D the data are ones that every cut integrates exactly.
 */
static void order_of_cells_does_not_matter(void **state) {
  trial *t = *state;
  uint64_t seed = t->seed;
  int place[MAX_CELLS] = {0};
  for (int i = 0; i < t->n_cells; i++) {
    const int j = pick(&seed, i + 1);
    place[i] = place[j];
    place[j] = i;
  }
  t->sharp = t->dim == 2;
  if (t->dim == 3) memset(t->strain, 0, sizeof t->strain);
  check_same_solution(t, t, place);
}

static void units_do_not_matter(void **state) {
  trial *t = *state, other = *t;
  uint64_t seed = t->seed;
  int place[MAX_CELLS];
  for (int i = 0; i < MAX_CELLS; i++) place[i] = i;
  other.length = pow(10, between(&seed, -9, 6));
  other.time = pow(10, between(&seed, -12, 12));
  other.amount = pow(10, between(&seed, -12, 12));
  check_same_solution(t, &other, place);
}

/* Runs a property as one test a trial, so that a failure names its trial. FVDG_TRIALS in the environment asks for more.
 */
static int run_trials(const char *name, CMUnitTestFunction property, int first) {
  const char *request = getenv("FVDG_TRIALS");
  const int n = request ? (int)strtol(request, NULL, 10) : N_TRIALS;
  int n_failed = 0;
  for (int i = 0; i < n; i++) {
    char label[128];
    trial t = draw_trial(first + i);
    snprintf(label, sizeof label, "%s: trial %d, %dD, degree %d, K %.0e", name, first + i, t.dim, t.degree,
             t.diffusion);
    const struct CMUnitTest tests[] = {{.name = label, .test_func = property, .initial_state = &t}};
    n_failed += cmocka_run_group_tests(tests, open_context, close_context);
  }
  return n_failed;
}

#define RUN_TRIALS(property, first) run_trials(#property, property, first)

int main(void) {
  int n_failed = RUN_TRIALS(solve_stays_in_the_bounds_of_its_data_and_conserves, 0);
  n_failed += RUN_TRIALS(any_partition_and_method_conserves, 10000);
  n_failed += RUN_TRIALS(order_of_cells_does_not_matter, 20000);
  n_failed += RUN_TRIALS(units_do_not_matter, 30000);
  return n_failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
