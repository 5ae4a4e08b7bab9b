#include "io/read/openfoam/dictionary.h"

#include "io/path.h"
#include "io/read/openfoam/file.h"
#include "io/read/openfoam/lists.h"
#include "io/thresholds.h"

#include <string.h>

static bool same_words(fvdg_word a, fvdg_word b) {
  return a.length == b.length && memcmp(a.text, b.text, (size_t)a.length) == 0;
}

/* Returns the child that has this key, without looking in the parent's base. If there is none, it returns null, and
   `hash` takes the key of the map under which to add one. */
static fvdg_foam_entry *find_own(const fvdg_foam_dictionary *d, const fvdg_foam_entry *parent, fvdg_word key,
                                 uint64_t *hash) {
  *hash = fvdg_hash((uint64_t[]){fvdg_hash(key.text, (size_t)key.length), (uintptr_t)parent}, 2 * sizeof *hash);
  for (int64_t place = 0; (place = fvdg_map_get(&d->places, *hash)) >= 0; ++*hash) {
    if (d->entries[place]->parent == parent && same_words(d->entries[place]->key, key)) return d->entries[place];
  }
  return NULL;
}

static const fvdg_foam_entry *find(const fvdg_foam_dictionary *d, const fvdg_foam_entry *parent, fvdg_word key) {
  const fvdg_foam_entry *found = NULL;
  uint64_t hash = 0;
  for (int depth = 0; parent && !found && depth < FVDG_FOAM_MAX_DEPTH; depth++, parent = parent->base)
    found = find_own(d, parent, key, &hash);
  return found;
}

const fvdg_foam_entry *fvdg_foam_find(const fvdg_foam_dictionary *dictionary, const fvdg_foam_entry *parent,
                                      const char *key) {
  return find(dictionary, parent, (fvdg_word){key, (int64_t)strlen(key)});
}

fvdg_foam_file *fvdg_foam_seek(const fvdg_foam_entry *entry) {
  entry->file->scanner.at = entry->at;
  return entry->file;
}

const fvdg_foam_entry *fvdg_foam_require(const fvdg_foam_dictionary *dictionary, const fvdg_foam_entry *parent,
                                         const char *key) {
  const fvdg_foam_entry *found = fvdg_foam_find(dictionary, parent, key);
  if (found) return found;
  fvdg_scanner *s = &fvdg_foam_seek(parent)->scanner;
  if (parent->parent)
    (void)FVDG_REFUSE(s, "\"%.*s\" has no entry \"%s\"", fvdg_word_width(parent->key), parent->key.text, key);
  s->at = s->size;
  (void)FVDG_REFUSE(s, "the file ends without an entry \"%s\"; it may be cut short", key);
  return NULL;
}

/* What "$name" or "${name}" stands for in a dictionary or one around it, or null. "$:name" starts at the top. */
static const fvdg_foam_entry *look_up(const fvdg_foam_dictionary *d, const fvdg_foam_entry *scope, fvdg_word macro) {
  fvdg_word name = {macro.text + 1, macro.length - 1};
  if (name.length > 2 && name.text[0] == '{') name = (fvdg_word){name.text + 1, name.length - 2};
  if (name.length > 1 && strchr(":/!", name.text[0])) {
    name = (fvdg_word){name.text + 1, name.length - 1};
    scope = &d->top;
  }
  const fvdg_foam_entry *found = NULL;
  for (; scope && !found; scope = scope->parent) found = find(d, scope, name);
  return found;
}

