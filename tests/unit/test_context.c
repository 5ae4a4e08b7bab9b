#include "support/check.h"

static void context_runs_on_one_rank_without_mpiexec(void **state) {
  (void)state;
  assert_int_equal(fvdg_context_rank(context), 0);
  assert_int_equal(fvdg_context_rank_count(context), 1);
  assert_string_equal(fvdg_context_message(context), "");
}

static void call_without_a_context_still_leaves_a_message(void **state) {
  (void)state;
  assert_fails(fvdg_context_create(NULL), FVDG_ERROR_ARGUMENT, "fvdg_context_create: out is null");
}

static void destroy_nulls_the_handle_and_leaves_petsc_running(void **state) {
  (void)state;
  for (int i = 0; i < 2; i++) {
    fvdg_context *another = NULL;
    assert_ok(fvdg_context_create(&another));
    fvdg_context_destroy(&another);
    assert_null(another);
    fvdg_context_destroy(&another);
  }
  fvdg_context_destroy(NULL);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(context_runs_on_one_rank_without_mpiexec),
      cmocka_unit_test(call_without_a_context_still_leaves_a_message),
      cmocka_unit_test(destroy_nulls_the_handle_and_leaves_petsc_running),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
