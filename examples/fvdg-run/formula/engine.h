/* What does a formula's arithmetic. The build takes muparser.c, or else no_muparser.c, which refuses. */
#ifndef FVDG_RUN_FORMULA_ENGINE_H
#define FVDG_RUN_FORMULA_ENGINE_H

#include "formula/token.h"

typedef struct engine engine;

/* Returns muparser's version, or "no". */
const char *engine_version(void);

/* Compiles `n_words` tokens; words[n_words] is the comma or the end that follows them. The names among them stand
   for entries of `arguments`, which must outlive the engine. Returns null after recording a fault. */
engine *engine_create(int n_words, const token *words, double *arguments, formula_fault *fault);

/* Returns the value for the arguments as they now are. */
double engine_evaluate(engine *self);

/* Accepts null. */
void engine_destroy(engine *self);

#endif
