/* A list of distinct names. */
#ifndef FVDG_CORE_NAMES_H
#define FVDG_CORE_NAMES_H

#include "core/memory.h"

typedef struct fvdg_names {
  int32_t count;
  char **items;
} fvdg_names;

/* Returns the name's place, or -1. */
int32_t fvdg_names_find(const fvdg_names *names, const char *name);

/* Gives the name's place, adding a copy from the pool if it is new. Clears the pool's status. */
fvdg_status fvdg_names_add(fvdg_pool *pool, fvdg_names *names, const char *name, int32_t *index);

/* Gives the name's place, or fails with a message that lists the names there are. `kind` is "boundary" or "region". */
fvdg_status fvdg_names_require(fvdg_context *context, const fvdg_names *names, const char *kind, const char *name,
                               fvdg_status failure, int32_t *index);

#endif
