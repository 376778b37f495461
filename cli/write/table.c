#include "write/table.h"

#include "base/number.h"
#include "write/geopackage.h"
#include "write/trace.h"

#include <cpl_conv.h>
#include <pthread.h>
#include <strings.h>

enum { MAP_SIZE = 900, MAX_NAMES_ON_MAP = 60 };

format format_chosen(const settings *given, bool allow_geotiff) {
    static const struct {
        const char *extension;
        format kind;
    } known[] = {{".csv", FORMAT_CSV},         {".txt", FORMAT_CSV},
                 {".geojson", FORMAT_GEOJSON}, {".json", FORMAT_GEOJSON},
                 {".gpkg", FORMAT_GEOPACKAGE}, {".svg", FORMAT_SVG},
                 {".tif", FORMAT_GEOTIFF},     {".tiff", FORMAT_GEOTIFF}};
    output_spare_inputs(given);
    const char *path = given->output, *dot = path ? strrchr(path, '.') : NULL;
    if (!dot || strchr(dot, '/')) {
        return FORMAT_CSV;
    }
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (has_extension(path, known[i].extension) &&
            (allow_geotiff || known[i].kind != FORMAT_GEOTIFF)) {
            return known[i].kind;
        }
    }
    fail_usage("cannot write a %s file here; end the name with .csv, .geojson, .gpkg%s or .svg",
               dot, allow_geotiff ? ", .tif" : "");
}

/* ---- CSV ---- */

/* A spreadsheet runs a cell that starts like a formula, quoted or not, unless it is a number. */
static bool is_formula(const char *text) {
    double value;
    char first = text[strspn(text, " \n")];
    return (first == '=' || first == '+' || first == '-' || first == '@' || first == '\t' ||
            first == '\r') &&
           !number_parse(text, '.', &value);
}

/* Whether the text needs no care: a quick test that most names pass. */
static bool is_plain(const char *text, size_t *length) {
    const unsigned char *c = (const unsigned char *)text;
    while (*c > ',' && *c != ';') {
        c++;
    }
    *length = (size_t)((const char *)c - text);
    return !*c && *text != '-' && *text != '=' && *text != '@';
}

