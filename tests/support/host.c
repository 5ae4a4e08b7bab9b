#include "support/host.h"

#include <signal.h>
#include <unistd.h>

static const int signals[] = {SIGSEGV, SIGFPE, SIGTERM, SIGABRT, SIGPIPE};
enum { N_SIGNALS = sizeof signals / sizeof *signals };

static void host_handler(int number) { _exit(128 + number); }

void install_host_handlers(void) {
  struct sigaction action = {0};
  action.sa_handler = host_handler;
  action.sa_flags = SA_ONSTACK;
  sigaddset(&action.sa_mask, SIGUSR1);
  for (int i = 0; i < N_SIGNALS; i++) assert_int_equal(sigaction(signals[i], &action, NULL), 0);
}

void assert_host_handlers(void) {
  for (int i = 0; i < N_SIGNALS; i++) {
    struct sigaction action;
    assert_int_equal(sigaction(signals[i], NULL, &action), 0);
    assert_true(action.sa_handler == host_handler);
    assert_int_equal((unsigned)action.sa_flags & (SA_ONSTACK | SA_RESETHAND), SA_ONSTACK);
    assert_int_equal(sigismember(&action.sa_mask, SIGUSR1), 1);
  }
}

model solve_as_guest(fvdg_context *on) {
  model m = model_on_mesh(on, voronoi_cube(on, 2, NULL, 1, 200), 1);
  for (int run = 0; run < 3; run++) {
    model_set_step(&m, run == 0 ? 1e-6 : run);
    if (run == 2) assert_ok(fvdg_solver_set_iteration_limit(m.solver, 2));
    model_solve(&m);
    assert_in_bounds(&m, 0, 1);
    assert_near(model_imbalance(&m), 0, 1e-8);
  }
  return m;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): LeakSanitizer's, and null without it. */
__attribute__((weak)) void __lsan_disable(void);
__attribute__((weak)) void __lsan_enable(void);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

model solve_to_outlive_petsc(fvdg_context *on) {
  if (__lsan_disable) __lsan_disable();
  const model m = solve_as_guest(on);
  if (__lsan_enable) __lsan_enable();
  return m;
}
