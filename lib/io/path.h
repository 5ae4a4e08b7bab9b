/* Taking paths apart and joining them, asking what is at one, and reporting why the system refused one. */
#ifndef FVDG_IO_PATH_H
#define FVDG_IO_PATH_H

#include "core/names.h"

/* What follows the last slash. */
const char *fvdg_path_name(const char *path);

/* The name's last dot and what follows it, or the empty end of the path. */
const char *fvdg_path_extension(const char *path);

/* Each of these returns a path from the pool, or null after setting the pool's status. Given a null path it returns
   null, so that a chain of calls needs only one check. */
const char *fvdg_path_folder(fvdg_pool *pool, const char *path); /* what precedes the last slash, or "." */
const char *fvdg_path_join(fvdg_pool *pool, const char *folder, const char *name);

/* Gives a folder's absolute path, without "/./", doubled slashes or a final one. Symbolic links are resolved only if
   the path holds "..". */
fvdg_status fvdg_path_absolute(fvdg_pool *pool, const char *folder, const char **absolute);

/* Each is false for null. */
bool fvdg_path_exists(const char *path);
bool fvdg_path_is_folder(const char *path);

/* Gives the sorted names in a folder, without those that start with a dot. */
fvdg_status fvdg_path_list(fvdg_pool *pool, const char *folder, fvdg_names *names);

/* Sets the message 'cannot `verb` "path": reason', from a value of errno, and returns the status for that. */
fvdg_status fvdg_path_fail(fvdg_context *context, const char *verb, const char *path, int error);

#endif
