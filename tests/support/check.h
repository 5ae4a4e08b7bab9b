/* cmocka, with assertions for statuses and floating-point numbers. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <fvdg/fvdg.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define assert_ok(call) check_status(call, FVDG_OK, "", #call, __FILE__, __LINE__)
#define assert_petsc(call) assert_int_equal(call, 0)

/* The call fails with this status, and a message that contains `words`. */
#define assert_fails(call, status, words) check_status(call, status, words, #call, __FILE__, __LINE__)

#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance) check_near(value, expected, tolerance, #value, __FILE__, __LINE__)

void check_status(fvdg_status status, fvdg_status expected, const char *words, const char *call, const char *file,
                  int line);
void check_between(double value, double low, double high, const char *name, const char *file, int line);
void check_near(double value, double expected, double tolerance, const char *name, const char *file, int line);

/* The context of a test group run with open_context and close_context. */
extern fvdg_context *context;
int open_context(void **state);
int close_context(void **state);

/* The teardown of a test that sets PETSc options. */
int forget_options(void **state);

/* A number in [0, 1), the next of the sequence that `seed` holds the state of. */
double random_uniform(uint64_t *seed);

#endif
