/* Reading the values of a field. */
#include "io/read/openfoam/field.h"

#include "io/read/openfoam/file.h"
#include "io/read/openfoam/lists.h"
#include "io/read/openfoam/patches.h"

#include <math.h>

typedef struct reader {
  const fvdg_foam_case *foam;
  const fvdg_foam_field *field;
  fvdg_foam_dictionary dictionary;
  fvdg_pool *pool;
  int components;
  double *values; /* a value for each of the case's cells, points or faces, and then a zero for any added face */
} reader;

/* Reads a number, or the "$name" of one, from an entry's value. */
static double read_number(const reader *r, const fvdg_foam_entry *entry) {
  const bool is_macro = fvdg_foam_peek(entry->file).text[0] == '$';
  const int64_t after = entry->file->scanner.at + fvdg_foam_peek(entry->file).length;
  const fvdg_foam_entry *source = fvdg_foam_expand(&r->dictionary, entry);
  const double value = source ? fvdg_foam_scalar(source->file) : 0;
  if (is_macro) entry->file->scanner.at = after;
  return value;
}

static fvdg_status read_uniform(const reader *r, const fvdg_foam_entry *entry, int64_t n, double *values) {
  double value[FVDG_FOAM_MAX_COMPONENTS] = {0};
  entry = fvdg_foam_expand(&r->dictionary, entry);
  if (!entry) return r->pool->status;
  if (r->field->type != FVDG_FOAM_SCALAR) FVDG_TRY(fvdg_foam_expect(entry->file, '('));
  for (int i = 0; i < r->components; i++) value[i] = read_number(r, entry);
  if (r->field->type != FVDG_FOAM_SCALAR) FVDG_TRY(fvdg_foam_expect(entry->file, ')'));
  for (int64_t i = 0; i < n * r->components; i++) values[i] = value[i % r->components];
  return fvdg_foam_expect(entry->file, ';');
}

/* Reads the list that follows "nonuniform", which must have `n` values. `whole` and `things` are words for the message
   if it has not, as in "the mesh" has n "cells". With null for `values`, the list is only checked. */
static fvdg_status read_nonuniform(const reader *r, fvdg_foam_file *file, const char *whole, int64_t n,
                                   const char *things, double *values) {
  fvdg_reals list = {0};
  const int64_t place = file->scanner.at;
  FVDG_TRY(fvdg_foam_values(file, "values", n, r->field->type, &list));
  FVDG_TRY(fvdg_foam_expect(file, ';'));
  file->scanner.at = place;
  if (list.count != n * r->components)
    return FVDG_REFUSE(&file->scanner, "the field has %lld values, but %s has %lld %s; it is not a field of this mesh",
                       (long long)(list.count / r->components), whole, (long long)n, things);
  if (values && list.items) memcpy(values, list.items, (size_t)list.count * sizeof *values);
  fvdg_pool_release(r->pool, list.items);
  return FVDG_OK;
}

static fvdg_status read_values(const reader *r, const fvdg_foam_entry *entry, const char *whole, int64_t n,
                               const char *things, double *values) {
  if (entry) fvdg_foam_seek(entry);
  if (!entry || !(entry = fvdg_foam_expand(&r->dictionary, entry))) return r->pool->status;
  const fvdg_word kind = fvdg_foam_token(entry->file);
  if (fvdg_word_equals(kind, "uniform")) return read_uniform(r, entry, n, values);
  if (fvdg_word_equals(kind, "nonuniform")) return read_nonuniform(r, entry->file, whole, n, things, values);
  return fvdg_scan_unexpected(&entry->file->scanner, kind, "uniform or nonuniform");
}

/* Reads a field's values on one patch, from its entry in boundaryField, which may be null. The boundary values of a
   field on cells are not used, but a list of the wrong length shows that it is another mesh's. A flux that has no value
   on a plane of symmetry is 0 there. */
static fvdg_status read_patch(const reader *r, const fvdg_foam_patch *patch, const fvdg_foam_entry *entry) {
  char whole[FVDG_MESSAGE_SIZE];
  fvdg_format(whole, sizeof whole, "patch \"%.200s\"", patch->name);
  if (entry && !entry->is_dictionary) fvdg_foam_seek(entry);
  if (entry && !entry->is_dictionary && !(entry = fvdg_foam_expand(&r->dictionary, entry))) return r->pool->status;
  const fvdg_foam_entry *value =
      entry && !fvdg_foam_is_empty(patch) ? fvdg_foam_find(&r->dictionary, entry, "value") : NULL;
  if (r->field->location == FVDG_ON_CELLS) {
    if (!value || !fvdg_word_equals(fvdg_foam_token(fvdg_foam_seek(value)), "nonuniform")) return r->pool->status;
    return read_nonuniform(r, value->file, whole, patch->count, "faces", NULL);
  }
  double *values = &r->values[patch->start * r->components];
  if (value) return read_values(r, value, whole, patch->count, "faces", values);
  if (r->field->is_flux && !fvdg_foam_is_mirror(patch))
    return FVDG_REFUSE(&fvdg_foam_seek(entry ? entry : &r->dictionary.top)->scanner, "the field gives no value on %s",
                       whole);
  for (int64_t i = 0; i < patch->count * r->components; i++) values[i] = r->field->is_flux ? 0 : (double)NAN;
  return FVDG_OK;
}

