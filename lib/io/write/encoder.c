#include "io/write/encoder.h"

#include "io/vtk.h"

#include <string.h>
#include <zlib.h>

enum { BLOCK_BYTES = 1 << 16, TABLE_HEAD = 3, TEXT_BYTES = 4096 };

struct fvdg_encoder {
  fvdg_output *output;
  z_stream zlib;
  uint64_t *table;             /* laid out as encoder.h shows; TABLE_HEAD entries come before the compressed sizes */
  int64_t table_place, n_done; /* the offset of the table in the file, and the number of blocks written */

  unsigned char block[BLOCK_BYTES], packed[2 * BLOCK_BYTES];
  size_t filled;

  uint32_t bits; /* up to three bytes that wait for base64 */
  int n_waiting;
  char text[TEXT_BYTES];
  size_t n_text;
};

/* Writes the waiting bytes as four digits of six bits each. If fewer than three bytes wait, "=" pads the digits. */
static void emit_quartet(fvdg_encoder *encoder) {
  static const char digits[] = FVDG_BASE64_DIGITS "=";
  const uint32_t bits = encoder->bits << (8 * (3 - encoder->n_waiting));
  for (int i = 0; i < 4; i++)
    encoder->text[encoder->n_text++] = digits[i <= encoder->n_waiting ? (bits >> (18 - 6 * i)) & 63 : 64];
  encoder->bits = 0;
  encoder->n_waiting = 0;
}

static void flush_text(fvdg_encoder *encoder) {
  fvdg_output_write(encoder->output, encoder->text, encoder->n_text);
  encoder->n_text = 0;
}

static void put_base64(fvdg_encoder *encoder, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) {
    encoder->bits = encoder->bits << 8 | ((const unsigned char *)bytes)[i];
    if (++encoder->n_waiting == 3) emit_quartet(encoder);
    if (encoder->n_text == TEXT_BYTES) flush_text(encoder);
  }
}

static void end_base64(fvdg_encoder *encoder) {
  if (encoder->n_waiting > 0) emit_quartet(encoder);
  flush_text(encoder);
}

static void write_table(fvdg_encoder *encoder) {
  put_base64(encoder, encoder->table, (size_t)(TABLE_HEAD + encoder->table[0]) * sizeof *encoder->table);
  end_base64(encoder);
}

/* deflate cannot fail here: it allocates nothing, and has room for more than its worst case. */
static void write_block(fvdg_encoder *encoder) {
  z_stream *zlib = &encoder->zlib;
  deflateReset(zlib);
  zlib->next_in = encoder->block;
  zlib->avail_in = (uInt)encoder->filled;
  zlib->next_out = encoder->packed;
  zlib->avail_out = sizeof encoder->packed;
  deflate(zlib, Z_FINISH);
  put_base64(encoder, encoder->packed, zlib->total_out);
  encoder->table[TABLE_HEAD + encoder->n_done++] = zlib->total_out;
  encoder->filled = 0;
}

static void *take(void *pool, uInt count, uInt size) { return fvdg_pool_take(pool, count, size); }

static void release(void *pool, void *block) { fvdg_pool_release(pool, block); }

fvdg_status fvdg_encoder_create(fvdg_pool *pool, fvdg_output *output, int64_t max_bytes, fvdg_encoder **out) {
  fvdg_encoder *encoder = FVDG_TAKE(pool, fvdg_encoder, 1);
  uint64_t *table = FVDG_TAKE(pool, uint64_t, TABLE_HEAD + max_bytes / BLOCK_BYTES + 1);
  FVDG_TRY(pool->status);
  encoder->output = output;
  encoder->table = table;
  encoder->zlib = (z_stream){.zalloc = take, .zfree = release, .opaque = pool};
  const int code = deflateInit(&encoder->zlib, Z_BEST_SPEED);
  FVDG_TRY(pool->status);
  if (code != Z_OK) return FVDG_FAIL(pool->context, FVDG_ERROR_DEPENDENCY, "zlib could not start: %s", zError(code));
  *out = encoder;
  return FVDG_OK;
}

/* The table comes first but is known last, so it is written twice. */
void fvdg_encoder_begin(fvdg_encoder *encoder, int64_t bytes) {
  encoder->table[0] = (uint64_t)(bytes + BLOCK_BYTES - 1) / BLOCK_BYTES;
  encoder->table[1] = BLOCK_BYTES;
  encoder->table[2] = (uint64_t)bytes % BLOCK_BYTES;
  encoder->n_done = 0;
  encoder->table_place = fvdg_output_seek(encoder->output, -1);
  write_table(encoder);
}

void fvdg_encoder_put(fvdg_encoder *encoder, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const size_t room = BLOCK_BYTES - encoder->filled, part = size - done < room ? size - done : room;
    memcpy(encoder->block + encoder->filled, (const char *)bytes + done, part);
    encoder->filled += part;
    done += part;
    if (encoder->filled == BLOCK_BYTES) write_block(encoder);
  }
}

void fvdg_encoder_end(fvdg_encoder *encoder) {
  if (encoder->filled > 0) write_block(encoder);
  end_base64(encoder);
  const int64_t end = fvdg_output_seek(encoder->output, -1);
  fvdg_output_seek(encoder->output, encoder->table_place);
  write_table(encoder);
  fvdg_output_seek(encoder->output, end);
}
