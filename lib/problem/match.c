/* A boundary face takes its own condition, else its name's, else the one for all the rest. A face between two cells
   takes only its name's. */
#include "problem/match.h"

#include "core/context.h"
#include "core/field.h"
#include "core/pairs.h"

static const fvdg_condition wall = {.kind = FVDG_TOTAL_FLUX};

fvdg_boundary_text fvdg_describe_boundary(const fvdg_mesh *mesh, fvdg_index face) {
  const fvdg_point_text place = fvdg_describe_point(mesh->dim, &mesh->face_centroid[(int64_t)mesh->dim * face]);
  const int32_t name = mesh->face_boundary[face];
  fvdg_boundary_text boundary;
  if (name == FVDG_NONE)
    fvdg_format(boundary.text, sizeof boundary.text, "%s at %s",
                fvdg_mesh_role(mesh, face) == FVDG_SEALED_FACE ? "the face of an inactive cell"
                                                               : "the unnamed boundary",
                place.text);
  else
    fvdg_format(boundary.text, sizeof boundary.text, "%s \"%.120s\" at %s",
                fvdg_mesh_is_boundary(mesh, face) ? "boundary" : "the interior surface", mesh->boundaries.items[name],
                place.text);
  return boundary;
}

/* What a condition does, in rising order. Each condition is judged by the most that it does on any of its faces. */
typedef enum effect { NO_FACE, ON_AXIS, ZERO_SOURCE, ACTS } effect;

typedef struct matcher {
  fvdg_pool *pool;
  const fvdg_problem *problem;
  const fvdg_mesh *mesh;
  fvdg_matches *matches;
  const fvdg_condition **by_name; /* entry i + 1 is for name i, and entry 0 for all the rest */
  double *effects;                /* the effect of each of those, as a double for fvdg_reduce */
  double *is_found;               /* 1 for each condition on a single face whose face was found */
} matcher;

static fvdg_status find_names(const matcher *m) {
  const fvdg_names *names = &m->mesh->boundaries;
  for (int i = 0; i < m->problem->n_conditions; i++) {
    const fvdg_condition *c = &m->problem->conditions[i];
    int32_t name = FVDG_NONE;
    if (c->name) FVDG_TRY(fvdg_names_require(m->pool->context, names, "boundary", c->name, FVDG_ERROR_PROBLEM, &name));
    if (fvdg_mesh_partner(m->mesh, name) != FVDG_NONE)
      return FVDG_FAIL(m->pool->context, FVDG_ERROR_PROBLEM,
                       "\"%.200s\" is a periodic side, joined to \"%.200s\", so it can have no condition", c->name,
                       names->items[fvdg_mesh_partner(m->mesh, name)]);
    m->by_name[name + 1] = c;
  }
  return FVDG_OK;
}

static const fvdg_condition *named_condition(const matcher *m, fvdg_index face) {
  const int32_t name = m->mesh->face_boundary[face];
  return name == FVDG_NONE ? NULL : m->by_name[name + 1];
}

static bool is_zero_flux(const fvdg_condition *c) {
  return !fvdg_gives_value(c->kind) && !fvdg_datum_is_function(&c->datum) && c->datum.constant[0] == 0;
}

static void note_effect(const matcher *m, fvdg_index face, const fvdg_condition *c, effect what) {
  double *most = &m->effects[c && c->name ? m->mesh->face_boundary[face] + 1 : 0];
  if (c && c != &wall && *most < (double)what) *most = (double)what;
}

/* Appends side `index` of a face to the matches. If `c` is null, the side stays without a condition until match_faces
   gives it one or check_matches refuses it. */
static fvdg_status add_side(const matcher *m, fvdg_index face, int index, const fvdg_condition *c, bool is_barrier) {
  fvdg_matches *list = m->matches;
  FVDG_TRY(FVDG_RESERVE(m->pool, list->items, list->count + 1));
  list->items[list->count++] = c ? (fvdg_matched_side){face,
                                                       index,
                                                       c->kind,
                                                       fvdg_datum_is_function(&c->datum) ? &c->datum : NULL,
                                                       c->datum.constant,
                                                       is_barrier}
                                 : (fvdg_matched_side){.face = face};
  note_effect(m, face, c, ACTS);
  return FVDG_OK;
}

