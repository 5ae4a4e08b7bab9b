#include "benchmarks/benchmarks.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const double pi = 3.14159265358979323846;
static const double sin60 = 0.86602540378443864676, cos60 = 0.5;
static const double origin[3] = {0, 0, 0}, ones[3] = {1, 1, 1};

/* A constant condition on a named boundary, or on the rest for a null name. */
typedef struct condition {
  const char *name;
  fvdg_boundary_kind kind;
  double value;
} condition;

static fvdg_status set_conditions(fvdg_problem *problem, size_t n, const condition *conditions) {
  fvdg_status status = FVDG_OK;
  for (size_t i = 0; i < n && status == FVDG_OK; i++)
    status = fvdg_problem_set_boundary(problem, conditions[i].name, conditions[i].kind, conditions[i].value);
  return status;
}

static fvdg_status create_polygon(fvdg_context *context, int64_t n, const double *xy, const char *const *names,
                                  fvdg_domain **out) {
  fvdg_status status = fvdg_domain_create(context, 2, out);
  if (status == FVDG_OK) status = fvdg_domain_add_polygon(*out, n, xy, names);
  if (status != FVDG_OK) fvdg_domain_destroy(out);
  return status;
}

/* triple: three jumps in the inflow, carried along cubic curves. Each jump is a vertex, so no face straddles one. */

static fvdg_status triple_domain(fvdg_context *context, fvdg_domain **out) {
  static const double xy[] = {0, 0, 0.125, 0, 0.5, 0, 0.75, 0, 2, 0, 2, 2, 0, 2};
  static const char *const names[] = {"zero", "one", "two", "zero", "outflow", "outflow", "zero"};
  return create_polygon(context, COUNT(names), xy, names, out);
}

static int triple_velocity(int64_t n, const double *x, double *beta, void *user) {
  (void)user;
  for (int64_t i = 0; i < n; i++) {
    beta[2 * i] = x[2 * i + 1];
    beta[2 * i + 1] = (1 - x[2 * i]) * (1 - x[2 * i]);
  }
  return 0;
}

static fvdg_status triple_flow(fvdg_problem *problem) {
  static const condition conditions[] = {{"zero", FVDG_DIRICHLET, 0},
                                         {"one", FVDG_DIRICHLET, 1},
                                         {"two", FVDG_DIRICHLET, 2},
                                         {"outflow", FVDG_DIFFUSIVE_FLUX, 0}};
  const fvdg_status status = set_conditions(problem, COUNT(conditions), conditions);
  return status != FVDG_OK ? status : fvdg_problem_set_function(problem, FVDG_VELOCITY, triple_velocity, NULL);
}

/* 1.5 y^2 + (1 - x)^3 is constant along a streamline, which gives its foot on y = 0. */
static double triple_reference(const benchmark *self, const double *x) {
  (void)self;
  const double foot = 1 - cbrt(1.5 * x[1] * x[1] + (1 - x[0]) * (1 - x[0]) * (1 - x[0]));
  if (foot <= 0.125 || foot >= 0.75) return 0;
  return foot < 0.5 ? 1 : 2;
}

/* lshape: a band that turns a quarter circle past a re-entrant corner. */

static fvdg_status lshape_domain(fvdg_context *context, fvdg_domain **out) {
  static const double xy[] = {2, 0, 4, 0, 4, 4, 0, 4, 0, 2, 2, 2};
  static const char *const names[] = {"outflow", "outflow", "zero", "one", "zero", "zero"};
  return create_polygon(context, COUNT(names), xy, names, out);
}

static int lshape_velocity(int64_t n, const double *x, double *beta, void *user) {
  (void)user;
  for (int64_t i = 0; i < n; i++) {
    beta[2 * i] = x[2 * i + 1];
    beta[2 * i + 1] = -x[2 * i];
  }
  return 0;
}

static fvdg_status lshape_flow(fvdg_problem *problem) {
  static const condition conditions[] = {
      {"zero", FVDG_DIRICHLET, 0}, {"one", FVDG_DIRICHLET, 1}, {"outflow", FVDG_DIFFUSIVE_FLUX, 0}};
  const fvdg_status status = set_conditions(problem, COUNT(conditions), conditions);
  return status != FVDG_OK ? status : fvdg_problem_set_function(problem, FVDG_VELOCITY, lshape_velocity, NULL);
}

static double lshape_reference(const benchmark *self, const double *x) {
  (void)self;
  const double r2 = x[0] * x[0] + x[1] * x[1];
  return r2 < 16 && (r2 > 8 || x[0] < 2) ? 1 : 0;
}

/* layer: an interior layer from (0, 0.7), and boundary layers where the flow leaves. */

static fvdg_status layer_domain(fvdg_context *context, fvdg_domain **out) {
  static const double xy[] = {0, 0, 1, 0, 1, 1, 0, 1, 0, 0.7};
  static const char *const names[] = {"zero", "zero", "one", "above_step", "below_step"};
  return create_polygon(context, COUNT(names), xy, names, out);
}

