/* Files of points, read in batches and placed in the region.
 *
 * A point on land ends the command unless --snap or --skip says otherwise. Every row comes out,
 * skipped or not, so that none vanishes. */
#ifndef CLI_POINTS_H
#define CLI_POINTS_H

#include "gis/rows.h"
#include "gis/water.h"

typedef struct {
    pn_point point; /* in the library's coordinates; NaN if the row has no position */
    double moved;   /* by --snap; NaN if it was skipped */
    bool skipped;
    size_t name, group; /* offsets into `texts` */
    size_t kept;        /* likewise: the texts of --keep, one after another */
    size_t number;      /* of the row, from 1 */
    size_t line;        /* or feature, from 1 */
} point_row;

typedef struct {
    ARRAY(point_row) rows;
    buffer texts;
} point_list;

static inline const char *point_name(const point_list *list, size_t row) {
    return list->texts.items + list->rows.items[row].name;
}

void point_list_free(point_list *list);

/* As water_resettle, for those that were not skipped. */
void point_list_resettle(point_list *list, const water *lake);

typedef struct {
    row_file source;
    water *lake;
    size_t ends; /* points in a row */

    conversion way;
    double turn; /* of its longitudes, or 0 if it has none */
    size_t skipped, snapped;
    double farthest_snap;
} point_file;

typedef enum {
    AS_SITES,
    AS_QUERIES, /* with the columns of --keep */
    AS_TRIPS    /* with those, and with two points from each row */
} point_role;

/* It must stay where it is. */
void points_open(point_file *points, const char *path, point_role role, water *lake);

/* Fails if a column or layer that a flag names is in none of the files. `found` is the union of
 * theirs. */
void points_check_flags(unsigned found, const settings *given);

/* Replaces `list` by the next rows, up to `limit`. Returns whether there were any. The
 * frame around the land may grow for them. */
bool points_read(point_file *points, point_list *list, size_t limit);

void points_show_progress(const point_file *points);

/* Says how many points were skipped or snapped. */
void points_close(point_file *points);

#endif
