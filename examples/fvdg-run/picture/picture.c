/* Lays the panels out and saves the picture. */
#include "picture/picture.h"

#include "picture/panels.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* In pixels. A key stands to the right of a panel, ticks below it and a title above. */
enum { MARGIN = 90, KEY = 110, GAP = 30, HEADING = 76, TICKS = 48, TITLE = 44, PROFILE_HEIGHT = 280, FOOT = 66 };

/* Shapes of a domain, as its height over its width. */
static const double long_shape = 0.35;   /* below it, a panel of half the page's width shows too little */
static const double square_shape = 0.7;  /* above it, four panels fit across the page */
static const double longest_row = 0.25;  /* panels side by side are stretched to no less than this */
static const double longest_stack = 0.1; /* and a panel across the page to no less than this */

typedef struct layout {
  bool in_columns; /* each run has its field above its map; otherwise a row, with the two side by side */
  bool stacked;    /* the one run's field lies above its map, both across the page */
  int width, height, panel_width, panel_height;
  int pitch;      /* from one panel to the next across the page */
  double stretch; /* of y against x */
} layout;

static const text_style title_style = {18, true, INK, 0}, note_style = {15, false, MUTED, 0};

static const char *const titles[] = {[SCHEME_FV] = "fv: finite volumes",
                                     [SCHEME_DG] = "dg: unlimited DG",
                                     [SCHEME_AVERAGE] = "average: the paper's loop",
                                     [SCHEME_NODAL] = "nodal: the paper's loop",
                                     [SCHEME_FLOW] = "flow: screened downwind"};

/* Panels keep the domain's shape, unless that would leave them too thin to read. */
static layout plan(const scenario *setting, int n_runs) {
  const double shape = (setting->upper[1] - setting->lower[1]) / (setting->upper[0] - setting->lower[0]);
  layout page = {.in_columns = n_runs > 1 && shape > square_shape, .stacked = n_runs == 1 && shape < long_shape};
  const double aspect = fmin(fmax(shape, page.stacked ? longest_stack : longest_row), 1 / longest_row);
  page.stretch = aspect / shape;
  page.width = page.in_columns ? 1730 : 1480;
  page.pitch = page.in_columns ? (page.width - MARGIN - KEY + GAP) / n_runs : page.width / (page.stacked ? 1 : 2);
  const int widest = page.pitch - (page.in_columns ? GAP : MARGIN + KEY);
  const int rows = page.in_columns || page.stacked ? 2 : n_runs;
  page.panel_width = (int)fmin(widest, 1.3 * widest / aspect);
  page.panel_height = (int)lround(aspect * page.panel_width);
  page.height = HEADING + rows * (TITLE + page.panel_height + TICKS) + TITLE + PROFILE_HEIGHT + FOOT;
  return page;
}

static box panel_at(const layout *page, int column, int row) {
  return (box){MARGIN + column * page->pitch, HEADING + TITLE + row * (TITLE + page->panel_height + TICKS),
               page->panel_width, page->panel_height};
}

static box key_beside(box panel) { return (box){panel.x + panel.width + 20, panel.y, 18, panel.height}; }

static void draw_heading(const figure *self, const layout *page) {
  const scenario *setting = self->setting;
  const text_style plain = {18, false, MUTED, 0};
  const double y = 44;
  double x = MARGIN + draw_text(self->cr, MARGIN, y - 2, (text_style){26, true, INK, 0}, "%s", setting->name) + 20;
  x += draw_text(self->cr, x, y, plain, "%" PRId64 " cells, degree %" PRId64,
                 fvdg_mesh_global_cell_count(self->runs->mesh), setting->options->degree);
  if (setting->options->benchmark) x += draw_text(self->cr, x, y, plain, ", K = %g", setting->benchmark.diffusion);
  const double *lengths = setting->benchmark.dispersivity, t = fvdg_solution_time(self->runs->solution);
  if (lengths[0] > 0) x += draw_text(self->cr, x, y, plain, ", dispersivities %g and %g", lengths[0], lengths[1]);
  if (t > 0) x += draw_text(self->cr, x, y, plain, ", t = %g", t);
  if (setting->dim == 3) x += draw_text(self->cr, x, y, plain, ", slice at z = %g", raster_slice_z(setting));
  if (page->stretch != 1)
    draw_text(self->cr, x, y, plain, ", %c stretched %.3g times", page->stretch > 1 ? 'y' : 'x',
              fmax(page->stretch, 1 / page->stretch));
}

/* A value to three digits of the colour scale, so that round-off reads as 0. */
static double rounded(const figure *self, double value) {
  const double unit = pow(10, floor(log10(self->scale.high - self->scale.low)) - 3);
  return round(value / unit) * unit + 0.0;
}

static void note_field(const figure *self, const run *result, double x, double y) {
  x += draw_text(self->cr, x, y, note_style, "from %.6g to %.6g", rounded(self, result->min),
                 rounded(self, result->max));
  if (!isnan(result->l1_error)) draw_text(self->cr, x, y, note_style, ", L1 error %.3g", result->l1_error);
}

