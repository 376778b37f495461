/* The legs that a path can take: from corner to corner, and from a point to the corners that it
 * sees on a tangent. Without tables, each list takes a look. With them it takes a scan: each
 * heading stores its legs, and each triangle its views. Both come from one look along each heading.
 */
#ifndef PN_ROUTES_NETWORK_H
#define PN_ROUTES_NETWORK_H

#include "routes/progress.h"
#include "routes/views.h"

typedef struct {
    double length;
    uint32_t heading; /* on which it arrives */
    uint16_t sweep;   /* with which it starts, if it starts at a corner */
    uint16_t onward;  /* the most sweep with which the path may go on */
} pn_leg;

typedef struct {
    const pn_leg *items;
    size_t count;
} pn_legs;

typedef struct {
    const pn_shore *shore;
    size_t *leg_starts;    /* by heading, and one more; NULL if the legs are not stored */
    PN_ARRAY(pn_leg) legs; /* those of a heading are by rising sweep */
    pn_views views;
} pn_network;

/* Stores each table unless it would have more entries than its budget. On failure, free it. */
pn_status pn_network_build(pn_network *network, uint64_t most_legs, uint64_t most_views,
                           const pn_stage_of_work *stage);

/* Drops the tables. */
void pn_network_free(pn_network *network);
size_t pn_network_bytes(const pn_network *network);

/* Where legs are listed that are not stored. A list lasts until the next is asked for. */
typedef struct {
    PN_SCRATCH(pn_leg, 64) legs;
    uint64_t steps; /* the work so far, in triangles entered or the like */
} pn_scout;

static inline void pn_scout_start(pn_scout *scout) {
    PN_SCRATCH_START(scout->legs);
    scout->steps = 0;
}

/* False if memory ran out, so that some list was incomplete. */
static inline bool pn_scout_end(pn_scout *scout) {
    PN_SCRATCH_END(scout->legs);
    return !scout->legs.failed;
}

/* Fills an empty list with prospects that include every leg from a point. */
void pn_prospects_from(const pn_network *network, pn_station from, pn_prospects *prospects);

/* The same by a look, which may leave out the legs longer than `range`. */
void pn_prospects_near(const pn_shore *shore, pn_station from, double range,
                       pn_prospects *prospects);

/* False if a prospect turns out to be no leg. */
bool pn_prospect_holds(const pn_shore *shore, pn_station from, uint32_t prospect);

/* The legs that leave a heading with at most this sweep. */
pn_legs pn_legs_onward(const pn_network *network, uint32_t heading, uint16_t sweep,
                       pn_scout *scout);

static inline pn_legs pn_stored_legs(const pn_network *network, uint32_t heading) {
    size_t first = network->leg_starts[heading];
    return (pn_legs){network->legs.items + first, network->leg_starts[heading + 1] - first};
}

static inline pn_leg pn_leg_to(const pn_shore *shore, pn_point from, uint32_t heading) {
    double length = pn_leg_length(shore, from, pn_heading_point(shore, heading));
    return (pn_leg){length, heading, 0, pn_sweep_allowed(shore, heading, from, length)};
}

/* The leg from a heading to a vertex that it sees. False if that is no tangent at the vertex. */
static inline bool pn_leg_between(const pn_shore *shore, uint32_t heading, uint32_t vertex,
                                  pn_leg *leg) {
    pn_point from = pn_heading_point(shore, heading);
    uint32_t arrival = pn_shore_passing(shore, from, vertex);
    if (arrival != PN_NONE) {
        *leg = pn_leg_to(shore, from, arrival);
        leg->sweep = pn_sweep_of(shore, heading, pn_minus(shore->mesh->vertices[vertex], from));
    }
    return arrival != PN_NONE;
}

#endif
