#include "core/hash.h"

#include <string.h>

/* The bytes are taken as 64-bit words, and word i goes to lane i % LANES. The lanes do not depend on one another, so
   the processor can overlap their multiplications. */
enum { LANES = 4 };

/* Multiplying by 2^64 over the golden ratio carries low bits up, and the shift carries high bits down. */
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
