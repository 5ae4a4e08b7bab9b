#include "core/runtime.h"
#include "discretization/sampling.h"

static void clear(void *object) { fvdg_release(((fvdg_forms *)object)->space); }

static fvdg_status allocate(fvdg_forms *forms, fvdg_space *space) {
  fvdg_pool *pool = &forms->base.pool;
  const fvdg_mesh *mesh = forms->mesh = space->mesh;
  forms->space = fvdg_retain(space);
  forms->flow = FVDG_TAKE(pool, double, fvdg_forms_first_point(forms, mesh->n_faces));
  forms->divergence = FVDG_TAKE(pool, double, mesh->n_owned);
  forms->real_divergence = FVDG_TAKE(pool, double, mesh->n_owned);
  forms->turnover = FVDG_TAKE(pool, double, mesh->n_owned);
  forms->thinness = FVDG_TAKE(pool, double, mesh->n_cells);
  forms->volume = FVDG_TAKE(pool, double, (int64_t)mesh->n_owned * space->n_basis * (space->n_basis + 1));
  forms->boundary_slot = FVDG_TAKE(pool, fvdg_index, mesh->n_faces);
  return fvdg_pool_check(pool);
}

static void measure_thinness(const fvdg_mesh *mesh, double *thinness) {
  const fvdg_lists *sides = &mesh->cell_faces;
  for (fvdg_index cell = 0; cell < mesh->n_cells; cell++) {
    double surface = 0;
    for (fvdg_index s = sides->offsets[cell]; s < sides->offsets[cell + 1]; s++)
      surface += mesh->face_area[sides->items[s]];
    thinness[cell] = surface / mesh->cell_volume[cell];
  }
}

static fvdg_status evaluate(fvdg_sampling *sampling) {
  fvdg_forms *forms = sampling->forms;
  const fvdg_problem *problem = sampling->problem;
  FVDG_TRY(fvdg_sampler_create(&sampling->pool, problem, forms->mesh, FVDG_DIFFUSION, &sampling->diffusion));
  FVDG_TRY(fvdg_sampler_create(&sampling->pool, problem, forms->mesh, FVDG_VELOCITY, &sampling->velocity));
  FVDG_TRY(fvdg_sampler_create(&sampling->pool, problem, forms->mesh, FVDG_DIVERGENCE, &sampling->divergence));
  FVDG_TRY(fvdg_sampler_create(&sampling->pool, problem, forms->mesh, FVDG_REACTION, &sampling->reaction));
  FVDG_TRY(fvdg_sampler_create(&sampling->pool, problem, forms->mesh, FVDG_SOURCE, &sampling->source));
  FVDG_TRY(fvdg_match_conditions(&sampling->pool, problem, forms->mesh, &sampling->conditions, &forms->n_boundary));

  measure_thinness(forms->mesh, forms->thinness);
  fvdg_principle_begin(&forms->principle);
  FVDG_TRY(fvdg_sample_flow(sampling));
  FVDG_TRY(fvdg_correct_flow(sampling));
  FVDG_TRY(fvdg_sample_diffusion(sampling));
  FVDG_TRY(fvdg_sample_boundary(sampling));
  FVDG_TRY(fvdg_integrate_volumes(sampling));
  fvdg_principle_conclude(forms);
  return fvdg_require_unique_solution(sampling);
}

fvdg_status fvdg_forms_create(fvdg_space *space, const fvdg_problem *problem, fvdg_penalty penalty, fvdg_forms **out) {
  fvdg_context *context = space->base.context;
  fvdg_status status = FVDG_OK;
  fvdg_forms *forms = fvdg_object_create(context, sizeof *forms, clear);
  fvdg_sampling sampling = {.forms = forms, .problem = problem, .pool = {.context = context}};
  fvdg_event_begin(FVDG_EVENT_COEFFICIENTS);
  FVDG_CHECK(fvdg_agree(context, forms ? allocate(forms, space) : FVDG_ERROR_MEMORY));
  forms->penalty = penalty;
  forms->advective = problem->form == FVDG_FORM_ADVECTIVE;
  FVDG_CHECK(evaluate(&sampling));
  *out = fvdg_retain(forms);
done:
  fvdg_event_end(FVDG_EVENT_COEFFICIENTS);
  fvdg_pool_free(&sampling.pool);
  fvdg_release(forms);
  return status;
}