static void add_csv_text(table *results, const char *text) {
    buffer *line = &results->out.text;
    size_t length;
    if (is_plain(text, &length)) {
        buffer_add(line, text, length);
        return;
    }
    length = strcspn(text, ",;\t\"\n\r");
    bool quoted = text[length] || (length && (*text == ' ' || text[length - 1] == ' '));
    if (quoted) {
        buffer_add_char(line, '"');
    }
    if (is_formula(text)) {
        buffer_add_char(line, '\'');
        results->formulas++;
    }
    buffer_add(line, text, length);
    for (const char *c = text + length; *c; c++) {
        buffer_add(line, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
    }
    if (quoted) {
        buffer_add_char(line, '"');
    }
}

static void add_csv_header(table *results) {
    for (size_t i = 0; i < results->layout.column_count; i++) {
        buffer_add_text(&results->out.text, i ? "," : "");
        add_csv_text(results, results->layout.columns[i].name);
    }
    buffer_add_text(&results->out.text, results->layout.geometry ? ",WKT\n" : "\n");
}

static void add_csv_row(table *results, const cell *cells, const shape *figure) {
    buffer *line = &results->out.text;
    for (size_t i = 0; i < results->layout.column_count; i++) {
        if (i > 0) {
            buffer_add_char(line, ',');
        }
        if (cells[i].text) {
            add_csv_text(results, cells[i].text);
        } else if (isnan(cells[i].number)) {
            continue;
        } else if (results->layout.columns[i].type == COLUMN_INTEGER) {
            buffer_add_integer(line, (int64_t)cells[i].number);
        } else {
            buffer_add_number(line, cells[i].number);
        }
    }
    if (results->layout.geometry) {
        buffer_add_text(line, figure ? ",\"" : ",");
    }
    if (figure) {
        buffer_add_wkt(line, figure);
        buffer_add_char(line, '"');
    }
    buffer_add_char(line, '\n');
}

/* Some milliseconds of work, beside which starting a thread is little. */
enum { BYTES_PER_SHARE = 1 << 21 };

/* Rows that one thread formats into a table of its own. */
typedef struct {
    table part;
    const row_source *source;
    cell *cells;
    size_t first, end;
    pthread_t thread;
    bool has_thread;
} share;

static void *format_share(void *argument) {
    share *rows = argument;
    table part = rows->part; /* on this stack, where no other thread shares its cache lines */
    for (size_t number = rows->first; number < rows->end; number++) {
        rows->source->fill(rows->source->context, number, rows->cells);
        add_csv_row(&part, rows->cells, NULL);
    }
    rows->part = part;
    return NULL;
}

void table_add_many(table *results, const row_source *source, size_t count, unsigned threads) {
    share *shares = ALLOCATE(share, threads);
    size_t step = 1 + BYTES_PER_SHARE / (NUMBER_ROOM * source->width + source->most_text), next = 0;
    /* The shares take turns. Each writes what it last formatted, and starts on the next rows. */
    for (size_t turn = 0, done = 0; done < count; turn++) {
        share *rows = &shares[turn % threads];
        if (rows->has_thread) {
            pthread_join(rows->thread, NULL);
        }
        output_write(&results->out, &rows->part.out.text);
        done += rows->end - rows->first;
        rows->first = next;
        rows->end = next = count - next < step ? count : next + step;
        rows->has_thread = false;
        if (rows->first < rows->end) {
            rows->part.layout = results->layout;
            rows->source = source;
            /* The spare cells keep the next share's out of the same cache line. */
            rows->cells = rows->cells ? rows->cells : ALLOCATE(cell, source->width + 8);
            rows->has_thread =
                threads > 1 && pthread_create(&rows->thread, NULL, format_share, rows) == 0;
            if (!rows->has_thread) {
                format_share(rows);
            }
        }
    }
    for (unsigned i = 0; i < threads; i++) {
        results->formulas += shares[i].part.formulas;
        free(shares[i].part.out.text.items);
        free(shares[i].cells);
    }
    free(shares);
    results->rows += count;
}

/* ---- GeoJSON ---- */

static void add_json_text(buffer *json, const char *text) {
    buffer_add_char(json, '"');
    for (const char *c = text; *c; c++) {
        if ((unsigned char)*c < ' ' || *c == '<') { /* the latter, for pages that embed the file */
            buffer_format(json, "\\u%04x", (unsigned)*c);
        } else if (*c == '"' || *c == '\\') {
            buffer_format(json, "\\%c", *c);
        } else {
            buffer_add_char(json, *c);
        }
    }
    buffer_add_char(json, '"');
}

/* Anything but WGS 84 needs the `crs` member of the 2008 format, which GDAL and QGIS read. */
static void add_geojson_header(table *results) {
    buffer *json = &results->out.text;
    buffer_add_text(json, "{\"type\":\"FeatureCollection\",");
    OGRSpatialReferenceH crs = results->lake->coords.file_crs;
    const char *authority = crs ? OSRGetAuthorityName(crs, NULL) : NULL;
    const char *code = authority ? OSRGetAuthorityCode(crs, NULL) : NULL;
    buffer name = {0};
    char *wkt = NULL;
    if (code && strcmp(code, "4326") != 0 && strcmp(code, "4979") != 0 &&
        strcmp(code, "CRS84") != 0) {
        buffer_format(&name, "urn:ogc:def:crs:%s::%s", authority, code);
    } else if (crs && !code && OSRExportToWkt(crs, &wkt) == OGRERR_NONE) {
        buffer_add_text(&name, wkt);
    }
    if (name.items) {
        buffer_add_text(json, "\"crs\":{\"type\":\"name\",\"properties\":{\"name\":");
        add_json_text(json, name.items);
        buffer_add_text(json, "}},");
    }
    CPLFree(wkt);
    free(name.items);
    buffer_add_text(json, "\"features\":[");
}

static void add_geojson_row(table *results, const cell *cells, const shape *figure) {
    buffer *json = &results->out.text;
    buffer_add_text(json, results->rows ? ",\n" : "\n");
    buffer_add_text(json, "{\"type\":\"Feature\",\"properties\":{");
    for (size_t i = 0; i < results->layout.column_count; i++) {
        column field = results->layout.columns[i];
        double number = cells[i].number;
        buffer_add_text(json, i ? "," : "");
        add_json_text(json, field.name);
        buffer_add_char(json, ':');
        if (cells[i].text) {
            add_json_text(json, cells[i].text);
        } else if (!isfinite(number)) {
            buffer_add_text(json, "null");
        } else if (field.type == COLUMN_REAL && number == floor(number)) {
            buffer_format(json, "%.1f", number); /* readers take a column's type from its values */
        } else {
            buffer_add_number(json, number);
        }
    }
    buffer_add_text(json, figure ? "},\"geometry\":" : "},\"geometry\":null");
    if (figure) {
        buffer_add_geojson(json, figure);
    }
    buffer_add_char(json, '}');
}

/* ---- SVG ---- */

static void draw_row(table *results, const cell *cells, const shape *figure) {
    buffer *tooltip = &results->tooltip;
    buffer_clear(tooltip);
    for (size_t i = 0; i < results->layout.column_count; i++) {
        const char *name = results->layout.columns[i].name, *comma = tooltip->count ? ", " : "";
        if (cells[i].text) {
            buffer_format(tooltip, "%s%s %s", comma, name, cells[i].text);
        } else if (!isnan(cells[i].number)) {
            buffer_format(tooltip, "%s%s %.7g", comma, name, cells[i].number);
        }
    }
    if (figure->kind == SHAPE_POLYGONS) {
        svg_cell(&results->map, figure, tooltip->items);
    } else {
        svg_shape(&results->map, figure, &svg_path, tooltip->items);
    }
}

void table_draw_points(table *results, const point_list *list, const svg_style *style,
                       bool with_names) {
    for (size_t i = 0; results->kind == FORMAT_SVG && i < list->rows.count; i++) {
        const point_row *row = &list->rows.items[i];
        svg_dot(&results->map, row->point, row->skipped ? &svg_skipped : style,
                point_name(list, i));
        if (with_names && !row->skipped && list->rows.count <= MAX_NAMES_ON_MAP) {
            svg_label(&results->map, row->point, point_name(list, i));
        }
    }
}

/* ---- Kept columns ---- */

/* GeoPackage and most readers ignore case, and the last three are where a row's number and shape
 * go. */
static bool is_taken(const table *results, const char *name) {
    static const char *const reserved[] = {"fid", "geom", "WKT"};
    bool taken = !*name;
    for (size_t i = 0; i < COUNT_OF(reserved); i++) {
        taken = taken || (strcasecmp(name, reserved[i]) == 0 &&
                          results->kind == (i < 2 ? FORMAT_GEOPACKAGE : FORMAT_CSV));
    }
    for (size_t i = 0; i < results->own_count; i++) {
        taken = taken || strcasecmp(name, results->layout.columns[i].name) == 0;
    }
    for (size_t i = 0; i < results->column_names.starts.count; i++) {
        taken = taken || strcasecmp(name, names_text(&results->column_names, i)) == 0;
    }
    return taken;
}

static void add_kept_columns(table *results) {
    table_layout *layout = &results->layout;
    size_t count = layout->kept->columns.count;
    const char *name = layout->kept->names.items;
    buffer free_name = {0};
    for (size_t i = 0; i < count; i++, name += strlen(name) + 1) {
        buffer_clear(&free_name);
        buffer_add_text(&free_name, name);
        for (unsigned number = 2; is_taken(results, free_name.items); number++) {
            buffer_clear(&free_name);
            buffer_format(&free_name, "%s_%u", name, number);
        }
        if (strcmp(name, free_name.items) != 0) {
            note("the output has a column `%s` already, so the kept one is `%s`", name,
                 free_name.items);
        }
        names_add(&results->column_names, free_name.items);
    }
    free(free_name.items);
    for (size_t i = 0; i < results->own_count + count; i++) {
        PUSH(results->columns, i < results->own_count ? layout->columns[i]
                                                      : (column){names_text(&results->column_names,
                                                                            i - results->own_count),
                                                                 COLUMN_TEXT});
    }
    layout->columns = results->columns.items;
    layout->column_count = results->columns.count;
    RESERVE(results->cells, results->columns.count);
}

void table_add_kept(table *results, const cell *cells, const char *kept, shape *figure) {
    for (size_t i = 0; i < results->columns.count; i++) {
        bool is_own = i < results->own_count;
        results->cells.items[i] = is_own ? cells[i] : TEXT_CELL(kept);
        kept += is_own ? 0 : strlen(kept) + 1;
    }
    table_add(results, results->columns.count ? results->cells.items : cells, figure);
}

/* ---- Any format ---- */

/* Whether the region comes apart in its own CRS. A projection may do so opposite its central
 * meridian. */
static bool may_cut_lines(const water *lake) {
    const coordinates *both = &lake->coords;
    if (both->surface == PN_PLANE || both->turn != 0 || water_has_seam(lake)) {
        return water_has_seam(lake);
    }
    double side = OSRGetNormProjParm(both->file_crs, SRS_PP_CENTRAL_MERIDIAN, 0, NULL) + 180;
    side = longitude_near(side, (lake->extent.low.x + lake->extent.high.x) / 2, 360);
    return lake->extent.low.x < side && side < lake->extent.high.x;
}

void table_open(table *results, const char *path, format kind, table_layout layout,
                const water *lake) {
    *results = (table){.layout = layout, .kind = kind, .lake = lake, .out = output_open(path)};
    results->own_count = layout.column_count;
    if (layout.kept && layout.kept->columns.count > 0) {
        add_kept_columns(results);
    }
    results->has_cut_lines = layout.geometry == SHAPE_LINE && may_cut_lines(lake);
    if (kind == FORMAT_CSV) {
        add_csv_header(results);
    } else if (kind == FORMAT_GEOJSON) {
        add_geojson_header(results);
    } else if (kind == FORMAT_GEOPACKAGE) {
        geopackage_open(results);
    } else {
        svg_panel(&results->map, layout.title, view_of(lake), MAP_SIZE);
        if (layout.geometry != SHAPE_POLYGONS) { /* cells would cover it */
            svg_shape(&results->map, &lake->rings, &svg_water, NULL);
        }
    }
}

/* WKT and GeoPackage have no rule of their own, so there a path lies on the region as it is drawn.
 */
static cut_rule cut_rule_of(const table *results) {
    if (results->kind == FORMAT_GEOJSON) {
        return CUT_AT_ANTIMERIDIAN;
    }
    return results->has_cut_lines ? CUT_LIKE_REGION : CUT_NOWHERE;
}

void table_add(table *results, const cell *cells, shape *figure) {
    if (figure && results->layout.geometry && results->kind != FORMAT_SVG) {
        trace(&results->lake->coords, figure, cut_rule_of(results));
        if (figure->kind == SHAPE_POLYGONS) {
            shape_orient(figure);
        }
    }
    if (figure && (figure->parts.count == 0 || !results->layout.geometry)) {
        figure = NULL;
    }
    if (results->kind == FORMAT_CSV) {
        add_csv_row(results, cells, figure);
    } else if (results->kind == FORMAT_GEOJSON) {
        add_geojson_row(results, cells, figure);
    } else if (results->kind == FORMAT_GEOPACKAGE) {
        geopackage_add(results, cells, figure);
    } else if (figure) {
        draw_row(results, cells, figure);
    }
    results->rows++;
    output_drain(&results->out);
}

void table_finish(table *results) {
    if (results->kind == FORMAT_GEOJSON) {
        buffer_add_text(&results->out.text, "\n]}\n");
    } else if (results->kind == FORMAT_GEOPACKAGE) {
        geopackage_finish(results);
    } else if (results->kind == FORMAT_SVG) {
        svg_finish(&results->map, NULL, &results->out.text);
    }
    output_finish(&results->out);
    free(results->tooltip.items);
    free(results->columns.items);
    free(results->cells.items);
    names_free(&results->column_names);
    if (results->formulas) {
        note("put a ' before %zu %s%s that a spreadsheet would run as a formula", results->formulas,
             results->layout.column_count > results->own_count ? "text" : "id",
             plural(results->formulas));
    }
}
