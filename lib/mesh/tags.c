#include "mesh/tags.h"

#include "core/context.h"
#include "core/field.h"
#include "mesh/distribute/halo.h"
#include "mesh/vector.h"

#include <string.h>

static fvdg_status broadcast_strings(fvdg_pool *pool, int32_t n_given, char *const *given, int32_t *n, char ***items) {
  fvdg_context *context = pool->context;
  int64_t length = 0;
  if (context->rank > 0) n_given = 0;
  for (int32_t i = 0; i < n_given; i++) length += (int64_t)strlen(given[i]) + 1;
  length = fvdg_count(context, length);
  if (length > INT32_MAX) return FVDG_FAIL(context, FVDG_ERROR_UNSUPPORTED, "the mesh's names exceed 2 GB in all");
  *n = (int32_t)fvdg_count(context, n_given);
  *items = FVDG_TAKE(pool, char *, *n);
  char *text = FVDG_TAKE(pool, char, length), *end = text;
  FVDG_TRY(fvdg_agree(context, pool->status));
  for (int32_t i = 0; i < n_given; i++) {
    const size_t size = strlen(given[i]) + 1;
    end = (char *)memcpy(end, given[i], size) + size;
  }
  fvdg_broadcast(context, text, length, 1);
  for (int32_t i = 0; i < *n; i++, text += strlen(text) + 1) (*items)[i] = text;
  return FVDG_OK;
}

fvdg_status fvdg_names_broadcast(fvdg_pool *pool, const fvdg_names *given, fvdg_names *names) {
  FVDG_TRY(broadcast_strings(pool, given->count, given->items, &names->count, &names->items));
  return broadcast_strings(pool, given->n_aliases, given->aliases, &names->n_aliases, &names->aliases);
}

/* A ghost cannot tell its boundary faces from those whose other cell is not here, so tags travel side by side. */
fvdg_status fvdg_mesh_share_faces(const fvdg_mesh *mesh, int32_t *face_tags) {
  fvdg_context *context = mesh->base.context;
  if (context->n_ranks == 1) return FVDG_OK;
  fvdg_status status = FVDG_OK;
  fvdg_pool scratch = {.context = context};
  const fvdg_lists *sides = &mesh->cell_faces;
  const int64_t width = (int64_t)fvdg_max(context, mesh->max_sides);
  int32_t *tags = FVDG_TAKE(&scratch, int32_t, mesh->n_cells * width);
  FVDG_CHECK(fvdg_agree(context, scratch.status));
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++) {
    for (fvdg_index i = 0; i < fvdg_lists_length(sides, cell); i++)
      tags[width * cell + i] = face_tags[sides->items[sides->offsets[cell] + i]];
  }
  FVDG_CHECK(fvdg_agree(context, fvdg_halo_update(mesh->halo, tags, (size_t)width * sizeof *tags)));
  for (fvdg_index cell = mesh->n_owned; cell < mesh->n_cells; cell++) {
    for (fvdg_index i = 0; i < fvdg_lists_length(sides, cell); i++)
      face_tags[sides->items[sides->offsets[cell] + i]] = tags[width * cell + i];
  }
done:
  fvdg_pool_free(&scratch);
  return status;
}

static bool is_boundary(const fvdg_mesh *mesh, fvdg_index face) {
  return mesh->face_cells[2 * (int64_t)face + 1] == FVDG_NONE;
}

/* Some faces or cells: those at which a field is positive, or those in a list. */
typedef struct selection {
  fvdg_field_fn where;
  void *user;
  int64_t n_listed;
  const int64_t *listed; /* places in the caller's arrays */
} selection;

/* Each of these sets `tags` to `index` for what is selected, for ghosts too. Collective. */
typedef fvdg_status (*mark_fn)(const fvdg_mesh *mesh, fvdg_pool *scratch, selection chosen, int32_t index,
                               int32_t *tags);

