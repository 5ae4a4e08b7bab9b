/* The panels that show the domain, and their keys. */
#include "picture/panels.h"

#include <math.h>

enum { OVER = 0xE5322D, UNDER = 0xE86FE0 };

static const struct {
  const char *name;
  colour paint;
} kinds[N_KINDS] = {[KIND_DG] = {"DG", 0xD5E2F1}, [KIND_PINNED] = {"pinned", 0x7FA6D6}, [KIND_FV] = {"FV", 0xE8772E}};

/* Values further than this share of the scale outside it get a warning colour. */
static const double visible_excess = 0.005;

void choose_scale(figure *self) {
  interval field = {INFINITY, -INFINITY};
  for (int i = 0; i < self->n_runs; i++) {
    field.low = fmin(field.low, self->runs[i].min);
    field.high = fmax(field.high, self->runs[i].max);
  }
  /* A bound far beyond the field would leave it all one colour. */
  const double lower = self->runs->lower, upper = self->runs->upper, extent = field.high - field.low;
  interval scale = {fabs(lower - field.low) <= extent ? lower : field.low,
                    fabs(upper - field.high) <= extent ? upper : field.high};
  if (scale.high <= scale.low) scale = field;
  const double size = fmax(fabs(scale.low), fabs(scale.high)), margin = size > 0 ? 0.1 * size : 1;
  const bool constant = scale.high - scale.low <= FLAT_FIELD * size;
  self->scale = constant ? (interval){scale.low - margin, scale.high + margin} : scale;
}

typedef colour paint_fn(const figure *self, double value, cell_kind kind);

static colour paint_value(const figure *self, double value, cell_kind kind) {
  (void)kind;
  const double t = fraction_of(self->scale, value);
  if (t > 1 + visible_excess) return OVER;
  return t < -visible_excess ? UNDER : colour_scale(t);
}

static colour paint_kind(const figure *self, double value, cell_kind kind) {
  (void)self, (void)value;
  return kinds[kind].paint;
}

static void paint_raster(const figure *self, const raster *samples, paint_fn *paint, box at) {
  cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, samples->width, samples->height);
  unsigned char *bytes = cairo_image_surface_get_data(image);
  for (int row = 0; bytes && row < samples->height; row++) {
    colour *pixels = (colour *)(bytes + row * cairo_image_surface_get_stride(image));
    for (int column = 0, i = row * samples->width; column < samples->width; column++, i++)
      pixels[column] = isnan(samples->values[i]) ? WHITE : paint(self, samples->values[i], samples->kinds[i]);
  }
  cairo_surface_mark_dirty(image);
  cairo_save(self->cr);
  cairo_translate(self->cr, at.x, at.y);
  cairo_scale(self->cr, at.width / samples->width, at.height / samples->height);
  cairo_set_source_surface(self->cr, image, 0, 0);
  cairo_paint(self->cr);
  cairo_restore(self->cr);
  cairo_surface_destroy(image);
}

static frame draw_domain(const figure *self, int which, paint_fn *paint, box at, bool ticked) {
  const scenario *setting = self->setting;
  const frame f = {at, {setting->lower[0], setting->upper[0]}, {setting->lower[1], setting->upper[1]}};
  paint_raster(self, &self->rasters[which], paint, at);
  outline_box(self->cr, at);
  draw_ticks(self->cr, &f, EDGE_BOTTOM, false);
  if (ticked) draw_ticks(self->cr, &f, EDGE_LEFT, false);
  return f;
}

void draw_field(const figure *self, int which, box at, bool ticked) {
  const frame f = draw_domain(self, which, paint_value, at, ticked);
  const double *start = self->setting->profile_start, *end = self->setting->profile_end;
  cairo_save(self->cr);
  cairo_rectangle(self->cr, at.x, at.y, at.width, at.height);
  cairo_clip(self->cr);
  set_pen(self->cr, 0xAEB6C4, 1.2, 6);
  draw_line(self->cr, frame_x(&f, start[0]), frame_y(&f, start[1]), frame_x(&f, end[0]), frame_y(&f, end[1]));
  cairo_restore(self->cr);
}

void draw_map(const figure *self, int which, box at, bool ticked) { draw_domain(self, which, paint_kind, at, ticked); }

/* A triangle on one end of the bar, pointing up for a direction of -1. */
static void draw_excess(cairo_t *cr, box bar, double y, double direction, colour value, const char *label) {
  const double base = y + 3 * direction, tip = y + 19 * direction;
  set_colour(cr, value);
  cairo_move_to(cr, bar.x, base);
  cairo_line_to(cr, bar.x + bar.width, base);
  cairo_line_to(cr, bar.x + bar.width / 2, tip);
  cairo_fill(cr);
  draw_text(cr, bar.x + bar.width + 10, tip, (text_style){14, false, value, 0}, "%s", label);
}

void draw_colour_bar(const figure *self, box at) {
  bool over = false, under = false;
  for (int i = 0; i < self->n_runs; i++) {
    over = over || paint_value(self, self->runs[i].max, false) == OVER;
    under = under || paint_value(self, self->runs[i].min, false) == UNDER;
  }
  const double room = 26;
  const box bar = {at.x, at.y + room * over, at.width, at.height - room * (over + under)};
  for (int row = 0; row < (int)bar.height; row++)
    fill_box(self->cr, (box){bar.x, bar.y + row, bar.width, 1}, colour_scale(1 - (row + 0.5) / bar.height));
  outline_box(self->cr, bar);
  draw_ticks(self->cr, &(frame){bar, {0, 1}, self->scale}, EDGE_RIGHT, false);
  if (over) draw_excess(self->cr, bar, bar.y, -1, OVER, "over");
  if (under) draw_excess(self->cr, bar, bar.y + bar.height, 1, UNDER, "under");
}

void draw_map_key(const figure *self, double x, double y) {
  for (int kind = 0; kind < N_KINDS; kind++) {
    const box swatch = {x, y + 30 * kind, 18, 18};
    fill_box(self->cr, swatch, kinds[kind].paint);
    outline_box(self->cr, swatch);
    draw_text(self->cr, x + 28, swatch.y + 9, (text_style){15, false, MUTED, 0}, "%s", kinds[kind].name);
  }
}
