/* The parts of a path, and why the system refused one. */
#ifndef FVDG_IO_PATH_H
#define FVDG_IO_PATH_H

#include "core/status.h"

/* What follows the last slash. */
const char *fvdg_path_name(const char *path);

/* The name's last dot and what follows it, or the empty end of the path. */
const char *fvdg_path_extension(const char *path);

/* Sets the message 'cannot `verb` "path": reason', from a value of errno, and returns the status for that. */
fvdg_status fvdg_path_fail(fvdg_context *context, const char *verb, const char *path, int error);

#endif
