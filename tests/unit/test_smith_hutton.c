/* Smith and Hutton's problem (1982): a profile is carried half a turn and diffuses on the way. */
#include "support/model.h"

#include <math.h>

VECTOR_FIELD(half_turn, 2 * y * (1 - x * x), -2 * x * (1 - y * y))
SCALAR_FIELD(inlet_profile, 2, 1 + tanh(10 * (2 * x + 1)))

/* `published` is the outlet value at x = 0.1, ..., 0.9. */
static void check_outlet(double diffusion, const double *published) {
  const double outline[] = {-1, 0, 0, 0, 1, 0, 1, 1, -1, 1};
  const char *const names[] = {"inlet", "outlet", "wall", "wall", "wall"};
  fvdg_domain *domain = NULL;
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_domain_create(context, 2, &domain));
  assert_ok(fvdg_domain_add_polygon(domain, 5, outline, names));
  assert_ok(fvdg_mesh_create_voronoi(domain, 10000, &mesh));
  fvdg_domain_destroy(&domain);

  model m = model_on_mesh(context, mesh, 1);
  model_set(&m, FVDG_DIFFUSION, diffusion);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, half_turn, NULL));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "inlet", FVDG_DIRICHLET, inlet_profile, NULL));
  assert_ok(fvdg_problem_set_boundary(m.problem, "wall", FVDG_DIRICHLET, 1 - tanh(10)));
  model_solve(&m);

  double outlet[9];
  assert_ok(fvdg_solution_profile(m.solution, (double[]){0.1, 0}, (double[]){0.9, 0}, 9, outlet));
  for (int i = 0; i < 9; i++) assert_near(outlet[i], published[i], 0.01);
  assert_in_bounds(&m, 0, 2);
  model_destroy(&m);
}

static void outlet_matches_the_published_values_at_peclet_10(void **state) {
  (void)state;
  check_outlet(0.1, (double[]){1.402, 1.146, 0.946, 0.775, 0.621, 0.480, 0.349, 0.227, 0.111});
}

static void outlet_matches_the_published_values_at_peclet_100(void **state) {
  (void)state;
  check_outlet(0.01, (double[]){1.940, 1.836, 1.627, 1.288, 0.869, 0.480, 0.209, 0.070, 0.017});
}

static void outlet_matches_the_published_values_at_peclet_one_million(void **state) {
  (void)state;
  check_outlet(1e-6, (double[]){2.000, 2.000, 1.999, 1.964, 1.000, 0.036, 0.001, 0.000, 0.000});
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(outlet_matches_the_published_values_at_peclet_10),
      cmocka_unit_test(outlet_matches_the_published_values_at_peclet_100),
      cmocka_unit_test(outlet_matches_the_published_values_at_peclet_one_million),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
