/* What the driver says, once however many ranks there are. A function that returns false has already said why. */
#ifndef FVDG_RUN_CONSOLE_H
#define FVDG_RUN_CONSOLE_H

#include <fvdg/types.h>

#include <stdbool.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Whether this is the rank that prints and draws. */
bool is_root(void);

/* Prints to standard output. */
void say(const char *format, ...) PRINTF_LIKE(1);

/* Prints a line to standard error. */
void warn(const char *format, ...) PRINTF_LIKE(1);

/* Prints a line to standard error and returns false. */
bool fail(const char *format, ...) PRINTF_LIKE(1);

/* Returns whether a call of the library succeeded, and prints its message if not. */
bool ok(fvdg_status status);

/* Returns whether `success` holds on every rank. Collective. */
bool all_ranks(bool success);

/* Returns whether every rank's allocations succeeded. Collective. */
static inline bool enough_memory(bool allocated) {
  return (all_ranks(allocated) || fail("out of memory")) && allocated;
}

/* Shows a passing line of progress if standard error is a terminal. The next output erases it. */
void progress(const char *format, ...) PRINTF_LIKE(1);

/* Returns the time in seconds once every rank has arrived. Collective. */
double synchronized_clock(void);

#endif
