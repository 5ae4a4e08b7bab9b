/* --regions and --tag: names that the command line gives to parts of a user's mesh. */
#ifndef FVDG_RUN_NAMING_H
#define FVDG_RUN_NAMING_H

#include "options.h"

/* Collective. */
bool name_parts(const options *given, fvdg_mesh *mesh);

#endif
