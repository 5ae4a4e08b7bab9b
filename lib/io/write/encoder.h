/* VTK's binary encoding of an array: a table of sizes, then blocks compressed with zlib, each part in base64. */
#ifndef FVDG_IO_WRITE_ENCODER_H
#define FVDG_IO_WRITE_ENCODER_H

#include "io/write/output.h"

typedef struct fvdg_encoder fvdg_encoder;

/* Takes from the pool all that is needed for arrays of up to `max_bytes`, so that nothing after this can fail. */
fvdg_status fvdg_encoder_create(fvdg_pool *pool, fvdg_output *output, int64_t max_bytes, fvdg_encoder **out);

/* An array of `bytes`, not 0, is begun, given in parts of any size, and ended. */
void fvdg_encoder_begin(fvdg_encoder *encoder, int64_t bytes);
void fvdg_encoder_put(fvdg_encoder *encoder, const void *bytes, size_t size);
void fvdg_encoder_end(fvdg_encoder *encoder);

#endif
