/* Growing the FV set around flagged cells. */
#include "core/context.h"
#include "mesh/distribute/halo.h"
#include "partition/partition.h"

/* The states of a cell in a set that widens by rings. Only the cells that joined last, marked FRONT, can have
   neighbours outside the set. FRONT is 1, so a copy of a partition's FV flags is a valid start. */
enum { OUTSIDE = 0, FRONT = 1, INSIDE = 2, JOINING = 3 };

typedef struct cell_set {
  const fvdg_mesh *mesh;
  fvdg_neighbourhood neighbourhood;
  uint8_t *state;
} cell_set;

static void invite(const cell_set *set, fvdg_index cell) {
  if (cell != FVDG_NONE && set->state[cell] == OUTSIDE) set->state[cell] = JOINING;
}

static void invite_neighbours(const cell_set *set, fvdg_index cell) {
  const fvdg_mesh *mesh = set->mesh;
  const bool by_face = set->neighbourhood == FVDG_NEIGHBOURS_FACE;
  const fvdg_lists *sides = &mesh->cell_faces, *corners = &mesh->cell_vertices, *around = &mesh->vertex_cells;
  /* Cells across a seam share a face but no vertex. */
  for (fvdg_index i = sides->offsets[cell]; i < sides->offsets[cell + 1] && (by_face || mesh->face_shift); i++)
    invite(set, fvdg_mesh_across(mesh, sides->items[i], cell));
  for (fvdg_index i = corners->offsets[cell]; i < corners->offsets[cell + 1] && !by_face; i++) {
    const fvdg_index vertex = corners->items[i];
    for (fvdg_index j = around->offsets[vertex]; j < around->offsets[vertex + 1]; j++) invite(set, around->items[j]);
  }
}

/* Adds one ring, and tells whether it has any cell. Collective. */
static fvdg_status widen(const cell_set *set, bool *widened) {
  const fvdg_mesh *mesh = set->mesh;
  for (fvdg_index cell = 0; cell < mesh->n_cells; cell++) {
    if (set->state[cell] == FRONT) invite_neighbours(set, cell);
  }
  bool joined = false;
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++) {
    static const uint8_t next[] = {[OUTSIDE] = OUTSIDE, [FRONT] = INSIDE, [INSIDE] = INSIDE, [JOINING] = FRONT};
    set->state[cell] = next[set->state[cell]];
    joined = joined || set->state[cell] == FRONT;
  }
  *widened = fvdg_any(mesh->base.context, joined);
  return fvdg_agree(mesh->base.context, fvdg_halo_update(mesh->halo, set->state, 1));
}

static fvdg_status widen_by(const cell_set *set, int rings) {
  bool widened = true;
  for (int ring = 0; ring < rings && widened; ring++) FVDG_TRY(widen(set, &widened));
  return FVDG_OK;
}

/* Widens the set until it holds a DG cell, or can widen no more. Collective. */
static fvdg_status widen_to_dg(const cell_set *set, const fvdg_partition *partition) {
  for (bool widened = true; widened;) {
    bool reached = false;
    for (fvdg_index cell = 0; cell < set->mesh->n_owned; cell++)
      reached = reached || (set->state[cell] != OUTSIDE && !partition->is_fv[cell]);
    if (fvdg_any(partition->base.context, reached)) break;
    FVDG_TRY(widen(set, &widened));
  }
  return FVDG_OK;
}

fvdg_status fvdg_partition_grow(fvdg_partition *partition, const fvdg_partition *flagged,
                                fvdg_neighbourhood neighbourhood, int rings) {
  FVDG_REQUIRE(NULL, partition);
  fvdg_context *context = partition->base.context;
  const fvdg_mesh *mesh = partition->mesh;
  FVDG_REQUIRE_ALL(context, flagged);
  FVDG_TRY(fvdg_partition_require_mesh(flagged, mesh));
  FVDG_TRY(fvdg_check_neighbourhood(context, neighbourhood, rings));

  fvdg_status status = FVDG_OK;
  fvdg_pool pool = {.context = context};
  const cell_set set = {mesh, neighbourhood, fvdg_pool_copy(&pool, flagged->is_fv, mesh->n_cells, 1)};
  FVDG_CHECK(fvdg_agree(context, pool.status));
  FVDG_CHECK(widen_by(&set, rings));
  FVDG_CHECK(widen_to_dg(&set, partition));
  for (fvdg_index cell = 0; cell < mesh->n_owned; cell++) partition->is_fv[cell] |= set.state[cell] != OUTSIDE;
  status = fvdg_partition_commit(partition);
done:
  fvdg_pool_free(&pool);
  return status;
}

fvdg_status fvdg_check_neighbourhood(fvdg_context *context, fvdg_neighbourhood neighbourhood, int rings) {
  if (neighbourhood != FVDG_NEIGHBOURS_VERTEX && neighbourhood != FVDG_NEIGHBOURS_FACE)
    return FVDG_FAIL(context, FVDG_ERROR_ARGUMENT, "%d is not a fvdg_neighbourhood", (int)neighbourhood);
  if (rings < 0) return FVDG_FAIL(context, FVDG_ERROR_ARGUMENT, "the number of rings is negative: %d", rings);
  return FVDG_OK;
}
