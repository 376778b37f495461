/* A path as it is handed to the caller: every point between its ends is a real bend. A search's
 * path may also brush corners without bending, or take a hair's detour that rounding hid. */
#ifndef PN_ROUTES_TRAIL_H
#define PN_ROUTES_TRAIL_H

#include "routes/scratch.h"
#include "routes/sight.h"

typedef PN_SCRATCH(pn_station, 64) pn_trail;

/* Moves the points of `loose`, last first, to the empty `taut`, and pulls the path tight on the
 * way. False if memory ran out. */
bool pn_trail_tighten(const pn_shore *shore, pn_trail *loose, pn_trail *taut);

#endif
