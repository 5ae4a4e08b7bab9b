/* A file that is written under a temporary name, and takes its own only when it is whole. */
#ifndef FVDG_IO_WRITE_OUTPUT_H
#define FVDG_IO_WRITE_OUTPUT_H

#include "core/memory.h"

#include <stdio.h>

/* Start one zeroed. Writing to one that is not open does nothing; the first failed write is reported on closing. */
typedef struct fvdg_output {
  fvdg_context *context;
  const char *path;
  char *target, *temporary; /* the path with links followed, and the file beside it */
  FILE *file;
  int error;
} fvdg_output;

/* The path and the pool must outlive the output. */
fvdg_status fvdg_output_open(fvdg_pool *pool, const char *path, fvdg_output *output);

void fvdg_output_write(fvdg_output *output, const void *bytes, size_t size);

/* Writes at most 255 characters, with numbers as in the C locale. */
#define FVDG_PRINT(output, ...)                                                                                        \
  do {                                                                                                                 \
    char printed_[256];                                                                                                \
    fvdg_format(printed_, sizeof printed_, __VA_ARGS__);                                                               \
    fvdg_output_text(output, printed_);                                                                                \
  } while (0)

void fvdg_output_text(fvdg_output *output, const char *text);

/* Writes a number and then the separator. The number has 15 significant digits if those read back exactly, and
   otherwise 17. */
void fvdg_output_number(fvdg_output *output, double value, char separator);

/* Moves to the offset `place` in the file, unless that is negative, and returns the offset of the next write. */
int64_t fvdg_output_seek(fvdg_output *output, int64_t place);

/* Closes the file once it is on the disk. */
fvdg_status fvdg_output_close(fvdg_output *output);

/* Puts the closed file in place of any old one. */
fvdg_status fvdg_output_commit(fvdg_output *output);

/* Closes and commits a file that stands alone. */
fvdg_status fvdg_output_finish(fvdg_output *output);

/* Removes the file unless it was committed. Every output ends here. */
void fvdg_output_discard(fvdg_output *output);

#endif
