#include "gis/rows.h"

#include "base/number.h"
#include "gis/conversion.h"
#include "gis/workbook.h"

static void note_likely_names(const row_file *rows, const char *column) {
    note("%s has no `id`, so its points are numbered; --id '%.80s' would name them by that column",
         rows->path, column);
}

/* ---- A table ---- */

static bool has_positions(text_reader text, const void *context) {
    const row_file *rows = context;
    settings given = rows->given;
    given.keep = NULL;
    sheet trial;
    bool suits = sheet_open(&trial, text, rows->table.point_count, &given) || trial.head.line;
    sheet_close(&trial);
    return suits;
}

static void open_table(row_file *rows, const char *path, size_t ends) {
    sheet *table = &rows->table;
    table->point_count = ends;
    sheet_choice choice = {rows->given.points_layer, has_positions, rows, false};
    if (!sheet_open(table, table_text(path, &choice), ends, &rows->given)) {
        fail("%s, %s", rows->path, table->fault.items);
    }
    rows->found = table->found | (choice.was_named ? FOUND_LAYER : 0);
    const axis *x = &table->points[0].x, *y = &table->points[0].y;
    if (!table->head.line && !(table->found & FOUND_POSITION)) {
        note("%s has no header; its columns are read as %s%s", rows->path,
             table->width == 3 ? "id, " : "", x->column < y->column ? "x, y" : "y, x");
    }
    if (x->has_hemisphere) {
        note("%s: the letters beside its coordinates are read as their hemispheres", rows->path);
    } else if (x->is_backward || y->is_backward) {
        note("%s: its header counts degrees %s, so they are read with a minus", rows->path,
             !y->is_backward  ? "west"
             : x->is_backward ? "west and south"
                              : "south");
    }
    if (table->likely_names != NO_COLUMN) {
        note_likely_names(rows, table->head.names.names[table->likely_names]);
    }
}

/* Columns called longitude and latitude are that, whatever the region's CRS. Others are in the CRS
 * of --crs, or else in the region's. */
static OGRSpatialReferenceH crs_of_table(const row_file *rows, OGRSpatialReferenceH regions) {
    const sheet *table = &rows->table;
    OGRSpatialReferenceH crs = crs_given(&rows->given), likely = crs ? crs : regions;
    if (*table->length_unit && (!likely || OSRGetLinearUnits(likely, NULL) == 1)) {
        note("%s gives its positions in %s; they are not converted, but taken to be in %s",
             rows->path, table->length_unit, likely ? "metres" : "the region's own units");
    }
    if (rows->given.planar || !table->points[0].x.in_degrees) {
        return crs;
    }
    likely = crs && OSRIsGeographic(crs) ? crs : regions;
    bool suits = table->has_angles ? crs_turn(likely) == 360 : crs_turn(likely) != 0;
    OGRSpatialReferenceH chosen = suits ? OSRClone(likely) : crs_of_earth();
    if (crs) {
        OSRRelease(crs);
    }
    return chosen;
}

static bool next_in_table(row_file *rows, sheet_row *row) {
    const sheet *table = &rows->table;
    csv_result result = sheet_next(&rows->table, row);
    if (result == CSV_FAILED) {
        fail("%s, %s", rows->path, table->fault.items);
    }
    for (size_t i = 0; result == CSV_RECORD && i < table->kept.columns.count; i++) {
        buffer_keep(&rows->kept, csv_field(&table->csv, table->kept.columns.items[i]));
    }
    return result == CSV_RECORD;
}

/* ---- A GIS layer ---- */

static void choose_fields(row_file *rows, OGRLayerH layer) {
    const settings *given = &rows->given;
    field_choice *chosen = &rows->fields;
    bool is_first = !chosen->definition;
    kept_free(&chosen->kept);
    chosen->definition = OGR_L_GetLayerDefn(layer);
    size_t count = (size_t)OGR_FD_GetFieldCount(chosen->definition);
    const char **names = ALLOCATE(const char *, count + 1);
    for (size_t i = 0; i < count; i++) {
        names[i] = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(chosen->definition, (int)i));
    }
    /* A GeoPackage's key and a GeoJSON feature's number are no fields to GDAL. */
    header fields = {names, count};
    names[count] = rows->file.source.has_numbered_features ? "id" : OGR_L_GetFIDColumn(layer);
    fields.count += find_column(fields, names[count]) == NO_COLUMN;

    chosen->group = find_column(fields, given->group);
    chosen->id = find_column(fields, given->id);
    rows->found |=
        (chosen->id != NO_COLUMN ? FOUND_ID : 0) | (chosen->group != NO_COLUMN ? FOUND_GROUP : 0);
    const char *driver = dataset_format(&rows->file);
    if (chosen->id == NO_COLUMN) {
        chosen->id =
            find_column(fields, strstr(driver, "KML") || strstr(driver, "GPX") ? "name" : "id");
    }
    if (chosen->id == TWO_COLUMNS || chosen->group == TWO_COLUMNS) {
        fail("%s: two fields have the name of the id or group; give the exact name", rows->path);
    }
    buffer fault = {0};
    if (!find_kept(fields, given->keep, &chosen->kept, &fault)) {
        fail("%s: %s", rows->path, fault.items);
    }
    for (size_t i = 0; is_first && chosen->id == NO_COLUMN && i < count; i++) {
        if (i != chosen->group && promises_names(names[i])) {
            note_likely_names(rows, names[i]);
            break;
        }
    }
    free((void *)names);
}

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

