#include "problem/sampler.h"

#include "core/field.h"
#include "problem/tables.h"

static fvdg_status adopt(fvdg_pool *pool, fvdg_sampler *sampler, const fvdg_setting *setting) {
  const fvdg_mesh *mesh = sampler->mesh;
  const fvdg_datum *datum = &setting->datum;
  if (!datum->field && datum->components > sampler->components) sampler->components = datum->components;
  if (datum->piecewise && datum->piecewise->mesh != mesh)
    return FVDG_FAIL(pool->context, FVDG_ERROR_PROBLEM,
                     "%s is a solution of another mesh; transfer it with fvdg_solution_sample",
                     fvdg_coefficient_name(sampler->which));
  sampler->is_cellwise = sampler->is_cellwise && !fvdg_datum_is_function(datum) && !datum->piecewise;
  if (!setting->region) {
    sampler->whole = datum;
    return FVDG_OK;
  }
  int32_t region = 0;
  FVDG_TRY(fvdg_names_require(pool->context, &mesh->regions, "region", setting->region, FVDG_ERROR_PROBLEM, &region));
  if (!sampler->by_region) sampler->by_region = FVDG_TAKE(pool, const fvdg_datum *, mesh->regions.count);
  FVDG_TRY(pool->status);
  sampler->by_region[region] = datum;
  return FVDG_OK;
}

/* Fills in `table` or `on_faces` for a coefficient that is an array or a field. Collective. */
static fvdg_status tabulate(fvdg_pool *pool, fvdg_sampler *sampler) {
  const fvdg_datum *whole = sampler->whole;
  FVDG_TRY(fvdg_datum_tabulate(pool, sampler->mesh, sampler->which, whole, &sampler->table, &sampler->on_faces));
  if (sampler->table.components > sampler->components) sampler->components = sampler->table.components;
  if (!sampler->on_faces || !sampler->by_region) return FVDG_OK;
  const bool is_flow = sampler->which == FVDG_VELOCITY;
  return FVDG_FAIL(pool->context, FVDG_ERROR_PROBLEM,
                   "field \"%s\" gives the %s of every face, so no region can have a %s of its own", whole->field,
                   is_flow ? "flux" : "K", is_flow ? "velocity" : "K");
}

fvdg_status fvdg_sampler_create(fvdg_pool *pool, const fvdg_problem *problem, const fvdg_mesh *mesh,
                                fvdg_coefficient which, fvdg_sampler *sampler) {
  static const fvdg_datum unset[] = {{.components = 1}, {.components = 2}, {.components = 3}};
  const int components = fvdg_is_vector(which) ? mesh->dim : 1;
  *sampler = (fvdg_sampler){
      .mesh = mesh, .which = which, .components = components, .whole = &unset[components - 1], .is_cellwise = true};
  fvdg_status status = FVDG_OK;
  for (int i = 0; i < problem->n_settings && status == FVDG_OK; i++) {
    if (problem->settings[i].which == which) status = adopt(pool, sampler, &problem->settings[i]);
  }
  sampler->on_faces = problem->on_faces[which].values;
  if (status == FVDG_OK && sampler->on_faces && problem->on_faces[which].count != mesh->n_caller_faces)
    status = FVDG_FAIL(pool->context, FVDG_ERROR_PROBLEM, "there are %s for %lld faces, but the mesh has %lld",
                       which == FVDG_VELOCITY ? "fluxes" : "values of K", (long long)problem->on_faces[which].count,
                       (long long)mesh->n_caller_faces);
  FVDG_TRY(fvdg_agree(pool->context, status));

  if (fvdg_datum_is_table(sampler->whole)) FVDG_TRY(tabulate(pool, sampler));
  if (sampler->on_faces) sampler->whole = &unset[components - 1];
  const fvdg_datum *whole = sampler->whole;
  sampler->tabulated = fvdg_datum_is_table(whole);
  sampler->zero = sampler->uniform = !sampler->by_region && sampler->is_cellwise && !sampler->tabulated;
  if (sampler->tabulated && sampler->table.location != FVDG_ON_CELLS) sampler->is_cellwise = false;
  for (int i = 0; i < whole->components; i++) sampler->zero = sampler->zero && whole->constant[i] == 0;
  return FVDG_OK;
}

