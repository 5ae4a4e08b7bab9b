/* Gives fvdg_mesh_read any bytes that start as one format does. It must return a mesh that can be used, or a refusal
   that names the file. Runs in the folder that holds the pieces of the PVTU seeds. */
#include <fvdg/fvdg.h>

#include <math.h>
#include <sanitizer/lsan_interface.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef OPENING
#define OPENING '$'
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static fvdg_context *context;
static FILE *file;
static char path[32];

static void require(bool condition, const char *what) {
  if (condition) return;
  fprintf(stderr, "%s; the message is: %s\n", what, fvdg_context_message(context));
  abort();
}

static void remove_input(void) { remove(path); }

static void start(void) {
  __lsan_disable(); /* MPI keeps what it allocates as it starts */
  require(fvdg_context_create(&context) == FVDG_OK, "no context");
  __lsan_enable();
  snprintf(path, sizeof path, "input_%ld", (long)getpid());
  file = fopen(path, "wb");
  require(file && atexit(remove_input) == 0, "cannot make the input file");
}

/* Whether the first character that may be an opening is this format's. */
static bool is_this_format(const uint8_t *data, size_t size) {
  for (size_t i = 0; i < size; i++) {
    if (data[i] == '$' || data[i] == '#' || data[i] == '<') return data[i] == OPENING;
  }
  return false;
}

/* A PVTU file could name a piece outside this folder, with a slash in any spelling. */
static bool may_leave_folder(const uint8_t *data, size_t size) {
  const char *key = "Source";
  const size_t length = strlen(key);
  for (size_t i = 0; i + length < size; i++) {
    if (memcmp(&data[i], key, length) != 0) continue;
    int n_quotes = 0;
    for (size_t k = i; k < size && n_quotes < 2; k++) {
      n_quotes += data[k] == '"';
      if (data[k] == '/' || data[k] == '&' || data[k] == '\'') return true;
    }
  }
  return false;
}

/* A field gives its values, or a refusal that names the file. */
static void use_field(fvdg_mesh *mesh, const char *name) {
  fvdg_location location = FVDG_ON_CELLS;
  int components = 0;
  require(fvdg_mesh_field_layout(mesh, name, &location, &components) == FVDG_OK && components > 0, "no layout");
  const fvdg_status status = fvdg_mesh_field_values(mesh, name, NULL);
  const char *message = fvdg_context_message(context);
  require(status == FVDG_OK || status == FVDG_ERROR_FORMAT, "a field is neither sound nor damaged");
  require(status == FVDG_OK || strstr(message, path) || strstr(message, ".vtu"), "a field's refusal names no file");
  if (status != FVDG_OK || location == FVDG_ON_FACES) return;

  double corner[3], other[3], *values = malloc((size_t)components * sizeof *values);
  require(values && fvdg_mesh_bounding_box(mesh, corner, other) == FVDG_OK, "no box");
  require(fvdg_mesh_field_load(mesh, name) == FVDG_OK, "a sound field does not load");
  require(fvdg_mesh_field_evaluate(mesh, name, 1, corner, &(int64_t){0}, values) == FVDG_OK, "no value");
  require(fvdg_mesh_tag_regions_from_field(mesh, name) <= FVDG_ERROR_ARGUMENT, "regions fail for another reason");
  free(values);
}

static void use(fvdg_mesh *mesh) {
  double aspect = 0;
  require(fvdg_mesh_cell_count(mesh) > 0, "a mesh without cells");
  require(fvdg_mesh_volume(mesh) > 0 && isfinite(fvdg_mesh_volume(mesh)), "a mesh without a volume");
  require(fvdg_mesh_quality(mesh, FVDG_QUALITY_MAX_ASPECT, &aspect) == FVDG_OK, "no quality");
  for (int64_t i = 0; i < fvdg_mesh_field_count(mesh); i++) use_field(mesh, fvdg_mesh_field_name(mesh, i));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (!context) start();
  if (!is_this_format(data, size) || may_leave_folder(data, size)) return 0;
  require(pwrite(fileno(file), data, size, 0) == (ssize_t)size && ftruncate(fileno(file), (off_t)size) == 0,
          "cannot write the input file");

  fvdg_mesh *mesh = NULL;
  const fvdg_status status = fvdg_mesh_read(context, path, &mesh);
  const char *message = fvdg_context_message(context);
  require(status != FVDG_ERROR_MEMORY, "a small file asked for more memory than there is");
  require((status == FVDG_OK) == (mesh != NULL), "the status and the handle disagree");
  if (mesh) use(mesh);
  require(mesh || strstr(message, path) || strstr(message, ".vtu"), "the refusal names no file");
  fvdg_mesh_destroy(&mesh);
  return 0;
}
