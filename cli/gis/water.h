/* The region that a command works in: read, dissolved, projected and built, or else loaded. */
#ifndef CLI_WATER_H
#define CLI_WATER_H

#include "base/settings.h"
#include "gis/plane.h"

typedef struct {
    const char *path;
    pn_region *region;
    shape rings; /* in the plane */
    box bounds;
    plane flat;
    bool is_saved; /* whether it came from a saved region */
} water;

/* The region in the first file. */
water water_open(const settings *given);

/* A region on a plane, in units unknown. `path` is for messages. */
water water_from_wkt(const char *path, const char *wkt);

void water_close(water *lake);

/* Prepares the routes around holes. Nothing else may use the region meanwhile. */
void water_prepare(water *lake);

/* Does so if the library finds that it pays, given the work that is known to be coming. */
void water_prepare_for(water *lake, pn_workload coming);

pn_region_stats water_stats(const water *lake);

/* Whether the region holds `*point`. A point that only the projection put ashore is moved back. */
bool water_holds(const water *lake, pn_point *point);

/* An empty index, or the end of the command with the reason why the engine refuses. */
pn_index *water_new_index(const water *lake, const pn_index_options *options);

/* Prints what --stats asks for. */
void water_report(const water *lake, const pn_index *index, pn_engine engine);

#endif
