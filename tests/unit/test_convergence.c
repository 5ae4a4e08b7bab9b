/* Manufactured solutions: the orders of convergence, and the polynomials that each degree reproduces. */
#include "support/grids.h"
#include "support/model.h"

#include <math.h>
#include <stdbool.h>

/* u = (1 + a . x)^degree, or sin(a . x) for degree 0, under K = (1 + x) k, beta = (1 + y + x / 2, 1/2 - x, 1/4) and
   c = 1 + y, with k the identity or a full tensor. */
typedef struct manufactured {
  int dim, degree;
  bool tensor, advective;
} manufactured;

static const double wave[3] = {2.1, 1.3, 0.8};

static double anisotropy(const manufactured *p, int i, int j) { return i == j ? 1 + p->tensor * i : p->tensor * 0.3; }

static void velocity_at(const double *x, double *beta) {
  beta[0] = 1 + x[1] + x[0] / 2;
  beta[1] = 0.5 - x[0];
  beta[2] = 0.25;
}

/* The derivative of this order of u along a . x. */
static double profile(const manufactured *p, const double *x, int order) {
  double s = 0, factor = 1;
  for (int d = 0; d < p->dim && d < 3; d++) s += wave[d] * x[d];
  for (int i = 0; i < order; i++) factor *= p->degree - i;
  return p->degree == 0 ? sin(s + order * M_PI / 2) : factor * pow(1 + s, p->degree - order);
}

/* Component i of k a. */
static double conormal_wave(const manufactured *p, int i) {
  double sum = 0;
  for (int j = 0; j < p->dim && j < 3; j++) sum += anisotropy(p, i, j) * wave[j];
  return sum;
}

#define POINTWISE(name, body)                                                                                          \
  static int name(int64_t n, const double *points, double *values, void *user) {                                       \
    const manufactured *p = user;                                                                                      \
    for (int64_t i = 0; i < n; i++) body(p, &points[p->dim * i], &values);                                             \
    return 0;                                                                                                          \
  }

static void put(double **values, double value) { *(*values)++ = value; }

static void put_exact(const manufactured *p, const double *x, double **values) { put(values, profile(p, x, 0)); }

static void put_diffusion(const manufactured *p, const double *x, double **values) {
  for (int i = 0; i < (p->tensor ? p->dim * p->dim : 1); i++)
    put(values, (1 + x[0]) * anisotropy(p, i / p->dim, i % p->dim));
}

static void put_velocity(const manufactured *p, const double *x, double **values) {
  double beta[3];
  velocity_at(x, beta);
  for (int d = 0; d < p->dim && d < 3; d++) put(values, beta[d]);
}

static void put_reaction(const manufactured *p, const double *x, double **values) {
  (void)p;
  put(values, 1 + x[1]);
}

static void put_source(const manufactured *p, const double *x, double **values) {
  double beta[3],
      f = -conormal_wave(p, 0) * profile(p, x, 1) + (1 + x[1] + (p->advective ? 0 : 0.5)) * profile(p, x, 0);
  velocity_at(x, beta);
  for (int d = 0; d < p->dim && d < 3; d++)
    f += wave[d] * (beta[d] * profile(p, x, 1) - (1 + x[0]) * conormal_wave(p, d) * profile(p, x, 2));
  put(values, f);
}

/* K grad u . n on x = 1, where the flow leaves. */
static void put_diffusive_flux(const manufactured *p, const double *x, double **values) {
  put(values, (1 + x[0]) * conormal_wave(p, 0) * profile(p, x, 1));
}

/* (K grad u - beta u) . n on x = 0, where it enters. */
static void put_total_flux(const manufactured *p, const double *x, double **values) {
  put(values, -conormal_wave(p, 0) * profile(p, x, 1) + (1 + x[1]) * profile(p, x, 0));
}

/* On x = 1, the ambient value that a transfer coefficient of 3 needs. */
static void put_robin(const manufactured *p, const double *x, double **values) {
  put(values, 3);
  put(values, profile(p, x, 0) + (1 + x[0]) * conormal_wave(p, 0) * profile(p, x, 1) / 3);
}

POINTWISE(exact, put_exact)
POINTWISE(diffusion, put_diffusion)
POINTWISE(velocity, put_velocity)
POINTWISE(reaction, put_reaction)
POINTWISE(source, put_source)
POINTWISE(diffusive_flux, put_diffusive_flux)
POINTWISE(total_flux, put_total_flux)
POINTWISE(robin, put_robin)

