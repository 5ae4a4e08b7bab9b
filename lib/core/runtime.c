#include "core/runtime.h"

#include <petscviewer.h>
#include <signal.h>
#include <stdlib.h>

/* PETSc is one per process, so what fvdg knows of it is too. */
static struct {
  bool started_petsc, registered;
  int depth; /* of FVDG_PETSC calls */
  bool caught;
  PetscLogEvent events[FVDG_EVENT_COUNT];
} runtime;

static PetscErrorCode catch_error(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                                  PetscErrorType type, const char *text, void *context) {
  (void)comm, (void)line, (void)file;
  if (type == PETSC_ERROR_INITIAL) {
    fvdg_set_message(context, "PETSc failed in %s: %s", function ? function : "?", text ? text : "no reason given");
    runtime.caught = true;
  }
  return code;
}

void fvdg_petsc_enter(fvdg_context *context) {
  if (runtime.depth++ > 0) return;
  runtime.caught = false;
  (void)PetscPushErrorHandler(catch_error, context);
}

fvdg_status fvdg_petsc_leave(fvdg_context *context, PetscErrorCode code) {
  if (--runtime.depth == 0) (void)PetscPopErrorHandler();
  if (code == 0) return FVDG_OK;
  if (!runtime.caught) fvdg_set_message(context, "PETSc failed with error %d", (int)code);
  return code == PETSC_ERR_MEM ? FVDG_ERROR_MEMORY : FVDG_ERROR_DEPENDENCY;
}

bool fvdg_runtime_alive(void) {
  int finalized = 0;
  MPI_Finalized(&finalized);
  return PetscInitializeCalled && !PetscFinalizeCalled && !finalized;
}

MPI_Comm fvdg_runtime_world(void) {
  return runtime.started_petsc || !PetscInitializeCalled ? MPI_COMM_WORLD : PETSC_COMM_WORLD;
}

static void end_petsc(void) {
  if (runtime.started_petsc && fvdg_runtime_alive()) (void)PetscFinalize();
  runtime.started_petsc = false;
}

/* MPI_Finalize deletes the attributes of MPI_COMM_SELF first, newest first, while MPI still works. */
static int on_mpi_finalize(MPI_Comm comm, int key, void *value, void *extra) {
  (void)comm, (void)key, (void)value, (void)extra;
  end_petsc();
  return MPI_SUCCESS;
}

static void on_exit_program(void) {
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (finalized) return;
  end_petsc();
  MPI_Finalize();
}

static PetscErrorCode arrange_end(void) {
  /* PETSc's own attribute on MPI_COMM_SELF must be older than ours, so as to outlive it: a viewer makes and keeps it.
   */
  PetscViewer viewer = NULL;
  int key = MPI_KEYVAL_INVALID;
  PetscCall(PetscViewerASCIIGetStdout(PETSC_COMM_SELF, &viewer));
  PetscCallMPI(MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, on_mpi_finalize, &key, NULL));
  PetscCallMPI(MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL));
  return 0;
}

static fvdg_status start_petsc(int argc, char **argv, bool everyone) {
  /* MPI and PETSc both install handlers as they start; the host's are put back. */
  static const int signals[] = {SIGHUP, SIGQUIT, SIGILL,  SIGTRAP, SIGABRT, SIGBUS,
                                SIGFPE, SIGSEGV, SIGPIPE, SIGTERM, SIGURG,  SIGSYS};
  enum { N_SIGNALS = sizeof signals / sizeof *signals };
  struct sigaction handlers[N_SIGNALS];
  for (int i = 0; i < N_SIGNALS; i++) sigaction(signals[i], NULL, &handlers[i]);

  fvdg_status status = FVDG_OK;
  int initialized = 0;
  MPI_Initialized(&initialized);
  if (!initialized) {
    int provided = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS || atexit(on_exit_program) != 0)
      FVDG_CHECK(FVDG_FAIL(NULL, FVDG_ERROR_DEPENDENCY, "MPI could not be started"));
  }
  PETSC_COMM_WORLD = everyone ? MPI_COMM_WORLD : MPI_COMM_SELF;
  FVDG_CHECK(FVDG_PETSC(NULL, argc > 0 ? PetscInitialize(&argc, &argv, NULL, NULL) : PetscInitializeNoArguments()));
  runtime.started_petsc = true;
  FVDG_CHECK(FVDG_PETSC(NULL, PetscPopSignalHandler()));
  FVDG_CHECK(FVDG_PETSC(NULL, arrange_end()));
done:
  for (int i = 0; i < N_SIGNALS; i++) sigaction(signals[i], &handlers[i], NULL);
  return status;
}

static PetscErrorCode forget_events(void) {
  runtime.registered = false;
  return 0;
}

static PetscErrorCode register_events(void) {
  static const char *const names[FVDG_EVENT_COUNT] = {[FVDG_EVENT_MESH] = "FvdgMesh",
                                                      [FVDG_EVENT_DISTRIBUTE] = "FvdgDistribute",
                                                      [FVDG_EVENT_BASIS] = "FvdgBasis",
                                                      [FVDG_EVENT_COEFFICIENTS] = "FvdgCoefficients",
                                                      [FVDG_EVENT_ORDER] = "FvdgOrder",
                                                      [FVDG_EVENT_ASSEMBLE] = "FvdgAssemble",
                                                      [FVDG_EVENT_SWEEP] = "FvdgSweep",
                                                      [FVDG_EVENT_FACTOR] = "FvdgFactor",
                                                      [FVDG_EVENT_LINEAR_SOLVE] = "FvdgLinearSolve",
                                                      [FVDG_EVENT_SCREEN] = "FvdgScreen",
                                                      [FVDG_EVENT_LIMIT] = "FvdgLimit"};
  PetscClassId class_id = 0;
  PetscCall(PetscClassIdRegister("fvdg", &class_id));
  for (int i = 0; i < FVDG_EVENT_COUNT; i++) PetscCall(PetscLogEventRegister(names[i], class_id, &runtime.events[i]));
  PetscCall(PetscRegisterFinalize(forget_events));
  runtime.registered = true;
  return 0;
}

fvdg_status fvdg_runtime_start(int argc, char **argv, bool everyone) {
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (finalized) return FVDG_FAIL(NULL, FVDG_ERROR_DEPENDENCY, "MPI has been finalized and cannot be started again");
  if (!PetscInitializeCalled) FVDG_TRY(start_petsc(argc, argv, everyone));
  return runtime.registered ? FVDG_OK : FVDG_PETSC(NULL, register_events());
}

fvdg_status fvdg_initialize(int argc, char **argv) {
  if (argc > 0) FVDG_REQUIRE(NULL, argv);
  return fvdg_runtime_start(argc, argv, true);
}

void fvdg_event_begin(fvdg_event event) {
  if (runtime.registered) (void)PetscLogEventBegin(runtime.events[event], 0, 0, 0, 0);
}

void fvdg_event_end(fvdg_event event) {
  if (runtime.registered) (void)PetscLogEventEnd(runtime.events[event], 0, 0, 0, 0);
}
