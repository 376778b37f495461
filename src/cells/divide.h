/* Finds the borders in every triangle. A face that cannot be drawn is halved across its longest
 * side, and each half keeps the beams that show on its sides. An edge or a cut is surveyed once, so
 * the faces on both its sides have the same posts, and the zones close whatever the rounding.
 *
 * An arc of length L and radius r gets about L / sqrt(r * tolerance) chords. */
#ifndef PN_CELLS_DIVIDE_H
#define PN_CELLS_DIVIDE_H

#include "cells/borders.h"

/* Adds the steps of all borders and of the shore. */
pn_status pn_divide(const pn_bands *bands, pn_borders *borders, const pn_phase *phase);

#endif
