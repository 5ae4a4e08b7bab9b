/* Nonlinear reactions, and species that feed each other. */
#include "support/eddies.h"
#include "support/grids.h"

#include <math.h>

/* A rate, and the range of the values that it has been asked for. */
typedef struct law {
  enum { SATURATING, ROOT, SQUARE, LOGISTIC, EXPLOSIVE, BROKEN } kind;
  double k, least, greatest;
} law;

static int rate(int64_t n, const double *x, const int64_t *cells, const double *u, double *r, double *dr, void *user) {
  law *l = user;
  (void)x, (void)cells;
  for (int64_t i = 0; i < n; i++) {
    const double v = u[i], k = l->k;
    l->least = fmin(l->least, v);
    l->greatest = fmax(l->greatest, v);
    switch (l->kind) {
    case SATURATING: r[i] = k * v / (0.01 + v), dr[i] = k * 0.01 / pow(0.01 + v, 2); break;
    case ROOT: r[i] = k * sqrt(v), dr[i] = k / 2 / sqrt(v); break;
    case SQUARE: r[i] = k * v * v, dr[i] = 2 * k * v; break;
    case LOGISTIC: r[i] = -k * v * (1 - v), dr[i] = k * (2 * v - 1); break;
    case EXPLOSIVE: r[i] = -k * (1 + v * v), dr[i] = -2 * k * v; break;
    case BROKEN: r[i] = v < 0.9 && v > 0.1 ? NAN : v, dr[i] = 1; break;
    }
  }
  return 0;
}

static model channel(fvdg_mesh *mesh, int degree, double speed, double diffusion, law *l) {
  model m = model_on_mesh(context, mesh, degree);
  model_set_velocity(&m, speed, 0, 0);
  model_set(&m, FVDG_DIFFUSION, diffusion);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 1));
  if (l) assert_ok(fvdg_problem_set_kinetics(m.problem, rate, l));
  return m;
}

static void assert_sound(const model *m, const law *l) {
  assert_bounds(m, 0, 1, 0);
  assert_in_bounds(m, 0, 1);
  assert_between(l->least, 0, 1);
  assert_between(l->greatest, 0, 1);
  assert_between(model_imbalance(m), 0, 1e-9);
}

/* Solves 0.01 ln u + u - 1 = -2 x. */
static double uptake_at(double x) {
  double low = -200, high = 0;
  for (int i = 0; i < 60; i++) {
    const double middle = (low + high) / 2;
    *(0.01 * middle + exp(middle) - 1 + 2 * x > 0 ? &high : &low) = middle;
  }
  return exp(low);
}
SCALAR_FIELD(uptake, 2, uptake_at(x))
SCALAR_FIELD(dead_core, 2, pow(fmax(0, 1 - 2 * x), 4))

static fvdg_mesh *mesh_of_kind(int kind) {
  return kind == 0   ? grid_unit(context, GRID_QUADS, 32)
         : kind == 1 ? voronoi_cube(context, 2, NULL, 1, 1000)
                     : grid_unit(context, GRID_TRIANGLES, 20);
}

static void saturating_uptake_is_never_negative(void **state) {
  (void)state;
  for (int kind = 0; kind < 3; kind++) {
    law l = {SATURATING, .k = 2};
    model m = channel(mesh_of_kind(kind), 1 + kind / 2, 1, 0, &l);
    model_solve(&m);
    assert_sound(&m, &l);
    assert_between(model_error(&m, FVDG_NORM_L1, uptake, NULL), 0, 5e-4);
    model_destroy(&m);
  }
}

static void a_square_root_leaves_a_dead_core(void **state) {
  (void)state;
  for (int kind = 0; kind < 3; kind++) {
    law l = {ROOT, .k = 48};
    model m = channel(mesh_of_kind(kind), 1 + kind / 2, 0, 1, &l);
    model_solve(&m);
    assert_sound(&m, &l);
    assert_between(model_error(&m, FVDG_NORM_L1, dead_core, NULL), 0, 1e-3);
    assert_near(model_value(&m, 0.7, 0.4, 0), 0, 1e-9);
    assert_near(model_influx(&m, "xmin"), 8, 0.05);
    model_destroy(&m);
  }
}

static void kinetics_in_eddies_stay_in_bounds(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 6; seed++) {
    eddy_draw draw = draw_eddies(seed);
    draw.n = 16;
    if (draw.data == DATA_AGE) draw.data = DATA_BAND;
    law l = {seed % 3 == 0 ? ROOT : seed % 3 == 1 ? SATURATING : SQUARE, .k = pow(10, (double)(seed % 4) - 1)};
    model m = eddy_model(&draw, 1);
    assert_ok(fvdg_problem_set_kinetics(m.problem, rate, &l));
    model_solve(&m);
    assert_sound(&m, &l);
    fvdg_solution_destroy(&m.solution);
    for (int i = 0; i < 3; i++) model_step(&m, 0.05);
    assert_sound(&m, &l);
    model_destroy(&m);
  }
}

