/* A *place* is a longitude and a latitude in degrees, as x and y. */
#ifndef PN_EARTH_PLACE_H
#define PN_EARTH_PLACE_H

#include "base/predicates.h"

/* A latitude that is so near to 90 degrees, on either side, is the pole. That is 11 cm. */
#define PN_POLE_SLACK 1e-6

/* False for NaN too. */
static inline bool pn_is_place(pn_point place) {
    return fabs(place.x) <= PN_MAX_COORDINATE && fabs(place.y) <= 90 + PN_POLE_SLACK;
}

static inline bool pn_is_pole(pn_point place) { return fabs(place.y) >= 90 - PN_POLE_SLACK; }

/* The same longitude, within half a turn of `near`. */
static inline double pn_longitude_near(double longitude, double near) {
    return longitude - 360 * round((longitude - near) / 360);
}

#endif
