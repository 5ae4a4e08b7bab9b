/* The formats that PETSc reads. */
#include "core/runtime.h"
#include "io/read/formats.h"

#include <fvdg/petsc.h>
#include <petscdmplex.h>
#include <string.h>

/* Rank 0 reads alone, since PETSc leaves the other ranks waiting when it fails there. When PETSc 3.18 compares a short
   path with a long extension, it reads the bytes before the path, so the path is given a margin in front. */
static PetscErrorCode load(int rank, const char *path, DM *dm) {
  enum { MARGIN = 16 };
  char padded[MARGIN + PETSC_MAX_PATH_LEN] = "";
  if (rank > 0) return DMPlexCreate(PETSC_COMM_SELF, dm);
  PetscCheck(strlen(path) < PETSC_MAX_PATH_LEN, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ, "the path is too long");
  PetscCall(PetscStrncpy(padded + MARGIN, path, PETSC_MAX_PATH_LEN));
  return DMPlexCreateFromFile(PETSC_COMM_SELF, padded + MARGIN, NULL, PETSC_TRUE, dm);
}

fvdg_status fvdg_read_dmplex(fvdg_context *context, const char *path, fvdg_mesh **out) {
  DM dm = NULL;
  fvdg_status status = FVDG_PETSC(context, load(context->rank, path, &dm));
  FVDG_CHECK(fvdg_agree(context, status == FVDG_ERROR_DEPENDENCY ? FVDG_ERROR_FORMAT : status));
  FVDG_CHECK(fvdg_mesh_create_dmplex(context, dm, out));
done:
  (void)FVDG_PETSC(NULL, DMDestroy(&dm));
  return status;
}
