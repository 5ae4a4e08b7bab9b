/* Which entry of a field's boundaryField holds on each patch. */
#ifndef FVDG_IO_READ_OPENFOAM_PATCHES_H
#define FVDG_IO_READ_OPENFOAM_PATCHES_H

#include "io/openfoam.h"
#include "io/read/openfoam/dictionary.h"

/* Fills `entries`, which start as null, with a child of `boundary` for each patch: the one of its name, or else the
   last that names one of its groups, or else the last pattern that matches its name. Fails if a patch that needs one
   has none. */
fvdg_status fvdg_foam_match_patches(const fvdg_foam_case *foam, const fvdg_foam_dictionary *dictionary,
                                    const fvdg_foam_entry *boundary, const fvdg_foam_entry **entries);

#endif
