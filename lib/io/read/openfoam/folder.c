#include "io/read/openfoam/folder.h"

#include "io/path.h"
#include "io/read/openfoam/file.h"
#include "io/thresholds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct instant {
  double value;
  const char *name;
} instant;

typedef struct timeline {
  instant *items; /* in rising order */
  int32_t count;
} timeline;

typedef struct finder {
  fvdg_pool *pool;
  const char *given;         /* for messages */
  const char *root, *region; /* the region is null unless the path names one */
  const char *time;
  timeline times;
} finder;

/* NaN unless the name is a decimal number. */
static double time_value(const char *name) {
  if (name[strspn(name, "0123456789+-.eE")] != '\0') return (double)NAN;
  return fvdg_word_real((fvdg_word){name, (int64_t)strlen(name)});
}

/* Whether a folder is what OpenFOAM calls an instance: "constant", or that of a time. */
static bool is_instance(const char *path) {
  return strcmp(fvdg_path_name(path), "constant") == 0 || isfinite(time_value(fvdg_path_name(path)));
}

static int compare_instants(const void *left, const void *right) {
  const instant *a = left, *b = right;
  return a->value != b->value ? (a->value > b->value) - (a->value < b->value) : strcmp(a->name, b->name);
}

static fvdg_status list_times(fvdg_pool *pool, const char *folder, timeline *times) {
  fvdg_names names = {0};
  FVDG_TRY(fvdg_path_list(pool, folder, &names));
  *times = (timeline){FVDG_TAKE(pool, instant, names.count), 0};
  FVDG_TRY(pool->status);
  for (int32_t i = 0; i < names.count; i++) {
    const double value = time_value(names.items[i]);
    if (isfinite(value) && fvdg_path_is_folder(fvdg_path_join(pool, folder, names.items[i])))
      times->items[times->count++] = (instant){value, names.items[i]};
  }
  qsort(times->items, (size_t)times->count, sizeof *times->items, compare_instants);
  return pool->status;
}

/* The place of the time with this name, or else with its value, or -1. */
static int32_t find_time(const timeline *times, const char *name) {
  const double value = time_value(name);
  int32_t found = -1;
  for (int32_t i = 0; i < times->count; i++) {
    if (strcmp(times->items[i].name, name) == 0) return i;
    if (times->items[i].value == value) found = i;
  }
  return found;
}

static fvdg_status refuse_time(const finder *f) {
  char list[FVDG_MESSAGE_SIZE] = "none";
  size_t used = 0;
  for (int32_t i = 0; i < f->times.count && used < sizeof list; i++) {
    const bool is_left_out = i >= FVDG_FOAM_LISTED_TIMES && i < f->times.count - FVDG_FOAM_LISTED_TIMES;
    if (is_left_out && i > FVDG_FOAM_LISTED_TIMES) continue;
    used += (size_t)fvdg_format(list + used, sizeof list - used, "%s%s", i > 0 ? ", " : "",
                                is_left_out ? "..." : f->times.items[i].name);
  }
  return FVDG_FAIL(f->pool->context, FVDG_ERROR_ARGUMENT, "\"%.400s\" has no time \"%.100s\"; it has %s", f->given,
                   f->time, list);
}

/* Gives the first folder of a decomposed case, "processor0" or a collated "processors4", or null. */
static fvdg_status find_processor_folder(const finder *f, const char **processor) {
  fvdg_names names = {0};
  *processor = NULL;
  FVDG_TRY(fvdg_path_list(f->pool, f->root, &names));
  for (int32_t i = 0; i < names.count && !*processor; i++) {
    if (strncmp(names.items[i], "processor", strlen("processor")) != 0) continue;
    const char *path = fvdg_path_join(f->pool, f->root, names.items[i]);
    if (fvdg_path_is_folder(path)) *processor = path;
  }
  return f->pool->status;
}

