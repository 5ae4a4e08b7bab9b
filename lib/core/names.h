/* A list of distinct names. */
#ifndef FVDG_CORE_NAMES_H
#define FVDG_CORE_NAMES_H

#include "core/memory.h"

typedef struct fvdg_names {
  int32_t count;
  char **items;
  int32_t n_aliases; /* the first so many names each answer to a second one too, unless that is empty */
  char **aliases;
} fvdg_names;

/* Returns the place of a name or an alias, or -1. */
int32_t fvdg_names_find(const fvdg_names *names, const char *name);

/* Gives the name's place, adding a copy from the pool if it is new. Clears the pool's status. */
fvdg_status fvdg_names_add(fvdg_pool *pool, fvdg_names *names, const char *name, int32_t *index);

/* Gives the name's place, or fails with a message that lists the names there are. `kind` is "boundary" or "region". */
fvdg_status fvdg_names_require(fvdg_context *context, const fvdg_names *names, const char *kind, const char *name,
                               fvdg_status failure, int32_t *index);

/* Gives a list, whose names come from another's, the aliases that they have there. Clears the pool's status. */
fvdg_status fvdg_names_inherit_aliases(fvdg_pool *pool, const fvdg_names *from, fvdg_names *names);

#endif
