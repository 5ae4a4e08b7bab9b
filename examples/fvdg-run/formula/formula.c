#include "formula/formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Whether a comparison's result is compared again. 0 < x < 1 would be read as (0 < x) < 1, which nobody means. */
static bool is_chained(token comparison) {
  int depth = 0;
  for (token word = token_after(comparison); word.kind != TOKEN_END && depth >= 0; word = token_after(word)) {
    if (depth == 0 && word.kind == TOKEN_COMPARISON) return true;
    if (depth == 0 && (word.kind == TOKEN_LOGIC || word.kind == TOKEN_COMMA)) return false;
    depth += token_nesting(word);
  }
  return false;
}

static bool check_token(token word, formula_fault *fault) {
  if (word.kind == TOKEN_NUMBER && !isfinite(word.number))
    return token_refuse(word, fault, "%.*s is too large a number", word.length, word.text);
  if (word.kind == TOKEN_COMPARISON && is_chained(word))
    return token_refuse(word, fault, "comparisons cannot be chained; write a<b && b<c");
  if (word.kind == TOKEN_EQUALS) return token_refuse(word, fault, "\"=\" cannot stand here; \"==\" compares");
  if (strncmp(word.text, "**", 2) == 0) return token_refuse(word, fault, "a power is written with \"^\"");
  if (word.kind != TOKEN_STRAY) return true;
  if (*word.text == '{') return token_refuse(word, fault, "this \"{\" has no \"}\"");
  return token_refuse(word, fault, "\"%c\" has no meaning in a formula; a field's name may be put in {braces}",
                      *word.text);
}

static int variable_of(formula *self, token name) {
  for (int i = 0; i < self->n_variables; i++) {
    const token known = self->variables[i];
    if (known.length == name.length && memcmp(known.text, name.text, (size_t)name.length) == 0) return i;
  }
  self->variables[self->n_variables] = name;
  return self->n_variables++;
}

/* A number may have a sign. */
static bool stands_alone(int n_words, const token *words, token *alone) {
  *alone = words[n_words - 1];
  if (n_words == 1) return alone->kind == TOKEN_NUMBER || token_is_name(*alone);
  if (*words->text == '-') alone->number = -alone->number;
  return n_words == 2 && alone->kind == TOKEN_NUMBER && (*words->text == '-' || *words->text == '+');
}

static bool add_item(formula *self, int n_words, const token *words, formula_fault *fault) {
  if (n_words == 0) return token_refuse(*words, fault, "a value is missing");
  formula_item *item = &self->items[self->n_items++];
  if (stands_alone(n_words, words, &item->alone)) return true;
  item->engine = engine_create(n_words, words, self->arguments, fault);
  return item->engine != NULL;
}

/* An item ends at a comma outside all parentheses. */
static bool read_items(formula *self, token first, token *words, formula_fault *fault) {
  int n_words = 0, depth = 0;
  for (token word = first;; word = token_after(word)) {
    if (!check_token(word, fault)) return false;
    if (token_is_name(word)) word.variable = variable_of(self, word);
    depth += token_nesting(word);
    words[n_words++] = word;
    if (word.kind != TOKEN_END && (word.kind != TOKEN_COMMA || depth > 0)) continue;
    if (!add_item(self, n_words - 1, words, fault)) return false;
    if (word.kind == TOKEN_END) return true;
    n_words = 0;
  }
}

bool formula_parse(formula *self, token first, formula_fault *fault) {
  const size_t most = strlen(first.text) + 1; /* of tokens, and so of items and of variables */
  *self = (formula){.items = calloc(most, sizeof *self->items),
                    .variables = calloc(most, sizeof *self->variables),
                    .arguments = calloc(most, sizeof *self->arguments)};
  token *words = calloc(most, sizeof *words);
  const bool parsed = words && self->items && self->variables && self->arguments
                          ? read_items(self, first, words, fault)
                          : token_refuse(first, fault, "out of memory");
  free(words);
  return parsed;
}

void formula_evaluate(const formula *self, double *values) {
  for (int i = 0; i < self->n_items; i++) {
    const formula_item *item = &self->items[i];
    if (item->engine)
      values[i] = engine_evaluate(item->engine);
    else
      values[i] = token_is_name(item->alone) ? self->arguments[item->alone.variable] : item->alone.number;
  }
}

bool formula_is_variable(const formula *self) {
  return self->n_items == 1 && self->n_variables == 1 && !self->items->engine;
}

void formula_free(formula *self) {
  for (int i = 0; i < self->n_items; i++) engine_destroy(self->items[i].engine);
  free(self->items);
  free(self->variables);
  free(self->arguments);
}

const char *formula_find_equals(const char *text) {
  const char *last = NULL;
  for (token word = token_read(text); word.kind != TOKEN_END; word = token_after(word))
    if (word.kind == TOKEN_EQUALS) last = word.text;
  return last;
}
