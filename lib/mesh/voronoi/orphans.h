/* Making each 2D cell one piece. A wall or hole can cut a cell in two; the part without the site is an orphan. */
#ifndef FVDG_MESH_VORONOI_ORPHANS_H
#define FVDG_MESH_VORONOI_ORPHANS_H

#include "mesh/voronoi/diagram.h"

/* Shares every orphan out among the cells around it, and gives the piece that is then each site's cell, or FVDG_NONE.
   Other pieces are given the site FVDG_NONE, except those that no polygon can take in: holes that lie within one cell,
   and islands without a site. `skewed` tells whether an orphan could not be shared out by bisectors. */
fvdg_status fvdg_orphans_dissolve(fvdg_diagram *diagram, fvdg_index *home, bool *skewed);

#endif
