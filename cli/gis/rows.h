/* The rows of a file of points, as it has them: from a table in text, a workbook or a GIS layer. */
#ifndef CLI_ROWS_H
#define CLI_ROWS_H

#include "gis/dataset.h"
#include "parse/sheet.h"

/* A GIS layer's fields, by their numbers. The one past the last is the feature's own number. */
typedef struct {
    OGRFeatureDefnH definition; /* that these were found in; each folder of KML has its own */
    size_t id, group;
    kept_columns kept;
} field_choice;

typedef struct {
    const char *path;
    const char *place; /* "line" or "feature" */
    settings given;
    unsigned found;
    size_t count; /* read so far */

    bool is_table;
    sheet table;
    dataset file;
    field_choice fields;
    buffer id_text, group_text;
    buffer kept; /* of the last row: each text with its NUL */
} row_file;

/* `ends` is 1, or 2 for a table with both ends of a trip in each row. It must stay where it is. */
void rows_open(row_file *rows, const char *path, size_t ends, settings given);

/* The CRS of its positions, which the caller releases. NULL stands for the region's, which is
 * `regions` and may be NULL too. */
OGRSpatialReferenceH rows_crs(const row_file *rows, OGRSpatialReferenceH regions);

const kept_columns *rows_kept_columns(const row_file *rows);

bool rows_next(row_file *rows, sheet_row *row);

/* Where the last row is, for a message. */
static inline size_t rows_line(const row_file *rows) {
    return rows->is_table ? rows->table.csv.line : rows->count;
}

void rows_close(row_file *rows);

#endif
