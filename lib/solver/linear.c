#include "solver/linear.h"

#include "core/runtime.h"
#include "discretization/matrix.h"

#include <float.h>
#include <string.h>

/* One level that has not converged by now will be beaten by two. */
enum { ONE_LEVEL_PATIENCE = 60 };

/* GMRES stalls once its basis has lost orthogonality, so after this reduction it starts again from the true residual.
 */
static const double RESTART_REDUCTION = 1e-11;

static PetscErrorCode multiply(Mat shell, Vec x, Vec y) {
  fvdg_linear *linear = NULL;
  const PetscScalar *in = NULL;
  PetscScalar *out = NULL;
  PetscCall(MatShellGetContext(shell, &linear));
  PetscCheck(linear->preconditioner, PETSC_COMM_SELF, PETSC_ERR_ORDER, "fvdg has no linear system yet");
  const fvdg_system *system = linear->preconditioner->system;
  const size_t size = (size_t)system->n_basis * sizeof *in;
  const bool alone = linear->base.context->n_ranks == 1;
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArrayWrite(y, &out));
  if (!alone && system->n_rows > 0) memcpy(linear->ghosted, in, (size_t)system->n_rows * size);
  PetscCall(fvdg_as_petsc(fvdg_halo_update(system->halo, linear->ghosted, size)));
  fvdg_system_multiply(system, alone ? in : linear->ghosted, NULL, out);
  PetscCall(VecRestoreArrayWrite(y, &out));
  PetscCall(VecRestoreArrayRead(x, &in));
  return 0;
}

static PetscErrorCode precondition(PC pc, Vec r, Vec z) {
  fvdg_linear *linear = NULL;
  const PetscScalar *in = NULL;
  PetscScalar *out = NULL;
  PetscCall(PCShellGetContext(pc, &linear));
  PetscCheck(linear->preconditioner, PETSC_COMM_SELF, PETSC_ERR_ORDER, "fvdg has no linear system yet");
  PetscCall(VecGetArrayRead(r, &in));
  PetscCall(VecGetArrayWrite(z, &out));
  PetscCall(fvdg_preconditioner_apply(linear->preconditioner, in, out));
  PetscCall(VecRestoreArrayWrite(z, &out));
  PetscCall(VecRestoreArrayRead(r, &in));
  return 0;
}

/* Whether the KSP still has fvdg's preconditioner, and whether it has been given tolerances, which are otherwise 0. */
static PetscErrorCode inspect(KSP ksp, PetscBool *own_pc, PetscReal *rtol, PetscReal *atol) {
  PC pc = NULL;
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCSHELL, own_pc));
  PetscCall(KSPGetTolerances(ksp, rtol, atol, NULL, NULL));
  return 0;
}

/* The residual under fvdg's preconditioner, applied from the left, estimates the error in the units of u. Any other
   norm can only be asked to fall. */
static PetscErrorCode test_convergence(KSP ksp, PetscInt iteration, PetscReal norm, KSPConvergedReason *reason,
                                       void *data) {
  fvdg_linear *linear = data;
  PetscBool own_pc = PETSC_FALSE;
  PetscReal rtol = 0, atol = 0;
  KSPNormType norm_type = KSP_NORM_DEFAULT;
  PetscCall(inspect(ksp, &own_pc, &rtol, &atol));
  PetscCall(KSPGetNormType(ksp, &norm_type));
  if (iteration == 0) linear->first_norm = norm;

  const bool host_decides = rtol > 0 || atol > 0;
  const bool estimates_error = !host_decides && own_pc && norm_type == KSP_NORM_PRECONDITIONED;
  double target = host_decides ? fmax(atol, rtol * linear->first_norm) : 1e-13 * linear->first_norm;
  if (estimates_error) target = fmax(linear->tolerance, linear->floor);
  const bool impatient = own_pc && linear->may_give_up && !linear->preconditioner->two_levels;

  *reason = KSP_CONVERGED_ITERATING;
  if (!isfinite(norm))
    *reason = KSP_DIVERGED_NANORINF;
  else if (norm <= target && (iteration > 0 || norm == 0))
    *reason = KSP_CONVERGED_ATOL;
  else if (norm <= RESTART_REDUCTION * linear->first_norm && estimates_error)
    *reason = KSP_CONVERGED_RTOL;
  else if (impatient && iteration >= ONE_LEVEL_PATIENCE)
    *reason = KSP_DIVERGED_ITS;
  return 0;
}

