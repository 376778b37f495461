/* The region that a command works in. gis/assemble.h opens one. */
#ifndef CLI_WATER_H
#define CLI_WATER_H

#include "base/settings.h"
#include "gis/coordinates.h"

typedef struct {
    const char *path;
    const settings *given;
    pn_region *region;
    coordinates coords;
    shape rings; /* in the library's coordinates, as are the boxes */
    box bounds;
    box extent;    /* the same, but on the Earth it may run past the antimeridian to be narrower */
    double size;   /* the length of its diagonal */
    bool is_saved; /* whether it came from a saved region */

    /* While the frame around the land may grow, as in gis/frame.h. */
    shape land;          /* as nested rings; empty if it may not */
    box land_box, reach; /* the narrowest boxes around it, and around it and all points so far */
    size_t growths;
    ARRAY(void *) former; /* regions that it has outgrown, which an index may still use */
} water;

/* These make the region from the rings. The second mends them if it must, or fails. */
pn_status water_try_to_build(water *lake, pn_error *error);
void water_build(water *lake);

/* Builds it again without its other parts, and returns how many those were. */
size_t water_keep_largest_part(water *lake);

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

/* For a point that the region held before its frame grew. A converted shore may have shifted by a
 * little since. */
pn_point water_resettle(const water *lake, pn_point point);

/* An empty index, or the end of the command with the reason why the engine refuses. It says
 * so if the engine is less true than the region. */
pn_index *water_new_index(const water *lake, const pn_index_options *options);

pn_index *water_fill_index(const water *lake, pn_engine engine, const pn_update *insertions,
                           size_t count);

/* Once the frame has grown, the one index that there is must be made anew in the larger region. */
static inline bool water_has_grown(const water *lake) { return lake->former.count > 0; }
pn_index *water_move_index(water *lake, pn_index *index, pn_engine engine);

/* For when there is no index. */
void water_release_former(water *lake);

/* Prints what --stats asks for. */
void water_report(const water *lake, const pn_index *index, pn_engine engine);

#endif