static void note_map(const figure *self, const run *result, double x, double y) {
  const double dg = 100 * fvdg_solution_dg_fraction(result->solution);
  const double pinned = 100 * fvdg_solution_pinned_fraction(result->solution);
  if (pinned > 0)
    draw_text(self->cr, x, y, note_style, "%.1f%% DG, %.1f%% pinned", dg, pinned);
  else
    draw_text(self->cr, x, y, note_style, "%.1f%% of the cells are DG", dg);
}

/* Returns where a note on the same line starts. */
static double draw_title(const figure *self, double x, double y, const char *title) {
  return x + draw_text(self->cr, x, y, title_style, "%s", title) + 12;
}

static void draw_row(const figure *self, const layout *page, int which) {
  const run *result = &self->runs[which];
  const box field = panel_at(page, 0, which), map = page->stacked ? panel_at(page, 0, 1) : panel_at(page, 1, which);
  const double y = field.y - 18;
  note_field(self, result, draw_title(self, field.x, y, self->n_runs > 1 ? titles[result->scheme] : "Solution"), y);
  draw_field(self, which, field, true);
  draw_colour_bar(self, key_beside(field));
  note_map(self, result, draw_title(self, map.x, map.y - 18, "Partition"), map.y - 18);
  draw_map(self, which, map, true);
  draw_map_key(self, key_beside(map).x, map.y);
}

static void draw_column(const figure *self, const layout *page, int which) {
  const run *result = &self->runs[which];
  const box map = panel_at(page, which, 1);
  box field = panel_at(page, which, 0);
  field.y += 14; /* its label has two lines */
  draw_title(self, field.x, field.y - 40, titles[result->scheme]);
  note_field(self, result, field.x, field.y - 18);
  draw_field(self, which, field, which == 0);
  note_map(self, result, map.x, map.y - 18);
  draw_map(self, which, map, which == 0);
  if (which < self->n_runs - 1) return;
  draw_colour_bar(self, key_beside(field));
  draw_map_key(self, key_beside(map).x, map.y);
}

static cairo_status_t write_bytes(void *file, const unsigned char *bytes, unsigned int count) {
  return fwrite(bytes, 1, count, file) == count ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

/* Under a temporary name first, so that a failed write leaves the old picture. */
static bool save(cairo_surface_t *surface, const char *path) {
  char temporary[FILENAME_MAX + 32];
  snprintf(temporary, sizeof temporary, "%s.%ld.tmp", path, (long)getpid());
  FILE *file = fopen(temporary, "wbx");
  if (!file) return fail("cannot write %s: %s", path, strerror(errno));
  const bool written = cairo_surface_write_to_png_stream(surface, write_bytes, file) == CAIRO_STATUS_SUCCESS;
  if (fclose(file) == 0 && written && rename(temporary, path) == 0) return true;
  fail("cannot write %s: %s", path, strerror(errno));
  remove(temporary);
  return false;
}

static bool draw_and_save(figure *self, const layout *page, const char *path) {
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, page->width, page->height);
  cairo_font_options_t *font = cairo_font_options_create();
  self->cr = cairo_create(surface);
  cairo_font_options_set_antialias(font, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options(self->cr, font);
  cairo_font_options_destroy(font);

  choose_scale(self);
  fill_box(self->cr, (box){0, 0, page->width, page->height}, WHITE);
  draw_heading(self, page);
  for (int r = 0; r < self->n_runs; r++) (page->in_columns ? draw_column : draw_row)(self, page, r);
  draw_profiles(self, (box){MARGIN, page->height - FOOT - PROFILE_HEIGHT, page->width - MARGIN - KEY, PROFILE_HEIGHT});

  const cairo_status_t status = cairo_status(self->cr);
  const bool saved = status == CAIRO_STATUS_SUCCESS ? save(surface, path)
                                                    : fail("cannot draw %s: %s", path, cairo_status_to_string(status));
  cairo_destroy(self->cr);
  cairo_surface_destroy(surface);
  return saved;
}

bool picture_write(const scenario *setting, int n_runs, const run *runs, const char *path) {
  const layout page = plan(setting, n_runs);
  raster *rasters = calloc((size_t)n_runs, sizeof *rasters);
  bool done = enough_memory(rasters);
  for (int r = 0; done && r < n_runs; r++)
    done = raster_sample(&rasters[r], setting, &runs[r], OVERSAMPLING * page.panel_width,
                         OVERSAMPLING * page.panel_height);
  figure whole = {.setting = setting, .n_runs = n_runs, .runs = runs, .rasters = rasters};
  done = done && all_ranks(!is_root() || draw_and_save(&whole, &page, path));
  for (int r = 0; rasters && r < n_runs; r++) raster_free(&rasters[r]);
  free(rasters);
  return done;
}