static fvdg_status read_boundary(const reader *r) {
  const fvdg_foam_case *foam = r->foam;
  const fvdg_foam_entry *boundary = fvdg_foam_require(&r->dictionary, &r->dictionary.top, "boundaryField");
  const fvdg_foam_entry **entries = FVDG_TAKE(r->pool, const fvdg_foam_entry *, foam->n_patches);
  if (!boundary || !entries) return r->pool->status;
  FVDG_TRY(fvdg_foam_match_patches(foam, &r->dictionary, boundary, entries));
  for (int64_t i = 0; i < foam->n_patches && r->field->location != FVDG_ON_VERTICES; i++)
    if (foam->patches[i].count > 0) FVDG_TRY(read_patch(r, &foam->patches[i], entries[i]));
  return FVDG_OK;
}

static fvdg_status read_field(reader *r) {
  const fvdg_foam_case *foam = r->foam;
  const struct {
    int64_t n_internal, n_all;
    const char *things;
  } on[] = {[FVDG_ON_CELLS] = {foam->n_cells, foam->n_cells, "cells"},
            [FVDG_ON_VERTICES] = {foam->n_points, foam->n_points, "points"},
            [FVDG_ON_FACES] = {foam->n_internal_faces, foam->n_faces, "internal faces"}};
  const fvdg_location location = r->field->location;
  fvdg_foam_file *file = FVDG_TAKE(r->pool, fvdg_foam_file, 1);
  r->values = FVDG_TAKE(r->pool, double, (on[location].n_all + 1) * r->components);
  FVDG_TRY(r->pool->status);
  FVDG_TRY(fvdg_foam_open(r->pool, r->field->path, INT64_MAX, file));
  FVDG_TRY(fvdg_foam_read_dictionary(&r->dictionary, file, NULL));
  const fvdg_foam_entry *internal =
      fvdg_foam_require(&r->dictionary, &r->dictionary.top, r->field->is_internal ? "value" : "internalField");
  FVDG_TRY(read_values(r, internal, "the mesh", on[location].n_internal, on[location].things, r->values));
  return r->field->is_internal ? FVDG_OK : read_boundary(r);
}

int fvdg_foam_field_width(int type, int dim) {
  const int components = fvdg_foam_types[type].components;
  return dim == 3 || components == 1 ? components : type == FVDG_FOAM_VECTOR ? 2 : 4;
}

/* Sets places[i] to the component of OpenFOAM's value that is component i of the mesh's. The orders are:

                        OpenFOAM             3D mesh              2D mesh, with axes[] = {a, b}
     vector             x y z                the same             a b
     symmetric tensor   xx xy xz yy yz zz    xx yy zz xy yz xz    aa ab ba bb
     tensor             by rows              the same             aa ab ba bb

   A scalar or a spherical tensor has one component. */
static void pick_components(int type, int dim, const int *axes, int *places) {
  static const int symmetric[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}}, diagonal_first[] = {0, 3, 5, 1, 4, 2};
  for (int i = 0; i < fvdg_foam_field_width(type, dim); i++) {
    const int row = axes[i / 2 % 2], column = axes[i % 2];
    switch (type) {
    case FVDG_FOAM_VECTOR: places[i] = dim == 3 ? i : column; break;
    case FVDG_FOAM_SYMMETRIC: places[i] = dim == 3 ? diagonal_first[i] : symmetric[row][column]; break;
    case FVDG_FOAM_TENSOR: places[i] = dim == 3 ? i : 3 * row + column; break;
    default: places[i] = 0;
    }
  }
}

fvdg_status fvdg_foam_field_load(const fvdg_mesh *mesh, const void *source, fvdg_pool *scratch, double *values) {
  const fvdg_foam_field *field = source;
  const fvdg_foam_case *foam = mesh->openfoam;
  reader r = {foam, field, {.places.pool = scratch}, scratch, fvdg_foam_types[field->type].components, NULL};
  FVDG_TRY(read_field(&r));

  const int width = fvdg_foam_field_width(field->type, mesh->dim);
  const int64_t *kept = field->location == FVDG_ON_FACES      ? foam->faces
                        : field->location == FVDG_ON_VERTICES ? foam->points
                                                              : NULL;
  const double divisor = mesh->dim == 2 && field->is_flux ? foam->flux_divisor : 1;
  int places[FVDG_FOAM_MAX_COMPONENTS] = {0};
  pick_components(field->type, mesh->dim, foam->axes, places);
  for (int64_t i = 0; i < fvdg_location_count(mesh, field->location); i++) {
    for (int j = 0; j < width; j++)
      values[i * width + j] = r.values[(kept ? kept[i] : i) * r.components + places[j]] / divisor;
  }
  return FVDG_OK;
}
