/* Finds the condition of each boundary face: its own, else its name's, else the one for all the rest. */
#include "core/context.h"
#include "core/field.h"
#include "problem/sampler.h"

#include <stdlib.h>

fvdg_boundary_text fvdg_describe_boundary(const fvdg_mesh *mesh, fvdg_index face) {
  const fvdg_point_text place = fvdg_describe_point(mesh->dim, &mesh->face_centroid[(int64_t)mesh->dim * face]);
  const int32_t name = mesh->face_boundary[face];
  fvdg_boundary_text boundary;
  if (name == FVDG_NONE)
    fvdg_format(boundary.text, sizeof boundary.text, "the unnamed boundary at %s", place.text);
  else
    fvdg_format(boundary.text, sizeof boundary.text, "boundary \"%.120s\" at %s", mesh->boundaries.items[name],
                place.text);
  return boundary;
}

static bool is_owned_boundary(const fvdg_mesh *mesh, fvdg_index face) {
  const fvdg_index *cells = &mesh->face_cells[2 * (int64_t)face];
  return cells[1] == FVDG_NONE && cells[0] < mesh->n_owned;
}

static fvdg_status match_names(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                               fvdg_bound_face *faces, fvdg_index n_faces) {
  /* Entry 0 is for faces without a name. */
  const fvdg_condition **by_name = FVDG_TAKE(pool, const fvdg_condition *, mesh->boundaries.count + 1);
  FVDG_TRY(pool->status);
  for (int i = 0; i < problem->n_conditions; i++) {
    const fvdg_condition *condition = &problem->conditions[i];
    int32_t name = FVDG_NONE;
    if (condition->name)
      FVDG_TRY(
          fvdg_names_require(pool->context, &mesh->boundaries, "boundary", condition->name, FVDG_ERROR_PROBLEM, &name));
    by_name[name + 1] = condition;
  }
  for (fvdg_index i = 0; i < n_faces; i++) {
    const fvdg_condition *named = by_name[mesh->face_boundary[faces[i].face] + 1], *c = named ? named : by_name[0];
    if (c)
      faces[i] = (fvdg_bound_face){faces[i].face, c->kind, fvdg_datum_is_function(&c->datum) ? &c->datum : NULL,
                                   c->datum.constant};
  }
  return FVDG_OK;
}

typedef struct caller_place {
  int64_t face;
  fvdg_index slot;
} caller_place;

static int by_face(const void *left, const void *right) {
  const caller_place *a = left, *b = right;
  return (a->face > b->face) - (a->face < b->face);
}

/* Applies the conditions on single faces, and marks in `found` those that are on this rank's boundary. */
static fvdg_status match_faces(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                               fvdg_bound_face *faces, fvdg_index n_faces, double *found) {
  caller_place *places = FVDG_TAKE(pool, caller_place, n_faces);
  FVDG_TRY(pool->status);
  for (fvdg_index i = 0; i < n_faces; i++) places[i] = (caller_place){mesh->caller_face[faces[i].face], i};
  qsort(places, (size_t)n_faces, sizeof *places, by_face);
  for (int64_t i = 0; i < problem->n_face_conditions; i++) {
    const fvdg_face_condition *condition = &problem->face_conditions[i];
    const caller_place key = {.face = condition->face},
                       *place = bsearch(&key, places, (size_t)n_faces, sizeof key, by_face);
    if (!place) continue;
    faces[place->slot] = (fvdg_bound_face){faces[place->slot].face, condition->kind, .constant = condition->value};
    found[i] = 1;
  }
  return FVDG_OK;
}

static fvdg_status check_matches(const fvdg_problem *problem, const fvdg_mesh *mesh, const fvdg_bound_face *faces,
                                 fvdg_index n_faces, const double *found) {
  fvdg_context *context = mesh->base.context;
  for (int64_t i = 0; i < problem->n_face_conditions; i++) {
    if (found[i] == 0)
      return FVDG_FAIL(context, FVDG_ERROR_PROBLEM,
                       "face %lld has a boundary condition, but is not a boundary face among the mesh's %lld faces",
                       (long long)problem->face_conditions[i].face, (long long)mesh->n_caller_faces);
  }
  for (fvdg_index i = 0; i < n_faces; i++) {
    if (!faces[i].constant)
      return FVDG_FAIL(context, FVDG_ERROR_PROBLEM,
                       "%s has no boundary condition; give it one, or set one with a null name for all such faces",
                       fvdg_describe_boundary(mesh, faces[i].face).text);
  }
  return FVDG_OK;
}

fvdg_status fvdg_match_conditions(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                                  fvdg_bound_face **faces, fvdg_index *n_faces) {
  fvdg_context *context = pool->context;
  fvdg_index n = 0;
  for (fvdg_index face = 0; face < mesh->n_faces; face++) n += is_owned_boundary(mesh, face);
  fvdg_bound_face *list = FVDG_TAKE(pool, fvdg_bound_face, n);
  double *found = FVDG_TAKE(pool, double, problem->n_face_conditions);
  FVDG_TRY(fvdg_agree(context, pool->status));
  for (fvdg_index face = 0, i = 0; face < mesh->n_faces; face++) {
    if (is_owned_boundary(mesh, face)) list[i++].face = face;
  }

  fvdg_status status = match_names(pool, problem, mesh, list, n);
  if (status == FVDG_OK && problem->n_face_conditions > 0) status = match_faces(pool, problem, mesh, list, n, found);
  FVDG_TRY(fvdg_agree(context, status));
  if (mesh->given_whole) {
    const double count = (double)problem->n_face_conditions;
    if (fvdg_max(context, count) != fvdg_min(context, count))
      return FVDG_FAIL(context, FVDG_ERROR_PROBLEM,
                       "the mesh was given whole, so every rank must set the conditions of the same faces");
    fvdg_reduce(context, MPI_MAX, (int)problem->n_face_conditions, found);
  }
  *faces = list;
  *n_faces = n;
  return fvdg_agree(context, check_matches(problem, mesh, list, n, found));
}

fvdg_status fvdg_find_idle_condition(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                                     const char **name) {
  double *is_used = FVDG_TAKE(pool, double, mesh->boundaries.count);
  FVDG_TRY(fvdg_agree(pool->context, pool->status));
  for (fvdg_index face = 0; face < mesh->n_owned_faces; face++) {
    if (is_owned_boundary(mesh, face) && mesh->face_boundary[face] != FVDG_NONE) is_used[mesh->face_boundary[face]] = 1;
  }
  fvdg_reduce(pool->context, MPI_MAX, mesh->boundaries.count, is_used);
  *name = NULL;
  for (int i = 0; i < problem->n_conditions && !*name; i++) {
    const char *own = problem->conditions[i].name;
    if (own && is_used[fvdg_names_find(&mesh->boundaries, own)] == 0) *name = own;
  }
  return FVDG_OK;
}
