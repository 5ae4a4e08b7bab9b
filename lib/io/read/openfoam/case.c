#include "io/read/openfoam/case.h"

#include "core/context.h"
#include "io/read/openfoam/field.h"
#include "io/read/openfoam/polymesh.h"
#include "mesh/build.h"

#include <fvdg/openfoam.h>

/* Each patch that has faces left in the mesh becomes a boundary, and so does each face zone. The mesh keeps the case's
   order of faces: internal faces, then each patch's, and last any that were added on a wedge's axis. */
static fvdg_status name_boundaries(fvdg_pool *pool, fvdg_foam_case *foam, const fvdg_foam_zones *zones,
                                   fvdg_face_input *faces) {
  fvdg_names *names = &faces->boundaries;
  int32_t *face_boundary = FVDG_TAKE(pool, int32_t, faces->n_faces);
  names->items = FVDG_TAKE(pool, char *, foam->n_patches + zones->names.count);
  int32_t *zone_names = FVDG_TAKE(pool, int32_t, zones->names.count);
  FVDG_TRY(pool->status);
  int64_t face = foam->n_internal_faces;
  for (fvdg_foam_patch *patch = foam->patches; patch < foam->patches + foam->n_patches; patch++) {
    patch->first_face = face;
    while (face < faces->n_faces && (foam->faces ? foam->faces[face] : face) < patch->start + patch->count)
      face_boundary[face++] = names->count;
    if (face > patch->first_face) names->items[names->count++] = (char *)patch->name;
  }
  while (face < faces->n_faces) face_boundary[face++] = FVDG_NONE;
  for (int32_t i = 0; i < zones->names.count; i++) {
    zone_names[i] = fvdg_names_find(names, zones->names.items[i]);
    if (zone_names[i] == FVDG_NONE) names->items[zone_names[i] = names->count++] = zones->names.items[i];
  }
  for (face = 0; face < foam->n_internal_faces; face++)
    face_boundary[face] =
        zones->places && zones->places[face] != FVDG_NONE ? zone_names[zones->places[face]] : FVDG_NONE;
  faces->face_boundary = face_boundary;
  return FVDG_OK;
}

/* Whether these are the two halves of a cyclic patch, with more than one cell between them. */
static bool are_halves(const fvdg_foam_patch *a, const fvdg_foam_patch *b, const int64_t *owner) {
  if (a->is_joined || b->is_joined || a->count == 0 || b->count == 0 || strcmp(a->neighbour, b->name) != 0)
    return false;
  for (int64_t i = 0; i < a->count && i < b->count; i++) {
    if (owner[a->start + i] == owner[b->start + i]) return false;
  }
  return true;
}

/* Joins the two halves of each cyclic patch as periodic sides. `owner` gives the owner of each of the case's own faces,
   from before any flattening, and `names` are the mesh's boundaries. */
static fvdg_status pair_cyclics(fvdg_pool *pool, const fvdg_foam_case *foam, const int64_t *owner,
                                const fvdg_names *names, fvdg_traits *traits) {
  traits->seams = FVDG_TAKE(pool, fvdg_seam, foam->n_patches / 2);
  FVDG_TRY(pool->status);
  for (fvdg_foam_patch *a = foam->patches, *end = a + foam->n_patches; a < end; a++) {
    if (!a->neighbour || (strcmp(a->type, "cyclic") != 0 && strcmp(a->type, "cyclicSlip") != 0)) continue;
    for (fvdg_foam_patch *b = a + 1; b < end; b++) {
      if (!are_halves(a, b, owner)) continue;
      const fvdg_seam seam = {{fvdg_names_find(names, a->name), fvdg_names_find(names, b->name)}};
      if (seam.names[0] == FVDG_NONE || seam.names[1] == FVDG_NONE) continue;
      a->is_joined = b->is_joined = true;
      traits->seams[traits->n_seams++] = seam;
    }
  }
  return FVDG_OK;
}

static fvdg_status read_files(fvdg_pool *pool, const char *path, const char *time, fvdg_foam_case *foam,
                              fvdg_face_input *faces, fvdg_traits *traits, fvdg_fields **fields) {
  fvdg_foam_paths paths;
  fvdg_foam_zones zones;
  FVDG_TRY(fvdg_foam_find_paths(pool, path, time, &paths));
  FVDG_TRY(fvdg_foam_read_mesh(pool, &paths, foam, faces, &zones));
  const int64_t *owner = faces->owner;
  FVDG_TRY(fvdg_foam_flatten_wedge(pool, foam, faces));
  if (!foam->is_wedge) FVDG_TRY(fvdg_foam_flatten(pool, foam, faces));
  FVDG_TRY(name_boundaries(pool, foam, &zones, faces));
  FVDG_TRY(pair_cyclics(pool, foam, owner, &faces->boundaries, traits));
  traits->is_axisymmetric = foam->is_wedge;
  if (!paths.fields) return FVDG_OK;
  FVDG_TRY(fvdg_fields_create(pool->context, fields));
  return fvdg_foam_offer_fields(paths.fields, faces->dim, *fields);
}

fvdg_status fvdg_read_openfoam(fvdg_context *context, const char *path, const char *time, fvdg_mesh **out) {
  fvdg_status status = FVDG_OK;
  fvdg_pool pool = {.context = context};
  fvdg_face_input faces = {0};
  fvdg_traits traits = {0};
  fvdg_fields *fields = NULL;
  fvdg_mesh *mesh = NULL;
  fvdg_foam_case *foam = fvdg_object_create(context, sizeof *foam, NULL);
  FVDG_CHECK(fvdg_agree(context, fvdg_object_status(foam)));
  FVDG_CHECK(fvdg_agree(context,
                        context->rank == 0 ? read_files(&pool, path, time, foam, &faces, &traits, &fields) : FVDG_OK));
  status = fvdg_mesh_build_from_faces(context, &faces, &mesh);
  if (status == FVDG_OK) mesh->openfoam = fvdg_retain(foam);
  if (status == FVDG_OK) status = fvdg_mesh_adopt_fields(mesh, fields);
  if (status == FVDG_OK) status = fvdg_mesh_adopt_traits(mesh, &traits);
  if (status == FVDG_OK)
    *out = fvdg_retain(mesh);
  else
    fvdg_set_message(context, "\"%.400s\": %s", path, fvdg_context_message(context));
done:
  fvdg_release(mesh);
  fvdg_release(fields);
  fvdg_release(foam);
  fvdg_pool_free(&pool);
  return status;
}

int fvdg_mesh_is_openfoam(const fvdg_mesh *mesh) { return mesh && mesh->openfoam; }
