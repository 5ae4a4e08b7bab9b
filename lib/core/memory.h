/* Checked allocation. All of the library's memory comes from pools. */
#ifndef FVDG_CORE_MEMORY_H
#define FVDG_CORE_MEMORY_H

#include "core/status.h"

/* Indexes the cells, faces and vertices of one rank. */
typedef int32_t fvdg_index;
#define FVDG_INDEX_MAX INT32_MAX

/* A pool owns blocks of memory, which are freed together. Start one as {.context = context}. A failed allocation sets
   `status`, and a later success does not clear it, so a run of allocations needs only one check, after the last. */
typedef struct fvdg_pool {
  fvdg_context *context;
  fvdg_status status;
  struct fvdg_block *blocks;
} fvdg_pool;

/* Returns `count` zeroed items (none is fine), or null after setting the pool's status and the message. */
void *fvdg_pool_take(fvdg_pool *pool, int64_t count, size_t size);

/* As fvdg_pool_take, filled from `items`. */
void *fvdg_pool_copy(fvdg_pool *pool, const void *items, int64_t count, size_t size);

/* As fvdg_pool_take, for a string. */
char *fvdg_pool_string(fvdg_pool *pool, const char *text);

/* Makes room for `count` items in a block, or in a new one if `block` is null, and returns the block, which may have
   moved. The room grows geometrically, and what is added to an old block is not zeroed. On failure this sets the pool's
   status and returns the block as it was. */
void *fvdg_pool_reserve(fvdg_pool *pool, void *block, int64_t count, size_t size);

/* Frees one block early. Accepts null. */
void fvdg_pool_release(fvdg_pool *pool, void *block);

/* Hands one block over to another pool. Accepts null. */
void fvdg_pool_move(fvdg_pool *from, fvdg_pool *to, void *block);

/* Returns the pool's status and clears it, for a pool that outlives a failed call. */
static inline fvdg_status fvdg_pool_check(fvdg_pool *pool) {
  const fvdg_status status = pool->status;
  pool->status = FVDG_OK;
  return status;
}

/* Frees every block. The pool may itself lie in one of them. */
void fvdg_pool_free(fvdg_pool *pool);

/* Asks the system to back a large array with huge pages, since faulting it in page by page costs more than a sweep over
   it. Pools do this for their own blocks. */
void fvdg_advise_huge_pages(void *start, size_t bytes);

#define FVDG_TAKE(pool, type, count) ((type *)fvdg_pool_take(pool, count, sizeof(type)))

/* Makes room for `count` items in the array variable and evaluates to the pool's status. */
#define FVDG_RESERVE(pool, array, count)                                                                               \
  ((array) = fvdg_pool_reserve(pool, array, count, sizeof *(array)), (pool)->status)

#endif
