/* The *map* is a region as it was given: a planar polygon in longitude and latitude. It decides
 * exactly which places are in the region, and it checks the rings in the user's own coordinates.
 *
 * If the map is 360 degrees wide, its two sides are one meridian, the *seam*. Published files often
 * stop a little short of it. */
#ifndef PN_EARTH_MAP_H
#define PN_EARTH_MAP_H

#include "earth/place.h"
#include "mesh/snap.h"

/* A cut this near to the seam, in degrees, is on it. That takes in 179.9999, which is 11 m off. */
#define PN_SEAM_SLACK 1.01e-4

/* The greatest longitude of a ring. Up to here, its rounding is below 15 nanometres. */
#define PN_MOST_LONGITUDE 720

typedef struct {
    pn_mesh mesh;
    pn_locator locator;
    pn_snapper snapper;
    double seam; /* its western copy; NaN if there is none */
} pn_map;

/* Builds what a map lacks, which starts as all zeros and must not move. Loading may have brought
 * its mesh and locator. Free it whatever the status. */
pn_status pn_map_build(pn_map *map, const pn_ring *rings, size_t ring_count, pn_error *error);
void pn_map_free(pn_map *map);
size_t pn_map_bytes(const pn_map *map);

/* Describes a region that covers a place twice. */
pn_status pn_fail_overlapping(pn_error *error, pn_point place);

/* Whether the place is in the map, in any turn of longitude. */
bool pn_map_holds(const pn_map *map, pn_point place);

/* Whether the place is at the seam or a pole, where gluing may have changed the region. */
static inline bool pn_is_glued(const pn_map *map, pn_point place) {
    return pn_is_pole(place) ||
           (!isnan(map->seam) && fabs(remainder(place.x - map->seam, 360)) <= PN_SEAM_SLACK);
}

#endif
