/* Reads a polygon in longitude and latitude as a file has it, by the rules at pn_rings_to_earth.
 *
 * A *long* edge spans more than 180 degrees and does not run along a pole. In one ring, all of them
 * are *jumps*, which go the other way round, or none is. It takes O(n). */
#ifndef PN_EARTH_JUMPS_H
#define PN_EARTH_JUMPS_H

#include "earth/rings.h"

/* The first ring is the shell, and all points are places. False if memory ran out. */
bool pn_mend_jumps(const pn_ring *rings, size_t ring_count, pn_ring_list *out);

#endif