/* The error at t = 1 in a stirred vessel. */
static double batch_error(law l, double initial, double exact, int n_steps) {
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, 3), 1);
  model_set(&m, FVDG_INITIAL, initial);
  assert_ok(fvdg_problem_set_kinetics(m.problem, rate, &l));
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, 1));
  for (int i = 0; i < n_steps; i++) model_step(&m, 1.0 / n_steps);
  assert_in_bounds(&m, 0, 1);
  assert_between(l.least, 0, 1);
  const double error = fabs(model_value(&m, 0.4, 0.4, 0) - exact);
  model_destroy(&m);
  return error;
}

static void kinetics_in_time_are_second_order_and_run_out(void **state) {
  (void)state;
  const law growth = {LOGISTIC, .k = 4};
  const double grown = 1 / (1 + 9 * exp(-4));
  assert_between(log2(batch_error(growth, 0.1, grown, 40) / batch_error(growth, 0.1, grown, 80)), 1.8, 2.3);
  assert_between(batch_error((law){ROOT, .k = 4}, 1, 0, 20), 0, 1e-10);
}

static void failures_are_statuses(void **state) {
  (void)state;
  law l = {BROKEN, .k = 1};
  fvdg_solution *failed = NULL;
  model m = channel(grid_unit(context, GRID_QUADS, 6), 1, 0, 1, NULL);
  model_solve(&m);
  assert_ok(fvdg_problem_set_kinetics(m.problem, rate, &l));
  assert_fails(fvdg_solve(m.solver, &failed), FVDG_ERROR_CALLBACK, "NaN");
  assert_fails(fvdg_step(m.solver, m.solution, 1, &failed), FVDG_ERROR_CALLBACK, "NaN");
  l = (law){EXPLOSIVE, .k = 10};
  assert_fails(fvdg_solve(m.solver, &failed), FVDG_ERROR_CONVERGENCE, "did not converge");
  assert_null(failed);
  l = (law){SQUARE, .k = 1};
  model_step(&m, 0.1);
  assert_between(model_value(&m, 0.9, 0.4, 0), 0.9, 0.95);
  model_destroy(&m);
}

SCALAR_FIELD(daughter, 2, 2 * (exp(-x) - exp(-2 * x)))

static model species_beside(const model *parent, double decay) {
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_solution_mesh(parent->solution, &mesh));
  model m = channel(mesh, 1, 1, 0, NULL);
  model_set(&m, FVDG_REACTION, decay);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 0));
  return m;
}

static void a_decay_chain_has_its_exact_daughter(void **state) {
  (void)state;
  model a = channel(mesh_of_kind(1), 1, 1, 0, NULL), stranger = channel(mesh_of_kind(0), 1, 1, 0, NULL);
  model_set(&a, FVDG_REACTION, 2);
  model_solve(&a);
  model b = species_beside(&a, 1);
  assert_ok(fvdg_problem_set_solution(b.problem, FVDG_SOURCE, a.solution, 2));
  assert_ok(fvdg_problem_set_solution(stranger.problem, FVDG_SOURCE, a.solution, 2));
  assert_fails(fvdg_solve(stranger.solver, &stranger.solution), FVDG_ERROR_PROBLEM, "another mesh");
  assert_fails(fvdg_problem_set_solution(b.problem, FVDG_SOURCE, a.solution, NAN), FVDG_ERROR_ARGUMENT, "factor");
  model_destroy(&a);
  model_solve(&b);
  assert_between(model_error(&b, FVDG_NORM_L1, daughter, NULL), 0, 2e-4);
  assert_in_bounds(&b, 0, 0.501);
  model_destroy(&stranger);
  model_destroy(&b);
}

static void in_time_the_daughter_gains_what_the_parent_loses(void **state) {
  (void)state;
  model a = channel(grid_unit(context, GRID_QUADS, 16), 1, 1, 0, NULL);
  model_set(&a, FVDG_REACTION, 2);
  assert_ok(fvdg_initial_solution(a.solver, &a.solution));
  model b = species_beside(&a, 1);
  double lost = 0, gained = 0;
  for (int i = 0; i < 20; i++) {
    double reaction = 0, source = 0;
    model_step(&a, 0.02);
    assert_ok(fvdg_problem_set_solution(b.problem, FVDG_SOURCE, a.solution, 2));
    model_step(&b, 0.02);
    assert_ok(fvdg_solution_budget(a.solution, NULL, NULL, NULL, &reaction));
    assert_ok(fvdg_solution_budget(b.solution, NULL, NULL, &source, NULL));
    lost += reaction, gained += source;
    assert_in_bounds(&b, 0, 1);
  }
  assert_near(gained, lost, 1e-3 * lost);
  model_destroy(&b);
  model_destroy(&a);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(saturating_uptake_is_never_negative),
      cmocka_unit_test(a_square_root_leaves_a_dead_core),
      cmocka_unit_test(kinetics_in_eddies_stay_in_bounds),
      cmocka_unit_test(kinetics_in_time_are_second_order_and_run_out),
      cmocka_unit_test(failures_are_statuses),
      cmocka_unit_test(a_decay_chain_has_its_exact_daughter),
      cmocka_unit_test(in_time_the_daughter_gains_what_the_parent_loses),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
