#include "io/read/openfoam/case.h"

#include "core/context.h"
#include "io/read/openfoam/field.h"
#include "io/read/openfoam/polymesh.h"

#include <fvdg/openfoam.h>

/* Each patch that has faces left in the mesh becomes a boundary. */
static fvdg_status name_boundaries(fvdg_pool *pool, fvdg_foam_case *foam, fvdg_face_input *faces) {
  fvdg_names *names = &faces->boundaries;
  int32_t *face_boundary = FVDG_TAKE(pool, int32_t, faces->n_faces);
  names->items = FVDG_TAKE(pool, char *, foam->n_patches);
  FVDG_TRY(pool->status);
  int64_t face = 0;
  while (face < foam->n_internal_faces) face_boundary[face++] = FVDG_NONE;
  for (fvdg_foam_patch *patch = foam->patches; patch < foam->patches + foam->n_patches; patch++) {
    patch->first_face = face;
    while (face < faces->n_faces && (foam->faces ? foam->faces[face] : face) < patch->start + patch->count)
      face_boundary[face++] = names->count;
    if (face > patch->first_face) names->items[names->count++] = (char *)patch->name;
  }
  faces->face_boundary = face_boundary;
  return FVDG_OK;
}

static fvdg_status read_files(fvdg_pool *pool, const char *path, const char *time, fvdg_foam_case *foam,
                              fvdg_face_input *faces, fvdg_fields **fields) {
  fvdg_foam_paths paths;
  FVDG_TRY(fvdg_foam_find_paths(pool, path, time, &paths));
  FVDG_TRY(fvdg_foam_read_mesh(pool, &paths, foam, faces));
  FVDG_TRY(fvdg_foam_flatten(pool, foam, faces));
  FVDG_TRY(name_boundaries(pool, foam, faces));
  if (!paths.fields) return FVDG_OK;
  FVDG_TRY(fvdg_fields_create(pool->context, fields));
  return fvdg_foam_offer_fields(paths.fields, faces->dim, *fields);
}

fvdg_status fvdg_read_openfoam(fvdg_context *context, const char *path, const char *time, fvdg_mesh **out) {
  fvdg_status status = FVDG_OK;
  fvdg_pool pool = {.context = context};
  fvdg_face_input faces = {0};
  fvdg_fields *fields = NULL;
  fvdg_mesh *mesh = NULL;
  fvdg_foam_case *foam = fvdg_object_create(context, sizeof *foam, NULL);
  FVDG_CHECK(fvdg_agree(context, fvdg_object_status(foam)));
  FVDG_CHECK(fvdg_agree(context, context->rank == 0 ? read_files(&pool, path, time, foam, &faces, &fields) : FVDG_OK));
  status = fvdg_mesh_build_from_faces(context, &faces, &mesh);
  if (status != FVDG_OK) fvdg_set_message(context, "\"%.400s\": %s", path, fvdg_context_message(context));
  FVDG_CHECK(status);
  mesh->openfoam = fvdg_retain(foam);
  FVDG_CHECK(fvdg_mesh_adopt_fields(mesh, fields));
  *out = fvdg_retain(mesh);
done:
  fvdg_release(mesh);
  fvdg_release(fields);
  fvdg_release(foam);
  fvdg_pool_free(&pool);
  return status;
}

int fvdg_mesh_is_openfoam(const fvdg_mesh *mesh) { return mesh && mesh->openfoam; }
