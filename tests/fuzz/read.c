/* Gives fvdg_mesh_read any bytes that start as one format does. It must return a mesh that can be used, or a refusal
   that names the file. Runs in the folder that holds the pieces of the PVTU seeds. */
#include "harness.h"

#include <string.h>
#include <unistd.h>

#ifndef OPENING
#define OPENING '$'
#endif

static FILE *file;
static char path[32];

static void remove_input(void) { remove(path); }

static void start(void) {
  start_context();
  snprintf(path, sizeof path, "input_%ld", (long)getpid());
  file = fopen(path, "wb");
  require(file && atexit(remove_input) == 0, "cannot make the input file");
}

/* Whether the first character that may be an opening is this format's. */
static bool is_this_format(const uint8_t *data, size_t size) {
  for (size_t i = 0; i < size; i++) {
    if (data[i] == '$' || data[i] == '#' || data[i] == '<' || data[i] == '(') return data[i] == OPENING;
  }
  return false;
}

/* A PVTU file could name a piece outside this folder, with a slash in any spelling. */
static bool may_leave_folder(const uint8_t *data, size_t size) {
  const char *key = "Source";
  const size_t length = strlen(key);
  for (size_t i = 0; i + length < size; i++) {
    if (memcmp(&data[i], key, length) != 0) continue;
    int n_quotes = 0;
    for (size_t k = i; k < size && n_quotes < 2; k++) {
      n_quotes += data[k] == '"';
      if (data[k] == '/' || data[k] == '&' || data[k] == '\'') return true;
    }
  }
  return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (!context) start();
  if (!is_this_format(data, size) || may_leave_folder(data, size)) return 0;
  require(pwrite(fileno(file), data, size, 0) == (ssize_t)size && ftruncate(fileno(file), (off_t)size) == 0,
          "cannot write the input file");

  try_reading(path);
  return 0;
}
