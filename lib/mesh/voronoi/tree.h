/* A tree of boxes over runs of consecutive items. It suits items ordered along a curve, however they are graded. */
#ifndef FVDG_MESH_VORONOI_TREE_H
#define FVDG_MESH_VORONOI_TREE_H

#include "core/memory.h"
#include "mesh/voronoi/vector.h"

/* Node 1 is the root, node i has children 2 i and 2 i + 1, and the last n_leaves nodes are leaves. */
typedef struct fvdg_tree {
  fvdg_index n_items, n_leaves;
  unsigned depth;
  fvdg_box *boxes;
} fvdg_tree;

typedef fvdg_box (*fvdg_bound_fn)(const void *items, fvdg_index i);

/* The fvdg_bound_fn of an array of points. */
fvdg_box fvdg_bound_point(const void *points, fvdg_index i);

/* Builds the tree, in the memory of the one that it replaces. */
fvdg_status fvdg_tree_build(fvdg_pool *pool, fvdg_index n, const void *items, fvdg_bound_fn bound, fvdg_tree *tree);

/* The first item of a leaf, given as a node. Its last stands before the first of the next node. */
static inline fvdg_index fvdg_tree_first(const fvdg_tree *tree, fvdg_index leaf) {
  return (fvdg_index)((uint64_t)(leaf - tree->n_leaves) * (uint64_t)tree->n_items >> tree->depth);
}

/* The next leaf after `leaf`, or the first for 0, that overlaps the box; 0 if there is none. */
fvdg_index fvdg_tree_next(const fvdg_tree *tree, const fvdg_box *box, fvdg_index leaf);

/* Runs through the items of the leaves that overlap a box. Start one as {.tree = tree, .box = box}. */
typedef struct fvdg_search {
  const fvdg_tree *tree;
  fvdg_box box;
  fvdg_index leaf, item, end;
} fvdg_search;

static inline bool fvdg_search_next(fvdg_search *search) {
  if (++search->item < search->end) return true;
  search->leaf = fvdg_tree_next(search->tree, &search->box, search->leaf);
  if (search->leaf == 0) return false;
  search->item = fvdg_tree_first(search->tree, search->leaf);
  search->end = fvdg_tree_first(search->tree, search->leaf + 1);
  return true;
}

/* The three points nearest to a place, nearest first. Where there are fewer, the rest are at an infinite distance. */
typedef struct fvdg_nearest {
  fvdg_index index[3];
  double distance2[3];
} fvdg_nearest;

fvdg_nearest fvdg_tree_nearest(const fvdg_tree *tree, const fvdg_vec *points, fvdg_vec x);

/* The nodes yet to be seen in a descent that takes the child nearer to a place first. Start one as {{1}, 1}. */
typedef struct fvdg_descent {
  fvdg_index nodes[34];
  int count;
} fvdg_descent;

static inline void fvdg_descent_open(fvdg_descent *descent, const fvdg_tree *tree, fvdg_index node, fvdg_vec x) {
  const fvdg_index left = 2 * node, right = left + 1;
  const bool left_first = box_distance2(&tree->boxes[left], x) <= box_distance2(&tree->boxes[right], x);
  descent->nodes[descent->count++] = left_first ? right : left;
  descent->nodes[descent->count++] = left_first ? left : right;
}

#endif
