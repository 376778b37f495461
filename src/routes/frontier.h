/* The state of a best-first search over headings: the shortest way to each so far, and a queue of
 * those not yet followed up. A step takes O(log) time in the number of headings reached. */
#ifndef PN_ROUTES_FRONTIER_H
#define PN_ROUTES_FRONTIER_H

#include "routes/network.h"

typedef struct {
    const pn_shore *shore;
    pn_ways reached; /* a way's note is the heading before it, or PN_NO_HEADING */
    pn_queue queue;
    pn_scout scout;
} pn_frontier;

#define PN_NO_HEADING 0x7fffffffU

void pn_frontier_start(pn_frontier *frontier, const pn_shore *shore);

/* False if memory ran out at any time, so that the search was incomplete. */
bool pn_frontier_end(pn_frontier *frontier);

/* Records a way to a heading, if it is the shortest yet. `key` orders the queue. */
static inline void pn_frontier_reach(pn_frontier *frontier, pn_way way, double key) {
    if (pn_ways_improve(&frontier->reached, way)) {
        pn_queue_push(&frontier->queue, key, way.item);
    }
}

/* Takes the next way to follow up. False if none has a key below the cutoff. */
bool pn_frontier_next(pn_frontier *frontier, double cutoff, pn_way *way);

/* The heading before one that was followed up. */
uint32_t pn_frontier_before(const pn_frontier *frontier, uint32_t heading);

/* The most sweep with which a way from `origin` may go on. */
static inline uint16_t pn_frontier_sweep(const pn_frontier *frontier, pn_way way, pn_point origin) {
    const pn_shore *shore = frontier->shore;
    pn_point from = way.note == PN_NO_HEADING ? origin : pn_heading_point(shore, way.note);
    return pn_sweep_allowed(shore, way.item, from,
                            pn_length(from, pn_heading_point(shore, way.item)));
}

#endif
