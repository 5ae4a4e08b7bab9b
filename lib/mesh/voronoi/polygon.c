#include "mesh/voronoi/polygon.h"

static fvdg_status grow(fvdg_polygon *polygon) {
  const fvdg_index capacity = 2 * polygon->capacity + 16;
  (void)FVDG_RESERVE(polygon->pool, polygon->bends, capacity);
  FVDG_TRY(FVDG_RESERVE(polygon->pool, polygon->spare, capacity));
  polygon->capacity = capacity;
  return FVDG_OK;
}

static double length2(fvdg_bend bend) { return bend.x * bend.x + bend.y * bend.y; }

fvdg_status fvdg_polygon_start(fvdg_polygon *polygon, fvdg_vec site, fvdg_box window) {
  if (polygon->capacity == 0) FVDG_TRY(grow(polygon));
  const fvdg_vec low = vec_sub(window.lower, site), high = vec_sub(window.upper, site);
  polygon->bends[0] = (fvdg_bend){low.x, low.y, FVDG_WINDOW + 2};
  polygon->bends[1] = (fvdg_bend){high.x, low.y, FVDG_WINDOW + 1};
  polygon->bends[2] = (fvdg_bend){high.x, high.y, FVDG_WINDOW + 3};
  polygon->bends[3] = (fvdg_bend){low.x, high.y, FVDG_WINDOW};
  polygon->n = 4;
  polygon->radius2 = INFINITY;
  return FVDG_OK;
}

static inline double height(fvdg_bend bend, fvdg_vec normal) { return bend.x * normal.x + bend.y * normal.y; }

/* Where the line meets the edge from a vertex that stays to one that goes. */
static inline fvdg_bend meet(fvdg_bend in, fvdg_bend out, fvdg_vec normal, double offset, fvdg_index label) {
  const double low = height(in, normal), t = greater((offset - low) / (height(out, normal) - low), 0);
  return (fvdg_bend){in.x + t * (out.x - in.x), in.y + t * (out.y - in.y), label};
}

fvdg_status fvdg_polygon_clip(fvdg_polygon *polygon, fvdg_vec normal, double offset, double slack, fvdg_index label) {
  const fvdg_index n = polygon->n;
  const double limit = offset + slack;

  /* The vertices that go are one run, after `last`. Finding it without branches is what makes clipping fast. */
  fvdg_index n_out = 0, last = 0;
  int after = n > 0 && height(polygon->bends[0], normal) > limit;
  for (fvdg_index k = n - 1; k >= 0; k--) {
    const int out = height(polygon->bends[k], normal) > limit;
    last = after > out ? k : last;
    n_out += out, after = out;
  }
  if (n_out == n) polygon->n = 0;
  if (n_out == 0 || n_out == n) return FVDG_OK;
  if (n == polygon->capacity) FVDG_TRY(grow(polygon));

  fvdg_bend *from = polygon->bends, *to = polygon->spare;
  const fvdg_index n_in = n - n_out, gone = last + n_out - (last + n_out >= n ? n : 0);
  double radius2 = 0;
  for (fvdg_index k = 0, j = gone; k < n_in; k++) {
    j = j + 1 == n ? 0 : j + 1;
    to[k] = from[j];
    radius2 = greater(radius2, length2(from[j]));
  }
  to[n_in] = meet(from[last], from[last + 1 == n ? 0 : last + 1], normal, offset, label);
  to[n_in + 1] = meet(from[gone + 1 == n ? 0 : gone + 1], from[gone], normal, offset, from[gone].label);
  polygon->radius2 = greater(radius2, greater(length2(to[n_in]), length2(to[n_in + 1])));
  polygon->bends = to, polygon->spare = from, polygon->n = n_in + 2;
  return FVDG_OK;
}

fvdg_status fvdg_polygon_emit(const fvdg_polygon *polygon, fvdg_index site, fvdg_vec at, fvdg_pieces *pieces) {
  FVDG_TRY(fvdg_pieces_add_polygon(pieces, site, polygon->n));
  for (fvdg_index k = 0; k < polygon->n; k++)
    fvdg_pieces_set_edge(pieces, k, vec_add(at, fvdg_polygon_point(polygon, k)), polygon->bends[k].label);
  return FVDG_OK;
}
