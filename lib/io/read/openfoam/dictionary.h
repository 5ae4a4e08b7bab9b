/* OpenFOAM's dictionaries. Reading one notes where each value starts, and a value is decoded only if it is wanted. */
#ifndef FVDG_IO_READ_OPENFOAM_DICTIONARY_H
#define FVDG_IO_READ_OPENFOAM_DICTIONARY_H

#include "io/map.h"
#include "io/read/openfoam/tokens.h"

typedef struct fvdg_foam_entry fvdg_foam_entry;

/* An entry is a key with a value or with a dictionary of further entries. The children of a dictionary are a list that
   runs from `last_child` through each `previous`. */
struct fvdg_foam_entry {
  fvdg_word key;
  bool is_pattern, is_dictionary; /* a key in quotes is a regular expression */
  fvdg_foam_file *file;
  int64_t at;    /* where the value starts, or the dictionary's contents do */
  int64_t order; /* later entries have higher ones */
  fvdg_foam_entry *parent, *previous, *last_child;
  const fvdg_foam_entry *base; /* the dictionary that this one takes in by "$name;" */
};

/* Start one as {.places.pool = pool}. Entries come from that pool, and point into files that must stay open. */
typedef struct fvdg_foam_dictionary {
  fvdg_foam_entry top;
  fvdg_map places; /* by the hash of a parent and a key */
  fvdg_foam_entry **entries;
  int64_t n_entries, n_includes;
  bool includes_etc; /* it takes entries from OpenFOAM's installation, which are not read */
} fvdg_foam_dictionary;

/* Reads the rest of a file, and those that it includes, into `top`. It stops at the value of `last_key`, unless that is
   null. */
fvdg_status fvdg_foam_read_dictionary(fvdg_foam_dictionary *dictionary, fvdg_foam_file *file, const char *last_key);

/* Reads the rest of a file that lists named dictionaries as the children of `top`. Their names must differ. `things` is
   the word for them in a message, such as "patches". */
fvdg_status fvdg_foam_read_named_list(fvdg_foam_dictionary *dictionary, fvdg_foam_file *file, const char *things);

/* The child that has this very key, or null. */
const fvdg_foam_entry *fvdg_foam_find(const fvdg_foam_dictionary *dictionary, const fvdg_foam_entry *parent,
                                      const char *key);

/* As fvdg_foam_find, but a missing child is a failure. */
const fvdg_foam_entry *fvdg_foam_require(const fvdg_foam_dictionary *dictionary, const fvdg_foam_entry *parent,
                                         const char *key);

/* Puts the cursor of an entry's file at its value, and returns that file. */
fvdg_foam_file *fvdg_foam_seek(const fvdg_foam_entry *entry);

/* If "$name" comes next in an entry's value, moves past it and returns the entry that it stands for, with the cursor at
   that one's value. Otherwise returns `entry`. Returns null after a failure. */
const fvdg_foam_entry *fvdg_foam_expand(const fvdg_foam_dictionary *dictionary, const fvdg_foam_entry *entry);

#endif
