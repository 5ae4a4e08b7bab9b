/* A host that owns MPI and knows nothing of PETSc. The tests follow its life in order. */
#include "support/host.h"

#include <fvdg/petsc.h>

#include <stdlib.h>

/* PETSc must start without the ranks that never call fvdg. */
static void some_ranks_may_use_fvdg_while_others_do_not(void **state) {
  (void)state;
  int rank = 0;
  MPI_Comm communicator = MPI_COMM_NULL;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_split(MPI_COMM_WORLD, rank < 2 ? 0 : MPI_UNDEFINED, 0, &communicator);
  install_host_handlers();
  if (rank < 2) {
    fvdg_context *guest = NULL;
    assert_ok(fvdg_context_create_on_fortran((int)MPI_Comm_c2f(communicator), &guest));
    model m = solve_as_guest(guest);
    model_destroy(&m);
    fvdg_context_destroy(&guest);
    MPI_Comm_free(&communicator);
  }
  assert_host_handlers();
}

static void all_ranks_may_join_later(void **state) {
  (void)state;
  int n_ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);
  assert_ok(fvdg_context_create(&context));
  assert_int_equal(fvdg_context_rank_count(context), n_ranks);
  model m = solve_as_guest(context);
  model_destroy(&m);
  fvdg_context_destroy(&context);
}

static void mpi_ends_when_the_host_says_and_takes_petsc_with_it(void **state) {
  (void)state;
  int finalized = 1;
  PetscBool petsc_ended = PETSC_FALSE;
  MPI_Finalized(&finalized);
  assert_false(finalized);
  assert_ok(fvdg_context_create(&context));
  model m = solve_to_outlive_petsc(context);
  assert_int_equal(MPI_Finalize(), MPI_SUCCESS);
  assert_int_equal(PetscFinalized(&petsc_ended), 0);
  assert_true(petsc_ended);
  model_destroy(&m);
  fvdg_context_destroy(&context);
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(some_ranks_may_use_fvdg_while_others_do_not),
      cmocka_unit_test(all_ranks_may_join_later),
      cmocka_unit_test(mpi_ends_when_the_host_says_and_takes_petsc_with_it),
  };
  if (MPI_Init(&argc, &argv) != MPI_SUCCESS) return EXIT_FAILURE;
  return cmocka_run_group_tests(tests, NULL, NULL);
}
