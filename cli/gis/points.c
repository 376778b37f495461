#include "gis/points.h"

#include "base/number.h"

/* Long names end a batch early, so that its memory is bounded. */
enum { MAX_BATCH_TEXT = 1 << 24 };

void point_list_free(point_list *list) {
    free(list->rows.items);
    free(list->texts.items);
}

/* ---- Opening ---- */

/* Columns called longitude and latitude are that, whatever the region's CRS. Others are in the CRS
 * of --crs, or else in the region's. */
static OGRSpatialReferenceH open_csv(point_file *points, const char *path) {
    if (!sheet_open(&points->table, text_open(path), points->given)) {
        fail("%s, %s", points->path, points->table.fault.items);
    }
    const sheet *table = &points->table;
    points->found = table->found;
    if (!table->has_header && !(table->found & FOUND_POSITION)) {
        note("%s has no header; its columns are read as %sx, y", points->path,
             table->width == 3 ? "id, " : "");
    }
    if (points->given->planar) {
        return NULL;
    }
    OGRSpatialReferenceH crs = crs_given(points->given), regions = points->lake->coords.file_crs;
    if (!table->position.in_degrees || (crs && OSRIsGeographic(crs))) {
        return crs;
    }
    if (crs) {
        OSRRelease(crs);
    }
    return regions && OSRIsGeographic(regions) ? OSRClone(regions) : crs_of_earth();
}

static OGRSpatialReferenceH open_dataset(point_file *points) {
    const settings *given = points->given;
    dataset *file = &points->file;
    *file = dataset_open(points->path, given->points_layer, 0, given);
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(file->layer);
    size_t count = (size_t)OGR_FD_GetFieldCount(definition);
    const char **names = ALLOCATE(const char *, count + 1);
    for (size_t i = 0; i < count; i++) {
        names[i] = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, (int)i));
    }
    /* A GeoPackage's key and a GeoJSON feature's number are no fields to GDAL. */
    header fields = {names, count};
    names[count] = file->source.has_numbered_features ? "id" : OGR_L_GetFIDColumn(file->layer);
    fields.count += find_column(fields, names[count]) == NO_COLUMN;

    points->group_field = find_column(fields, given->group);
    points->id_field = find_column(fields, given->id);
    points->found = (points->id_field != NO_COLUMN ? FOUND_ID : 0) |
                    (points->group_field != NO_COLUMN ? FOUND_GROUP : 0) |
                    (file->is_named_layer ? FOUND_LAYER : 0);
    const char *driver = dataset_format(file);
    if (points->id_field == NO_COLUMN) {
        points->id_field =
            find_column(fields, strstr(driver, "KML") || strstr(driver, "GPX") ? "name" : "id");
    }
    free((void *)names);
    if (points->id_field == TWO_COLUMNS || points->group_field == TWO_COLUMNS) {
        fail("%s: two fields have the name of the id or group; give the exact name", points->path);
    }
    return file->crs ? OSRClone(file->crs) : NULL;
}

void points_open(point_file *points, const char *path, const water *lake, const settings *given) {
    *points = (point_file){.path = text_name(path), .given = given, .lake = lake};
    if (has_extension(path, ".xlsx") || has_extension(path, ".xls") ||
        has_extension(path, ".ods")) {
        fail("%s is a workbook; save its sheet as CSV", path);
    }
    points->is_csv = !is_dataset(path);
    points->place = points->is_csv ? "line" : "feature";
    OGRSpatialReferenceH crs = points->is_csv ? open_csv(points, path) : open_dataset(points);
    if (crs && !lake->coords.crs) {
        fail("%s is in %s, but %s has no CRS; give the region's with --crs (EPSG:4326 for "
             "longitude and latitude), or use --planar to take all coordinates as they are",
             points->path, OSRIsGeographic(crs) ? "longitude and latitude" : OSRGetName(crs),
             lake->path);
    }
    OGRSpatialReferenceH source = crs ? crs : lake->coords.file_crs;
    points->turn = crs_turn(source);
    points->way = conversion_between(source, lake->coords.crs, lake->coords.area);
    if (crs) {
        OSRRelease(crs);
    }
}

void points_check_flags(unsigned found, const settings *given) {
    if (given->x && !(found & FOUND_POSITION)) {
        fail("no CSV file has the columns `%s` and `%s` that --x and --y name", given->x, given->y);
    }
    if (given->id && !(found & FOUND_ID)) {
        fail("no file of points has the column `%s` that --id names", given->id);
    }
    if (given->group && !(found & FOUND_GROUP)) {
        fail("no file of points has the column `%s` that --group names", given->group);
    }
    if (given->points_layer && !(found & FOUND_LAYER)) {
        fail("no file of points has the layer `%s`", given->points_layer);
    }
}

