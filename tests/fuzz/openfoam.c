/* Puts any bytes in place of one file of a small OpenFOAM case. Reading must give a mesh whose fields can be asked for,
   and each refusal must name the case. Runs in the folder that holds the seeds' corpus. */
#define _GNU_SOURCE
#include "harness.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { N_FILES = 7, ROOM = 4096 };

/* The bytes stand for the file that their header names, and otherwise for a field. */
static struct {
  const char *mark, *name;
  char path[64], sound[ROOM];
  size_t size;
} files[N_FILES] = {{.mark = " points;", .name = "constant/polyMesh/points"},
                    {.mark = " faces;", .name = "constant/polyMesh/faces"},
                    {.mark = " owner;", .name = "constant/polyMesh/owner"},
                    {.mark = " neighbour;", .name = "constant/polyMesh/neighbour"},
                    {.mark = " boundary;", .name = "constant/polyMesh/boundary"},
                    {.mark = " cellZones;", .name = "constant/polyMesh/cellZones"},
                    {.mark = "", .name = "0.5/phi"}};

static const char *const folders[] = {"", "/constant", "/constant/polyMesh", "/0.5"};
static char root[32];

static void save(const char *path, const void *data, size_t size) {
  remove(path);
  FILE *file = fopen(path, "wb");
  require(file && fwrite(data, 1, size, file) == size && fclose(file) == 0, "cannot write the case");
}

static void remove_case(void) {
  char path[ROOM];
  for (int i = 0; i < N_FILES; i++) remove(files[i].path);
  for (size_t i = sizeof folders / sizeof *folders; i-- > 0;) {
    snprintf(path, sizeof path, "%s%s", root, folders[i]);
    rmdir(path);
  }
}

static void start(void) {
  char path[ROOM];
  start_context();
  snprintf(root, sizeof root, "case_%ld", (long)getpid());
  require(atexit(remove_case) == 0, "cannot arrange to remove the case");
  for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
    snprintf(path, sizeof path, "%s%s", root, folders[i]);
    require(mkdir(path, S_IRWXU) == 0, "cannot make the case");
  }
  for (int i = 0; i < N_FILES; i++) {
    snprintf(path, sizeof path, "channel/%s", files[i].name);
    snprintf(files[i].path, sizeof files[i].path, "%s/%s", root, files[i].name);
    FILE *file = fopen(path, "rb");
    require(file, "cannot read the sound case");
    files[i].size = fread(files[i].sound, 1, ROOM, file);
    fclose(file);
    save(files[i].path, files[i].sound, files[i].size);
  }
}

/* An included file could lie outside this folder only by a slash. */
static bool may_leave_folder(const uint8_t *data, size_t size) {
  const uint8_t *found = memmem(data, size, "include", strlen("include"));
  return found && memchr(found, '/', size - (size_t)(found - data));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (!context) start();
  if (may_leave_folder(data, size)) return 0;
  int chosen = 0;
  while (chosen < N_FILES - 1 && !memmem(data, size, files[chosen].mark, strlen(files[chosen].mark))) chosen++;
  save(files[chosen].path, data, size);
  try_reading(root);
  save(files[chosen].path, files[chosen].sound, files[chosen].size);
  return 0;
}