static PetscErrorCode create_objects(fvdg_linear *linear, PetscInt size, const char *prefix) {
  MPI_Comm comm = linear->base.context->comm;
  PC pc = NULL;
  PetscCall(MatCreateShell(comm, size, size, PETSC_DETERMINE, PETSC_DETERMINE, linear, &linear->shell));
  PetscCall(MatSetOptionsPrefix(linear->shell, prefix));
  PetscCall(MatShellSetOperation(linear->shell, MATOP_MULT, (void (*)(void))multiply));
  PetscCall(VecCreateMPIWithArray(comm, 1, size, PETSC_DETERMINE, NULL, &linear->x));
  PetscCall(VecCreateMPIWithArray(comm, 1, size, PETSC_DETERMINE, NULL, &linear->b));
  PetscCall(VecSetOptionsPrefix(linear->x, prefix));
  PetscCall(VecSetOptionsPrefix(linear->b, prefix));

  PetscCall(KSPCreate(comm, &linear->ksp));
  PetscCall(KSPSetOptionsPrefix(linear->ksp, prefix));
  PetscCall(KSPSetType(linear->ksp, KSPGMRES));
  PetscCall(KSPSetTolerances(linear->ksp, 0, 0, PETSC_DEFAULT, linear->iteration_limit));
  PetscCall(KSPSetConvergenceTest(linear->ksp, test_convergence, linear, NULL));
  PetscCall(KSPGetPC(linear->ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetName(pc, "downwind block ILU, with the all-FV matrix as a second level where needed"));
  PetscCall(PCShellSetContext(pc, linear));
  PetscCall(PCShellSetApply(pc, precondition));
  return 0;
}

void fvdg_linear_forget(fvdg_linear *linear) {
  fvdg_release(linear->preconditioner);
  linear->preconditioner = NULL;
  linear->goes_direct = false;
}

static void clear(void *object) {
  fvdg_linear *linear = object;
  fvdg_linear_forget(linear);
  if (!fvdg_runtime_alive()) return;
  (void)KSPDestroy(&linear->ksp);
  (void)MatDestroy(&linear->shell);
  (void)VecDestroy(&linear->x);
  (void)VecDestroy(&linear->b);
}

fvdg_status fvdg_linear_create(const fvdg_space *space, const fvdg_linear_settings *settings, fvdg_linear **out) {
  fvdg_context *context = space->base.context;
  const int64_t size = (int64_t)space->n_basis * space->mesh->n_owned;
  fvdg_status status = FVDG_OK;
  int64_t first = 0;
  fvdg_linear *linear = fvdg_object_create(context, sizeof *linear, clear);
  if (linear) linear->ghosted = FVDG_TAKE(&linear->base.pool, double, (int64_t)space->n_basis * space->mesh->n_cells);
  FVDG_CHECK(fvdg_agree(context, fvdg_object_status(linear)));
  FVDG_CHECK(fvdg_first_unknown(context, size, &first));
  linear->iteration_limit = settings->iteration_limit;
  FVDG_CHECK(fvdg_agree(context, FVDG_PETSC(context, create_objects(linear, (PetscInt)size, settings->prefix))));
  *out = fvdg_retain(linear);
done:
  fvdg_release(linear);
  return status;
}

typedef struct outcome {
  KSPConvergedReason reason;
  PetscInt iterations;
  double imbalance; /* the largest of any cell, as the change of its average that would cancel it */
  double magnitude; /* the largest |average| */
} outcome;

static PetscErrorCode solve_placed(fvdg_linear *linear, KSP ksp, Mat matrix, outcome *result) {
  PetscBool direct = PETSC_FALSE;
  PetscReal norm = 0;
  PetscInt iterations = 0;
  PetscCall(VecNorm(linear->x, NORM_2, &norm));
  linear->floor = DBL_EPSILON * norm;
  PetscCall(PetscObjectTypeCompare((PetscObject)ksp, KSPPREONLY, &direct));
  PetscCall(KSPSetInitialGuessNonzero(ksp, !direct && norm > 0 ? PETSC_TRUE : PETSC_FALSE));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSolve(ksp, linear->b, linear->x));
  PetscCall(KSPGetConvergedReason(ksp, &result->reason));
  PetscCall(KSPGetIterationNumber(ksp, &iterations));
  result->iterations += iterations;
  return 0;
}