static fvdg_status add_outer(const matcher *m, fvdg_index face) {
  const fvdg_condition *c = named_condition(m, face);
  if (fvdg_mesh_role(m->mesh, face) == FVDG_AXIS_FACE) {
    note_effect(m, face, c, ON_AXIS);
    return add_side(m, face, 0, &wall, false);
  }
  if (fvdg_mesh_role(m->mesh, face) == FVDG_SEALED_FACE) {
    if (!c || c->kind == FVDG_RESISTANCE) c = &wall;
    return add_side(m, face, 0, c, !fvdg_gives_value(c->kind));
  }
  if (!c || c->kind != FVDG_RESISTANCE) return add_side(m, face, 0, c ? c : m->by_name[0], false);
  return FVDG_FAIL(m->pool->context, FVDG_ERROR_PROBLEM,
                   "%s has a resistance, but no cell behind it; a resistance R to a value outside is a Robin condition "
                   "with a = 1 / R",
                   fvdg_describe_boundary(m->mesh, face).text);
}

/* Adds sides of a face between two cells: the ghosts' sides if `of_ghosts`, and otherwise the owned cells'. */
static fvdg_status add_inner(const matcher *m, fvdg_index face, bool of_ghosts) {
  const fvdg_condition *c = named_condition(m, face);
  if (!c || fvdg_mesh_is_boundary(m->mesh, face)) return FVDG_OK;
  if (c->kind == FVDG_OPEN)
    return FVDG_FAIL(m->pool->context, FVDG_ERROR_PROBLEM, "%s has an open condition, which only a boundary can have",
                     fvdg_describe_boundary(m->mesh, face).text);
  if (c->kind == FVDG_DIFFUSIVE_FLUX && is_zero_flux(c)) {
    note_effect(m, face, c, ZERO_SOURCE);
    return FVDG_OK;
  }
  for (int index = 0; index < 2; index++) {
    if ((m->mesh->face_cells[2 * (int64_t)face + index] >= m->mesh->n_owned) == of_ghosts)
      FVDG_TRY(add_side(m, face, index, c, c->kind == FVDG_TOTAL_FLUX));
  }
  return FVDG_OK;
}

static fvdg_status match_names(const matcher *m) {
  const fvdg_mesh *mesh = m->mesh;
  fvdg_matches *list = m->matches;
  bool has_inner = false;
  FVDG_TRY(find_names(m));
  FVDG_TRY(FVDG_RESERVE(m->pool, list->items, 1));
  for (fvdg_index face = 0; face < mesh->n_owned_faces; face++) {
    if (fvdg_mesh_is_boundary(mesh, face))
      FVDG_TRY(add_outer(m, face));
    else if (named_condition(m, face))
      has_inner = true;
  }
  list->n_outer = list->count;
  for (fvdg_index face = 0; face < mesh->n_owned_faces && has_inner; face++) FVDG_TRY(add_inner(m, face, false));
  list->n_owned = list->count;
  for (fvdg_index face = 0; face < mesh->n_owned_faces && has_inner; face++) FVDG_TRY(add_inner(m, face, true));
  return FVDG_OK;
}

/* Pairs the caller's place of each boundary face with its place in the list. That is FVDG_NONE for the faces that a
   host may well give a condition, but where none can act: those of inactive cells, and those on the axis. */
static fvdg_index list_places(const matcher *m, fvdg_pair *places) {
  const fvdg_mesh *mesh = m->mesh, *given = mesh->given;
  fvdg_index n = 0;
  for (; n < m->matches->n_outer; n++) {
    const fvdg_index face = m->matches->items[n].face;
    places[n] = (fvdg_pair){mesh->caller_face[face], fvdg_mesh_role(mesh, face) == FVDG_AXIS_FACE ? FVDG_NONE : n};
  }
  for (fvdg_index face = 0; mesh->traits.is_inactive && face < given->n_owned_faces; face++) {
    if (fvdg_mesh_is_boundary(given, face) && mesh->traits.is_inactive[given->face_cells[2 * (int64_t)face]])
      places[n++] = (fvdg_pair){given->caller_face[face], FVDG_NONE};
  }
  fvdg_sort_pairs(n, places);
  return n;
}

