#include "options.h"

#include "console.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const scheme_names[] = {"fv", "dg", "average", "nodal", "flow", NULL};
const char *const limiter_names[] = {"none", "vertex", "scaling", NULL};

typedef struct flag flag;

/* Stores a flag's value, or returns false if it is not one that the flag takes. */
typedef bool read_fn(options *self, const flag *which, const char *text);

struct flag {
  const char *name, *value, *help;
  read_fn *read;
  size_t field;      /* offset in options */
  const char *takes; /* for the refusal of a bad value */
  int64_t min, max;  /* of an integer, or of the length of a list */
  const char *const *choices;
  fvdg_boundary_kind kind;
  bool needs_mesh;
  const char *heading; /* in the help, above this flag */
};

static void *field_of(options *self, const flag *which) { return (char *)self + which->field; }

static bool read_switch(options *self, const flag *which, const char *text) {
  (void)text;
  *(bool *)field_of(self, which) = true;
  return true;
}

static bool read_path(options *self, const flag *which, const char *text) {
  *(const char **)field_of(self, which) = text;
  return *text != '\0';
}

static bool read_benchmark(options *self, const flag *which, const char *text) {
  (void)which;
  self->benchmark = benchmark_find(text);
  return self->benchmark != NULL;
}

static bool read_choice(options *self, const flag *which, const char *text) {
  int choice = 0;
  while (which->choices[choice] && strcmp(text, which->choices[choice]) != 0) choice++;
  *(int *)field_of(self, which) = choice;
  return which->choices[choice] != NULL;
}

static bool read_integer(options *self, const flag *which, const char *text) {
  char *end = NULL;
  errno = 0;
  const int64_t value = strtoll(text, &end, 10);
  *(int64_t *)field_of(self, which) = value;
  return end != text && *end == '\0' && errno == 0 && value >= which->min && value <= which->max;
}

static bool parse_list(const char *text, const flag *which, bool allow_infinity, number_list *list) {
  char *end = NULL;
  for (list->count = 0; list->count < which->max; text = end + 1) {
    const double value = strtod(text, &end);
    if (end == text || isnan(value) || (isinf(value) && !allow_infinity)) return false;
    list->at[list->count++] = value;
    if (*end != ',') return *end == '\0' && list->count >= which->min;
  }
  return false;
}

static bool read_list(options *self, const flag *which, const char *text) {
  return parse_list(text, which, false, field_of(self, which));
}

/* K or the slack. Only a tensor's later entries may be negative. */
static bool read_not_negative(options *self, const flag *which, const char *text) {
  const number_list *list = field_of(self, which);
  return read_list(self, which, text) && list->at[0] >= 0;
}

static bool read_bounds(options *self, const flag *which, const char *text) {
  return parse_list(text, which, true, &self->bounds) && self->bounds.at[0] <= self->bounds.at[1];
}

/* NAME or NAME=VALUES. The last "=" splits them, since a name may hold one. */
static bool read_condition(options *self, const flag *which, const char *text) {
  const char *end = which->max > 0 ? strrchr(text, '=') : text + strlen(text);
  number_list values = {0};
  if (!end || end == text || (which->max > 0 && !parse_list(end + 1, which, false, &values))) return false;
  const bool rest = end == text + 1 && *text == '*';
  char *name = rest ? NULL : strndup(text, (size_t)(end - text));
  self->conditions[self->n_conditions++] = (boundary_flag){name, which->kind, {values.at[0], values.at[1]}};
  return rest || name;
}

#define AT(member) .field = offsetof(options, member)
#define CONDITION(which, n, form)                                                                                      \
  read_condition, .takes = (form), .min = (n), .max = (n), .kind = (which), .needs_mesh = true