/* GDAL writes 2026/05/01 10:00:00, where the file and other programs have ISO 8601. */
static void keep_field(buffer *kept, OGRFeatureH feature, size_t field, buffer *room) {
    field_text(feature, field, room);
    OGRFieldType type = field < (size_t)OGR_F_GetFieldCount(feature)
                            ? OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, (int)field))
                            : OFTInteger;
    for (char *c = room->items; (type == OFTDate || type == OFTDateTime) && *c; c++) {
        *c = (char)(*c == '/' ? '-' : *c == ' ' ? 'T' : *c);
    }
    buffer_keep(kept, room->items);
}

static pn_point position_of(const row_file *rows, OGRGeometryH geometry) {
    if (geometry && wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbMultiPoint &&
        OGR_G_GetGeometryCount(geometry) == 1) {
        geometry = OGR_G_GetGeometryRef(geometry, 0);
    }
    if (geometry && !OGR_G_IsEmpty(geometry)) {
        if (wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPoint) {
            return (pn_point){OGR_G_GetX(geometry, 0), OGR_G_GetY(geometry, 0)};
        }
        if (!rows->given.skip) {
            fail("%s, feature %zu: it is a %s, not a point; --skip goes on without it", rows->path,
                 rows->count + 1, OGR_G_GetGeometryName(geometry));
        }
    }
    return (pn_point){NAN, NAN};
}

static bool next_feature(row_file *rows, sheet_row *row) {
    OGRFeatureH feature = dataset_next(&rows->file);
    if (!feature) {
        return false;
    }
    const field_choice *fields = &rows->fields;
    if (OGR_F_GetDefnRef(feature) != fields->definition) {
        choose_fields(rows, dataset_layer(&rows->file));
    }
    row->points[0] = position_of(rows, OGR_F_GetGeometryRef(feature));
    for (size_t i = 0; i < fields->kept.columns.count; i++) {
        keep_field(&rows->kept, feature, fields->kept.columns.items[i], &rows->id_text);
    }
    const char *id = field_text(feature, fields->id, &rows->id_text);
    row->names[0] = id && *id ? id : NULL; /* waypoints often have no name */
    row->group = field_text(feature, fields->group, &rows->group_text);
    OGR_F_Destroy(feature);
    return true;
}

/* ---- Either ---- */

void rows_open(row_file *rows, const char *path, size_t ends, settings given) {
    *rows = (row_file){.path = text_name(path), .given = given};
    rows->is_table = is_workbook(path) || !is_dataset(path);
    rows->place = rows->is_table ? "line" : "feature";
    if (rows->is_table) {
        open_table(rows, path, ends);
        return;
    }
    if (ends > 1) {
        fail("%s is a GIS file, but --pairs takes a table: CSV or a workbook", path);
    }
    rows->file = dataset_open(path, given.points_layer, WANT_POINTS, &given);
    rows->found = rows->file.is_named_layer ? FOUND_LAYER : 0;
    choose_fields(rows, dataset_layer(&rows->file));
}

OGRSpatialReferenceH rows_crs(const row_file *rows, OGRSpatialReferenceH regions) {
    if (rows->is_table) {
        return crs_of_table(rows, regions);
    }
    return rows->file.crs ? OSRClone(rows->file.crs) : NULL;
}

const kept_columns *rows_kept_columns(const row_file *rows) {
    return rows->is_table ? &rows->table.kept : &rows->fields.kept;
}

bool rows_next(row_file *rows, sheet_row *row) {
    rows->kept.count = 0;
    bool is_read = rows->is_table ? next_in_table(rows, row) : next_feature(rows, row);
    rows->count += is_read;
    return is_read;
}

void rows_close(row_file *rows) {
    if (rows->is_table) {
        csv_note_doubts(&rows->table.csv, rows->path);
        sheet_close(&rows->table);
    } else {
        dataset_close(&rows->file);
    }
    kept_free(&rows->fields.kept);
    free(rows->id_text.items);
    free(rows->group_text.items);
    free(rows->kept.items);
}
