/* The panel that plots each run along the profile's line. */
#include "picture/panels.h"

#include <math.h>

static const colour inks[] = {[SCHEME_FV] = 0xE8772E,
                              [SCHEME_DG] = 0xD63AA8,
                              [SCHEME_AVERAGE] = 0x2A9D6F,
                              [SCHEME_NODAL] = 0x7B52C7,
                              [SCHEME_FLOW] = 0x174A9C};

/* The coordinate that changes most along the line, against which it is plotted. */
static int leading_axis(const scenario *setting) {
  const double *start = setting->profile_start, *end = setting->profile_end;
  int axis = 0;
  for (int d = 1; d < setting->dim; d++)
    if (fabs(end[d] - start[d]) > fabs(end[axis] - start[axis])) axis = d;
  return axis;
}

static double sample_coordinate(const scenario *setting, int axis, int i) {
  return setting->profile_start[axis] +
         (setting->profile_end[axis] - setting->profile_start[axis]) * i / (PROFILE_SAMPLES - 1);
}

static interval value_range(const figure *self) {
  interval range = self->scale;
  for (int r = 0; r < self->n_runs; r++)
    for (int i = 0; i < PROFILE_SAMPLES; i++) {
      range.low = fmin(range.low, self->rasters[r].profile[i]);
      range.high = fmax(range.high, self->rasters[r].profile[i]);
    }
  const double margin = 0.06 * (range.high - range.low);
  return (interval){range.low - margin, range.high + margin};
}

/* The curve breaks where the line leaves the mesh. */
static void draw_curve(const figure *self, const frame *f, const double *values) {
  const int axis = leading_axis(self->setting);
  for (int i = 0; i < PROFILE_SAMPLES; i++) {
    if (isnan(values[i]))
      cairo_new_sub_path(self->cr);
    else
      cairo_line_to(self->cr, frame_x(f, sample_coordinate(self->setting, axis, i)), frame_y(f, values[i]));
  }
  cairo_stroke(self->cr);
}

static void sample_reference(const figure *self, double *values) {
  const benchmark *problem = &self->setting->benchmark;
  for (int i = 0; i < PROFILE_SAMPLES; i++) {
    double x[3] = {0};
    for (int d = 0; d < problem->dim; d++) x[d] = sample_coordinate(self->setting, d, i);
    values[i] = isnan(self->rasters->profile[i]) ? NAN : problem->reference(problem, x);
  }
}

/* Draws an entry of the key that ends at x, with the present pen, and returns where the one before it ends. */
static double draw_key_entry(cairo_t *cr, double x, double y, const char *label) {
  cairo_save(cr);
  x -= draw_text(cr, x, y, (text_style){15, false, INK, 1}, "%s", label) + 8;
  cairo_restore(cr);
  draw_line(cr, x - 28, y, x, y);
  return x - 50;
}

static void draw_title(const figure *self, double x, double y) {
  const double *a = self->setting->profile_start, *b = self->setting->profile_end;
  const text_style plain = {16, false, MUTED, 0};
  x += draw_text(self->cr, x, y, (text_style){18, true, INK, 0}, "Profile") + 12;
  if (self->setting->dim == 2)
    draw_text(self->cr, x, y, plain, "from (%g, %g) to (%g, %g)", a[0], a[1], b[0], b[1]);
  else
    draw_text(self->cr, x, y, plain, "from (%g, %g, %g) to (%g, %g, %g)", a[0], a[1], a[2], b[0], b[1], b[2]);
}

void draw_profiles(const figure *self, box at) {
  cairo_t *cr = self->cr;
  const int axis = leading_axis(self->setting);
  const double start = self->setting->profile_start[axis], end = self->setting->profile_end[axis];
  const frame f = {at, {fmin(start, end), fmax(start, end)}, value_range(self)};
  const double key_y = at.y - 22;
  double key_x = at.x + at.width;

  draw_title(self, at.x, key_y);
  draw_ticks(cr, &f, EDGE_BOTTOM, true);
  draw_ticks(cr, &f, EDGE_LEFT, true);
  draw_text(cr, at.x + at.width / 2, at.y + at.height + 42, (text_style){16, false, MUTED, 0.5}, "%c", 'x' + axis);
  if (self->setting->options->benchmark) {
    double reference[PROFILE_SAMPLES];
    sample_reference(self, reference);
    set_pen(cr, INK, 1.2, 4);
    draw_curve(self, &f, reference);
    key_x = draw_key_entry(cr, key_x, key_y, "reference");
  }
  for (int r = 0; r < self->n_runs; r++) {
    set_pen(cr, inks[self->runs[r].scheme], r == self->n_runs - 1 ? 2.6 : 1.7, 0);
    draw_curve(self, &f, self->rasters[r].profile);
  }
  for (int r = self->n_runs - 1; r >= 0; r--) {
    set_pen(cr, inks[self->runs[r].scheme], 2.6, 0);
    key_x = draw_key_entry(cr, key_x, key_y, scheme_names[self->runs[r].scheme]);
  }
  outline_box(cr, at);
}
