/* A *zone* is one site's water in one band. A *transect* is a stride with the zones along it. */
#ifndef PN_CELLS_TRANSECTS_H
#define PN_CELLS_TRANSECTS_H

#include "cells/intervals.h"

/* In the order in which they are given out. */
typedef uint64_t pn_zone;
#define PN_UNREACHED (UINT64_MAX - 1)
#define PN_OUTSIDE_ZONE UINT64_MAX

static inline pn_zone pn_zone_of(uint32_t site, size_t band) { return (pn_zone)site << 32 | band; }
static inline uint32_t pn_zone_site(pn_zone zone) { return (uint32_t)(zone >> 32); }
static inline size_t pn_zone_band(pn_zone zone) { return (uint32_t)zone; }

typedef struct {
    const double *levels;
    size_t level_count;
    double limit;
    double grain; /* nothing shorter is drawn: it is far above rounding, and far below tolerance */
} pn_bands;

/* The greatest length in a band. */
static inline double pn_band_top(const pn_bands *bands, size_t band) {
    return band < bands->level_count    ? bands->levels[band]
           : band == bands->level_count ? bands->limit
                                        : INFINITY;
}

/* What is unreached counts as one more band. */
size_t pn_band_at(const pn_bands *bands, double length);

static inline size_t pn_band_in(const pn_bands *bands, pn_zone zone) {
    return zone == PN_UNREACHED ? bands->level_count + 1 : pn_zone_band(zone);
}

typedef struct {
    double share;
    pn_zone zone; /* from there on */
} pn_change;

typedef PN_SCRATCH(pn_change, 32) pn_changes;

typedef struct {
    pn_stride stride;
    uint32_t slot;   /* of an edge of the mesh; PN_NONE for a line within a triangle */
    uint64_t number; /* that no other has */
    const pn_intervals *intervals;
    uint32_t list;
    size_t first, end; /* its changes, of which the first is at 0 */
} pn_transect;

/* Pushes the changes of a transect that has all else, and sets their range. */
void pn_survey(pn_transect *transect, const pn_bands *bands, pn_sectors *sectors,
               pn_changes *changes);

/* The greatest length at some of its shares; 0 if none is known. */
double pn_transect_top(const pn_transect *transect, pn_shares shares);

#endif
