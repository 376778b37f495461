/* The lines between zones, and the shore, in the caller's coordinates. They are collected step by
 * step, and then joined into chains that two zones share point for point. */
#ifndef PN_CELLS_BORDERS_H
#define PN_CELLS_BORDERS_H

#include "cells/map.h"
#include "cells/transects.h"

/* Some gigabytes, with what is made of them. */
enum { PN_MOST_STEPS = 50000000 };

/* A point in the space of the map, and as the caller will get it. On the Earth that is a place with
 * its longitude in the turn that starts at `west`, and each pole has one longitude. */
typedef struct {
    pn_vector at;
    pn_point given;
} pn_station;

typedef struct {
    pn_segment ends;
    pn_zone left, right;
} pn_border_step;

typedef struct {
    size_t first, end; /* its points */
    pn_zone left, right;
} pn_border;

typedef struct {
    const pn_cells *map;
    double tolerance, grain;
    double west;
    pn_point *places; /* by vertex, on the Earth: where its shore is in the map */

    PN_ARRAY(pn_border_step) steps;
    PN_ARRAY(pn_point) points;
    PN_ARRAY(pn_border) chains;
    pn_zone some_zone; /* any that has water */
    pn_status status;  /* after a failure, nothing more is added */
} pn_borders;

/* Free them whatever their status. */
pn_borders pn_borders_start(const pn_cells *map, double tolerance, double grain);
void pn_borders_free(pn_borders *borders);

static inline bool pn_are_on_earth(const pn_borders *borders) {
    return borders->map->region->earth.map != NULL;
}

pn_station pn_station_at(const pn_borders *borders, pn_vector at);
pn_station pn_station_along(const pn_borders *borders, const pn_transect *transect, double share);

/* The straight line between two stations, or with the outside on its right the shore there. */
void pn_add_border(pn_borders *borders, pn_station from, pn_station to, pn_zone left,
                   pn_zone right);

/* Turns the steps into chains, without the points that only the triangles put there. O(n). */
void pn_join_borders(pn_borders *borders);

#endif
