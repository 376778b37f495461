/* Files of points, CSV or through GDAL, read in batches and placed in the region.
 *
 * A point on land ends the command unless --snap or --skip says otherwise. Every row comes out,
 * skipped or not, so that none vanishes. */
#ifndef CLI_POINTS_H
#define CLI_POINTS_H

#include "gis/dataset.h"
#include "gis/water.h"
#include "parse/sheet.h"

typedef struct {
    pn_point point; /* in the library's coordinates; NaN if the row has no position */
    double moved;   /* by --snap; NaN if it was skipped */
    bool skipped;
    size_t name, group; /* offsets into `texts` */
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

typedef struct {
    const char *path;
    const char *place; /* "line" or "feature" */
    const settings *given;
    const water *lake;
    unsigned found;

    bool is_csv;
    sheet table;
    dataset file;
    size_t id_field, group_field;
    buffer id_text, group_text;

    conversion way;
    double turn; /* of its longitudes, or 0 if it has none */
    size_t count, skipped, snapped;
    double farthest_snap;
} point_file;

void points_open(point_file *points, const char *path, const water *lake, const settings *given);

/* Fails if a column or layer that a flag names is in none of the files. `found` is the union of
 * theirs. */
void points_check_flags(unsigned found, const settings *given);

/* Replaces `list` by the next rows, up to `limit`. Returns whether there were any. */
bool points_read(point_file *points, point_list *list, size_t limit);

void points_show_progress(const point_file *points);

/* Says how many points were skipped or snapped. */
void points_close(point_file *points);

#endif
