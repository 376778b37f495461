/* Refines strokes where shores come close, so that drawing them straight changes nothing about what
 * lies inside what. That is so if no stroke sweeps over a vertex on its way from the edge.
 *
 *                       _.-o-._
 *             _.--''     x       ''--._
 *     from o-----------------------------o to
 *             '--..__           __..--'
 *                       '-._.-'
 *
 * A stroke's *zone* is the rhombus that holds its edge and its peak. A stroke with a vertex x in
 * its zone is halved. Once its bulge is negligible it is split beside x, where the two new zones
 * have their tips.
 *
 * Vertices that are only nanometres apart are made one, since rounding decides their order. A round
 * takes O(m log m) time on ordinary shores. Most need one round, and crowded ones a few more. */
#ifndef PN_EARTH_CROWDING_H
#define PN_EARTH_CROWDING_H

#include "earth/strokes.h"

/* The strokes stay in order. False if memory ran out. */
bool pn_ease_crowding(const pn_aspect *aspect, pn_strokes *strokes);

#endif
