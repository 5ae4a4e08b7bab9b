/* Regions from a field of whole numbers. Every rank holds all the values, so each comes to the same names. */
#include "core/context.h"
#include "mesh/fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* From here on a double cannot tell neighbouring whole numbers apart. */
static const double largest_number = 0x1p53;

typedef struct number_text {
  char text[sizeof "-9223372036854775808"];
} number_text;

static number_text name_of(double number) {
  number_text name;
  fvdg_format(name.text, sizeof name.text, "%lld", (long long)number);
  return name;
}

static bool is_whole(double value) { return fabs(value) < largest_number && value == floor(value); }

static int compare_numbers(const void *left, const void *right) {
  const double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

/* The distinct values in rising order, and the region that each names. */
typedef struct numbering {
  int64_t count;
  double *numbers;
  int32_t *regions;
} numbering;

/* Null if there is no such number. */
static int32_t *region_of(const numbering *list, double number) {
  const double *found = bsearch(&number, list->numbers, (size_t)list->count, sizeof number, compare_numbers);
  return found ? &list->regions[found - list->numbers] : NULL;
}

static fvdg_status list_numbers(const fvdg_field *field, int64_t n_cells, const double *values, fvdg_pool *pool,
                                numbering *list) {
  list->numbers = FVDG_TAKE(pool, double, n_cells);
  list->regions = FVDG_TAKE(pool, int32_t, n_cells);
  FVDG_TRY(pool->status);
  int64_t n = 0;
  for (int64_t cell = 0; cell < n_cells; cell++) {
    if (isnan(values[cell])) continue;
    if (!is_whole(values[cell]))
      return FVDG_FAIL(pool->context, FVDG_ERROR_ARGUMENT,
                       "field \"%s\" of \"%.400s\" is %.15g in cell %lld; regions need whole numbers", field->name,
                       field->file, values[cell], (long long)cell);
    if (n == 0 || list->numbers[n - 1] != values[cell]) list->numbers[n++] = values[cell];
  }
  qsort(list->numbers, (size_t)n, sizeof *list->numbers, compare_numbers);
  for (int64_t i = 0; i < n; i++) {
    if (i > 0 && list->numbers[i] == list->numbers[list->count - 1]) continue;
    list->regions[list->count] = FVDG_NONE;
    list->numbers[list->count++] = list->numbers[i];
  }
  return FVDG_OK;
}

/* Each old name is looked up among the numbers, since the other way round would cost the square of their count. */
static fvdg_status add_names(fvdg_mesh *mesh, const numbering *list) {
  fvdg_pool *pool = &mesh->base.pool;
  fvdg_names *names = &mesh->regions;
  for (int32_t i = 0; i < names->count; i++) {
    const double number = fvdg_parse_double(names->items[i], NULL);
    int32_t *region = is_whole(number) ? region_of(list, number) : NULL;
    if (region && strcmp(names->items[i], name_of(number).text) == 0) *region = i;
  }
  for (int64_t i = 0; i < list->count; i++) {
    if (list->regions[i] != FVDG_NONE) continue;
    char *name = fvdg_pool_string(pool, name_of(list->numbers[i]).text);
    (void)FVDG_RESERVE(pool, names->items, names->count + 1);
    FVDG_TRY(fvdg_pool_check(pool));
    list->regions[i] = names->count;
    names->items[names->count++] = name;
  }
  return FVDG_OK;
}

fvdg_status fvdg_mesh_tag_regions_from_field(fvdg_mesh *mesh, const char *name) {
  FVDG_REQUIRE(NULL, mesh);
  fvdg_context *context = mesh->base.context;
  fvdg_field *field = NULL;
  FVDG_REQUIRE_ALL(context, name);
  FVDG_TRY(fvdg_mesh_agree_on_field(mesh, name, FVDG_ERROR_ARGUMENT, &field));
  if (field->location != FVDG_ON_CELLS || field->components != 1)
    return FVDG_FAIL(context, FVDG_ERROR_ARGUMENT,
                     "field \"%s\" has %d component%s on %s; regions need one whole number a cell", name,
                     field->components, field->components == 1 ? "" : "s", fvdg_location_name(field->location));

  fvdg_status status = FVDG_OK;
  fvdg_pool scratch = {.context = context};
  const int32_t n_names = mesh->regions.count;
  numbering list = {0};
  double *values = NULL;
  FVDG_CHECK(fvdg_field_fetch(mesh, field, &scratch, &values));
  FVDG_CHECK(fvdg_agree(context, list_numbers(field, mesh->n_caller_cells, values, &scratch, &list)));
  FVDG_CHECK(fvdg_agree(context, add_names(mesh, &list)));
  for (fvdg_index cell = 0; cell < mesh->n_cells; cell++) {
    const double value = values[mesh->cell_id[cell]];
    const int32_t *region = isnan(value) ? NULL : region_of(&list, value);
    if (region) mesh->cell_region[cell] = *region;
  }
  mesh->revision++;
done:
  if (status != FVDG_OK) mesh->regions.count = n_names;
  fvdg_pool_free(&scratch);
  return status;
}
