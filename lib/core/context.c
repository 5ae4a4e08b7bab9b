#include "core/runtime.h"

#include <fvdg/petsc.h>

static void clear(void *object) {
  fvdg_context *context = object;
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (!finalized) MPI_Comm_free(&context->comm);
}

static fvdg_status require_mpi(void) {
  int initialized = 0, finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  if (finalized) return FVDG_FAIL(NULL, FVDG_ERROR_DEPENDENCY, "MPI has been finalized and cannot be started again");
  if (initialized) return FVDG_OK;
  return FVDG_FAIL(NULL, FVDG_ERROR_DEPENDENCY, "a communicator needs MPI to be running; call MPI_Init first");
}

fvdg_status fvdg_context_create_on(MPI_Comm communicator, fvdg_context **out) {
  FVDG_REQUIRE(NULL, out);
  *out = NULL;
  FVDG_TRY(require_mpi());
  if (communicator == MPI_COMM_NULL) return FVDG_FAIL(NULL, FVDG_ERROR_ARGUMENT, "the communicator is MPI_COMM_NULL");

  fvdg_context local = {0};
  int n_world = 0;
  if (MPI_Comm_dup(communicator, &local.comm) != MPI_SUCCESS)
    return FVDG_FAIL(NULL, FVDG_ERROR_DEPENDENCY, "MPI could not duplicate the communicator");
  MPI_Comm_rank(local.comm, &local.rank);
  MPI_Comm_size(local.comm, &local.n_ranks);
  MPI_Comm_size(MPI_COMM_WORLD, &n_world);

  /* PETSc can start on the whole world only if no rank has started it for a smaller context. */
  const bool everyone = fvdg_count(&local, !PetscInitializeCalled) == n_world;
  fvdg_status status = fvdg_runtime_start(0, NULL, everyone);
  fvdg_context *context = fvdg_object_create(NULL, sizeof *context, NULL);
  if (status == FVDG_OK) status = fvdg_object_status(context);
  if (status != FVDG_OK) fvdg_set_message(&local, "%s", fvdg_context_message(NULL));
  FVDG_CHECK(fvdg_agree(&local, status));

  local.base = context->base;
  local.base.clear = clear;
  *context = local;
  *out = fvdg_retain(context);
done:
  if (status != FVDG_OK) MPI_Comm_free(&local.comm);
  fvdg_release(context);
  return status;
}

fvdg_status fvdg_context_create_on_fortran(int communicator, fvdg_context **out) {
  FVDG_REQUIRE(NULL, out);
  *out = NULL;
  FVDG_TRY(require_mpi());
  MPI_Comm converted = MPI_Comm_f2c((MPI_Fint)communicator);
  if (!converted) return FVDG_FAIL(NULL, FVDG_ERROR_ARGUMENT, "%d is not the handle of a communicator", communicator);
  return fvdg_context_create_on(converted, out);
}

fvdg_status fvdg_context_create(fvdg_context **out) {
  FVDG_REQUIRE(NULL, out);
  *out = NULL;
  int mpi_started = 0;
  MPI_Initialized(&mpi_started);
  if (!mpi_started) FVDG_TRY(fvdg_runtime_start(0, NULL, true));
  return fvdg_context_create_on(fvdg_runtime_world(), out);
}

void fvdg_context_destroy(fvdg_context **context) { FVDG_DESTROY(context); }

int fvdg_context_rank(const fvdg_context *context) { return context ? context->rank : 0; }

int fvdg_context_rank_count(const fvdg_context *context) { return context ? context->n_ranks : 0; }

void fvdg_reduce(const fvdg_context *context, MPI_Op op, int n, double *values) {
  if (context->n_ranks > 1) MPI_Allreduce(MPI_IN_PLACE, values, n, MPI_DOUBLE, op, context->comm);
}

void fvdg_broadcast(const fvdg_context *context, void *items, int64_t n, size_t size) {
  const size_t MAX_BYTES = (size_t)1 << 30; /* of one call, since MPI counts in ints */
  const size_t total = context->n_ranks > 1 ? (size_t)n * size : 0;
  for (size_t sent = 0; sent < total; sent += MAX_BYTES)
    MPI_Bcast((char *)items + sent, (int)(total - sent < MAX_BYTES ? total - sent : MAX_BYTES), MPI_BYTE, 0,
              context->comm);
}

double fvdg_sum(const fvdg_context *context, double value) {
  fvdg_reduce(context, MPI_SUM, 1, &value);
  return value;
}

double fvdg_max(const fvdg_context *context, double value) {
  fvdg_reduce(context, MPI_MAX, 1, &value);
  return value;
}

double fvdg_min(const fvdg_context *context, double value) { return -fvdg_max(context, -value); }

int64_t fvdg_count(const fvdg_context *context, int64_t count) {
  if (context->n_ranks > 1) MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT64_T, MPI_SUM, context->comm);
  return count;
}

bool fvdg_any(const fvdg_context *context, bool condition) { return fvdg_count(context, condition) > 0; }