static int layer_step(int64_t n, const double *x, double *u, void *user) {
  (void)user;
  for (int64_t i = 0; i < n; i++) u[i] = 0.5 + atan(1e4 * (x[2 * i + 1] - 0.7)) / pi;
  return 0;
}

static fvdg_status layer_flow(fvdg_problem *problem) {
  static const condition conditions[] = {{"zero", FVDG_DIRICHLET, 0}, {"one", FVDG_DIRICHLET, 1}};
  static const char *const step[] = {"above_step", "below_step"};
  const double beta[] = {cos60, -sin60};
  fvdg_status status = set_conditions(problem, COUNT(conditions), conditions);
  for (size_t i = 0; i < COUNT(step) && status == FVDG_OK; i++)
    status = fvdg_problem_set_boundary_function(problem, step[i], FVDG_DIRICHLET, layer_step, NULL);
  return status != FVDG_OK ? status : fvdg_problem_set_constant(problem, FVDG_VELOCITY, beta);
}

/* The heat equation's step response, with the distance along the flow for time. */
static double layer_reference(const benchmark *self, const double *x) {
  const double diffusion = self->diffusion;
  const double along = cos60 * x[0] - sin60 * (x[1] - 0.7), across = sin60 * x[0] + cos60 * (x[1] - 0.7);
  if (along <= 0) return 1;
  if (diffusion == 0) return across > 0 ? 1 : 0;
  return 0.5 + 0.5 * erf(across / sqrt(4 * diffusion * along));
}

/* hemker: the wake of a hot cylinder. */

static fvdg_status hemker_domain(fvdg_context *context, fvdg_domain **out) {
  static const double xy[] = {-3, -3, 9, -3, 9, 3, -3, 3};
  static const char *const names[] = {"side", "outflow", "side", "inflow"};
  fvdg_status status = create_polygon(context, COUNT(names), xy, names, out);
  if (status == FVDG_OK) status = fvdg_domain_add_circle(*out, origin, 1, "cylinder");
  if (status != FVDG_OK) fvdg_domain_destroy(out);
  return status;
}

static fvdg_status hemker_flow(fvdg_problem *problem) {
  static const condition conditions[] = {
      {"inflow", FVDG_DIRICHLET, 0}, {"cylinder", FVDG_DIRICHLET, 1}, {NULL, FVDG_DIFFUSIVE_FLUX, 0}};
  static const double beta[] = {1, 0};
  const fvdg_status status = set_conditions(problem, COUNT(conditions), conditions);
  return status != FVDG_OK ? status : fvdg_problem_set_constant(problem, FVDG_VELOCITY, beta);
}

static double hemker_reference(const benchmark *self, const double *x) {
  (void)self;
  return x[0] > 0 && fabs(x[1]) < 1 ? 1 : 0;
}

/* layer3d: a rectangular patch carried obliquely through the unit cube. */

static const double layer3d_beta[] = {1, 0.5, 0.25};

static fvdg_status layer3d_domain(fvdg_context *context, fvdg_domain **out) {
  return fvdg_domain_create_box(context, 3, origin, ones, out);
}

static double layer3d_reference(const benchmark *self, const double *x) {
  (void)self;
  const double y = x[1] - layer3d_beta[1] * x[0], z = x[2] - layer3d_beta[2] * x[0];
  return y > 0.1 && y < 0.4 && z > 0.2 && z < 0.6 ? 1 : 0;
}

static int layer3d_patch(int64_t n, const double *x, double *u, void *user) {
  (void)user;
  for (int64_t i = 0; i < n; i++) u[i] = layer3d_reference(NULL, x + 3 * i);
  return 0;
}

static fvdg_status layer3d_flow(fvdg_problem *problem) {
  static const condition conditions[] = {
      {"ymin", FVDG_DIRICHLET, 0}, {"zmin", FVDG_DIRICHLET, 0}, {NULL, FVDG_DIFFUSIVE_FLUX, 0}};
  fvdg_status status = set_conditions(problem, COUNT(conditions), conditions);
  if (status == FVDG_OK)
    status = fvdg_problem_set_boundary_function(problem, "xmin", FVDG_DIRICHLET, layer3d_patch, NULL);
  return status != FVDG_OK ? status : fvdg_problem_set_constant(problem, FVDG_VELOCITY, layer3d_beta);
}

/* plume: a strip source that disperses in a flow at 30 degrees. The whole boundary has the exact solution. */

static fvdg_status plume_domain(fvdg_context *context, fvdg_domain **out) {
  return fvdg_domain_create_box(context, 2, origin, ones, out);
}

static fvdg_status plume_flow(fvdg_problem *problem) {
  return fvdg_problem_set_constant(problem, FVDG_VELOCITY, (const double[]){sin60, cos60}); /* cos 30, sin 30 */
}