/* ---- Reading ---- */

static const char *field_text(OGRFeatureH feature, size_t field, buffer *text) {
    if (field == NO_COLUMN) {
        return NULL;
    }
    buffer_clear(text);
    if (field == (size_t)OGR_F_GetFieldCount(feature)) {
        buffer_add_integer(text, OGR_F_GetFID(feature));
        return text->items;
    }
    /* GDAL would round a real number, or pad it with zeros. */
    if (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, (int)field)) == OFTReal &&
        OGR_F_IsFieldSetAndNotNull(feature, (int)field)) {
        buffer_add_number(text, OGR_F_GetFieldAsDouble(feature, (int)field));
        return text->items;
    }
    const char *value = OGR_F_GetFieldAsString(feature, (int)field);
    if (is_utf8(value, strlen(value))) {
        buffer_add_text(text, value);
    } else {
        buffer_add_windows_1252(text, value, strlen(value));
    }
    return text->items;
}

static bool next_feature(point_file *points, sheet_row *row) {
    OGRFeatureH feature = dataset_next(&points->file);
    if (!feature) {
        return false;
    }
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    if (geometry && wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbMultiPoint &&
        OGR_G_GetGeometryCount(geometry) == 1) {
        geometry = OGR_G_GetGeometryRef(geometry, 0);
    }
    row->point = (pn_point){NAN, NAN};
    if (geometry && !OGR_G_IsEmpty(geometry)) {
        if (wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPoint) {
            row->point = (pn_point){OGR_G_GetX(geometry, 0), OGR_G_GetY(geometry, 0)};
        } else if (!points->given->skip) {
            fail("%s, feature %zu: it is a %s, not a point; --skip goes on without it",
                 points->path, points->count + 1, OGR_G_GetGeometryName(geometry));
        }
    }
    row->id = field_text(feature, points->id_field, &points->id_text);
    if (row->id && !*row->id) { /* waypoints often have no name */
        row->id = NULL;
    }
    row->group = field_text(feature, points->group_field, &points->group_text);
    OGR_F_Destroy(feature);
    return true;
}

static bool next_row(point_file *points, sheet_row *row) {
    if (!points->is_csv) {
        return next_feature(points, row);
    }
    csv_result result = sheet_next(&points->table, row);
    if (result == CSV_FAILED) {
        fail("%s, %s", points->path, points->table.fault.items);
    }
    return result == CSV_RECORD;
}

/* ---- Placing ---- */

static bool lands_inside(const water *lake, const conversion *way, pn_point point) {
    convert(way, &point, 1);
    return water_holds(lake, &point);
}

/* A likelier reason than land for a point to be outside, or NULL. */
static const char *suspicion(const point_file *points, pn_point given, double gap) {
    const water *lake = points->lake;
    bool is_far = !(gap < lake->size / 4);
    if (lands_inside(lake, &points->way, (pn_point){given.y, given.x})) {
        return is_far ? "x and y look swapped, since it is inside the other way round; name the "
                        "columns with --x and --y"
                      : "it is inside if x and y are swapped; otherwise use --snap D or --skip";
    }
    if (points->turn != 0 && !fits_angles(given, points->turn)) {
        return "that is no longitude and latitude; give the CRS with --crs, or use --planar";
    }
    if (is_far && points->turn == 0 && fits_degrees(given) && lake->coords.crs) {
        return "if that is longitude and latitude, add --crs EPSG:4326";
    }
    pn_point at = given;
    convert(&points->way, &at, 1);
    box frame = lake->extent;
    if (lake->coords.surface == PN_EARTH) {
        at.x = longitude_near(at.x, (frame.low.x + frame.high.x) / 2, 360);
    }
    if (points->given->land &&
        (at.x < frame.low.x || at.x > frame.high.x || at.y < frame.low.y || at.y > frame.high.y)) {
        return "it is beyond the frame around the land; raise --margin";
    }
    return is_far ? "are the two files in the same CRS?" : NULL;
}

