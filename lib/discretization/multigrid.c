#include "discretization/multigrid.h"

static PetscErrorCode apply_defaults(PC pc, PetscOptions defaults) {
#ifdef PETSC_HAVE_HYPRE
  static const char settings[] =
      "-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i "
      "-pc_hypre_boomeramg_P_max 4";
#else
  static const char settings[] = "-pc_type gamg -pc_gamg_agg_nsmooths 0";
#endif
  PetscCall(PetscOptionsInsertString(defaults, settings));
  PetscCall(PetscObjectSetOptions((PetscObject)pc, defaults));
  PetscCall(PCSetFromOptions(pc));
  return 0;
}

/* The defaults go through a private database, so that the host's stays as it is. */
PetscErrorCode fvdg_multigrid_configure(PC pc) {
  PetscOptions defaults = NULL;
  PetscCall(PetscOptionsCreate(&defaults));
  const PetscErrorCode code = apply_defaults(pc, defaults);
  PetscCall(PetscObjectSetOptions((PetscObject)pc, NULL));
  PetscCall(PetscOptionsDestroy(&defaults));
  return code;
}
