#include "io/read/openfoam/patches.h"

#include "io/thresholds.h"

#include <regex.h>
#include <stdlib.h>

/* Returns the factor by which the character at `c` can multiply the size of the compiled pattern. That is one more than
   a count in braces, 2 for an anchor or for a repetition of more than one character, and otherwise 1. */
static long copies_for(const char *c, char previous) {
  if (*c == '$' || (*c == '^' && previous != '[')) return 2;
  if (*c != '{') return strchr("*+?", *c) && strchr(")*+?}", previous) ? 2 : 1;
  char *end = NULL;
  const long least = strtol(c + 1, &end, 10), most = *end == ',' ? strtol(end + 1, NULL, 10) : least;
  const long limit = FVDG_FOAM_REGEX_MAX_COPIES;
  return least < 0 || least > limit || most > limit ? limit + 1 : (most > least ? most : least) + 1;
}

/* Whether a character lets the group that it is in match nothing. */
static bool allows_nothing(char c, char previous) {
  return strchr("*?{$", c) || (c == '^' && previous != '[') || (strchr("|)", c) && strchr("(|", previous));
}

/* Whether regcomp can compile a pattern in little time and memory. A loop that may match nothing takes exponential time
   to compile, so neither a repetition nor a group that may be empty can be repeated. Escapes that refer back to a
   group, or that mark the edge of a word, are as costly. */
static bool is_affordable(const char *pattern) {
  long copies = 1;
  int depth = 0;
  bool may_be_empty = false, has_group = false;
  char previous = ' ';
  for (const char *c = pattern; *c != '\0'; c++) {
    const bool is_escape = *c == '\\' && c[1] != '\0';
    if (is_escape && strchr("123456789bB<>`'", c[1])) return false;
    if (strchr("*+{", *c) && (strchr("*+?}", previous) || (previous == ')' && may_be_empty))) return false;
    has_group = has_group || *c == '(';
    may_be_empty = may_be_empty || (has_group && allows_nothing(*c, previous));
    depth += (*c == '(') - (*c == ')' && depth > 0);
    copies *= copies_for(c, previous);
    if (copies > FVDG_FOAM_REGEX_MAX_COPIES || depth > FVDG_FOAM_REGEX_MAX_NESTING ||
        c - pattern > FVDG_FOAM_REGEX_MAX_LENGTH)
      return false;
    previous = *c;
    c += is_escape;
  }
  return true;
}

/* Gives the entry to each patch that has none yet and whose whole name matches the entry's pattern. "(?i)" in front of
   a pattern ignores case. */
static fvdg_status apply_pattern(const fvdg_foam_case *foam, const fvdg_foam_entry *entry,
                                 const fvdg_foam_entry **entries) {
  fvdg_scanner *s = &fvdg_foam_seek(entry)->scanner;
  const char *text = fvdg_word_copy(s->pool, entry->key), *any_case = "(?i)";
  FVDG_TRY(s->pool->status);
  const size_t skipped = strncmp(text, any_case, strlen(any_case)) == 0 ? strlen(any_case) : 0;
  regex_t pattern;
  if (!is_affordable(text + skipped)) return FVDG_REFUSE(s, "the regular expression \"%.200s\" is too intricate", text);
  if (regcomp(&pattern, text + skipped, REG_EXTENDED | (skipped ? REG_ICASE : 0)) != 0)
    return FVDG_REFUSE(s, "\"%.200s\" is not a valid regular expression", text);
  for (int64_t i = 0; i < foam->n_patches; i++) {
    const char *name = foam->patches[i].name;
    regmatch_t span;
    if (!entries[i] && regexec(&pattern, name, 1, &span, 0) == 0 && span.rm_so == 0 && name[span.rm_eo] == '\0')
      entries[i] = entry;
  }
  regfree(&pattern);
  return FVDG_OK;
}

/* A wall or a constraint is also in the group that is named for its type. */
static const fvdg_foam_entry *find_by_name(const fvdg_foam_dictionary *dictionary, const fvdg_foam_entry *boundary,
                                           const fvdg_foam_patch *patch) {
  const fvdg_foam_entry *found = fvdg_foam_find(dictionary, boundary, patch->name);
  if (found) return found;
  if (strcmp(patch->type, "patch") != 0) found = fvdg_foam_find(dictionary, boundary, patch->type);
  for (int32_t i = 0; i < patch->groups.count; i++) {
    const fvdg_foam_entry *group = fvdg_foam_find(dictionary, boundary, patch->groups.items[i]);
    if (group && (!found || group->order > found->order)) found = group;
  }
  return found;
}

fvdg_status fvdg_foam_match_patches(const fvdg_foam_case *foam, const fvdg_foam_dictionary *dictionary,
                                    const fvdg_foam_entry *boundary, const fvdg_foam_entry **entries) {
  for (int64_t i = 0; i < foam->n_patches; i++) entries[i] = find_by_name(dictionary, boundary, &foam->patches[i]);
  for (const fvdg_foam_entry *entry = boundary->last_child; entry; entry = entry->previous)
    if (entry->is_pattern) FVDG_TRY(apply_pattern(foam, entry, entries));
  for (int64_t i = 0; i < foam->n_patches; i++) {
    const fvdg_foam_patch *patch = &foam->patches[i];
    /* What fields include from OpenFOAM's installation is an entry for each type of constraint. */
    const bool is_implied = fvdg_foam_is_empty(patch) || (dictionary->includes_etc && fvdg_foam_is_constraint(patch));
    if (!entries[i] && patch->count > 0 && !is_implied)
      return FVDG_REFUSE(&fvdg_foam_seek(boundary)->scanner, "boundaryField has no entry for patch \"%.200s\"",
                         patch->name);
  }
  return FVDG_OK;
}