static fvdg_status mark_faces(const fvdg_mesh *mesh, fvdg_pool *scratch, selection chosen, int32_t index,
                              int32_t *tags) {
  fvdg_context *context = scratch->context;
  const int dim = mesh->dim;
  int64_t n = 0, used = 0;
  for (fvdg_index face = 0; face < mesh->n_owned_faces; face++) n += is_boundary(mesh, face);
  double *x = FVDG_TAKE(scratch, double, n *dim), *values = FVDG_TAKE(scratch, double, n);
  fvdg_index *faces = FVDG_TAKE(scratch, fvdg_index, n);
  FVDG_TRY(fvdg_agree(context, scratch->status));
  for (fvdg_index face = 0; face < mesh->n_owned_faces; face++) {
    if (!is_boundary(mesh, face)) continue;
    vec_store(dim, vec_load(dim, vec_at(dim, mesh->face_centroid, face)), &x[dim * used]);
    faces[used++] = face;
  }
  FVDG_TRY(fvdg_agree(
      context, fvdg_field_call(context, "the boundary's selector", chosen.where, chosen.user, dim, 1, n, x, values)));
  for (int64_t i = 0; i < n; i++)
    if (values[i] > 0) tags[faces[i]] = index;
  return fvdg_mesh_share_faces(mesh, tags);
}

static fvdg_status mark_cells(const fvdg_mesh *mesh, fvdg_pool *scratch, selection chosen, int32_t index,
                              int32_t *tags) {
  fvdg_context *context = scratch->context;
  double *values = FVDG_TAKE(scratch, double, mesh->n_owned);
  FVDG_TRY(fvdg_agree(context, scratch->status));
  FVDG_TRY(fvdg_agree(context, fvdg_field_call(context, "the region's selector", chosen.where, chosen.user, mesh->dim,
                                               1, mesh->n_owned, mesh->cell_centroid, values)));
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++)
    if (values[cell] > 0) tags[cell] = index;
  return fvdg_agree(context, fvdg_halo_update(mesh->halo, tags, sizeof *tags));
}

static fvdg_status flag_listed(fvdg_context *context, const char *what, selection chosen, int64_t n, uint8_t *flags) {
  if (chosen.n_listed < 0)
    return FVDG_FAIL(context, FVDG_ERROR_ARGUMENT, "the number of %ss is %lld", what, (long long)chosen.n_listed);
  if (chosen.n_listed > 0 && !chosen.listed)
    return FVDG_FAIL(context, FVDG_ERROR_ARGUMENT, "the list of %ss is null", what);
  for (int64_t i = 0; i < chosen.n_listed; i++) {
    if (chosen.listed[i] < 0 || chosen.listed[i] >= n)
      return FVDG_FAIL(context, FVDG_ERROR_ARGUMENT, "entry %lld of the list is %s %lld, but the %ss are 0 to %lld",
                       (long long)i, what, (long long)chosen.listed[i], what, (long long)n - 1);
    flags[chosen.listed[i]] = 1;
  }
  return FVDG_OK;
}

/* Gives a flag for each of the caller's `n` faces or cells. In a mesh given whole, any rank's list counts. Collective.
 */
static fvdg_status find_listed(const fvdg_mesh *mesh, fvdg_pool *scratch, const char *what, selection chosen, int64_t n,
                               uint8_t **flags) {
  fvdg_context *context = scratch->context;
  *flags = FVDG_TAKE(scratch, uint8_t, n);
  FVDG_TRY(fvdg_agree(context, *flags ? flag_listed(context, what, chosen, n, *flags) : FVDG_ERROR_MEMORY));
  if (mesh->given_whole) MPI_Allreduce(MPI_IN_PLACE, *flags, (int)n, MPI_UINT8_T, MPI_BOR, context->comm);
  return FVDG_OK;
}

static fvdg_status mark_listed_faces(const fvdg_mesh *mesh, fvdg_pool *scratch, selection chosen, int32_t index,
                                     int32_t *tags) {
  fvdg_status status = FVDG_OK;
  uint8_t *is_listed = NULL;
  FVDG_TRY(find_listed(mesh, scratch, "face", chosen, mesh->n_caller_faces, &is_listed));
  for (fvdg_index face = 0; face < mesh->n_owned_faces && status == FVDG_OK; face++) {
    if (!is_listed[mesh->caller_face[face]]) continue;
    const fvdg_index *cells = &mesh->face_cells[2 * (int64_t)face];
    tags[face] = index;
    if (!is_boundary(mesh, face))
      status = FVDG_FAIL(scratch->context, FVDG_ERROR_ARGUMENT,
                         "face %lld lies between cells %lld and %lld; only boundary faces can be named",
                         (long long)mesh->caller_face[face], (long long)mesh->cell_id[cells[0]],
                         (long long)mesh->cell_id[cells[1]]);
  }
  FVDG_TRY(fvdg_agree(scratch->context, status));
  return fvdg_mesh_share_faces(mesh, tags);
}

