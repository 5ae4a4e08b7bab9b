/* Making each 2D cell one piece. A wall or hole can cut a cell in two; the part without the site is a stray. */
#ifndef FVDG_MESH_VORONOI_STRAYS_H
#define FVDG_MESH_VORONOI_STRAYS_H

#include "mesh/voronoi/diagram.h"

/* Shares every stray out among the cells around it, and gives the piece that is then each site's cell, or FVDG_NONE.
   Other pieces are given the site FVDG_NONE, except those that no polygon can take in: holes that lie within one cell,
   and islands without a site. `skewed` tells whether a stray could not be shared out by bisectors. */
fvdg_status fvdg_strays_dissolve(fvdg_diagram *diagram, fvdg_index *home, bool *skewed);

#endif