const fvdg_foam_entry *fvdg_foam_expand(const fvdg_foam_dictionary *dictionary, const fvdg_foam_entry *entry) {
  for (int depth = 0; fvdg_foam_peek(entry->file).text[0] == '$'; depth++) {
    fvdg_scanner *s = &entry->file->scanner;
    const fvdg_word macro = fvdg_foam_token(entry->file);
    const fvdg_foam_entry *target = look_up(dictionary, entry->parent, macro);
    if (target == entry) target = look_up(dictionary, entry->parent->parent, macro); /* as in "value $value;" */
    if (!target || depth == FVDG_FOAM_MAX_DEPTH) {
      (void)FVDG_REFUSE(s, "%.*s is %s", fvdg_word_width(macro), macro.text,
                        target ? "defined by itself" : "not defined");
      return NULL;
    }
    entry = target;
    fvdg_foam_seek(entry);
  }
  return fvdg_scan_ok(&entry->file->scanner) ? entry : NULL;
}

/* Returns the child of this key, which is new unless the key has come before, or null after a failure. */
static fvdg_foam_entry *add(fvdg_foam_dictionary *d, fvdg_foam_entry *parent, fvdg_word key) {
  fvdg_pool *pool = d->places.pool;
  uint64_t hash = 0;
  fvdg_foam_entry *entry = find_own(d, parent, key, &hash);
  if (entry) return entry;
  entry = FVDG_TAKE(pool, fvdg_foam_entry, 1);
  d->entries = fvdg_pool_reserve(pool, d->entries, d->n_entries + 1, sizeof(fvdg_foam_entry *));
  if (pool->status != FVDG_OK) return NULL;
  *entry = (fvdg_foam_entry){.key = key, .order = d->n_entries, .parent = parent, .previous = parent->last_child};
  parent->last_child = d->entries[d->n_entries] = entry;
  fvdg_map_add(&d->places, hash, d->n_entries++);
  return entry;
}

/* The place in a file at which a dictionary's entries are being read. */
typedef struct reader {
  fvdg_foam_dictionary *dictionary;
  fvdg_foam_file *file;
  fvdg_foam_entry *parent;
  int depth;
} reader;

static fvdg_status read_entries(reader r, bool in_braces, const char *last_key);

static fvdg_status include(reader r, bool is_optional) {
  fvdg_scanner *s = &r.file->scanner;
  const char *name = fvdg_word_copy(s->pool, fvdg_foam_name(r.file, "the name of a file"));
  FVDG_TRY(s->pool->status);
  if (++r.dictionary->n_includes > FVDG_FOAM_MAX_INCLUDES)
    return FVDG_REFUSE(s, "over %d files are included", FVDG_FOAM_MAX_INCLUDES);
  if (strpbrk(name, "$<") && !is_optional)
    return FVDG_REFUSE(s, "cannot include \"%.200s\"; give its path from this file's folder", name);
  const char *path = name[0] == '/' ? name : fvdg_path_join(s->pool, fvdg_path_folder(s->pool, s->path), name);
  r.file = FVDG_TAKE(s->pool, fvdg_foam_file, 1);
  FVDG_TRY(s->pool->status);
  const char *found = fvdg_foam_locate(s->pool, path);
  if (!found) return is_optional ? s->pool->status : FVDG_REFUSE(s, "there is no file \"%.200s\" to include", name);
  FVDG_TRY(fvdg_foam_load(s->pool, found, INT64_MAX, r.file));
  r.depth++;
  return read_entries(r, false, NULL);
}

/* Carries out a directive that includes a file. #includeEtc, #inputMode and #remove are passed over with their
   arguments, and any other directive is refused. */
static fvdg_status apply_directive(reader r, fvdg_word directive) {
  if (fvdg_word_equals(directive, "#include")) return include(r, false);
  if (fvdg_word_equals(directive, "#includeIfPresent") || fvdg_word_equals(directive, "#sinclude"))
    return include(r, true);
  if (fvdg_word_equals(directive, "#includeEtc"))
    r.dictionary->includes_etc = true;
  else if (!fvdg_word_equals(directive, "#inputMode") && !fvdg_word_equals(directive, "#remove"))
    return FVDG_REFUSE(&r.file->scanner,
                       "only OpenFOAM can carry out %.*s; have it write the file again, with foamFormatConvert",
                       fvdg_word_width(directive), directive.text);
  const bool is_list = fvdg_foam_accept(r.file, '(');
  do {
    FVDG_TRY(r.file->scanner.pool->status);
    fvdg_foam_name(r.file, "a name");
  } while (is_list && !fvdg_foam_accept(r.file, ')'));
  return r.file->scanner.pool->status;
}

