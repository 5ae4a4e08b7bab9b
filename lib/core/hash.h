/* A hash that tells whether a large array is the same as an earlier one, so that the earlier one need not be kept. */
#ifndef FVDG_CORE_HASH_H
#define FVDG_CORE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Mixes `size` bytes into a hash. Null counts as no bytes. It is quick, and no defence against an adversary. */
uint64_t fvdg_mix(uint64_t hash, const void *bytes, size_t size);

#define FVDG_MIX(hash, array, count) fvdg_mix(hash, array, (size_t)(count) * sizeof *(array))

#endif