static fvdg_status mark_listed_cells(const fvdg_mesh *mesh, fvdg_pool *scratch, selection chosen, int32_t index,
                                     int32_t *tags) {
  uint8_t *is_listed = NULL;
  FVDG_TRY(find_listed(mesh, scratch, "cell", chosen, mesh->n_caller_cells, &is_listed));
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++)
    if (is_listed[mesh->given_whole ? mesh->cell_id[cell] : cell]) tags[cell] = index;
  return fvdg_agree(scratch->context, fvdg_halo_update(mesh->halo, tags, sizeof *tags));
}

/* Works on a copy of the `n` tags, so that a failure on any rank leaves the mesh as it was on all. */
static fvdg_status tag(fvdg_mesh *mesh, fvdg_names *names, const char *name, mark_fn mark, selection chosen,
                       fvdg_index n, int32_t *tags) {
  fvdg_context *context = mesh->base.context;
  fvdg_pool scratch = {.context = context};
  const int32_t n_names = names->count;
  int32_t index = 0, *changed = fvdg_pool_copy(&scratch, tags, n, sizeof *tags);
  fvdg_status status = scratch.status;
  if (!*name) status = FVDG_FAIL(context, FVDG_ERROR_ARGUMENT, "a name must not be empty");
  if (status == FVDG_OK) status = fvdg_names_add(&mesh->base.pool, names, name, &index);
  FVDG_CHECK(fvdg_agree(context, status));
  FVDG_CHECK(mark(mesh, &scratch, chosen, index, changed));
  memcpy(tags, changed, (size_t)n * sizeof *tags);
  mesh->revision++;
done:
  if (status != FVDG_OK) names->count = n_names;
  fvdg_pool_free(&scratch);
  return status;
}

fvdg_status fvdg_mesh_tag_boundary(fvdg_mesh *mesh, const char *name, fvdg_field_fn where, void *user) {
  FVDG_REQUIRE(NULL, mesh);
  FVDG_REQUIRE_ALL(mesh->base.context, name);
  FVDG_REQUIRE_ALL(mesh->base.context, where);
  return tag(mesh, &mesh->boundaries, name, mark_faces, (selection){.where = where, .user = user}, mesh->n_faces,
             mesh->face_boundary);
}

fvdg_status fvdg_mesh_tag_region(fvdg_mesh *mesh, const char *name, fvdg_field_fn where, void *user) {
  FVDG_REQUIRE(NULL, mesh);
  FVDG_REQUIRE_ALL(mesh->base.context, name);
  FVDG_REQUIRE_ALL(mesh->base.context, where);
  return tag(mesh, &mesh->regions, name, mark_cells, (selection){.where = where, .user = user}, mesh->n_cells,
             mesh->cell_region);
}

fvdg_status fvdg_mesh_tag_faces(fvdg_mesh *mesh, const char *name, int64_t n, const int64_t *faces) {
  FVDG_REQUIRE(NULL, mesh);
  FVDG_REQUIRE_ALL(mesh->base.context, name);
  return tag(mesh, &mesh->boundaries, name, mark_listed_faces, (selection){.n_listed = n, .listed = faces},
             mesh->n_faces, mesh->face_boundary);
}

fvdg_status fvdg_mesh_tag_cells(fvdg_mesh *mesh, const char *name, int64_t n, const int64_t *cells) {
  FVDG_REQUIRE(NULL, mesh);
  FVDG_REQUIRE_ALL(mesh->base.context, name);
  return tag(mesh, &mesh->regions, name, mark_listed_cells, (selection){.n_listed = n, .listed = cells}, mesh->n_cells,
             mesh->cell_region);
}
