/* A hash table from 64-bit keys to numbers that are not negative. */
#ifndef FVDG_IO_MAP_H
#define FVDG_IO_MAP_H

#include "core/memory.h"

/* Start one as {.pool = pool}. */
typedef struct fvdg_map {
  fvdg_pool *pool;
  int64_t count, capacity;
  struct fvdg_map_slot *slots;
} fvdg_map;

/* Returns the key's value, or -1. */
int64_t fvdg_map_get(const fvdg_map *map, uint64_t key);

/* Returns the key's value, which is `value` if the key is new. On failure sets the pool's status and returns `value`.
 */
int64_t fvdg_map_add(fvdg_map *map, uint64_t key, int64_t value);

/* Forgets every key, in a time that is proportional to their number. */
void fvdg_map_clear(fvdg_map *map);

/* Returns a key for some bytes. Different bytes may get the same key. */
uint64_t fvdg_hash(const void *bytes, size_t size);

#endif