/* The vectors borrow the system's arrays for the length of a solve. */
static PetscErrorCode run(fvdg_linear *linear, KSP ksp, Mat matrix, outcome *result) {
  const fvdg_system *system = linear->preconditioner->system;
  PetscCall(VecPlaceArray(linear->x, system->u));
  PetscCall(VecPlaceArray(linear->b, system->rhs));
  PetscErrorCode code = solve_placed(linear, ksp, matrix, result);
  if (code == 0 && result->reason == KSP_CONVERGED_RTOL) code = solve_placed(linear, ksp, matrix, result);
  PetscCall(VecResetArray(linear->x));
  PetscCall(VecResetArray(linear->b));
  return code;
}

static fvdg_status measure(const fvdg_linear *linear, outcome *result) {
  const fvdg_system *system = linear->preconditioner->system;
  const int n = system->n_basis;
  FVDG_TRY(fvdg_agree(linear->base.context, fvdg_halo_update(system->halo, system->u, (size_t)n * sizeof *system->u)));
  double largest[2] = {0, 0};
  for (fvdg_index row = 0; row < system->n_rows; row++) {
    double residual = system->rhs[(int64_t)n * row], weight = 0;
    for (fvdg_index e = system->offsets[row]; e < system->offsets[row + 1]; e++) {
      const double *block = fvdg_system_block(system, n, e), *u = &system->u[(int64_t)n * system->columns[e]];
      for (int j = 0; j < n; j++) residual -= block[j * n] * u[j];
      weight += fabs(block[0]);
    }
    const double imbalance = fabs(residual) / weight, magnitude = fabs(system->u[(int64_t)n * row]);
    if (!(imbalance <= largest[0])) largest[0] = isfinite(imbalance) ? imbalance : INFINITY;
    if (magnitude > largest[1]) largest[1] = magnitude;
  }
  fvdg_reduce(linear->base.context, MPI_MAX, 2, largest);
  result->imbalance = largest[0];
  result->magnitude = largest[1];
  return FVDG_OK;
}

/* Runs a KSP and checks its answer against the cells' balances, since a poor preconditioner can hide any error. A
   `trusted` one has tolerances of the host's choosing. */
static fvdg_status attempt(fvdg_linear *linear, KSP ksp, Mat matrix, bool trusted, int *iterations) {
  fvdg_context *context = linear->base.context;
  outcome result = {0};
  FVDG_TRY(fvdg_agree(context, FVDG_PETSC(context, run(linear, ksp, matrix, &result))));
  FVDG_TRY(measure(linear, &result));
  *iterations += (int)result.iterations;
  linear->magnitude = result.magnitude;

  const bool balanced = result.imbalance <= fmax(10 * linear->tolerance, 1e-11 * result.magnitude);
  const bool at_round_off = result.imbalance <= 8 * DBL_EPSILON * result.magnitude;
  if (isfinite(result.imbalance) && (at_round_off || (result.reason > 0 && (balanced || trusted)))) return FVDG_OK;
  fvdg_system_restart(linear->preconditioner->system);
  return FVDG_FAIL(context, FVDG_ERROR_CONVERGENCE,
                   "the linear solver did not converge: it stopped with %s after %d iterations, with a cell out of "
                   "balance by %.2g of the solution",
                   KSPConvergedReasons[result.reason], (int)result.iterations, result.imbalance / result.magnitude);
}