/* Fails if the time that is wanted is only in the processor folders. `chosen` is the index of that time among the
   case's own, or -1. Decomposing leaves the mesh and time 0 in place, so reading those as the latest would pass over
   the results in silence. */
static fvdg_status require_reconstructed(const finder *f, int32_t chosen) {
  const char *processor = NULL;
  timeline times = {0};
  if (chosen >= 0 && (f->time || f->times.items[chosen].value > 0)) return FVDG_OK;
  FVDG_TRY(find_processor_folder(f, &processor));
  if (!processor) return FVDG_OK;
  FVDG_TRY(list_times(f->pool, processor, &times));
  const int32_t wanted = f->time ? find_time(&times, f->time) : times.count - 1;
  if (wanted < 0 || (!f->time && times.items[wanted].value <= 0)) return FVDG_OK;
  return FVDG_FAIL(
      f->pool->context, FVDG_ERROR_UNSUPPORTED,
      "\"%.400s\" has time %.100s only decomposed, in its processor folders; run reconstructPar on the case", f->given,
      times.items[wanted].name);
}

/* The folder of "constant" or a time, or its region's folder within. */
static const char *instance_folder(const finder *f, const char *instance) {
  const char *folder = fvdg_path_join(f->pool, f->root, instance);
  return f->region ? fvdg_path_join(f->pool, folder, f->region) : folder;
}

/* The latest polyMesh up to the chosen time that has this file, or else the constant one. */
static const char *mesh_folder(const finder *f, int32_t chosen, const char *name) {
  for (int32_t i = chosen; i >= 0; i--) {
    const char *folder = fvdg_path_join(f->pool, instance_folder(f, f->times.items[i].name), "polyMesh");
    if (fvdg_foam_locate(f->pool, fvdg_path_join(f->pool, folder, name))) return folder;
  }
  return fvdg_path_join(f->pool, instance_folder(f, "constant"), "polyMesh");
}

/* Returns the path of a file in a folder, with ".gz" if only that exists. A missing file gets its plain path, so that
   opening it gives the message. */
static const char *file_in(fvdg_pool *pool, const char *folder, const char *name) {
  const char *path = fvdg_path_join(pool, folder, name), *found = fvdg_foam_locate(pool, path);
  return found ? found : path;
}

static void set_topology(fvdg_pool *pool, const char *folder, fvdg_foam_paths *paths) {
  paths->faces = file_in(pool, folder, "faces");
  paths->owner = file_in(pool, folder, "owner");
  paths->neighbour = file_in(pool, folder, "neighbour");
  paths->cell_zones = fvdg_foam_locate(pool, fvdg_path_join(pool, folder, "cellZones"));
  paths->face_zones = fvdg_foam_locate(pool, fvdg_path_join(pool, folder, "faceZones"));
}

static bool holds_mesh(fvdg_pool *pool, const char *folder) {
  static const char *const names[] = {"points", "faces", "owner"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    if (fvdg_foam_locate(pool, fvdg_path_join(pool, folder, names[i]))) return true;
  }
  return false;
}

static fvdg_status refuse_without_mesh(const finder *f) {
  fvdg_context *context = f->pool->context;
  const char *processor = NULL, *constant = fvdg_path_join(f->pool, f->root, "constant");
  fvdg_names regions = {0};
  if (fvdg_path_is_folder(constant)) FVDG_TRY(fvdg_path_list(f->pool, constant, &regions));
  for (int32_t i = 0; i < regions.count; i++) {
    if (holds_mesh(f->pool, fvdg_path_join(f->pool, fvdg_path_join(f->pool, constant, regions.items[i]), "polyMesh")))
      return FVDG_FAIL(context, FVDG_ERROR_FILE,
                       "\"%.400s\" has a mesh for each region; give the folder of one, such as constant/%s/polyMesh",
                       f->given, regions.items[i]);
  }
  FVDG_TRY(find_processor_folder(f, &processor));
  if (processor)
    return FVDG_FAIL(context, FVDG_ERROR_UNSUPPORTED,
                     "\"%.400s\" is only decomposed, into processor folders; run reconstructParMesh -constant and then "
                     "reconstructPar on the case",
                     f->given);
  return FVDG_FAIL(
      context, FVDG_ERROR_FILE,
      "cannot read \"%.400s\": it is a directory, but not an OpenFOAM case with a mesh in constant/polyMesh", f->given);
}

