/* A host that owns PETSc finds it as it left it. */
#include "support/host.h"

#include <fvdg/petsc.h>

#include <stdlib.h>

static void visit(void) {
  fvdg_context *guest = NULL;
  assert_ok(fvdg_context_create(&guest));
  model m = solve_as_guest(guest);
  assert_ok(fvdg_solver_set_from_options(m.solver));
  model_destroy(&m);
  fvdg_context_destroy(&guest);
}

/* These would ruin any solve that read them. */
static void options_are_neither_changed_nor_obeyed_without_the_prefix(void **state) {
  (void)state;
  char *before = NULL, *after = NULL;
  PetscInt n_unused = 0;
  assert_petsc(PetscOptionsClear(NULL));
  assert_petsc(PetscOptionsInsertString(NULL, "-ksp_type preonly -ksp_max_it 1 -pc_type none -mat_type nonsense "
                                              "-vec_type nonsense -pc_hypre_type nonsense -sub_pc_type nonsense"));
  assert_petsc(PetscOptionsGetAll(NULL, &before));
  visit();
  assert_petsc(PetscOptionsAllUsed(NULL, &n_unused));
  assert_petsc(PetscOptionsGetAll(NULL, &after));
  assert_petsc(PetscOptionsClear(NULL));
  assert_string_equal(after, before);
  assert_int_equal(n_unused, 7);
  assert_petsc(PetscFree(before));
  assert_petsc(PetscFree(after));
}

static void signal_handlers_stay(void **state) {
  (void)state;
  install_host_handlers();
  visit();
  assert_host_handlers();
}

static PetscErrorCode count_error(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                                  PetscErrorType type, const char *text, void *count) {
  (void)comm, (void)line, (void)function, (void)file, (void)text;
  *(int *)count += type == PETSC_ERROR_INITIAL;
  return code;
}

static void error_handler_sees_the_hosts_errors_and_not_the_guests(void **state) {
  (void)state;
  static int n_errors;
  Vec vector = NULL;
  assert_petsc(PetscPushErrorHandler(count_error, &n_errors));
  assert_ok(fvdg_context_create(&context));
  model m = model_create(2, 50, 1);
  model_set_step(&m, 1);
  assert_petsc(PetscOptionsSetValue(NULL, "-fvdg_ksp_type", "nonsense"));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_DEPENDENCY, "nonsense");
  assert_petsc(PetscOptionsClear(NULL));
  model_solve(&m);
  model_destroy(&m);
  fvdg_context_destroy(&context);
  assert_int_equal(n_errors, 0);

  assert_petsc(VecCreate(PETSC_COMM_SELF, &vector));
  assert_int_not_equal(VecSetType(vector, "nonsense"), 0);
  assert_int_equal(n_errors, 1);
  assert_petsc(VecDestroy(&vector));
  assert_petsc(PetscPopErrorHandler());
}

static void session_and_pending_messages_outlive_the_last_handle(void **state) {
  (void)state;
  Vec vector = NULL;
  PetscReal norm = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  int rank = 0, received = -1;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  assert_petsc(VecCreateMPI(PETSC_COMM_WORLD, PETSC_DECIDE, 16, &vector));
  MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, PETSC_COMM_WORLD, &request);
  visit();
  MPI_Send((int[]){1234}, 1, MPI_INT, rank, 0, PETSC_COMM_WORLD);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  assert_int_equal(received, 1234);

  assert_petsc(VecSet(vector, 1));
  assert_petsc(VecNorm(vector, NORM_2, &norm));
  assert_near(norm, 4, 0);
  assert_petsc(VecDestroy(&vector));
}

/* Last, since it ends PETSc and MPI. */
static void handles_may_be_destroyed_after_petsc_has_ended(void **state) {
  (void)state;
  fvdg_context *guest = NULL;
  assert_ok(fvdg_context_create(&guest));
  model m = solve_to_outlive_petsc(guest);
  assert_petsc(PetscFinalize());
  model_destroy(&m);
  fvdg_context_destroy(&guest);
  assert_fails(fvdg_context_create(&guest), FVDG_ERROR_DEPENDENCY, "finalized");
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(options_are_neither_changed_nor_obeyed_without_the_prefix),
      cmocka_unit_test(signal_handlers_stay),
      cmocka_unit_test(error_handler_sees_the_hosts_errors_and_not_the_guests),
      cmocka_unit_test(session_and_pending_messages_outlive_the_last_handle),
      cmocka_unit_test(handles_may_be_destroyed_after_petsc_has_ended),
  };
  if (PetscInitialize(&argc, &argv, NULL, NULL) != 0) return EXIT_FAILURE;
  return cmocka_run_group_tests(tests, NULL, NULL);
}
