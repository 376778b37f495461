#include "routes/frontier.h"

/* Set in a way's note once it is followed up. A shorter way clears it. */
#define FOLLOWED 0x80000000U

void pn_frontier_start(pn_frontier *frontier, const pn_shore *shore) {
    frontier->shore = shore;
    pn_ways_start(&frontier->reached);
    PN_SCRATCH_START(frontier->queue);
    pn_scout_start(&frontier->scout);
}

bool pn_frontier_end(pn_frontier *frontier) {
    PN_SCRATCH_END(frontier->reached);
    PN_SCRATCH_END(frontier->queue);
    return pn_scout_end(&frontier->scout) && !frontier->reached.failed && !frontier->queue.failed;
}

bool pn_frontier_next(pn_frontier *frontier, double cutoff, pn_way *way) {
    while (pn_queue_least(&frontier->queue) < cutoff) {
        pn_way *best = pn_ways_find(&frontier->reached, pn_queue_pop(&frontier->queue).item);
        if (best->note & FOLLOWED) {
            continue;
        }
        *way = *best;
        best->note |= FOLLOWED;
        double other_way = pn_ways_distance(&frontier->reached, pn_reverse(way->item));
        if (other_way >= pn_clearly_shorter(frontier->shore, way->distance)) {
            return true;
        }
    }
    return false;
}

uint32_t pn_frontier_before(const pn_frontier *frontier, uint32_t heading) {
    return pn_ways_find(&frontier->reached, heading)->note & ~FOLLOWED;
}
