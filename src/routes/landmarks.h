/* Lower bounds from landmarks, after Goldberg and Harrelson. Each vertex knows how far it is from
 * a few outlying vertices of its part, along legs and mesh edges. No leg changes such a distance by
 * more than its own length, so a chain of legs is at least as long as the change it makes.
 *
 * Distances are in whole units, 16 bits each, so that all the landmarks fit a vector register. */
#ifndef PN_ROUTES_LANDMARKS_H
#define PN_ROUTES_LANDMARKS_H

#include "routes/network.h"

enum { PN_LANDMARKS = 8, PN_MOST_UNITS = 16000 };

typedef struct {
    pn_point point; /* a copy, to share the cache line */
    int16_t units[PN_LANDMARKS];
} pn_bearings;

typedef struct {
    pn_bearings *vertices; /* NULL if there are no landmarks */
    double unit, units_per_length;
    size_t bytes;
} pn_landmarks;

/* The network must have its legs stored. On failure, free them. */
pn_status pn_landmarks_build(pn_landmarks *landmarks, const pn_network *network,
                             const pn_stage_of_work *stage);
void pn_landmarks_free(pn_landmarks *landmarks);

static inline int16_t pn_units_in(const pn_landmarks *landmarks, double length) {
    return (int16_t)pn_min(length * landmarks->units_per_length, PN_MOST_UNITS);
}

/* Where a point lies among the landmarks: over its legs, the least of the leg's length plus, and
 * minus, its corner's distance from each. */
typedef struct {
    int16_t plus[PN_LANDMARKS], minus[PN_LANDMARKS];
} pn_fix;

/* Also writes the length of each prospect, in units, unless `lengths` is NULL. */
pn_fix pn_landmarks_fix(const pn_landmarks *landmarks, pn_point point,
                        const pn_prospects *prospects, int32_t *lengths);

static inline int16_t pn_larger_units(int a, int b) {
    return (int16_t)((int16_t)a > (int16_t)b ? (int16_t)a : (int16_t)b);
}

/* No way from a corner to the point with this fix has fewer units. */
static inline int32_t pn_units_between(const pn_bearings *corner, const pn_fix *fix) {
    int16_t most = 0;
    for (size_t index = 0; index < PN_LANDMARKS; index++) {
        most = pn_larger_units(most, pn_larger_units(fix->plus[index] - corner->units[index],
                                                     fix->minus[index] + corner->units[index]));
    }
    return most - 2; /* for rounding */
}

#endif