static model pose(manufactured *p, fvdg_mesh *mesh, int degree) {
  const model m = model_on_mesh(context, mesh, degree);
  assert_ok(fvdg_problem_set_function(m.problem, p->tensor ? FVDG_DIFFUSION_TENSOR : FVDG_DIFFUSION, diffusion, p));
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, velocity, p));
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_REACTION, reaction, p));
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_SOURCE, source, p));
  assert_ok(fvdg_problem_set_form(m.problem, p->advective ? FVDG_FORM_ADVECTIVE : FVDG_FORM_CONSERVATIVE));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, exact, p));
  return m;
}

typedef struct study {
  int dim, degree;
  int coarse, fine; /* cells along a side */
  bool tetrahedra;
  fvdg_method method;
  double fv_share;
} study;

static double error_at(const study *s, int n) {
  manufactured p = {.dim = s->dim};
  fvdg_mesh *mesh = s->tetrahedra ? grid_unit(context, GRID_TETRAHEDRA, n)
                                  : voronoi_cube(context, s->dim, NULL, 1, (int64_t)pow(n, s->dim));
  model m = pose(&p, mesh, s->degree);
  assert_ok(fvdg_discretization_set_method(m.discretization, s->method));
  model_solve_mixed(&m, s->fv_share, 5);
  assert_between(model_imbalance(&m), 0, 1e-10);
  const double error = model_error(&m, FVDG_NORM_L2, exact, &p);
  model_destroy(&m);
  return error;
}

static double order(study s) {
  return log(error_at(&s, s.coarse) / error_at(&s, s.fine)) / log((double)s.fine / s.coarse);
}

static void sipg_converges_at_one_order_above_its_degree(void **state) {
  (void)state;
  assert_near(order((study){2, 1, .coarse = 30, .fine = 90}), 2, 0.15);
  assert_near(order((study){2, 2, .coarse = 12, .fine = 36}), 3, 0.2);
  assert_near(order((study){2, 3, .coarse = 8, .fine = 24}), 4, 0.2);
  assert_near(order((study){2, 4, .coarse = 6, .fine = 18}), 5, 0.25);
}

/* Without symmetry, theory gives only the degree itself. */
static void unsymmetric_methods_converge_at_their_degree_or_better(void **state) {
  (void)state;
  assert_between(order((study){2, 1, 15, 45, .method = FVDG_METHOD_IIPG}), 1, 2.3);
  assert_between(order((study){2, 1, 15, 45, .method = FVDG_METHOD_NIPG}), 1, 2.3);
  assert_between(order((study){2, 2, 8, 24, .method = FVDG_METHOD_OBB}), 1.8, 3.3);
}

static void fv_and_mixed_partitions_converge_at_first_order(void **state) {
  (void)state;
  assert_between(order((study){2, 1, 20, 80, .fv_share = 1}), 0.97, 2);
  assert_between(order((study){2, 1, 20, 80, .fv_share = 0.5}), 0.97, 2);
  assert_between(order((study){2, 2, 15, 60, .fv_share = 0.3}), 0.97, 2);
  assert_between(order((study){3, 1, 6, 12, .fv_share = 0.5}), 0.95, 2);
}

static void voronoi_cells_converge_in_3d(void **state) {
  (void)state;
  assert_near(order((study){3, 1, .coarse = 8, .fine = 16}), 2, 0.2);
  assert_near(order((study){3, 2, .coarse = 4, .fine = 8}), 3, 0.25);
}

static void tetrahedra_converge(void **state) {
  (void)state;
  assert_near(order((study){3, 1, 5, 10, .tetrahedra = true}), 2, 0.2);
  assert_near(order((study){3, 2, 3, 6, .tetrahedra = true}), 3, 0.25);
}

SCALAR_FIELD(linear_2d, 2, 1 + 2 * x - y)

static void all_fv_reproduces_a_linear_field_at_its_sites(void **state) {
  (void)state;
  model m = model_create(2, 200, 1);
  model_set(&m, FVDG_DIFFUSION, 3);
  assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, linear_2d, NULL));
  model_solve_mixed(&m, 1, 0);
  double sites[400], expected[200], averages[200];
  assert_ok(fvdg_mesh_cells(m.mesh, NULL, NULL, sites, NULL));
  assert_ok(fvdg_solution_cell_averages(m.solution, averages));
  linear_2d(200, sites, expected, NULL);
  for (int i = 0; i < 200; i++) assert_near(averages[i], expected[i], 1e-12);
  model_destroy(&m);
}

