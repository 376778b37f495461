/* Joins strokes and pins into an outline that can be triangulated. Two strokes that have come to
 * run along each other in opposite directions are both dropped. O(m) expected time. */
#ifndef PN_EARTH_OUTLINE_H
#define PN_EARTH_OUTLINE_H

#include "earth/pins.h"

/* Free the outline whatever the status. PN_BAD_REGION if nothing is left of the region. */
pn_status pn_join_strokes(const pn_chart *chart, const pn_strokes *strokes,
                          const pn_lattice *lattice, pn_outline *outline);

#endif
