#include "core/signals.h"

#include <stddef.h>

/* The signals for which MPI and PETSc install handlers as they start. METIS also takes SIGABRT and SIGTERM in each
   call, and gives them back through signal(), which loses their flags and masks. */
static const int guarded[FVDG_GUARDED_SIGNALS] = {SIGHUP, SIGQUIT, SIGILL,  SIGTRAP, SIGABRT, SIGBUS,
                                                  SIGFPE, SIGSEGV, SIGPIPE, SIGTERM, SIGURG,  SIGSYS};

void fvdg_signals_save(fvdg_signals *saved) {
  for (int i = 0; i < FVDG_GUARDED_SIGNALS; i++) sigaction(guarded[i], NULL, &saved->actions[i]);
}

void fvdg_signals_restore(const fvdg_signals *saved) {
  for (int i = 0; i < FVDG_GUARDED_SIGNALS; i++) sigaction(guarded[i], &saved->actions[i], NULL);
}
