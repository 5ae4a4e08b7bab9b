#include "core/hash.h"

#include <string.h>

/* Independent chains of products, which the processor can overlap. */
enum { LANES = 4 };

static uint64_t absorb(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 32;
}

uint64_t fvdg_mix(uint64_t hash, const void *bytes, size_t size) {
  uint64_t lanes[LANES] = {1, 2, 3, 4}, words[LANES];
  const size_t total = bytes ? size : 0;
  size_t at = 0;
  for (; at + sizeof words <= total; at += sizeof words) {
    memcpy(words, (const char *)bytes + at, sizeof words);
    for (int i = 0; i < LANES; i++) lanes[i] = absorb(lanes[i], words[i]);
  }
  memset(words, 0, sizeof words);
  if (at < total) memcpy(words, (const char *)bytes + at, total - at);
  for (int i = 0; i < LANES; i++) hash = absorb(absorb(hash, 0), absorb(absorb(lanes[i], words[i]), total));
  return hash;
}
