/* Rows of results, each with an optional shape, in the format that -o asks for.
 *
 * CSV, GeoJSON and GeoPackage stream. An SVG map is held until the end. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "base/names.h"
#include "gis/points.h"
#include "write/output.h"
#include "write/svg.h"

typedef enum { FORMAT_CSV, FORMAT_GEOJSON, FORMAT_GEOPACKAGE, FORMAT_SVG, FORMAT_GEOTIFF } format;

/* By the extension of -o; CSV if there is none. It also checks that no input would be replaced. */
format format_chosen(const settings *given, bool allow_geotiff);

typedef enum { COLUMN_TEXT, COLUMN_INTEGER, COLUMN_REAL } column_type;

typedef struct {
    const char *name;
    column_type type;
} column;

/* A cell is empty if its text is NULL or its number NaN, by the column's type. */
typedef struct {
    const char *text;
    double number;
} cell;

#define TEXT_CELL(words) ((cell){(words), NAN})
#define NUMBER_CELL(value) ((cell){NULL, (value)})
#define EMPTY_CELL ((cell){NULL, NAN})

typedef struct {
    const char *name;  /* of a layer */
    const char *title; /* of a map */
    const column *columns;
    size_t column_count;
    shape_kind geometry;
    const kept_columns *kept; /* further columns of text, or NULL */
} table_layout;

typedef struct {
    table_layout layout;
    format kind;
    ARRAY(column) columns; /* with those that are kept; the layout points here */
    ARRAY(cell) cells;
    name_set column_names; /* of those */
    size_t own_count;      /* of the others */
    const water *lake;
    output out;
    size_t rows, formulas;
    buffer tooltip;
    svg_map map;
    GDALDatasetH package;
    OGRLayerH layer;
    bool has_cut_lines; /* whether paths may be cut where the region is */
} table;

/* The columns must outlive the table. */
void table_open(table *results, const char *path, format kind, table_layout layout,
                const water *lake);

/* `figure` is in the library's coordinates, and may be changed. NULL or an empty shape gives a row
 * without one. */
void table_add(table *results, const cell *cells, shape *figure);

/* The same, with the kept texts one after another. */
void table_add_kept(table *results, const cell *cells, const char *kept, shape *figure);

/* Rows that any thread can make from their number. */
typedef struct {
    void (*fill)(const void *context, size_t number, cell *cells);
    const void *context;
    size_t width;     /* the cells that `fill` writes, of which the table's columns are the first */
    size_t most_text; /* the bytes of text in a row, at most */
} row_source;

/* Adds `count` rows to a CSV table without geometry. `threads` share the formatting. */
void table_add_many(table *results, const row_source *source, size_t count, unsigned threads);

/* On a map, draws the points, with their names if they are few. Other formats ignore it. */
void table_draw_points(table *results, const point_list *list, const svg_style *style,
                       bool with_names);

void table_finish(table *results);

#endif
