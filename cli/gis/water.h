/* The region that a command works in: read, dissolved, converted and built, or else loaded. */
#ifndef CLI_WATER_H
#define CLI_WATER_H

#include "base/settings.h"
#include "gis/coordinates.h"

typedef struct {
    const char *path;
    pn_region *region;
    coordinates coords;
    shape rings; /* in the library's coordinates, as are the boxes */
    box bounds;
    box extent;    /* the same, but on the Earth it may run past the antimeridian to be narrower */
    double size;   /* the length of its diagonal */
    bool is_saved; /* whether it came from a saved region */
} water;

/* The region in the first file. */
water water_open(const settings *given);

/* A region on a plane, in units unknown. `path` is for messages. */
water water_from_wkt(const char *path, const char *wkt);

/* Sets all that follows from the rings and their coordinates. */
void water_measure(water *lake);

/* Whether the rings are as wide as the Earth, so that paths may leave at one side of their map and
 * come back at the other. */
bool water_has_seam(const water *lake);

void water_close(water *lake);

/* Prepares the routes around holes. Nothing else may use the region meanwhile. */
void water_prepare(water *lake);

/* Does so if the library finds that it pays, given the work that is known to be coming. */
void water_prepare_for(water *lake, pn_workload coming);

pn_region_stats water_stats(const water *lake);

/* Whether the region holds `*point`. A point that only a conversion put ashore is moved back. */
bool water_holds(const water *lake, pn_point *point);

/* An empty index, or the end of the command with the reason why the engine refuses. It says
 * so if the engine is less true than the region. */
pn_index *water_new_index(const water *lake, const pn_index_options *options);

/* Prints what --stats asks for. */
void water_report(const water *lake, const pn_index *index, pn_engine engine);

#endif
