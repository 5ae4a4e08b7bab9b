/* The parts that a picture is made of. */
#ifndef FVDG_RUN_PICTURE_PANELS_H
#define FVDG_RUN_PICTURE_PANELS_H

#include "picture/canvas.h"
#include "picture/raster.h"

/* A raster has this many samples each way to a pixel, so that edges come out smooth. */
enum { OVERSAMPLING = 2 };

/* What all panels of a picture share. */
typedef struct figure {
  cairo_t *cr;
  const scenario *setting;
  int n_runs;
  const run *runs;
  const raster *rasters;
  interval scale; /* of the colours */
} figure;

/* Sets the colour scale. Each end is the bound if that is near the field's range, and otherwise the field's extreme. */
void choose_scale(figure *self);

/* One run's field, with the profile's line; or its FV/DG map. `ticked` says whether to number the y axis. */
void draw_field(const figure *self, int which, box at, bool ticked);
void draw_map(const figure *self, int which, box at, bool ticked);

/* Their keys, to stand to their right. */
void draw_colour_bar(const figure *self, box at);
void draw_map_key(const figure *self, double x, double y);

/* Every run's profile, under a title and a key. */
void draw_profiles(const figure *self, box at);

#endif
