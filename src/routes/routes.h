/* Shortest paths in the parts with holes: a leg to a corner, legs between corners, and a leg from
 * a corner, each a tangent. */
#ifndef PN_ROUTES_ROUTES_H
#define PN_ROUTES_ROUTES_H

#include "routes/scratch.h"
#include "routes/sight.h"

/* All zeros in a region without holes. */
typedef struct {
    pn_shore shore;
} pn_routes;

/* The mesh must stay where it is while the routes live. */
pn_status pn_routes_build(pn_routes *routes, const pn_mesh *mesh);
void pn_routes_free(pn_routes *routes);
size_t pn_routes_bytes(const pn_routes *routes);

/* ---- Legs ----------------------------------------------------------------------------------- */

typedef struct {
    double length;
    uint32_t heading; /* on which it arrives */
} pn_leg;

typedef struct {
    const pn_leg *items;
    size_t count;
} pn_legs;

/* Where legs are listed that are not stored. A list lasts until the next is asked for. */
typedef struct {
    PN_SCRATCH(pn_leg, 256) legs;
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

/* The legs from a point, and those that go on from a heading. Any longer than `range` may be left
 * out. */
pn_legs pn_legs_from(const pn_routes *routes, pn_station from, double range, pn_scout *scout);
pn_legs pn_legs_onward(const pn_routes *routes, uint32_t heading, double range, pn_scout *scout);

/* ---- Two points of one part ----------------------------------------------------------------- */

pn_status pn_routes_distance(const pn_routes *routes, pn_located from, pn_located to,
                             double *distance);

/* Writes as many of the path's points as there is room for, and counts them all. */
pn_status pn_routes_path(const pn_routes *routes, pn_located from, pn_located to, pn_point *points,
                         size_t capacity, size_t *count);

#endif
