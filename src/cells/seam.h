/* Lays the boundary of a zone on the map of longitude and latitude. Its lines are cut where they
 * meet the seam or a pole, and the map's sides close it there. O(n + k log k) for k such places. */
#ifndef PN_CELLS_SEAM_H
#define PN_CELLS_SEAM_H

#include "earth/rings.h"

/* Both lists hold lines, not rings, with the zone on their left. Their places are as in a
 * pn_station. `is_everywhere` is for a zone without lines that covers the globe. If it only
 * `may_be_everywhere`, lines that run clockwise are holes in it. False if memory ran out. */
bool pn_lay_on_map(const pn_ring_list *lines, double west, bool may_be_everywhere,
                   bool is_everywhere, pn_ring_list *laid);

#endif