static PetscErrorCode create_direct(MPI_Comm comm, const char *prefix, KSP *ksp) {
  PC pc = NULL;
  PetscCall(KSPCreate(comm, ksp));
  PetscCall(KSPSetOptionsPrefix(*ksp, prefix));
  PetscCall(KSPAppendOptionsPrefix(*ksp, "direct_"));
  PetscCall(KSPSetType(*ksp, KSPPREONLY));
  PetscCall(KSPGetPC(*ksp, &pc));
#ifdef PETSC_HAVE_MUMPS
  PetscCall(PCSetType(pc, PCLU));
  PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
#else
  PetscCall(PCSetType(pc, PCREDUNDANT));
#endif
  PetscCall(KSPSetFromOptions(*ksp));
  return 0;
}

/* Solves with an AIJ copy of the matrix: by the given KSP, or else by factoring it. */
static fvdg_status attempt_assembled(fvdg_linear *linear, KSP ksp, const char *prefix, bool trusted, int *iterations) {
  fvdg_context *context = linear->base.context;
  fvdg_status status = FVDG_OK;
  Mat matrix = NULL;
  KSP direct = NULL;
  FVDG_CHECK(fvdg_system_matrix(linear->preconditioner->system, false, prefix, &matrix));
  if (!ksp) FVDG_CHECK(fvdg_agree(context, FVDG_PETSC(context, create_direct(context->comm, prefix, &direct))));
  status = attempt(linear, ksp ? ksp : direct, matrix, trusted, iterations);
done:
  (void)KSPDestroy(&direct);
  (void)MatDestroy(&matrix);
  return status;
}

static fvdg_status attempt_own(fvdg_linear *linear, const char *prefix, bool trusted, int *iterations) {
  FVDG_TRY(fvdg_preconditioner_set_up(linear->preconditioner, prefix));
  return attempt(linear, linear->ksp, linear->shell, trusted, iterations);
}

static PetscErrorCode apply_settings(fvdg_linear *linear, const fvdg_linear_settings *settings) {
  if (linear->iteration_limit != settings->iteration_limit)
    PetscCall(KSPSetTolerances(linear->ksp, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, settings->iteration_limit));
  linear->iteration_limit = settings->iteration_limit;
  if (!linear->has_options) {
    PetscCall(KSPSetOptionsPrefix(linear->ksp, settings->prefix));
    PetscCall(KSPSetFromOptions(linear->ksp));
  }
  linear->has_options = true;
  return 0;
}

static fvdg_status solve(fvdg_linear *linear, const fvdg_linear_settings *settings, int *iterations) {
  fvdg_context *context = linear->base.context;
  PetscBool own_pc = PETSC_FALSE;
  PetscReal rtol = 0, atol = 0;
  FVDG_TRY(fvdg_agree(context, FVDG_PETSC(context, apply_settings(linear, settings))));
  FVDG_TRY(FVDG_PETSC(context, inspect(linear->ksp, &own_pc, &rtol, &atol)));
  const bool trusted = rtol > 0 || atol > 0;
  linear->may_give_up = settings->falls_back;

  if (!(linear->goes_direct && settings->falls_back)) {
    fvdg_status status = own_pc ? attempt_own(linear, settings->prefix, trusted, iterations)
                                : attempt_assembled(linear, linear->ksp, settings->prefix, trusted, iterations);
    if (status == FVDG_ERROR_CONVERGENCE && settings->falls_back && own_pc && !linear->preconditioner->two_levels) {
      linear->preconditioner->two_levels = true;
      status = attempt_own(linear, settings->prefix, trusted, iterations);
    }
    if (status != FVDG_ERROR_CONVERGENCE || !settings->falls_back) return status;
  }
  linear->goes_direct = true;
  return attempt_assembled(linear, NULL, settings->prefix, false, iterations);
}

fvdg_status fvdg_linear_solve(fvdg_linear *linear, const fvdg_linear_settings *settings, fvdg_system *system,
                              double tolerance, int *iterations) {
  if (!linear->preconditioner) FVDG_TRY(fvdg_preconditioner_create(system, &linear->preconditioner));
  fvdg_system_assemble(system);
  linear->tolerance = tolerance;
  fvdg_event_begin(FVDG_EVENT_LINEAR_SOLVE);
  const fvdg_status status = solve(linear, settings, iterations);
  fvdg_event_end(FVDG_EVENT_LINEAR_SOLVE);
  return status;
}
