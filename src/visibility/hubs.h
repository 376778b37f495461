/* The distances from one point to its hubs, gathered from the labels of the nodes that it reaches.
 * A label is sorted by angle, so the hubs that a path can go on to tautly come first, and a scan
 * stops at the first that it cannot. O(1) expected time for each entry. */
#ifndef PN_VISIBILITY_HUBS_H
#define PN_VISIBILITY_HUBS_H

#include "base/distance_map.h"
#include "visibility/labels.h"

/* Nearly every point has many of the first hubs, so they go in a plain array. The filter tells at
 * once of most others that the point does not have them. Both only affect speed. */
enum { PN_TOP_HUBS = 512, PN_FILTER_WORDS = 256 };

typedef struct {
    double top[PN_TOP_HUBS];
    uint64_t filter[PN_FILTER_WORDS];
    pn_distance_map others;
} pn_hubs;

void pn_hubs_start(pn_hubs *hubs);

/* False if memory ran out, so that some hubs were missing. */
static inline bool pn_hubs_end(pn_hubs *hubs) {
    PN_SCRATCH_END(hubs->others);
    return !hubs->others.failed;
}

/* Adds the hubs that lie beyond a path from the point. It is given as if it were one leg. */
void pn_hubs_gather(pn_hubs *hubs, const pn_labels *labels, pn_leg path);

/* Whether the labels make it needless to go on from a path of this point that ends in the core: it
 * ends at a hub, or a path through a hub is below the bound. */
bool pn_hubs_cover(const pn_hubs *hubs, const pn_labels *labels, uint32_t node, double bound);

/* The shortest way to go on from a path of another point, through a gathered hub, to this point.
 * Its item is that hub. */
pn_reached pn_hubs_reach(const pn_hubs *hubs, const pn_labels *labels, pn_leg path);

#endif
