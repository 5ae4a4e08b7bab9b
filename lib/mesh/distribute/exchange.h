/* Messages between any ranks, for when a rank does not know who will write to it. */
#ifndef FVDG_MESH_DISTRIBUTE_EXCHANGE_H
#define FVDG_MESH_DISTRIBUTE_EXCHANGE_H

#include "core/context.h"

typedef union fvdg_packet_word {
  int64_t integer;
  double real;
} fvdg_packet_word;

typedef struct fvdg_packet {
  fvdg_packet_word *words;
  int64_t length, room;
} fvdg_packet;

/* A packet for each rank: to it until they are exchanged, and from it afterwards. The first failure to write stays in
   the pool, for the exchange to report. */
typedef struct fvdg_exchange {
  fvdg_pool pool;
  fvdg_packet *packets;
} fvdg_exchange;

fvdg_exchange fvdg_exchange_open(fvdg_context *context);

/* Appends `n` words to the packet for a rank. */
void fvdg_exchange_write(fvdg_exchange *exchange, int rank, int64_t n, const void *words);

static inline void fvdg_exchange_put(fvdg_exchange *exchange, int rank, int64_t integer) {
  fvdg_exchange_write(exchange, rank, 1, &integer);
}

/* Replaces the packets written with those received, unless `status` or the writing failed on any rank. Collective. */
fvdg_status fvdg_exchange_run(fvdg_exchange *exchange, fvdg_status status);

void fvdg_exchange_close(fvdg_exchange *exchange);

#endif
