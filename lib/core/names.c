#include "core/names.h"

#include <string.h>

int32_t fvdg_names_find(const fvdg_names *names, const char *name) {
  for (int32_t i = 0; i < names->count; i++) {
    if (strcmp(names->items[i], name) == 0) return i;
  }
  for (int32_t i = 0; i < names->n_aliases && *name != '\0'; i++) {
    if (strcmp(names->aliases[i], name) == 0) return i;
  }
  return -1;
}

fvdg_status fvdg_names_inherit_aliases(fvdg_pool *pool, const fvdg_names *from, fvdg_names *names) {
  if (from->n_aliases == 0) return FVDG_OK;
  char **aliases = FVDG_TAKE(pool, char *, names->count);
  for (int32_t i = 0; aliases && i < names->count; i++) {
    const int32_t place = fvdg_names_find(from, names->items[i]);
    aliases[i] = fvdg_pool_string(pool, place >= 0 && place < from->n_aliases ? from->aliases[place] : "");
  }
  FVDG_TRY(fvdg_pool_check(pool));
  names->aliases = aliases;
  names->n_aliases = names->count;
  return FVDG_OK;
}

fvdg_status fvdg_names_add(fvdg_pool *pool, fvdg_names *names, const char *name, int32_t *index) {
  *index = fvdg_names_find(names, name);
  if (*index >= 0) return FVDG_OK;
  names->items = fvdg_pool_reserve(pool, names->items, names->count + 1, sizeof(char *));
  char *copy = fvdg_pool_string(pool, name);
  FVDG_TRY(fvdg_pool_check(pool));
  names->items[names->count] = copy;
  *index = names->count++;
  return FVDG_OK;
}

fvdg_status fvdg_names_require(fvdg_context *context, const fvdg_names *names, const char *kind, const char *name,
                               fvdg_status failure, int32_t *index) {
  *index = fvdg_names_find(names, name);
  if (*index >= 0) return FVDG_OK;
  char list[FVDG_MESSAGE_SIZE] = "none";
  size_t used = 0;
  for (int32_t i = 0; i < names->count && used < sizeof list; i++)
    used += (size_t)fvdg_format(list + used, sizeof list - used, "%s\"%s\"", i > 0 ? ", " : "", names->items[i]);
  return FVDG_FAIL(context, failure, "no %s named \"%s\"; the mesh has %s", kind, name, list);
}
