/* VTK's binary encoding of an array. The bytes are cut into blocks, and each block is compressed with zlib. A table of
   64-bit sizes comes first:

     number of blocks | size of a block | size of the last block, or 0 if it is full | compressed size of each block

   The table is one run of base64, and all the compressed blocks together are a second. */
#ifndef FVDG_IO_WRITE_ENCODER_H
#define FVDG_IO_WRITE_ENCODER_H

#include "io/write/output.h"

typedef struct fvdg_encoder fvdg_encoder;

/* Takes from the pool all that is needed for arrays of up to `max_bytes`, so that nothing after this can fail. */
fvdg_status fvdg_encoder_create(fvdg_pool *pool, fvdg_output *output, int64_t max_bytes, fvdg_encoder **out);

/* To write an array, begin it with its size in bytes, which must not be 0. Then put its bytes, in parts of any size,
   and end it. */
void fvdg_encoder_begin(fvdg_encoder *encoder, int64_t bytes);
void fvdg_encoder_put(fvdg_encoder *encoder, const void *bytes, size_t size);
void fvdg_encoder_end(fvdg_encoder *encoder);

#endif
