/* A list of formulas with commas between, such as "-y, max(x, 0)". It knows its variables only by name: the caller
   decides what they stand for, and sets their values before each evaluation. */
#ifndef FVDG_RUN_FORMULA_FORMULA_H
#define FVDG_RUN_FORMULA_FORMULA_H

#include "formula/engine.h"

/* An item of the list. A number or a name that stands alone needs no engine. */
typedef struct formula_item {
  engine *engine;
  token alone;
} formula_item;

typedef struct formula {
  int n_items, n_variables;
  formula_item *items;
  token *variables;  /* the first mention of each */
  double *arguments; /* their values */
} formula;

/* Reads the text that starts with `first`, which must outlive the formula. Call formula_free afterwards whether or not
 * this succeeds. */
bool formula_parse(formula *self, token first, formula_fault *fault);

/* Gives each item's value for the arguments as they now are. */
void formula_evaluate(const formula *self, double *values);

/* Whether the list is one variable and nothing else. */
bool formula_is_variable(const formula *self);

void formula_free(formula *self);

/* Returns the last "=" of `text` that no formula could hold, being neither in a comparison nor in braces; or null. */
const char *formula_find_equals(const char *text);

#endif
