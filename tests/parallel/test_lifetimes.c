/* Handles may be destroyed in any order, and those that are left keep working. */
#include "support/model.h"

enum { CONTEXT, OUTLINE, MESHER, MESH, PROBLEM, DISCRETIZATION, SOLVER, SOLUTION, PARTITION, LIMITER, N_HANDLES };

typedef struct handles {
  fvdg_context *context;
  fvdg_domain *domain;
  fvdg_mesher *mesher;
  fvdg_partition *partition;
  fvdg_limiter *limiter;
  model m;
} handles;

static handles create_all(void) {
  handles h = {0};
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_context_create(&h.context));
  assert_ok(fvdg_domain_create_box(h.context, 2, (double[]){0, 0}, (double[]){1, 1}, &h.domain));
  assert_ok(fvdg_mesher_create(h.domain, &h.mesher));
  assert_ok(fvdg_mesher_generate(h.mesher, 20, &mesh));
  assert_ok(fvdg_limiter_create(h.context, FVDG_LIMITER_VERTEX, &h.limiter));
  h.m = model_on_mesh(h.context, mesh, 1);
  model_set_step(&h.m, 0.01);
  assert_ok(fvdg_solver_set_limiter(h.m.solver, h.limiter));
  model_solve(&h.m);
  assert_ok(fvdg_solution_partition(h.m.solution, &h.partition));
  return h;
}

static void destroy_one(handles *h, int which) {
  switch (which) {
  case CONTEXT: fvdg_context_destroy(&h->context); break;
  case OUTLINE: fvdg_domain_destroy(&h->domain); break;
  case MESHER: fvdg_mesher_destroy(&h->mesher); break;
  case MESH: fvdg_mesh_destroy(&h->m.mesh); break;
  case PROBLEM: fvdg_problem_destroy(&h->m.problem); break;
  case DISCRETIZATION: fvdg_discretization_destroy(&h->m.discretization); break;
  case SOLVER: fvdg_solver_destroy(&h->m.solver); break;
  case SOLUTION: fvdg_solution_destroy(&h->m.solution); break;
  case PARTITION: fvdg_partition_destroy(&h->partition); break;
  default: fvdg_limiter_destroy(&h->limiter);
  }
}

static void use_the_rest(const handles *h, double influx, int64_t n_fv) {
  if (h->m.solution) assert_near(model_influx(&h->m, "xmin"), influx, 0);
  if (h->m.solution && h->limiter) assert_ok(fvdg_limiter_apply(h->limiter, h->m.solution));
  if (h->m.mesh) assert_near(fvdg_mesh_volume(h->m.mesh), 1, 1e-12);
  if (h->partition) {
    uint8_t is_fv[20];
    assert_ok(fvdg_partition_get_fv(h->partition, is_fv));
    assert_int_equal(fvdg_partition_fv_count(h->partition), n_fv);
  }
  if (h->m.solver) {
    model again = {.solver = h->m.solver};
    model_solve(&again);
    assert_near(model_influx(&again, "xmin"), influx, 1e-9);
    fvdg_solution_destroy(&again.solution);
  }
}

static void handles_work_after_others_are_destroyed_in_random_order(void **state) {
  (void)state;
  uint64_t seed = 17;
  for (int round = 0; round < 12; round++) {
    handles h = create_all();
    const double influx = model_influx(&h.m, "xmin");
    const int64_t n_fv = fvdg_partition_fv_count(h.partition);
    int left[N_HANDLES];
    for (int i = 0; i < N_HANDLES; i++) left[i] = i;
    for (int n_left = N_HANDLES; n_left > 0; n_left--) {
      int *chosen = &left[(int)(random_uniform(&seed) * n_left)];
      destroy_one(&h, *chosen);
      destroy_one(&h, *chosen); /* the handle is null now */
      *chosen = left[n_left - 1];
      use_the_rest(&h, influx, n_fv);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(handles_work_after_others_are_destroyed_in_random_order),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