static const flag flags[] = {
    {"--problem", "NAME", "a benchmark: triple, lshape, layer, hemker or layer3d", read_benchmark,
     .takes = "triple, lshape, layer, hemker or layer3d", .heading = "What to solve"},
    {"--mesh", "FILE", "a mesh of your own: Gmsh, VTK, VTU, or a format that DMPlex reads", read_path, AT(mesh),
     "a path"},
    {"--cells", "N", "cells of the Voronoi mesh (default 10000; with --voronoi, as many as FILE)", read_integer,
     AT(cells), "a whole number from 1 to 2147483647", 1, INT32_MAX},
    {"--seed", "S", "seed of a benchmark's mesh (default 1)", read_integer, AT(seed), "a whole number from 0", 0,
     INT64_MAX},
    {"--diffusion", "K", "K, in place of a benchmark's; with --mesh also a tensor, row by row", read_not_negative,
     AT(diffusion), "a number that is not negative, or a tensor's 4 or 9 entries", 1, 9},
    {"--bounds", "LO,HI", "range to stay in; -inf and inf are allowed (default: from the data)", read_bounds,
     .takes = "two numbers LO,HI with LO <= HI", 2, 2},

    {"--scheme", "NAME", "fv or dg (unlimited baselines), average, nodal or flow (default)", read_choice, AT(scheme),
     "fv, dg, average, nodal or flow", .choices = scheme_names, .heading = "How to solve it"},
    {"--compare", NULL, "run fv, dg, average and flow on one mesh, and draw them side by side", read_switch,
     AT(compare)},
    {"--degree", "K", "degree of the DG cells, 1 (default) to 4", read_integer, AT(degree), "1, 2, 3 or 4", 1, 4},
    {"--delta", "D", "slack on each bound (default 1e-10 of the data's scale)", read_not_negative, AT(delta),
     "a number that is not negative", 1, 1},
    {"--limiter", "NAME", "none, vertex (default of average and nodal) or scaling (default of flow)", read_choice,
     AT(limiter), "none, vertex or scaling", .choices = limiter_names},
    {"--obb", NULL, "Oden-Babuska-Baumann diffusion in place of SIPG", read_switch, AT(obb)},
    {"--adapt-cells", "N", "adapt the mesh first, up to N cells", read_integer, AT(adapt_cells),
     "a whole number from 1 to 2147483647", 1, INT32_MAX},

    {"--velocity", "X,Y[,Z]", "beta", read_list, AT(velocity), "2 or 3 numbers, such as 1,0", 2, 3, .needs_mesh = true,
     .heading = "With --mesh (coefficients default to 0; the NAME '*' means every other face)"},
    {"--reaction", "C", "c", read_list, AT(reaction), "a number", 1, 1, .needs_mesh = true},
    {"--source", "F", "f", read_list, AT(source), "a number", 1, 1, .needs_mesh = true},
    {"--dirichlet", "NAME=G", "u = G", CONDITION(FVDG_DIRICHLET, 1, "NAME=number")},
    {"--outflow", "NAME", "no diffusive flux", CONDITION(FVDG_DIFFUSIVE_FLUX, 0, "a boundary's name")},
    {"--wall", "NAME", "no flux at all", CONDITION(FVDG_TOTAL_FLUX, 0, "a boundary's name")},
    {"--diffusive-flux", "NAME=G", "diffusive flux G into the domain",
     CONDITION(FVDG_DIFFUSIVE_FLUX, 1, "NAME=number")},
    {"--total-flux", "NAME=G", "total flux G into the domain", CONDITION(FVDG_TOTAL_FLUX, 1, "NAME=number")},
    {"--robin", "NAME=A,G", "diffusive flux A (G - u) into the domain", CONDITION(FVDG_ROBIN, 2, "NAME=number,number")},
    {"--voronoi", NULL, "solve on a Voronoi mesh of the same 2D domain", read_switch, AT(voronoi), .needs_mesh = true},

    {"--output", "DIR", "write a VTU file, a CSV profile and a PNG picture there", read_path, AT(output), "a path",
     .heading = "What to report"},
    {"--profile", "FROM,TO", "ends of the profile: X0,Y0,X1,Y1, or six numbers in 3D", read_list, AT(profile),
     "4 or 6 numbers", 4, 6},
    {"--json", NULL, "print one JSON object in place of the summary", read_switch, AT(json)},
    {"--yardstick", NULL, "also time one MatMult with the mesh's all-DG matrix", read_switch, AT(yardstick)},
    {"--info", NULL, "describe the mesh, its names and its quality, and solve nothing", read_switch, AT(info)},
    {"--help", NULL, "print this", read_switch, AT(help)},
    {"--version", NULL, "print the version and the build options", read_switch, AT(version)},
};

void options_print_help(void) {
  say("Usage: fvdg-run --problem NAME [flags] [PETSc options]\n"
      "       fvdg-run --mesh FILE [flags] [PETSc options]\n\n"
      "Solves -div(K grad u) + div(beta u) + c u = f within bounds. Runs under mpiexec too.\n");
  for (const flag *which = flags; which < flags + COUNT(flags); which++) {
    if (which->heading) say("\n%s:\n", which->heading);
    say("  %s %-*s %s\n", which->name, 23 - (int)strlen(which->name), which->value ? which->value : "", which->help);
  }
  say("\nOptions with one dash, such as -log_view or -fvdg_ksp_monitor, go to PETSc.\n\n"
      "Examples:\n"
      "  fvdg-run --problem hemker --cells 30000 --output out\n"
      "  fvdg-run --mesh pipe.msh --diffusion 1e-4 --velocity 1,0 --dirichlet inlet=1 --outflow '*'\n");
}

