/* The point and cell data of a VTU file. */
#ifndef FVDG_IO_READ_VTU_ARRAYS_H
#define FVDG_IO_READ_VTU_ARRAYS_H

#include "io/read/xml.h"

/* Enters the arrays of the piece that the sketch has just taken in its catalog. If fvdg wrote the piece, those that
   describe the mesh are left out. */
fvdg_status fvdg_vtu_list_arrays(const fvdg_xml *xml, const fvdg_xml_piece *piece, bool is_ours, fvdg_sketch *sketch);

/* The same for the picture of a solution, of which only what holds for whole cells is of use. */
fvdg_status fvdg_vtu_list_picture(const fvdg_xml *xml, fvdg_sketch *sketch);

#endif