_Noreturn static void refuse_outside(const point_file *points, const point_list *list,
                                     size_t number, pn_point given, double gap) {
    buffer text = {0};
    buffer_format(&text, "%s, %s %zu: `%.80s` ", points->path, points->place,
                  list->rows.items[number].line, point_name(list, number));
    if (isnan(given.x) || isnan(given.y)) {
        fail("%shas no position; --skip goes on without it", text.items);
    }
    buffer_format(&text, "at (%.12g, %.12g) is ", given.x, given.y);
    if (isfinite(gap)) {
        buffer_format(&text, "%.6g%s ", gap, points->lake->coords.crs ? " m" : "");
    }
    const char *advice = suspicion(points, given, gap);
    if (!advice) {
        advice = points->given->snap >= 0
                     ? "that is beyond --snap; raise it, or add --skip to go on without the point"
                     : "--snap D moves such points to the shore, and --skip goes on without them";
    }
    fail("%soutside the region; %s", text.items, advice);
}

/* The row's point is in the library's coordinates, and `given` is what the file said. */
static void place(point_file *points, point_list *list, size_t number, pn_point given) {
    point_row *row = &list->rows.items[number];
    pn_point ashore;
    if (water_holds(points->lake, &row->point)) {
        return;
    }
    double gap = pn_region_snap(points->lake->region, row->point, &ashore) == PN_OK
                     ? pn_straight_length(points->lake->coords.surface, row->point, ashore)
                     : INFINITY;
    if (gap <= points->given->snap) {
        row->point = ashore;
        row->moved = gap;
        points->snapped++;
        points->farthest_snap = fmax(points->farthest_snap, gap);
        return;
    }
    if (!points->given->skip) {
        refuse_outside(points, list, number, given, gap);
    }
    row->skipped = true;
    row->moved = NAN;
    if (++points->skipped <= 5) {
        const char *advice =
            points->skipped == 1 && isfinite(given.x + given.y) &&
                    lands_inside(points->lake, &points->way, (pn_point){given.y, given.x})
                ? " (it would be inside with x and y swapped)"
                : "";
        note("%s, %s %zu: skipped `%.80s`, which %s%s", points->path, points->place, row->line,
             point_name(list, number),
             isnan(given.x + given.y) ? "has no position" : "is outside the region", advice);
    }
}

static void place_all(point_file *points, point_list *list) {
    enum { CHUNK = 1024 };
    for (size_t first = 0; first < list->rows.count; first += CHUNK) {
        point_row *rows = list->rows.items + first;
        size_t count = list->rows.count - first < CHUNK ? list->rows.count - first : CHUNK;
        pn_point images[CHUNK];
        for (size_t i = 0; i < count; i++) {
            pn_point given = rows[i].point;
            bool is_possible =
                points->turn != 0 ? fits_angles(given, points->turn) : !isnan(given.x + given.y);
            images[i] = is_possible ? given : (pn_point){NAN, NAN};
        }
        convert(&points->way, images, count);
        for (size_t i = 0; i < count; i++) {
            pn_point given = rows[i].point;
            rows[i].point = images[i];
            place(points, list, first + i, given);
        }
    }
}

bool points_read(point_file *points, point_list *list, size_t limit) {
    list->rows.count = list->texts.count = 0;
    for (sheet_row read; list->rows.count < limit &&
                         (limit == SIZE_MAX || list->texts.count < MAX_BATCH_TEXT) &&
                         next_row(points, &read);) {
        points->count++;
        point_row row = {.point = read.point, .name = list->texts.count};
        row.line = points->is_csv ? points->table.csv.line : points->count;
        if (read.id) {
            buffer_add_text(&list->texts, read.id);
        } else {
            buffer_add_integer(&list->texts, (int64_t)points->count);
        }
        row.group = buffer_keep(&list->texts, "");
        if (read.group) {
            row.group = buffer_keep(&list->texts, read.group);
        }
        PUSH(list->rows, row);
    }
    place_all(points, list);
    return list->rows.count > 0;
}

void points_show_progress(const point_file *points) {
    progress_show("Rows read", points->is_csv ? text_fraction(&points->table.csv.text) : -1,
                  points->count);
}

void points_close(point_file *points) {
    if (points->snapped) {
        note("%s: snapped %zu of %zu point%s to the shore, by at most %.6g%s", points->path,
             points->snapped, points->count, plural(points->count), points->farthest_snap,
             points->lake->coords.crs ? " m" : "");
    }
    if (points->skipped) {
        note("%s: skipped %zu of %zu point%s", points->path, points->skipped, points->count,
             plural(points->count));
    }
    if (points->is_csv) {
        note_encoding(points->path, points->table.csv.text.encoding);
        sheet_close(&points->table);
    } else {
        dataset_close(&points->file);
    }
    conversion_free(&points->way);
    free(points->id_text.items);
    free(points->group_text.items);
}
