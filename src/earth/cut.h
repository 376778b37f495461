/* Cuts rings on the globe open, into the rectangle east of one meridian.
 *
 * Edges along the meridian or a pole are dropped. That leaves whole rings, and *chains* with both
 * ends on the rectangle's perimeter. By the even-odd rule, every other stretch of the perimeter
 * between two ends bounds the region, and those stretches join the chains into rings.
 *
 *     .=======.      = and | : stretches that are kept
 *     |       |
 *     '-.   .-'      the chain of a ring round the north pole
 *     :  '-'  :
 *     '.......'
 *
 * It takes O(n + k log k) for k chains. */
#ifndef PN_EARTH_CUT_H
#define PN_EARTH_CUT_H

#include "earth/rings.h"

typedef struct {
    double west;
    double slack; /* a vertex this near to the meridian, in degrees of arc, is on it */
    /* The rings alone do not tell which side of them is the region. These places are inside it,
     * and the majority decides. */
    const pn_point *witnesses;
    size_t witness_count;
    bool holds_corner; /* without a majority: whether the region reaches the south-west corner */
} pn_cut;

bool pn_is_on_cut(const pn_cut *cut, pn_point place);

/* Each edge goes the short way round, and along a meridian if one end is a pole. Adds closed rings
 * to `out`. False if memory ran out. */
bool pn_cut_open(const pn_cut *cut, const pn_ring_list *rings, pn_ring_list *out);

#endif