static fvdg_status find_in_case(finder *f, fvdg_foam_paths *paths) {
  fvdg_pool *pool = f->pool;
  FVDG_TRY(list_times(pool, f->root, &f->times));
  const int32_t last = f->times.count - 1, chosen = f->time ? find_time(&f->times, f->time) : last;
  const char *topology = mesh_folder(f, chosen >= 0 ? chosen : last, "faces");
  if (!holds_mesh(pool, topology)) return pool->status != FVDG_OK ? pool->status : refuse_without_mesh(f);
  FVDG_TRY(require_reconstructed(f, chosen));
  if (f->time && chosen < 0) return refuse_time(f);
  set_topology(pool, topology, paths);
  paths->points = file_in(pool, mesh_folder(f, chosen, "points"), "points");
  paths->boundary = file_in(pool, mesh_folder(f, chosen, "boundary"), "boundary");
  if (chosen >= 0) paths->fields = instance_folder(f, f->times.items[chosen].name);
  if (!fvdg_path_is_folder(paths->fields)) paths->fields = NULL;
  return pool->status;
}

/* Finds the case around a folder that is one of its times, its constant folder, a region in those, or a polyMesh in any
   of them. The root stays null for a mesh that is in no case. */
static fvdg_status find_root(finder *f, const char *folder) {
  fvdg_pool *pool = f->pool;
  const bool is_mesh = strcmp(fvdg_path_name(folder), "polyMesh") == 0;
  if (fvdg_path_is_folder(fvdg_path_join(pool, folder, "constant"))) {
    f->root = folder;
    return pool->status;
  }
  if (!is_mesh && holds_mesh(pool, folder)) return pool->status;
  const char *inner = is_mesh ? fvdg_path_folder(pool, folder) : folder, *outer = fvdg_path_folder(pool, inner);
  FVDG_TRY(pool->status);
  const char *instance = is_instance(inner) ? inner : outer, *root = fvdg_path_folder(pool, instance);
  if (is_instance(instance) && fvdg_path_is_folder(fvdg_path_join(pool, root, "constant"))) {
    f->root = root;
    f->region = instance == inner ? NULL : fvdg_path_name(inner);
    if (!f->time && isfinite(time_value(fvdg_path_name(instance)))) f->time = fvdg_path_name(instance);
  } else if (!is_mesh) {
    f->root = folder;
  }
  return pool->status;
}

static bool is_marker(const char *path) {
  const char *extension = fvdg_path_extension(path);
  return strcasecmp(extension, ".foam") == 0 || strcasecmp(extension, ".OpenFOAM") == 0;
}

bool fvdg_foam_claims(const char *path) {
  return fvdg_path_is_folder(path) || (is_marker(path) && fvdg_path_exists(path));
}

fvdg_status fvdg_foam_find_paths(fvdg_pool *pool, const char *path, const char *time, fvdg_foam_paths *paths) {
  finder f = {.pool = pool, .given = path, .time = time};
  const char *folder = NULL;
  *paths = (fvdg_foam_paths){0};
  FVDG_TRY(fvdg_path_absolute(pool, fvdg_path_is_folder(path) ? path : fvdg_path_folder(pool, path), &folder));
  FVDG_TRY(find_root(&f, folder));
  if (f.root) return find_in_case(&f, paths);
  if (time) return refuse_time(&f);
  set_topology(pool, folder, paths);
  paths->points = file_in(pool, folder, "points");
  paths->boundary = file_in(pool, folder, "boundary");
  return pool->status;
}
