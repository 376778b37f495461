/* The state of a best-first search over nodes: the shortest path to each so far, and a priority
 * queue of those not yet followed up. A step takes O(log) time in the number of nodes reached. */
#ifndef PN_VISIBILITY_FRONTIER_H
#define PN_VISIBILITY_FRONTIER_H

#include "base/distance_map.h"
#include "base/heap.h"
#include "visibility/graph.h"

typedef struct {
    const pn_boundary *boundary;
    pn_distance_map reached; /* a path's note is the node before its last, or PN_NO_NODE */
    pn_heap queue;
    pn_leg_buffer buffer;
} pn_frontier;

/* Above every node, as there are at most PN_MAX_VERTICES vertices. It leaves the top bit free. */
#define PN_NO_NODE 0x7fffffffU

void pn_frontier_start(pn_frontier *frontier, const pn_boundary *boundary);

/* False if memory ran out at any time, so that the search was incomplete. */
bool pn_frontier_end(pn_frontier *frontier);

/* Records a path to a node, if it is the shortest yet. `key` orders the queue. */
static inline void pn_frontier_reach(pn_frontier *frontier, pn_reached path, double key) {
    if (pn_distance_map_lower(&frontier->reached, path)) {
        pn_heap_push(&frontier->queue, key, path.item);
    }
}

/* Takes the next path to follow up. False if none has a key below the cutoff. */
bool pn_frontier_next(pn_frontier *frontier, double cutoff, pn_reached *path);

/* The node before one that was followed up. */
uint32_t pn_frontier_before(const pn_frontier *frontier, uint32_t node);

/* The most angle with which a path from `origin` may go on. */
static inline uint16_t pn_frontier_angle(const pn_frontier *frontier, pn_reached path,
                                         pn_point origin) {
    const pn_boundary *boundary = frontier->boundary;
    pn_point from = path.note == PN_NO_NODE ? origin : pn_node_point(boundary, path.note);
    return pn_angle_allowed(boundary, path.item, from,
                            pn_straight(boundary, from, pn_node_point(boundary, path.item)));
}

#endif
