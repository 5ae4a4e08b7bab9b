/* Boundary faces whose flow is an error, which a correction must stop rather than spread. */
#include "core/context.h"
#include "discretization/correction.h"
#include "mesh/geometry.h"

/* A neighbour lies behind a boundary face if their normals are within 60 degrees of opposite. */
static const double MIN_ALIGNMENT = 0.5;

/* In a mesh one cell thick, a flow at less than this sine to a face runs along it. */
static const double GRAZING_SINE = 0.3;

/* Faces that the test for walls has missed, at corners and stagnation points, pass less than this share of all that
   crosses the boundary. */
static const double STRAY_SHARE = 0.02;

static bool is_leak(const fvdg_forms *forms, const fvdg_bound_face *condition) {
  return condition->kind == FVDG_DIFFUSIVE_FLUX && fvdg_forms_net_flow(forms, condition->face) < 0;
}

void fvdg_close_leaks(const fvdg_sampling *sampling, double ceiling) {
  const fvdg_forms *forms = sampling->forms;
  for (const fvdg_bound_face *c = sampling->conditions; c < &sampling->conditions[forms->n_boundary]; c++) {
    if (is_leak(forms, c) && fvdg_forms_net_flow(forms, c->face) >= -ceiling) fvdg_stop_flow(forms, c->face);
  }
}

/* The cell on the far side of a boundary face's cell, or FVDG_NONE. */
static fvdg_index cell_behind(const fvdg_mesh *mesh, fvdg_index face) {
  const fvdg_index cell = mesh->face_cells[2 * (int64_t)face];
  fvdg_index behind = FVDG_NONE;
  double best = MIN_ALIGNMENT;
  for (fvdg_index s = mesh->cell_faces.offsets[cell]; s < mesh->cell_faces.offsets[cell + 1]; s++) {
    const fvdg_index far = mesh->cell_faces.items[s], other = fvdg_mesh_across(mesh, far, cell);
    const double alignment = -vec_dot(fvdg_mesh_outward(mesh, far, cell), fvdg_mesh_outward(mesh, face, cell));
    if (other != FVDG_NONE && alignment > best) best = alignment, behind = other;
  }
  return behind;
}

static fvdg_status velocity_in(const fvdg_sampling *sampling, fvdg_index cell, fvdg_vec *velocity) {
  const fvdg_mesh *mesh = sampling->forms->mesh;
  double beta[3] = {0};
  FVDG_TRY(fvdg_sampler_evaluate(&sampling->velocity, 1, vec_at(mesh->dim, mesh->cell_centroid, cell), &cell, beta));
  *velocity = vec_load(mesh->dim, beta);
  return FVDG_OK;
}

/* Towards a wall the normal velocity falls to zero, so what the face has of it is less than its change over the last
   cell. At an inlet or an outlet, even one that the flow crosses at a low angle, it is about the same a cell inside. */
static fvdg_status is_wall(const fvdg_sampling *sampling, const fvdg_bound_face *condition, bool *wall) {
  const fvdg_forms *forms = sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_index face = condition->face, cell = mesh->face_cells[2 * (int64_t)face], behind = cell_behind(mesh, face);
  const double across = fvdg_forms_net_flow(forms, face) / mesh->face_area[face];
  fvdg_vec near, far;
  FVDG_TRY(velocity_in(sampling, cell, &near));
  FVDG_TRY(velocity_in(sampling, behind == FVDG_NONE ? cell : behind, &far));
  const bool fades = fabs(across) <= fabs(vec_dot(far, fvdg_mesh_outward(mesh, face, cell)) - across);
  const bool grazes = fabs(across) <= GRAZING_SINE * vec_norm(near);
  const bool is_sealed = condition->kind == FVDG_TOTAL_FLUX && !condition->function && condition->constant[0] == 0;
  *wall = is_sealed || (behind == FVDG_NONE ? grazes : fades);
  return FVDG_OK;
}

static fvdg_status close_evident_walls(const fvdg_sampling *sampling) {
  const fvdg_forms *forms = sampling->forms;
  for (const fvdg_bound_face *c = sampling->conditions; c < &sampling->conditions[forms->n_boundary]; c++) {
    bool wall = false;
    if (fvdg_forms_net_flow(forms, c->face) != 0) FVDG_TRY(is_wall(sampling, c, &wall));
    if (wall) fvdg_stop_flow(forms, c->face);
  }
  return FVDG_OK;
}

/* Sums over the faces of one boundary name. */
typedef struct tally {
  double closed_area, open_area, flow, leak;
} tally;

/* Closes the stray flow of a boundary that is mostly wall, and stray inflow that has no value to carry. Collective. */
static void close_stray_faces(const fvdg_sampling *sampling, tally *tallies) {
  const fvdg_forms *forms = sampling->forms;
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_bound_face *end = &sampling->conditions[forms->n_boundary];
  double total = 0;
  for (const fvdg_bound_face *c = sampling->conditions; c < end; c++) {
    tally *t = &tallies[mesh->face_boundary[c->face] + 1];
    const double flow = fabs(fvdg_forms_net_flow(forms, c->face));
    *(flow == 0 ? &t->closed_area : &t->open_area) += mesh->face_area[c->face];
    t->flow += flow;
    t->leak += is_leak(forms, c) ? flow : 0;
    total += flow;
  }
  fvdg_reduce(mesh->base.context, MPI_SUM, (mesh->boundaries.count + 1) * (int)(sizeof(tally) / sizeof(double)),
              (double *)tallies);
  const double stray = STRAY_SHARE * fvdg_sum(mesh->base.context, total);
  for (const fvdg_bound_face *c = sampling->conditions; c < end; c++) {
    const tally *t = &tallies[mesh->face_boundary[c->face] + 1];
    if ((t->closed_area > t->open_area && t->flow < stray) || (is_leak(forms, c) && t->leak < stray))
      fvdg_stop_flow(forms, c->face);
  }
}

fvdg_status fvdg_close_walls(fvdg_sampling *sampling) {
  tally *tallies = FVDG_TAKE(&sampling->pool, tally, sampling->forms->mesh->boundaries.count + 1);
  FVDG_TRY(fvdg_agree(sampling->pool.context, tallies ? close_evident_walls(sampling) : FVDG_ERROR_MEMORY));
  close_stray_faces(sampling, tallies);
  return FVDG_OK;
}
