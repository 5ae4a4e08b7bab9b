/* The life cycle that all counted objects share. */
#ifndef FVDG_CORE_OBJECT_H
#define FVDG_CORE_OBJECT_H

#include "core/memory.h"

/* The first member of every counted object. Its pool holds the object and its arrays. */
typedef struct fvdg_object {
  fvdg_context *context;
  fvdg_pool pool;
  int64_t references;
  void (*clear)(void *object); /* releases what is not in the pool; may be null */
} fvdg_object;

/* Returns a zeroed object with one reference, which holds one to the context; or null after setting the message. */
void *fvdg_object_create(fvdg_context *context, size_t size, void (*clear)(void *object));

/* Adds a reference and returns the object. Accepts null. */
void *fvdg_retain(const void *object);

/* Drops a reference, and frees the object with the last. Accepts null. */
void fvdg_release(void *object);

/* The status of a fvdg_object_create and of the allocations from the object's pool since. */
static inline fvdg_status fvdg_object_status(void *object) {
  return object ? fvdg_pool_check(&((fvdg_object *)object)->pool) : FVDG_ERROR_MEMORY;
}

/* Drops the reference that a variable holds, and nulls it. */
#define FVDG_DROP(variable) (fvdg_release(variable), (void)((variable) = NULL))

/* The body of every public destroy call. */
#define FVDG_DESTROY(handle)                                                                                           \
  do {                                                                                                                 \
    if (handle) FVDG_DROP(*(handle));                                                                                  \
  } while (0)

#endif
