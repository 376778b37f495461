/* Regions on the Earth, and checks that fail the running test. */
#ifndef SUPPORT_CHECK_EARTH_H
#define SUPPORT_CHECK_EARTH_H

#include "support/earth.h"

pn_status try_on_earth(const shape *places, bool is_prepared, pn_region **region, pn_error *error);
pn_region *open_on_earth(const shape *places, bool is_prepared);

/* The rings of a shape in a tangent plane, in longitude and latitude. */
shape carry_to_earth(const shape *outline, tangent_plane plane);

void add_box(shape *places, double west, double south, double east, double north);

/* The distance is within `share` of the expected one, and `metres` besides. */
void check_near(const pn_region *region, pn_point from, pn_point to, double expected, double share,
                double metres);

/* Distances, paths and matrices among the places agree with each other. */
void check_ways_agree(const pn_region *region, const pn_point *places, size_t count);

/* While the places come, go and move as sites, queries agree with the region's distances. */
void check_index_agrees(const pn_region *region, pn_engine engine, const pn_point *places,
                        size_t count);

#endif