/* The rules integrate these coefficients exactly against a polynomial one degree below the space's. */
static void check_reproduces(manufactured p, fvdg_mesh *mesh, int degree, fvdg_boundary_kind outlet) {
  model m = pose(&p, mesh, degree);
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_TOTAL_FLUX, total_flux, &p));
  assert_ok(
      fvdg_problem_set_boundary_function(m.problem, "xmax", outlet, outlet == FVDG_ROBIN ? robin : diffusive_flux, &p));
  model_solve_mixed(&m, 0, 0);
  assert_between(model_error(&m, FVDG_NORM_MAX, exact, &p) / model_error(&m, FVDG_NORM_MAX, NULL, NULL), 0, 1e-8);
  assert_between(model_imbalance(&m), 0, 1e-10);
  model_destroy(&m);
}

static void every_term_and_condition_is_consistent(void **state) {
  (void)state;
  for (int degree = 2; degree <= 4; degree++) {
    for (int variant = 0; variant < 4; variant++) {
      const manufactured p = {2, degree - 1, .tensor = variant & 1, .advective = variant & 2};
      check_reproduces(p, voronoi_cube(context, 2, NULL, 1, 30), degree,
                       variant % 3 ? FVDG_ROBIN : FVDG_DIFFUSIVE_FLUX);
    }
  }
  check_reproduces((manufactured){3, 1, .tensor = true}, voronoi_cube(context, 3, NULL, 1, 20), 2, FVDG_ROBIN);
}

/* u = (1 + a . x)^degree with K = 1 and beta = (1, 1, 1). */
static void put_plain_source(const manufactured *p, const double *x, double **values) {
  double f = 0;
  for (int d = 0; d < p->dim && d < 3; d++) f += wave[d] * (profile(p, x, 1) - wave[d] * profile(p, x, 2));
  put(values, f);
}
POINTWISE(plain_source, put_plain_source)

static void each_degree_reproduces_its_polynomials(void **state) {
  (void)state;
  for (int shape = 0; shape < 3; shape++) {
    for (int degree = 1; degree <= 4; degree++) {
      manufactured p = {.dim = shape == 0 ? 2 : 3, .degree = degree};
      model m = model_on_mesh(
          context, shape == 2 ? grid_unit(context, GRID_TETRAHEDRA, 2) : voronoi_cube(context, p.dim, NULL, 1, 12),
          degree);
      model_set(&m, FVDG_DIFFUSION, 1);
      model_set_velocity(&m, 1, 1, 1);
      assert_ok(fvdg_problem_set_function(m.problem, FVDG_SOURCE, plain_source, &p));
      assert_ok(fvdg_problem_set_boundary_function(m.problem, NULL, FVDG_DIRICHLET, exact, &p));
      model_solve_mixed(&m, 0, 0);
      assert_between(model_error(&m, FVDG_NORM_MAX, exact, &p) / pow(5, degree), 0, 1e-11);
      assert_between(model_imbalance(&m), 0, 1e-10);
      model_destroy(&m);
    }
  }
}

/* On cells a hundred times longer than they are thick, a penalty of 14 / diameter leaves SIPG indefinite. */
static void default_penalty_keeps_thin_cells_accurate(void **state) {
  (void)state;
  double errors[2];
  for (int i = 0; i < 2; i++) {
    manufactured p = {.dim = 2};
    model m = pose(&p,
                   grid_box(context, GRID_TRIANGLES, (const int[]){8, i ? 800 : 8}, (const double[]){0, 0},
                            (const double[]){1, 1}),
                   1);
    model_solve_mixed(&m, 0, 0);
    errors[i] = model_error(&m, FVDG_NORM_L2, exact, &p);
    model_destroy(&m);
  }
  assert_between(errors[1], 0, errors[0]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sipg_converges_at_one_order_above_its_degree),
      cmocka_unit_test(unsymmetric_methods_converge_at_their_degree_or_better),
      cmocka_unit_test(fv_and_mixed_partitions_converge_at_first_order),
      cmocka_unit_test(voronoi_cells_converge_in_3d),
      cmocka_unit_test(tetrahedra_converge),
      cmocka_unit_test(all_fv_reproduces_a_linear_field_at_its_sites),
      cmocka_unit_test(every_term_and_condition_is_consistent),
      cmocka_unit_test(each_degree_reproduces_its_polynomials),
      cmocka_unit_test(default_penalty_keeps_thin_cells_accurate),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
