/* Stands in for muparser.c in a build without muparser. Numbers and names that stand alone need no engine. */
#include "formula/engine.h"

#include <math.h>
#include <stddef.h>

const char *engine_version(void) { return "no"; }

engine *engine_create(int n_words, const token *words, double *arguments, formula_fault *fault) {
  (void)n_words, (void)arguments;
  token_refuse(*words, fault,
               "this fvdg-run was built without muparser, so it takes numbers and field names but no formulas; install "
               "muparser (on Debian: libmuparser-dev) and configure with -DFVDG_WITH_MUPARSER=ON");
  return NULL;
}

double engine_evaluate(engine *self) {
  (void)self;
  return NAN;
}

void engine_destroy(engine *self) { (void)self; }
