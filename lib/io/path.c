#include "io/path.h"

#include <errno.h>
#include <string.h>

const char *fvdg_path_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

const char *fvdg_path_extension(const char *path) {
  const char *dot = strrchr(fvdg_path_name(path), '.');
  return dot ? dot : path + strlen(path);
}

fvdg_status fvdg_path_fail(fvdg_context *context, const char *verb, const char *path, int error) {
  return FVDG_FAIL(context, error == ENOMEM ? FVDG_ERROR_MEMORY : FVDG_ERROR_FILE, "cannot %s \"%.700s\": %s", verb,
                   path, strerror(error));
}