static const fvdg_datum *datum_of(const fvdg_sampler *sampler, fvdg_index cell) {
  const int32_t region = sampler->by_region ? sampler->mesh->cell_region[cell] : FVDG_NONE;
  return region != FVDG_NONE && sampler->by_region[region] ? sampler->by_region[region] : sampler->whole;
}

int fvdg_datum_call(const fvdg_datum *datum, const fvdg_mesh *mesh, int64_t n, const double *x, const fvdg_index *cells,
                    double *values) {
  enum { CHUNK = 2048 };
  if (datum->fn) return n > 0 ? datum->fn(n, x, values, datum->user) : 0;
  int code = 0;
  for (int64_t first = 0; first < n && code == 0; first += CHUNK) {
    const int64_t count = n - first < CHUNK ? n - first : CHUNK;
    int64_t ids[CHUNK];
    for (int64_t i = 0; i < count; i++) ids[i] = mesh->cell_id[cells[first + i]];
    code = datum->cell_fn(count, &x[first * mesh->dim], ids, &values[first * datum->components], datum->user);
  }
  return code;
}

static fvdg_status call(const fvdg_sampler *sampler, const fvdg_datum *datum, int64_t n, const double *x,
                        const fvdg_index *cells, double *values) {
  fvdg_context *context = sampler->mesh->base.context;
  const char *name = fvdg_coefficient_name(sampler->which);
  const int dim = sampler->mesh->dim;
  if (datum->piecewise)
    datum->piecewise->evaluate(datum->piecewise, n, x, cells, values);
  else
    FVDG_TRY(fvdg_field_check(context, name, fvdg_datum_call(datum, sampler->mesh, n, x, cells, values), dim,
                              datum->components, n, x, values));
  for (int64_t i = 0; i < n && fvdg_is_never_negative(sampler->which); i++) {
    const char *fault = fvdg_sign_fault(dim, datum->components, &values[i * datum->components]);
    if (fault)
      return FVDG_FAIL(context, datum->piecewise ? FVDG_ERROR_PROBLEM : FVDG_ERROR_CALLBACK,
                       "the %s for %s gave a value that is %s at %s", datum->piecewise ? "solution" : "callback", name,
                       fault, fvdg_describe_point(dim, &x[i * dim]).text);
  }
  return FVDG_OK;
}

void fvdg_widen_to_tensors(int dim, int64_t n, double *values) {
  for (int64_t i = n - 1; i >= 0; i--) {
    const double k = values[i];
    for (int j = 0; j < dim * dim; j++) values[i * dim * dim + j] = j % (dim + 1) == 0 ? k : 0;
  }
}

static void look_up(const fvdg_sampler *sampler, int64_t n, const double *x, const fvdg_index *cells, double *values) {
  const fvdg_table *table = &sampler->table;
  for (int64_t first = 0, end = 0; first < n; first = end) {
    while (end < n && cells[end] == cells[first]) end++;
    fvdg_table_evaluate(table, sampler->mesh, cells[first], end - first, &x[first * sampler->mesh->dim],
                        &values[first * table->components]);
  }
}

static fvdg_status evaluate_datum(const fvdg_sampler *sampler, const fvdg_datum *datum, int64_t n, const double *x,
                                  const fvdg_index *cells, double *values) {
  const int width = fvdg_datum_is_table(datum) ? sampler->table.components : datum->components;
  if (fvdg_datum_is_function(datum) || datum->piecewise) {
    FVDG_TRY(call(sampler, datum, n, x, cells, values));
  } else if (fvdg_datum_is_table(datum)) {
    look_up(sampler, n, x, cells, values);
  } else {
    for (int j = 0; j < width; j++) {
      for (int64_t i = 0; i < n; i++) values[i * width + j] = datum->constant[j];
    }
  }
  if (width < sampler->components) fvdg_widen_to_tensors(sampler->mesh->dim, n, values);
  return FVDG_OK;
}

fvdg_status fvdg_sampler_evaluate(const fvdg_sampler *sampler, int64_t n, const double *x, const fvdg_index *cells,
                                  double *values) {
  for (int64_t first = 0, end = 0; first < n; first = end) {
    const fvdg_datum *datum = datum_of(sampler, cells[first]);
    end = sampler->by_region ? first + 1 : n;
    while (end < n && datum_of(sampler, cells[end]) == datum) end++;
    FVDG_TRY(evaluate_datum(sampler, datum, end - first, &x[first * sampler->mesh->dim], &cells[first],
                            &values[first * sampler->components]));
  }
  return FVDG_OK;
}