/* A dictionary that comes again adds to the first, and any other value replaces the one before. */
static fvdg_status read_entry(reader r, const char *last_key, bool *is_last) {
  fvdg_scanner *s = &r.file->scanner;
  const bool is_pattern = fvdg_foam_peek(r.file).text[0] == '"';
  const fvdg_word key = fvdg_foam_name(r.file, "a keyword");
  FVDG_TRY(s->pool->status);
  if (!is_pattern && key.text[0] == '#') return apply_directive(r, key);
  if (!is_pattern && key.text[0] == '$' && fvdg_foam_peek(r.file).text[0] != '{') {
    r.parent->base = look_up(r.dictionary, r.parent, key);
    return s->pool->status;
  }
  fvdg_foam_entry *entry = add(r.dictionary, r.parent, key);
  if (!entry) return s->pool->status;
  entry->is_pattern = is_pattern;
  entry->is_dictionary = fvdg_foam_accept(r.file, '{');
  entry->file = r.file;
  entry->at = s->at;
  *is_last = last_key && fvdg_word_equals(key, last_key);
  if (*is_last) return s->pool->status;
  if (!entry->is_dictionary) return fvdg_foam_skip_value(r.file);
  return read_entries((reader){r.dictionary, r.file, entry, r.depth + 1}, true, NULL);
}

static fvdg_status read_entries(reader r, bool in_braces, const char *last_key) {
  fvdg_scanner *s = &r.file->scanner;
  if (r.depth > FVDG_FOAM_MAX_DEPTH)
    return FVDG_REFUSE(s, "dictionaries and included files are nested over %d deep", FVDG_FOAM_MAX_DEPTH);
  for (bool is_last = false; !is_last;) {
    if (fvdg_foam_peek(r.file).length == 0) return in_braces ? fvdg_foam_expect(r.file, '}') : s->pool->status;
    if (in_braces && fvdg_foam_accept(r.file, '}')) break;
    if (!fvdg_foam_accept(r.file, ';')) FVDG_TRY(read_entry(r, last_key, &is_last));
  }
  return FVDG_OK;
}

fvdg_status fvdg_foam_read_dictionary(fvdg_foam_dictionary *dictionary, fvdg_foam_file *file, const char *last_key) {
  dictionary->top = (fvdg_foam_entry){.is_dictionary = true, .file = file, .at = file->scanner.at};
  return read_entries((reader){dictionary, file, &dictionary->top, 0}, false, last_key);
}

fvdg_status fvdg_foam_read_named_list(fvdg_foam_dictionary *dictionary, fvdg_foam_file *file, const char *things) {
  fvdg_foam_entry *top = &dictionary->top;
  fvdg_foam_list list = {.things = things};
  *top = (fvdg_foam_entry){.is_dictionary = true, .file = file, .at = file->scanner.at};
  FVDG_TRY(fvdg_foam_begin(file, &list));
  while (fvdg_foam_more(file, &list)) {
    const fvdg_word name = fvdg_foam_name(file, "a name");
    FVDG_TRY(fvdg_foam_expect(file, '{'));
    if (find(dictionary, top, name))
      return FVDG_REFUSE(&file->scanner, "two %s are named \"%.*s\"", things, fvdg_word_width(name), name.text);
    fvdg_foam_entry *entry = add(dictionary, top, name);
    if (!entry) break;
    entry->is_dictionary = true;
    entry->file = file;
    entry->at = file->scanner.at;
    FVDG_TRY(read_entries((reader){dictionary, file, entry, 1}, true, NULL));
  }
  return file->scanner.pool->status;
}
