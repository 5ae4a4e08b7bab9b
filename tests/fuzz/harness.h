/* What the fuzz targets share. */
#ifndef TESTS_FUZZ_HARNESS_H
#define TESTS_FUZZ_HARNESS_H

#include <fvdg/fvdg.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

extern fvdg_context *context;

void start_context(void);

static inline void require(bool condition, const char *what) {
  if (condition) return;
  fprintf(stderr, "%s; the message is: %s\n", what, fvdg_context_message(context));
  abort();
}

/* Reading must give a mesh that can be used, or a refusal that names the path. */
void try_reading(const char *path);

#endif
