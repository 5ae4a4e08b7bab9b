#include "solver/preconditioner.h"

#include "core/runtime.h"
#include "discretization/multigrid.h"

#include <string.h>

static void drop_coarse_level(fvdg_preconditioner *preconditioner) {
  (void)PCDestroy(&preconditioner->multigrid);
  (void)VecDestroy(&preconditioner->coarse_residual);
  (void)VecDestroy(&preconditioner->coarse_correction);
}

static void clear(void *object) {
  if (fvdg_runtime_alive()) drop_coarse_level(object);
  fvdg_release(((fvdg_preconditioner *)object)->system);
}

static fvdg_status allocate(fvdg_preconditioner *preconditioner, fvdg_system *system) {
  fvdg_pool *pool = &preconditioner->base.pool;
  const int64_t size = (int64_t)system->n_basis * system->forms->mesh->n_cells;
  preconditioner->system = fvdg_retain(system);
  preconditioner->z = FVDG_TAKE(pool, double, size);
  preconditioner->correction = FVDG_TAKE(pool, double, size);
  preconditioner->residual = FVDG_TAKE(pool, double, size);
  preconditioner->ilu.plain = system->ordering->recirculates;
  return fvdg_ilu_create(pool, system, &preconditioner->ilu);
}

fvdg_status fvdg_preconditioner_create(fvdg_system *system, fvdg_preconditioner **out) {
  fvdg_context *context = system->base.context;
  fvdg_status status = FVDG_OK;
  fvdg_preconditioner *preconditioner = fvdg_object_create(context, sizeof *preconditioner, clear);
  FVDG_CHECK(fvdg_agree(context, preconditioner ? allocate(preconditioner, system) : FVDG_ERROR_MEMORY));
  *out = fvdg_retain(preconditioner);
done:
  fvdg_release(preconditioner);
  return status;
}

static PetscErrorCode create_multigrid(fvdg_preconditioner *preconditioner, const char *prefix, Mat matrix) {
  char own_prefix[128];
  fvdg_format(own_prefix, sizeof own_prefix, "%scoarse_", prefix);
  PetscCall(PCCreate(preconditioner->base.context->comm, &preconditioner->multigrid));
  PetscCall(PCSetOperators(preconditioner->multigrid, matrix, matrix));
  PetscCall(fvdg_multigrid_configure(preconditioner->multigrid, own_prefix));
  PetscCall(PCSetOptionsPrefix(preconditioner->multigrid, own_prefix));
  PetscCall(PCSetFromOptions(preconditioner->multigrid));
  PetscCall(fvdg_multigrid_set_up(preconditioner->multigrid));
  PetscCall(MatCreateVecs(matrix, &preconditioner->coarse_correction, &preconditioner->coarse_residual));
  return 0;
}

static fvdg_status create_coarse_level(fvdg_preconditioner *preconditioner, const char *prefix) {
  fvdg_context *context = preconditioner->base.context;
  Mat matrix = NULL;
  FVDG_TRY(fvdg_system_matrix(preconditioner->system, true, prefix, &matrix));
  const fvdg_status status = FVDG_PETSC_ALL(context, create_multigrid(preconditioner, prefix, matrix));
  if (status != FVDG_OK) drop_coarse_level(preconditioner);
  (void)MatDestroy(&matrix);
  return status;
}

/* ILU carries information with the flow, but only a few cells against or across it. A second level pays once there is a
   patch of some thirty cells across where diffusion rules, or a flow that feeds on itself. */
static bool needs_two_levels(const fvdg_system *system) {
  return system->ordering->recirculates || fvdg_system_count_diffusive(system, 0.75) > 1000;
}

/* A host that has chosen a type for the second level gets it. */
static fvdg_status choose_coarse_level(fvdg_preconditioner *preconditioner, const char *prefix) {
  fvdg_context *context = preconditioner->base.context;
  PetscBool is_chosen = PETSC_FALSE;
  FVDG_TRY(FVDG_PETSC_ALL(context, PetscOptionsHasName(NULL, prefix, "-coarse_pc_type", &is_chosen)));
  preconditioner->two_levels = true;
  preconditioner->relaxes = !fvdg_any(context, is_chosen) && fvdg_relaxation_suffices(preconditioner->system);
  return FVDG_OK;
}

