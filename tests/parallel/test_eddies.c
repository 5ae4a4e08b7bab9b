/* Flows that recirculate, the pinned cells that keep them in bounds, and what leaves through an outlet. */
#include "support/eddies.h"
#include "support/flows.h"
#include "support/grids.h"

#include <fvdg/petsc.h>
#include <math.h>
#include <stdlib.h>

static void check_outlet(const model *m, const char *name, double upper) {
  double least = 0, greatest = 0, under = 0, over = 0;
  assert_ok(fvdg_solution_slack(m->solution, &under, &over));
  model_carried_range(m, name, &least, &greatest);
  assert_between(least, -under, upper);
  assert_between(greatest, 0, upper + over);
}

/* Thirty seeds give every kind of cell with every kind of data; several ranks take a few of them each. */
static void default_is_about_as_accurate_as_unlimited_dg(void **state) {
  (void)state;
  const int ranks = fvdg_context_rank_count(context);
  for (int seed = ranks - 1; seed < 30; seed += ranks == 1 ? 1 : 7) {
    const eddy_draw draw = draw_eddies((uint64_t)seed);
    const double upper = draw.data == DATA_AGE ? INFINITY : 1;
    double dg_error = 0, error = 0;
    model m = compare_with_dg(&draw, &dg_error, &error);
    if (!(error <= 1.5 * dg_error)) fail_msg("%s: the error is %g, and all-DG's %g", draw.name, error, dg_error);
    assert_in_bounds(&m, 0, upper);
    assert_near(model_imbalance(&m), 0, 1e-9);
    if (draw.data != DATA_BOX) check_outlet(&m, "xmax", upper);
    model_destroy(&m);
  }
}

VECTOR_FIELD(two_eddies, 1 + 1.2 * M_PI * pow(sin(M_PI * x), 2) * cos(2 * M_PI * y),
             -0.6 * M_PI * sin(2 * M_PI * x) * sin(2 * M_PI * y))

static model create_two_eddies(int n, int degree) {
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, n), degree);
  model_set(&m, FVDG_DIFFUSION, 1e-4);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, two_eddies, NULL));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 0));
  return m;
}

/* The resolved maximum is 157.1, and all-DG has 141 on this mesh. FV cells round the eddies would let the age out. */
static void eddies_keep_their_age(void **state) {
  (void)state;
  model m = create_two_eddies(80, 1);
  double least = 0, greatest = 0;
  model_set(&m, FVDG_SOURCE, 1);
  model_solve(&m);
  assert_ok(fvdg_solution_average_range(m.solution, &least, &greatest));
  assert_near(greatest, 157.1, 1.25 * (157.1 - 141));
  assert_in_bounds(&m, 0, INFINITY);
  assert_near(model_influx(&m, NULL), -1, 1e-9);
  assert_int_equal(fvdg_solution_direct_solve_count(m.solution), 0);
  model_destroy(&m);
}

SCALAR_FIELD(upper_third, 2, y > 2.0 / 3)

static model solve_pinned(int degree, fvdg_partition **partition) {
  model m = create_two_eddies(24, degree);
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, upper_third, NULL));
  assert_ok(fvdg_solver_set_limiter(m.solver, NULL));
  model_solve(&m);
  assert_ok(fvdg_solution_partition(m.solution, partition));
  assert_true(fvdg_partition_pinned_count(*partition) > 0);
  return m;
}

static void pinned_cells_sit_on_a_bound_and_balance_at_every_degree(void **state) {
  (void)state;
  for (int degree = 1; degree <= 4; degree++) {
    fvdg_partition *partition = NULL;
    model m = solve_pinned(degree, &partition);
    uint8_t is_pinned[24 * 24];
    double *averages = model_averages(&m);
    int64_t count = 0;
    assert_ok(fvdg_partition_get_pinned(partition, is_pinned));
    for (int64_t i = 0; i < m.n_cells; i++) {
      assert_between(averages[i], -1e-10, 1 + 1e-10);
      if (is_pinned[i]) assert_near(fabs(averages[i] - 0.5), 0.5, 0);
      count += is_pinned[i];
    }
    assert_int_equal(count, fvdg_partition_pinned_count(partition));
    assert_near(fvdg_solution_pinned_fraction(m.solution), (double)count / (double)m.n_cells, 0);
    assert_near(model_imbalance(&m), 0, 1e-10);
    free(averages);
    fvdg_partition_destroy(&partition);
    model_destroy(&m);
  }
}

