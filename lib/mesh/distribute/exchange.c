#include "mesh/distribute/exchange.h"

#include <limits.h>
#include <string.h>

enum { EXCHANGE_TAG = 1 };

/* A packet grows by this many words more than it needs, so that most writes need not ask the pool. */
enum { SPARE_WORDS = 256 };

fvdg_exchange fvdg_exchange_open(fvdg_context *context) {
  fvdg_exchange exchange = {.pool.context = context};
  exchange.packets = FVDG_TAKE(&exchange.pool, fvdg_packet, context->n_ranks);
  return exchange;
}

void fvdg_exchange_write(fvdg_exchange *exchange, int rank, int64_t n, const void *words) {
  if (exchange->pool.status != FVDG_OK || n == 0) return;
  fvdg_packet *packet = &exchange->packets[rank];
  if (packet->length + n > packet->room) {
    packet->room = packet->length + n + SPARE_WORDS;
    if (FVDG_RESERVE(&exchange->pool, packet->words, packet->room) != FVDG_OK) return;
  }
  memcpy(&packet->words[packet->length], words, (size_t)n * sizeof(fvdg_packet_word));
  packet->length += n;
}

/* Tells each rank the length of its packet, and makes room for those that will come. */
static fvdg_status announce(const fvdg_exchange *exchange, fvdg_exchange *inbox, int64_t *lengths) {
  fvdg_context *context = exchange->pool.context;
  for (int rank = 0; rank < context->n_ranks; rank++) lengths[rank] = exchange->packets[rank].length;
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT64_T, lengths, 1, MPI_INT64_T, context->comm);
  for (int rank = 0; rank < context->n_ranks; rank++) {
    if (lengths[rank] > INT_MAX)
      return FVDG_FAIL(context, FVDG_ERROR_UNSUPPORTED, "a message of %lld words is too long for MPI; use more ranks",
                       (long long)lengths[rank]);
    inbox->packets[rank].length = lengths[rank];
    if (lengths[rank] > 0) inbox->packets[rank].words = FVDG_TAKE(&inbox->pool, fvdg_packet_word, lengths[rank]);
  }
  return inbox->pool.status;
}

static void deliver(const fvdg_exchange *exchange, const fvdg_exchange *inbox, MPI_Request *requests) {
  const fvdg_context *context = exchange->pool.context;
  int n = 0;
  for (int rank = 0; rank < context->n_ranks; rank++) {
    const fvdg_packet *in = &inbox->packets[rank], *out = &exchange->packets[rank];
    if (in->length)
      MPI_Irecv(in->words, (int)in->length, MPI_INT64_T, rank, EXCHANGE_TAG, context->comm, &requests[n++]);
    if (out->length)
      MPI_Isend(out->words, (int)out->length, MPI_INT64_T, rank, EXCHANGE_TAG, context->comm, &requests[n++]);
  }
  for (int i = 0; i < n; i++) MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
}

fvdg_status fvdg_exchange_run(fvdg_exchange *exchange, fvdg_status status) {
  fvdg_context *context = exchange->pool.context;
  if (context->n_ranks == 1) return status != FVDG_OK ? status : exchange->pool.status;
  fvdg_exchange inbox = fvdg_exchange_open(context);
  int64_t *lengths = FVDG_TAKE(&exchange->pool, int64_t, context->n_ranks);
  MPI_Request *requests = FVDG_TAKE(&exchange->pool, MPI_Request, 2 * (int64_t)context->n_ranks);
  if (status == FVDG_OK) status = exchange->pool.status;
  FVDG_CHECK(fvdg_agree(context, status != FVDG_OK ? status : inbox.pool.status));
  FVDG_CHECK(fvdg_agree(context, announce(exchange, &inbox, lengths)));
  deliver(exchange, &inbox, requests);
done:
  fvdg_exchange_close(exchange);
  *exchange = inbox;
  return status;
}

void fvdg_exchange_close(fvdg_exchange *exchange) {
  fvdg_pool_free(&exchange->pool);
  exchange->packets = NULL;
}
