/* Gmsh's physical groups of one dimension. An element may be in several, but a cell or face has one name: that of its
   smallest group, which says the most about it. Failures stay in the pool's status. */
#ifndef FVDG_IO_READ_GROUPS_H
#define FVDG_IO_READ_GROUPS_H

#include "io/read/scanner.h"
#include "io/read/sketch.h"

/* A "membership" numbers a list of groups; FVDG_NONE is the empty one. */
typedef struct fvdg_groups {
  fvdg_pool *pool;
  struct fvdg_group *groups;
  struct fvdg_membership *memberships;
  fvdg_map by_tag, by_link;
} fvdg_groups;

fvdg_groups fvdg_groups_create(fvdg_pool *pool);

/* The name must last until fvdg_groups_resolve. */
void fvdg_groups_set_name(fvdg_groups *groups, int64_t tag, fvdg_word name);

/* Returns the membership of one more group. Tag 0 is no group, and a tag's sign gives only an orientation. */
int64_t fvdg_groups_join(fvdg_groups *groups, int64_t membership, int64_t tag);

/* Turns each element's membership into a place among the names, which it adds in order of tag. */
fvdg_status fvdg_groups_resolve(fvdg_groups *groups, fvdg_sketch *sketch, fvdg_integers *labels, fvdg_name_set *names);

#endif