static void pinned_partition_gives_the_same_averages_again(void **state) {
  (void)state;
  fvdg_partition *partition = NULL;
  model m = solve_pinned(1, &partition), again = m;
  assert_ok(fvdg_solve_partition(m.solver, partition, &again.solution));
  assert_near(model_difference(&m, &again), 0, 1e-10);
  assert_near(model_imbalance(&again), 0, 1e-10);
  fvdg_solution_destroy(&again.solution);

  Mat matrix = NULL;
  Vec rhs = NULL, unknowns = NULL;
  double norm = 0;
  assert_ok(fvdg_discretization_assemble(m.discretization, partition, &matrix, &rhs));
  assert_ok(fvdg_solution_vec(m.solution, &unknowns));
  assert_int_equal(VecScale(rhs, -1) || MatMultAdd(matrix, unknowns, rhs, rhs) || VecNorm(rhs, NORM_INFINITY, &norm),
                   0);
  assert_near(norm, 0, 1e-12);
  assert_ok(fvdg_solver_wrap_vec(m.solver, partition, unknowns, &again.solution));
  assert_near(model_imbalance(&again), 0, 1e-10);
  assert_int_equal(MatDestroy(&matrix) || VecDestroy(&rhs) || VecDestroy(&unknowns), 0);
  fvdg_solution_destroy(&again.solution);
  fvdg_partition_destroy(&partition);
  model_destroy(&m);
}

static void pins_are_left_out_for_another_problem(void **state) {
  (void)state;
  fvdg_partition *partition = NULL;
  model m = solve_pinned(1, &partition);
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 0.5));
  fvdg_solution_destroy(&m.solution);
  assert_ok(fvdg_solve_partition(m.solver, partition, &m.solution));
  assert_in_bounds(&m, 0.5, 0.5);
  assert_near(fvdg_solution_pinned_fraction(m.solution), 0, 0);
  assert_ok(fvdg_partition_set_all(partition, 0));
  assert_int_equal(fvdg_partition_pinned_count(partition), 0);
  fvdg_partition_destroy(&partition);
  model_destroy(&m);
}

SCALAR_FIELD(local_sink, 2, hypot(x - 0.8, y - 0.2) < 0.1 ? -10 : 0)

/* Loans could feed the sink from the other stream, and the field would be in bounds, conservative and false. */
static void pins_do_not_force_a_bound_that_the_data_break(void **state) {
  (void)state;
  fvdg_partition *partition = NULL;
  model m = solve_pinned(1, &partition);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_SOURCE, local_sink, NULL));
  assert_ok(fvdg_solver_set_bounds(m.solver, 0, 1));
  fvdg_solution_destroy(&m.solution);
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_BOUNDS, "sink");
  fvdg_partition_destroy(&partition);
  model_destroy(&m);
}

SCALAR_FIELD(band, 2, y > 0.2 && y < 0.395)

static void what_leaves_through_an_outlet_is_in_bounds(void **state) {
  (void)state;
  for (int degree = 1; degree <= 2; degree++) {
    model m = model_on_mesh(
        context, grid_box(context, GRID_QUADS, (int[]){50, 200}, (double[]){0, 0}, (double[]){1, 1}), degree);
    double inflow = 0;
    model_set_velocity(&m, 1, 0.5, 0);
    assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, band, NULL));
    assert_ok(fvdg_problem_set_boundary(m.problem, "ymin", FVDG_DIRICHLET, 0));
    model_solve(&m);
    check_outlet(&m, "xmax", 1);
    check_outlet(&m, "ymax", 1);
    assert_ok(fvdg_solution_budget(m.solution, &inflow, NULL, NULL, NULL));
    assert_near(inflow, 0.195, 1e-9);
    model_destroy(&m);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(default_is_about_as_accurate_as_unlimited_dg),
      cmocka_unit_test(eddies_keep_their_age),
      cmocka_unit_test(pinned_cells_sit_on_a_bound_and_balance_at_every_degree),
      cmocka_unit_test(pinned_partition_gives_the_same_averages_again),
      cmocka_unit_test(pins_are_left_out_for_another_problem),
      cmocka_unit_test(pins_do_not_force_a_bound_that_the_data_break),
      cmocka_unit_test(what_leaves_through_an_outlet_is_in_bounds),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
