/* Points from a table in text, as people save it. It finds the delimiter, the header, the columns,
 * their units, and how numbers are written. It refuses to guess where two readings are likely. */
#ifndef CLI_SHEET_H
#define CLI_SHEET_H

#include "base/settings.h"
#include "parse/axis.h"
#include "parse/header.h"

/* Which of the flags that name columns and layers have found one. */
enum { FOUND_POSITION = 1, FOUND_ID = 2, FOUND_GROUP = 4, FOUND_LAYER = 8 };

/* A row holds one point, or the two ends of a trip. */
typedef struct {
    axis x, y;
    size_t name; /* its column, or NO_COLUMN */
} sheet_point;

typedef struct {
    csv_reader csv;
    const settings *given;
    table_header head; /* it has no names if the file has no header */
    sheet_point points[2];
    size_t point_count;
    size_t group, width;
    kept_columns kept;
    unsigned found;
    bool has_rival_position;
    notation numbers;

    /* For the caller to tell of. */
    bool has_angles;      /* written as such, and so in degrees whatever the CRS's unit */
    char length_unit[24]; /* of the positions, if it is not metres */
    size_t likely_names;  /* a column, if there is none of names; else NO_COLUMN */

    buffer fault; /* after a failure: the line and the cause */
} sheet;

/* The texts last until the next row. `names` and `group` are NULL if there is no such column. */
typedef struct {
    const char *names[2], *group;
    pn_point points[2]; /* NaN if the row has no position */
} sheet_row;

/* Takes over `text`. The sheet must stay where it is. Close it even if this fails. */
bool sheet_open(sheet *table, text_reader text, size_t point_count, const settings *given);
void sheet_close(sheet *table);

csv_result sheet_next(sheet *table, sheet_row *row);

/* For the files of this folder. */
#define SHEET_REFUSE(table, line, format, ...)                                                     \
    (buffer_format(&(table)->fault, "line %zu: " format, (line), __VA_ARGS__), false)

#endif
