#include "support/check.h"

#include <petscsys.h>
#include <string.h>

fvdg_context *context;

int open_context(void **state) {
  (void)state;
  return (int)fvdg_context_create(&context);
}

int close_context(void **state) {
  (void)state;
  fvdg_context_destroy(&context);
  return 0;
}

int forget_options(void **state) {
  (void)state;
  return (int)PetscOptionsClear(NULL);
}

void check_status(fvdg_status status, fvdg_status expected, const char *words, const char *call, const char *file,
                  int line) {
  const char *message = fvdg_context_message(NULL);
  if (status == expected && strstr(message, words)) return;
  print_error("%s\n  gave %s: %s\n  expected %s: %s\n", call, fvdg_status_name(status),
              status == FVDG_OK ? "" : message, fvdg_status_name(expected), words);
  _fail(file, line);
}

void check_between(double value, double low, double high, const char *name, const char *file, int line) {
  if (value >= low && value <= high) return;
  print_error("%s is %.17g, outside [%.17g, %.17g]\n", name, value, low, high);
  _fail(file, line);
}

void check_near(double value, double expected, double tolerance, const char *name, const char *file, int line) {
  check_between(value, expected - tolerance, expected + tolerance, name, file, line);
}

/* A 64-bit linear congruential generator, of which only the high bits are used. */
double random_uniform(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(*seed >> 11) * 0x1p-53;
}
