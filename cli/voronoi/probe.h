/* Questions about who owns a point or a segment, put to the library.
 *
 * A point's excess for a site is how much farther that site is than the nearest. Distances change
 * no faster than the point moves, so an excess changes at most twice as fast. That turns finitely
 * many queries into a bound for a whole segment. Segments are straight in the library's
 * coordinates, and ground.h bounds their lengths. */
#ifndef CLI_PROBE_H
#define CLI_PROBE_H

#include "gis/sites.h"
#include "voronoi/ground.h"

/* The owner of a part of the region that has no site. */
#define NO_OWNER ((int64_t)-1)

typedef struct {
    pn_point point;
    int64_t owner;
    double distance;
    double lead; /* over the second nearest site */
} probe;

typedef struct {
    pn_surface_kind surface;
    const pn_region *region;
    const pn_index *index;
    const point_row *sites;
    double tolerance; /* the excess that is allowed */
    double grain;     /* coordinates closer than this are not told apart; a power of two */
    double tie;       /* distances closer than this are equal, and the first site wins */
    ARRAY(pn_neighbor) neighbors;
    probe anchor; /* the last of has_one_owner, in the region */
} prober;

/* `point` is in the region, or outside only by rounding. */
probe probe_at(prober *asker, pn_point point);

/* Whether one site surely owns all that a path of length `radius` reaches from `centre`. Far from
 * the borders, one query serves many calls for places near each other. */
bool has_one_owner(prober *asker, pn_point centre, double radius, int64_t *owner);

/* From `point` on, a boundary belongs to `owner`. */
typedef struct {
    pn_point point;
    int64_t owner;
} handover;

typedef ARRAY(handover) handover_array;

/* Adds the places between two probes where the owner changes. Any stretch that this misses has an
 * excess within the tolerance. The segment lies in the region. */
void find_handovers(prober *asker, probe from, probe to, handover_array *found);

/* Whether the segment keeps so close to the border between two sites that both have an excess
 * within the tolerance all along it. */
bool follows_border(prober *asker, pn_point from, pn_point to, int64_t one, int64_t other);

/* One step of Newton's method towards the point that is equally far from three sites. */
pn_point step_towards_junction(prober *asker, pn_point point, const int64_t owners[3]);

#endif
