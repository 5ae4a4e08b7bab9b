/* Pairs of integers, sorted so that a key can be looked up. */
#ifndef FVDG_CORE_PAIRS_H
#define FVDG_CORE_PAIRS_H

#include <stdint.h>

typedef struct fvdg_pair {
  int64_t key, value;
} fvdg_pair;

/* Sorts by key, and then by value. */
void fvdg_sort_pairs(int64_t n, fvdg_pair *pairs);

/* Returns a pair that has this key, or null. The pairs must be sorted. */
const fvdg_pair *fvdg_find_pair(int64_t n, const fvdg_pair *pairs, int64_t key);

#endif