/* Applies the conditions on single faces. */
static fvdg_status match_faces(const matcher *m) {
  if (m->problem->n_face_conditions == 0) return FVDG_OK;
  fvdg_pair *places =
      FVDG_TAKE(m->pool, fvdg_pair,
                (int64_t)m->matches->n_outer + (m->mesh->traits.is_inactive ? m->mesh->given->n_owned_faces : 0));
  FVDG_TRY(m->pool->status);
  const fvdg_index n = list_places(m, places);
  for (int64_t i = 0; i < m->problem->n_face_conditions; i++) {
    const fvdg_face_condition *c = &m->problem->face_conditions[i];
    const fvdg_pair *place = fvdg_find_pair(n, places, c->face);
    m->is_found[i] = place != NULL;
    if (!place || place->value == FVDG_NONE) continue;
    fvdg_matched_side *side = &m->matches->items[place->value];
    const bool is_barrier = fvdg_mesh_role(m->mesh, side->face) == FVDG_SEALED_FACE && !fvdg_gives_value(c->kind);
    *side = (fvdg_matched_side){side->face, 0, c->kind, NULL, c->value, is_barrier};
  }
  return FVDG_OK;
}

static fvdg_status check_matches(const matcher *m) {
  for (int64_t i = 0; i < m->problem->n_face_conditions; i++) {
    if (m->is_found[i] == 0)
      return FVDG_FAIL(m->pool->context, FVDG_ERROR_PROBLEM,
                       "face %lld has a boundary condition, but is not a boundary face among the mesh's %lld faces",
                       (long long)m->problem->face_conditions[i].face, (long long)m->mesh->n_caller_faces);
  }
  for (fvdg_index i = 0; i < m->matches->n_outer; i++) {
    if (!m->matches->items[i].constant)
      return FVDG_FAIL(m->pool->context, FVDG_ERROR_PROBLEM,
                       "%s has no boundary condition; give it one, or set one with a null name for all such faces",
                       fvdg_describe_boundary(m->mesh, m->matches->items[i].face).text);
  }
  return FVDG_OK;
}

/* Writes the notice of a condition that acts on no face. A zero flux gets none if it is for all the rest or lies on the
   axis, since it says only what would hold without it. Collective. */
static void report_idle(const matcher *m) {
  static const char *const causes[] = {
      [NO_FACE] = "no face of an active cell has that name",
      [ON_AXIS] = "its faces lie on the axis, and have no area",
      [ZERO_SOURCE] =
          "between two cells a diffusive flux is a source, and this one is zero; a wall is a total flux of zero"};
  char *notice = m->matches->notice;
  fvdg_reduce(m->pool->context, MPI_MAX, m->mesh->boundaries.count + 1, m->effects);
  for (int32_t i = m->mesh->boundaries.count; i >= 0; i--) {
    const fvdg_condition *c = m->by_name[i];
    const effect most = (effect)m->effects[i];
    if (!c || most == ACTS || (is_zero_flux(c) && (!c->name || most == ON_AXIS))) continue;
    if (c->name)
      fvdg_format(notice, FVDG_NOTICE_SIZE, "the condition on \"%.200s\" has no effect, since %s", c->name,
                  causes[most]);
    else if (!*notice)
      fvdg_format(notice, FVDG_NOTICE_SIZE,
                  "the condition for all other boundary faces has no effect, since there are none");
  }
}

fvdg_status fvdg_match_conditions(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                                  fvdg_matches *matches) {
  fvdg_context *context = pool->context;
  matcher m = {pool, problem, mesh, matches,
               .by_name = FVDG_TAKE(pool, const fvdg_condition *, mesh->boundaries.count + 1)};
  m.effects = FVDG_TAKE(pool, double, mesh->boundaries.count + 1);
  m.is_found = FVDG_TAKE(pool, double, problem->n_face_conditions);
  *matches = (fvdg_matches){0};
  FVDG_TRY(fvdg_agree(context, pool->status));
  const fvdg_status status = match_names(&m);
  FVDG_TRY(fvdg_agree(context, status == FVDG_OK ? match_faces(&m) : status));
  if (mesh->given_whole) {
    const double count = (double)problem->n_face_conditions;
    if (fvdg_max(context, count) != fvdg_min(context, count))
      return FVDG_FAIL(context, FVDG_ERROR_PROBLEM,
                       "the mesh was given whole, so every rank must set the conditions of the same faces");
    fvdg_reduce(context, MPI_MAX, (int)problem->n_face_conditions, m.is_found);
  }
  FVDG_TRY(fvdg_agree(context, check_matches(&m)));
  report_idle(&m);
  return FVDG_OK;
}
