/* A list of distinct names. */
#ifndef FVDG_CORE_NAMES_H
#define FVDG_CORE_NAMES_H

#include "core/memory.h"

typedef struct fvdg_names {
  int32_t count;
  char **items;
  int32_t n_aliases; /* for i < n_aliases, aliases[i] is a second name for items[i], or "" if that has none */
  char **aliases;
} fvdg_names;

/* Returns the index of the name that equals `name` or has it as its alias, or -1. */
int32_t fvdg_names_find(const fvdg_names *names, const char *name);

/* Gives the name's index. A new name is first added, as a copy from the pool. Clears the pool's status. */
fvdg_status fvdg_names_add(fvdg_pool *pool, fvdg_names *names, const char *name, int32_t *index);

/* Gives the name's index, or returns `failure` with a message that lists the names there are. `kind` is the word for
   that message, such as "boundary" or "region". */
fvdg_status fvdg_names_require(fvdg_context *context, const fvdg_names *names, const char *kind, const char *name,
                               fvdg_status failure, int32_t *index);

/* Gives each of `names` the alias that the same name has in `from`. Clears the pool's status. */
fvdg_status fvdg_names_inherit_aliases(fvdg_pool *pool, const fvdg_names *from, fvdg_names *names);

#endif
