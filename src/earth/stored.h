/* The tables of a region on the Earth, in a saved region. Reading checks all that a query relies on
 * to stay within its arrays, and to end. */
#ifndef PN_EARTH_STORED_H
#define PN_EARTH_STORED_H

#include "base/archive.h"
#include "earth/earth.h"

/* The map's mesh and locator, and the aspect. They come before the region's mesh, which needs the
 * chart. Reading needs `own_map`, as all zeros. */
bool pn_map_archive(pn_archive *archive, pn_earth *earth);

/* The rest, after that mesh. */
bool pn_earth_archive(pn_archive *archive, pn_earth *earth, const pn_mesh *mesh);

#endif