fvdg_status fvdg_preconditioner_set_up(fvdg_preconditioner *preconditioner, const char *prefix) {
  fvdg_context *context = preconditioner->base.context;
  const fvdg_system *system = preconditioner->system;
  if (preconditioner->two_levels ? preconditioner->relaxes && system->revision != preconditioner->coarse_matrix
                                 : needs_two_levels(system))
    FVDG_TRY(choose_coarse_level(preconditioner, prefix));
  if (preconditioner->relaxes)
    FVDG_TRY(
        fvdg_agree(context, fvdg_relaxation_update(&preconditioner->base.pool, system, &preconditioner->relaxation)));
  fvdg_event_begin(FVDG_EVENT_FACTOR);
  const bool factored = fvdg_ilu_factor(&preconditioner->ilu, system);
  fvdg_event_end(FVDG_EVENT_FACTOR);
  if (fvdg_any(context, !factored))
    return FVDG_FAIL(context, FVDG_ERROR_CONVERGENCE,
                     "the linear solver did not converge: its incomplete factors have a singular pivot");
  const int64_t pins = system->lending ? system->lending->revision : 0;
  if (pins != preconditioner->coarse_pins || system->revision != preconditioner->coarse_matrix)
    drop_coarse_level(preconditioner);
  preconditioner->coarse_pins = pins;
  preconditioner->coarse_matrix = system->revision;
  return preconditioner->two_levels && !preconditioner->relaxes && !preconditioner->multigrid
             ? create_coarse_level(preconditioner, prefix)
             : FVDG_OK;
}

bool fvdg_preconditioner_escalate(fvdg_preconditioner *preconditioner) {
  if (preconditioner->relaxes) {
    preconditioner->relaxes = false;
    return true;
  }
  if (preconditioner->ilu.plain) return false;
  if (preconditioner->two_levels) fvdg_ilu_make_plain(&preconditioner->ilu, preconditioner->system);
  preconditioner->two_levels = true;
  return true;
}

/* The residual of z, from the right side r. */
static fvdg_status update_residual(const fvdg_preconditioner *preconditioner, const double *r) {
  const fvdg_system *system = preconditioner->system;
  FVDG_TRY(fvdg_halo_update(system->ordering->halo, preconditioner->z, (size_t)system->n_basis * sizeof(double)));
  fvdg_system_multiply(system, preconditioner->z, r, preconditioner->residual);
  return FVDG_OK;
}

/* A cell's first equation is its balance and its first unknown its average, so those are all that passes between
 * levels. */
static PetscErrorCode correct_averages(const fvdg_preconditioner *preconditioner, const double *residual) {
  const fvdg_system *system = preconditioner->system;
  const int64_t n = system->n_basis;
  PetscScalar *balance = NULL;
  const PetscScalar *change = NULL;
  PetscCall(VecGetArrayWrite(preconditioner->coarse_residual, &balance));
  for (fvdg_index row = 0; row < system->n_rows; row++) balance[row] = residual[n * row];
  PetscCall(VecRestoreArrayWrite(preconditioner->coarse_residual, &balance));
  PetscCall(PCApply(preconditioner->multigrid, preconditioner->coarse_residual, preconditioner->coarse_correction));
  PetscCall(VecGetArrayRead(preconditioner->coarse_correction, &change));
  for (fvdg_index row = 0; row < system->n_rows; row++) preconditioner->z[n * row] += change[row];
  PetscCall(VecRestoreArrayRead(preconditioner->coarse_correction, &change));
  return 0;
}

PetscErrorCode fvdg_preconditioner_apply(const fvdg_preconditioner *p, const double *r, double *z) {
  const fvdg_system *system = p->system;
  const int64_t size = (int64_t)system->n_basis * system->n_rows;
  if (p->relaxes) {
    PetscCall(fvdg_as_petsc(fvdg_relaxation_solve(&p->relaxation, system, r, p->residual)));
    PetscCall(fvdg_as_petsc(fvdg_ilu_solve(&p->ilu, system, true, p->residual, p->z)));
    memcpy(z, p->z, (size_t)size * sizeof *z);
    for (int64_t row = 0; row < system->n_rows; row++) z[system->n_basis * row] += p->relaxation.x[row];
    return 0;
  }
  PetscCall(fvdg_as_petsc(fvdg_ilu_solve(&p->ilu, system, p->two_levels, r, p->z)));
  if (p->two_levels) {
    PetscCall(fvdg_as_petsc(update_residual(p, r)));
    PetscCall(correct_averages(p, p->residual));
    PetscCall(fvdg_as_petsc(update_residual(p, r)));
    PetscCall(fvdg_as_petsc(fvdg_ilu_solve(&p->ilu, system, true, p->residual, p->correction)));
  }
  for (int64_t i = 0; i < size; i++) z[i] = p->two_levels ? p->z[i] + p->correction[i] : p->z[i];
  return 0;
}
