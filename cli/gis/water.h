/* The region that a command works in: read, dissolved, projected and built. */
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
    size_t questions;
} water;

/* The region in the first file. */
water water_open(const settings *given);

/* A region on a plane, in units unknown. `path` is for messages. */
water water_from_wkt(const char *path, const char *wkt);

void water_close(water *lake);

/* Announces `count` more questions. Once there have been enough to pay for it, the routes around
 * holes are prepared. It goes by counts and not by the clock, so that runs repeat exactly. */
void water_expect(water *lake, size_t count);

/* Whether the region holds `*point`. A point that only the projection put ashore is moved back. */
bool water_holds(const water *lake, pn_point *point);

/* An empty index, or the end of the command with the reason why the engine refuses. */
pn_index *water_new_index(const water *lake, const pn_index_options *options);

/* Prints what --stats asks for. */
void water_report(const water *lake, const pn_index *index, pn_engine engine);

#endif