static PRINTF_LIKE(2) bool refuse(options *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(self->error, sizeof self->error, format, arguments);
  va_end(arguments);
  return false;
}

/* Finds the flag whose name, without its dashes, is `word` up to any "=". */
static const flag *find_flag(const char *word) {
  const size_t length = strcspn(word, "=");
  for (const flag *which = flags; which < flags + COUNT(flags); which++)
    if (strlen(which->name + 2) == length && strncmp(which->name + 2, word, length) == 0) return which;
  return NULL;
}

static bool is_flag(const char *word) { return strncmp(word, "--", 2) == 0; }

static bool is_petsc_option(const char *word) { return word[0] == '-' && isalpha((unsigned char)word[1]); }

/* Each take_ function reads one flag and its value from the null-terminated words, and moves past them. */

static bool take_flag(options *self, char ***words, const flag **needs_mesh) {
  const char *word = *(*words)++, *text = strchr(word, '=');
  const flag *which = find_flag(word + 2);
  if (!which) return refuse(self, "unknown flag %s", word);
  if (text && !which->value) return refuse(self, "%s takes no value", which->name);
  if (text) text++;
  if (!text && which->value) {
    if (!**words || is_flag(**words)) return refuse(self, "%s needs a value: %s", which->name, which->takes);
    text = *(*words)++;
  }
  if (which->needs_mesh) *needs_mesh = which;
  return which->read(self, which, text) || refuse(self, "%s takes %s, not \"%s\"", which->name, which->takes, text);
}

static bool take_petsc_option(options *self, char ***words) {
  char *word = *(*words)++;
  const flag *twin = find_flag(word + 1);
  /* -help, -version and -info are PETSc's own as well. */
  const bool shared = twin && (twin->field == offsetof(options, help) || twin->field == offsetof(options, version) ||
                               twin->field == offsetof(options, info));
  if (twin && !shared) return refuse(self, "unknown flag %s; write %s", word, twin->name);
  if (strcmp(word, "-h") == 0) return self->help = true;
  self->petsc_argv[self->petsc_argc++] = word;
  if (**words && !is_flag(**words) && !is_petsc_option(**words)) self->petsc_argv[self->petsc_argc++] = *(*words)++;
  return true;
}

static bool check_combination(options *self, const flag *needs_mesh) {
  const bool baseline = self->compare || self->scheme == SCHEME_FV || self->scheme == SCHEME_DG;
  if (!self->benchmark && !self->mesh) return refuse(self, "give --problem NAME or --mesh FILE");
  if (self->benchmark && self->mesh) return refuse(self, "give --problem or --mesh, not both");
  if (self->benchmark && needs_mesh) return refuse(self, "%s goes with --mesh, not --problem", needs_mesh->name);
  if (self->benchmark && self->diffusion.count > 1) return refuse(self, "--diffusion takes one number with --problem");
  if (self->mesh && self->seed >= 0) return refuse(self, "--seed goes with --problem, not --mesh");
  if (self->mesh && self->cells > 0 && !self->voronoi) return refuse(self, "--cells with --mesh needs --voronoi");
  if (self->compare && self->scheme >= 0) return refuse(self, "give --compare or --scheme, not both");
  if (self->adapt_cells > 0 && baseline) return refuse(self, "--adapt-cells needs --scheme average, nodal or flow");
  if (self->info && self->output) return refuse(self, "--info writes nothing, so it takes no --output");
  return true;
}

bool options_parse(options *self, int argc, char **argv) {
  *self = (options){.cells = -1, .adapt_cells = -1, .degree = 1, .seed = -1, .scheme = -1, .limiter = -1};
  self->conditions = calloc((size_t)argc + 1, sizeof *self->conditions);
  self->petsc_argv = calloc((size_t)argc + 1, sizeof *self->petsc_argv);
  if (!self->conditions || !self->petsc_argv) return refuse(self, "out of memory");
  if (argc > 0) self->petsc_argv[self->petsc_argc++] = *argv++;

  const flag *needs_mesh = NULL;
  while (*argv) {
    if (!is_flag(*argv) && !is_petsc_option(*argv)) return refuse(self, "unexpected argument \"%s\"", *argv);
    if (!(is_flag(*argv) ? take_flag(self, &argv, &needs_mesh) : take_petsc_option(self, &argv))) return false;
  }
  return self->help || self->version || check_combination(self, needs_mesh);
}
