#include "mesh/distribute/caller.h"

#include "core/context.h"
#include "mesh/distribute/halo.h"

#include <string.h>

static void copy_entry(void *to, int64_t i, const void *from, int64_t j, size_t size) {
  memcpy((char *)to + (size_t)i * size, (const char *)from + (size_t)j * size, size);
}

/* Whether the caller's arrays on this rank cover only this rank's cells, so that filling them needs no messages. */
static bool is_local(const fvdg_mesh *mesh) { return !mesh->given_whole || mesh->base.context->n_ranks == 1; }

static fvdg_status copy_in_place(const void *from, int64_t n, size_t size, void *to) {
  if (to && n > 0) memmove(to, from, (size_t)n * size);
  return FVDG_OK;
}

fvdg_status fvdg_cells_from_caller(const fvdg_mesh *mesh, const void *caller, size_t size, void *local) {
  if (is_local(mesh) && !mesh->given)
    copy_in_place(caller, mesh->n_owned, size, local);
  else
    for (fvdg_index cell = 0; cell < mesh->n_owned; cell++)
      copy_entry(local, cell, caller, fvdg_mesh_place(mesh, cell), size);
  /* Ghosts always come from their owners, so that ranks agree even if their arrays do not. */
  return fvdg_agree(mesh->base.context, fvdg_halo_update(mesh->halo, local, size));
}

/* Sets caller[places[i]] = local[i] on every rank, for the `n` entries of every rank. The ranks broadcast in turn,
   so the buffers need only be as large as one rank's part. */
static fvdg_status share(fvdg_context *context, fvdg_index n, const int64_t *places, const void *local, size_t size,
                         void *caller) {
  fvdg_pool scratch = {.context = context};
  const int64_t most = (int64_t)fvdg_max(context, n);
  int64_t *their_places = FVDG_TAKE(&scratch, int64_t, most);
  void *their_entries = fvdg_pool_take(&scratch, most, size);
  const fvdg_status status = fvdg_agree(context, scratch.status);
  MPI_Datatype entry = MPI_DATATYPE_NULL;
  MPI_Type_contiguous((int)size, MPI_BYTE, &entry);
  MPI_Type_commit(&entry);
  for (int rank = 0; rank < context->n_ranks && status == FVDG_OK; rank++) {
    int count = n;
    if (rank == context->rank) {
      copy_in_place(places, n, sizeof *places, their_places);
      copy_in_place(local, n, size, their_entries);
    }
    MPI_Bcast(&count, 1, MPI_INT, rank, context->comm);
    MPI_Bcast(their_places, count, MPI_INT64_T, rank, context->comm);
    MPI_Bcast(their_entries, count, entry, rank, context->comm);
    for (int i = 0; i < count && caller; i++) copy_entry(caller, their_places[i], their_entries, i, size);
  }
  MPI_Type_free(&entry);
  fvdg_pool_free(&scratch);
  return status;
}

fvdg_status fvdg_cells_to_caller_or(const fvdg_mesh *mesh, const void *local, size_t size, const void *blank,
                                    void *caller) {
  if (is_local(mesh) && !mesh->given) return copy_in_place(local, mesh->n_owned, size, caller);
  for (int64_t place = 0; place < mesh->n_caller_cells && caller && mesh->traits.is_inactive; place++) {
    if (blank)
      copy_entry(caller, place, blank, 0, size);
    else
      memset((char *)caller + (size_t)place * size, 0, size);
  }
  if (is_local(mesh)) {
    for (fvdg_index cell = 0; cell < mesh->n_owned && caller; cell++)
      copy_entry(caller, fvdg_mesh_place(mesh, cell), local, cell, size);
    return FVDG_OK;
  }
  if (!fvdg_any(mesh->base.context, caller != NULL)) return FVDG_OK;
  return share(mesh->base.context, mesh->n_owned, mesh->cell_id, local, size, caller);
}

static fvdg_status place_entries(const fvdg_mesh *mesh, fvdg_index n, const int64_t *places, const void *local,
                                 size_t size, void *caller) {
  if (is_local(mesh)) {
    for (fvdg_index i = 0; i < n && caller; i++) copy_entry(caller, places[i], local, i, size);
    return FVDG_OK;
  }
  if (!fvdg_any(mesh->base.context, caller != NULL)) return FVDG_OK;
  return share(mesh->base.context, n, places, local, size, caller);
}

fvdg_status fvdg_faces_to_caller(const fvdg_mesh *mesh, const void *local, size_t size, void *caller) {
  return place_entries(mesh, mesh->n_owned_faces, mesh->caller_face, local, size, caller);
}

fvdg_status fvdg_fluxes_to_caller(const fvdg_mesh *mesh, const double *local, double *caller) {
  fvdg_status status = FVDG_OK;
  fvdg_pool scratch = {.context = mesh->base.context};
  const int64_t most = (mesh->caller_twin ? 2 : 1) * (int64_t)mesh->n_owned_faces;
  int64_t *places = FVDG_TAKE(&scratch, int64_t, most);
  double *fluxes = FVDG_TAKE(&scratch, double, most);
  fvdg_index n = 0;
  FVDG_CHECK(fvdg_agree(scratch.context, scratch.status));
  for (fvdg_index face = 0; face < mesh->n_owned_faces; face++) {
    places[n] = mesh->caller_face[face];
    fluxes[n++] = fvdg_mesh_caller_sign(mesh, face) * local[face];
    if (!mesh->caller_twin || mesh->caller_twin[face] == FVDG_NONE) continue;
    places[n] = mesh->caller_twin[face];
    fluxes[n++] = -local[face];
  }
  if (caller) memset(caller, 0, (size_t)mesh->n_caller_faces * sizeof *caller);
  status = place_entries(mesh, n, places, fluxes, sizeof *fluxes, caller);
done:
  fvdg_pool_free(&scratch);
  return status;
}

fvdg_status fvdg_vertices_to_caller(const fvdg_mesh *mesh, const void *local, size_t size, void *caller) {
  if (is_local(mesh)) return copy_in_place(local, mesh->n_vertices, size, caller);
  return share(mesh->base.context, mesh->n_vertices, mesh->vertex_id, local, size, caller);
}
