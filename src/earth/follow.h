/* Follows edges that are straight in a projection, with edges that are straight in longitude and
 * latitude.
 *
 * Each round halves all edges that still bend, with one callback. Whether an edge is halved, and
 * where, does not depend on its direction, so rings that share an edge still do afterwards. The
 * time is linear in the result. There are a dozen rounds or so, and up to 44 for an edge through a
 * pole. */
#ifndef PN_EARTH_FOLLOW_H
#define PN_EARTH_FOLLOW_H

#include "earth/cut.h"

typedef struct {
    pn_unprojection unproject;
    void *context;
    pn_box box;         /* of the rings */
    double tolerance;   /* in degrees of arc */
    const pn_cut *seam; /* the meridian at both sides of the map, if the region reaches them */
    pn_error *error;
} pn_follower;

/* The places of some points, or NaN. One that has been rounded to just off the map gets the place
 * at the rim. */
pn_status pn_find_places(const pn_follower *follower, const pn_point *points, size_t count,
                         pn_point *places);

/* `flat` holds open rings, and `places` the places of their points. `out` gets open rings. Of the
 * failures, only PN_BAD_COORDINATE is described in `error`. */
pn_status pn_follow(const pn_follower *follower, const pn_ring_list *flat, const pn_point *places,
                    pn_ring_list *out);

#endif
