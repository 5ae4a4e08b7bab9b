/* A sparse all-to-all exchange, for when a rank does not know which ranks will write to it. Each rank opens an
   exchange, writes a packet of 64-bit words for any rank, runs the exchange, reads the packets that have come, and
   closes it. */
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

/* Before the exchange has run, packets[r] is the packet for rank r. Afterwards it is the packet from rank r. The
   first failure to write stays in the pool, and fvdg_exchange_run reports it. */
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
