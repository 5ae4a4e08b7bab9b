#include "io/path.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *fvdg_path_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

const char *fvdg_path_extension(const char *path) {
  const char *dot = strrchr(fvdg_path_name(path), '.');
  return dot ? dot : path + strlen(path);
}

const char *fvdg_path_folder(fvdg_pool *pool, const char *path) {
  if (!path) return NULL;
  const int64_t length = fvdg_path_name(path) - path;
  if (length <= 1) return length == 0 ? "." : "/";
  char *folder = fvdg_pool_copy(pool, path, length, 1);
  if (folder) folder[length - 1] = '\0';
  return folder;
}

const char *fvdg_path_join(fvdg_pool *pool, const char *folder, const char *name) {
  if (!folder) return NULL;
  const size_t size = strlen(folder) + strlen(name) + sizeof "/";
  char *path = FVDG_TAKE(pool, char, (int64_t)size);
  if (path) fvdg_format(path, size, "%s%s%s", folder, strcmp(folder, "/") == 0 ? "" : "/", name);
  return path;
}

/* Only the system knows where ".." leads after a link. */
fvdg_status fvdg_path_absolute(fvdg_pool *pool, const char *folder, const char **absolute) {
  char found[PATH_MAX] = "";
  FVDG_TRY(pool->status);
  const bool goes_up = strstr(folder, "..") != NULL;
  if (goes_up ? !realpath(folder, found) : folder[0] != '/' && !getcwd(found, sizeof found))
    return fvdg_path_fail(pool->context, "read", folder, errno);
  char *path = (char *)fvdg_path_join(pool, found, goes_up ? "" : folder), *end = path;
  FVDG_TRY(pool->status);
  for (const char *c = path; *c != '\0'; c++) {
    const char *next = c[0] == '/' && c[1] == '.' ? c + 2 : c + 1;
    if (*c == '/' && (*next == '/' || *next == '\0'))
      c = next - 1;
    else
      *end++ = *c;
  }
  *end = '\0';
  *absolute = end > path ? path : "/";
  return FVDG_OK;
}

bool fvdg_path_exists(const char *path) { return path && access(path, F_OK) == 0; }

bool fvdg_path_is_folder(const char *path) {
  struct stat about;
  return path && stat(path, &about) == 0 && S_ISDIR(about.st_mode);
}

static int compare_names(const void *left, const void *right) {
  return strcmp(*(char *const *)left, *(char *const *)right);
}

fvdg_status fvdg_path_list(fvdg_pool *pool, const char *folder, fvdg_names *names) {
  *names = (fvdg_names){0};
  FVDG_TRY(pool->status);
  DIR *stream = opendir(folder);
  if (!stream) return fvdg_path_fail(pool->context, "read", folder, errno);
  for (const struct dirent *entry = NULL; pool->status == FVDG_OK && (entry = readdir(stream));) {
    if (entry->d_name[0] == '.') continue;
    names->items = fvdg_pool_reserve(pool, names->items, names->count + 1, sizeof(char *));
    if (pool->status == FVDG_OK) names->items[names->count++] = fvdg_pool_string(pool, entry->d_name);
  }
  closedir(stream);
  FVDG_TRY(pool->status);
  if (names->count > 0) qsort(names->items, (size_t)names->count, sizeof(char *), compare_names);
  return FVDG_OK;
}

fvdg_status fvdg_path_fail(fvdg_context *context, const char *verb, const char *path, int error) {
  return FVDG_FAIL(context, error == ENOMEM ? FVDG_ERROR_MEMORY : FVDG_ERROR_FILE, "cannot %s \"%.700s\": %s", verb,
                   path, strerror(error));
}
