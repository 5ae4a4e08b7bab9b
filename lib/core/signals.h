/* Keeping the host's signal handlers across a call to a library that installs its own. */
#ifndef FVDG_CORE_SIGNALS_H
#define FVDG_CORE_SIGNALS_H

#include <signal.h>

enum { FVDG_GUARDED_SIGNALS = 12 };

typedef struct fvdg_signals {
  struct sigaction actions[FVDG_GUARDED_SIGNALS];
} fvdg_signals;

void fvdg_signals_save(fvdg_signals *saved);
void fvdg_signals_restore(const fvdg_signals *saved);

#endif
