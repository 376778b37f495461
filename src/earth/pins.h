/* A *pin* is a hole so small that no point fits inside: three neighbouring points of the chart. The
 * globe gets one at each point of a lattice that lies in open water, and a plain vertex at each
 * that lies on open land. They do two things.
 *
 * - No triangle, and so no cone of sight, gets near the size of a hemisphere.
 * - Between places that are nearly antipodes, the shortest way on the ellipsoid may be far from the
 *   great circle, and 0.17% shorter. A path may turn either way at a pin, so the searches find that
 *   way by themselves. All these ways are about equally long, which is why few pins will do.
 *
 * O(m) time. */
#ifndef PN_EARTH_PINS_H
#define PN_EARTH_PINS_H

#include "earth/strokes.h"

enum { PN_LATTICE_POINTS = 220 };

typedef struct {
    pn_point pins[PN_LATTICE_POINTS][3]; /* each with the region on its left */
    pn_point on_land[PN_LATTICE_POINTS];
    uint32_t pin_count, land_count;
} pn_lattice;

/* It is empty unless the chart is the globe. */
void pn_place_pins(const pn_map *map, const pn_aspect *aspect, const pn_strokes *strokes,
                   pn_lattice *lattice);

#endif