/* A cosine series across the flow, of period 4, for a strip 0.25 wide whose edges are blurred over 0.004:
       u = 1/16 + sum over m >= 1 of sin(k / 8) cos(k across) exp(rate along - (0.004 k)^2 / 2) / k,   k = m pi / 2.
   The rate is the negative root of longitudinal rate^2 - rate - transverse k^2 = 0. Each term's sine and cosine come
   from the two before, and the sum ends when the exponential is below 1e-12. */
static double plume_reference(const benchmark *self, const double *x) {
  const double along = fmax(0, sin60 * x[0] + cos60 * x[1]), across = sin60 * x[1] - cos60 * x[0] - 0.225;
  const double longitudinal = self->dispersivity[0] + self->diffusion,
               transverse = self->dispersivity[1] + self->diffusion;
  const double turns[] = {2 * cos(pi / 16), 2 * cos(pi / 2 * across)};
  double sum = 1.0 / 16, exponent = 0, now[] = {sin(pi / 16), turns[1] / 2}, before[] = {0, 1};
  for (int m = 1; exponent > -28; m++) {
    const double k = pi / 2 * m, rate = -2 * transverse * k * k / (1 + sqrt(1 + 4 * longitudinal * transverse * k * k));
    exponent = rate * along - (0.004 * k) * (0.004 * k) / 2;
    sum += now[0] * now[1] * exp(exponent) / k;
    for (int i = 0; i < 2; i++) {
      const double next = turns[i] * now[i] - before[i];
      before[i] = now[i];
      now[i] = next;
    }
  }
  return fmax(0, fmin(1, sum));
}

/* Name, dimension, K, the two bounds, the ends of the profile, the three functions, and the dispersivities. */
static const benchmark benchmarks[] = {
    {"triple", 2, 1e-6, 0, 2, {1, 0}, {1, 1}, triple_domain, triple_flow, triple_reference, {0}},
    {"lshape", 2, 1e-6, 0, 1, {2, 1}, {4, 1}, lshape_domain, lshape_flow, lshape_reference, {0}},
    {"layer", 2, 1e-4, 0, 1, {0, 0.25}, {1, 0.25}, layer_domain, layer_flow, layer_reference, {0}},
    {"hemker", 2, 1e-8, 0, 1, {4, -3}, {4, 3}, hemker_domain, hemker_flow, hemker_reference, {0}},
    {"layer3d", 3, 1e-6, 0, 1, {0.6, 0, 0.5}, {0.6, 1, 0.5}, layer3d_domain, layer3d_flow, layer3d_reference, {0}},
    {"plume", 2, 0, 0, 1, {0.7, 0}, {0.7, 1}, plume_domain, plume_flow, plume_reference, {1e-2, 1e-4}},
};

const benchmark *benchmark_find(const char *name) {
  for (size_t i = 0; i < COUNT(benchmarks); i++)
    if (strcmp(name, benchmarks[i].name) == 0) return &benchmarks[i];
  return NULL;
}

fvdg_status benchmark_mesh(const benchmark *which, fvdg_context *context, int64_t n_cells, int64_t seed,
                           fvdg_mesh **out) {
  fvdg_domain *domain = NULL;
  fvdg_mesher *mesher = NULL;
  *out = NULL;
  fvdg_status status = which->create_domain(context, &domain);
  if (status == FVDG_OK) status = fvdg_mesher_create(domain, &mesher);
  if (status == FVDG_OK) status = fvdg_mesher_set_seed(mesher, seed);
  if (status == FVDG_OK) status = fvdg_mesher_generate(mesher, n_cells, out);
  fvdg_mesher_destroy(&mesher);
  fvdg_domain_destroy(&domain);
  return status;
}

static int reference_field(int64_t n, const double *x, double *u, void *user) {
  const benchmark *which = user;
  for (int64_t i = 0; i < n; i++) u[i] = which->reference(which, x + which->dim * i);
  return 0;
}

fvdg_status benchmark_problem(const benchmark *which, fvdg_context *context, fvdg_problem **out) {
  fvdg_status status = fvdg_problem_create(context, which->dim, out);
  if (status == FVDG_OK) status = fvdg_problem_set_constant(*out, FVDG_DIFFUSION, &which->diffusion);
  if (status == FVDG_OK) status = fvdg_problem_set_constant(*out, FVDG_DISPERSIVITY, which->dispersivity);
  if (status == FVDG_OK) status = which->set_flow(*out);
  if (status == FVDG_OK && which->set_flow == plume_flow)
    status = fvdg_problem_set_boundary_function(*out, NULL, FVDG_DIRICHLET, reference_field, (void *)which);
  if (status != FVDG_OK) fvdg_problem_destroy(out);
  return status;
}

fvdg_status benchmark_l1_error(const benchmark *which, const fvdg_solution *solution, double *error) {
  benchmark user = *which;
  return fvdg_solution_error(solution, FVDG_NORM_L1, reference_field, &user, error);
}
