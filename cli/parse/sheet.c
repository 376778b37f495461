#include "parse/sheet.h"

#include "base/names.h"
#include "parse/layout.h"
#include "parse/units.h"

#include <ctype.h>
#include <stdio.h>

static size_t axis_count(const sheet *table) { return 2 * table->point_count; }

static axis *axis_at(sheet *table, size_t i) {
    return i % 2 ? &table->points[i / 2].y : &table->points[i / 2].x;
}

/* ---- What the first rows show ---- */

static void take_unit(sheet *table, axis *column, const char *text, bool is_in_header) {
    unit kind = unit_named(text);
    column->is_backward |= kind == UNIT_DEGREES_BACKWARD;
    column->in_degrees |= !is_in_header && kind >= UNIT_DEGREES;
    if (kind == UNIT_OTHER_LENGTH) {
        text += strspn(text, "([/ ");
        (void)snprintf(table->length_unit, sizeof table->length_unit, "%.*s",
                       (int)strcspn(text, ")]"), text);
    }
}

static bool is_nameless(const sheet *table) {
    const char *name = csv_field(&table->csv, table->points[0].name);
    return table->points[0].name != NO_COLUMN && !name[strspn(name, "-")];
}

/* Returns the line at which the rows start, which is below the row of units if there is one. */
static size_t read_units(sheet *table) {
    csv_reader *csv = &table->csv;
    size_t first_row = csv->lines_taken + 1;
    bool has_units = table->head.line && csv_next(csv) == CSV_RECORD;
    size_t known = 0, dashes = 0;
    for (size_t i = 0; table->head.line && i < axis_count(table); i++) {
        axis *column = axis_at(table, i);
        const char *name = table->head.names.names[column->column];
        take_unit(table, column, name + name_without_unit(name), true);
        const char *field = csv_field(csv, column->column);
        known += unit_named(field) != UNIT_UNKNOWN;
        dashes += strcmp(field, "-") == 0;
        has_units = has_units && (known + dashes > i);
    }
    /* A dash stands for no unit, or in a row with a name for no position. */
    has_units = has_units && (known > 0 || is_nameless(table));
    for (size_t i = 0; has_units && i < axis_count(table); i++) {
        take_unit(table, axis_at(table, i), csv_field(csv, axis_at(table, i)->column), false);
    }
    return has_units ? csv->lines_taken + 1 : first_row;
}

static void read_notation(sheet *table) {
    axis_sample seen[4] = {0};
    while (csv_next(&table->csv) == CSV_RECORD) {
        for (size_t i = 0; i < axis_count(table); i++) {
            axis_take_sample(axis_at(table, i), &table->csv, &seen[i]);
        }
    }
    /* Semicolons are what spreadsheets use where the comma is the decimal mark. */
    table->numbers.commas_are_decimal = table->csv.delimiter == ';';
    for (size_t i = 0; i < axis_count(table); i++) {
        const axis_sample *own = &seen[i], *other = &seen[i ^ 1];
        axis *column = axis_at(table, i);
        table->numbers.commas_are_decimal |= own->has_decimal_comma;
        table->has_angles |= own->has_angles;
        column->in_degrees |=
            own->has_angles || other->has_angles || axis_at(table, i ^ 1)->in_degrees;
        /* One column of S might be a size. Beside both coordinates, such letters are no chance. */
        column->has_hemisphere = column->in_degrees && own->values > 0 &&
                                 own->hemispheres == own->values &&
                                 other->hemispheres == other->values;
        /* Under "Longitude (W)", a minus says west once more, and does not say east. */
        column->is_backward = column->is_backward && column->in_degrees && own->negatives == 0;
    }
}

static bool is_spare(sheet *table, size_t column) {
    bool is_used = column == table->group;
    for (size_t i = 0; i < axis_count(table); i++) {
        is_used = is_used || axis_at(table, i)->column == column;
    }
    return !is_used;
}

/* Distinct words, which dates and times are not. */
static bool holds_names(csv_reader *csv, size_t first_row, size_t column) {
    name_set seen = {0};
    bool fits = true;
    csv_seek(csv, first_row, csv->delimiter, true);
    for (size_t row = 0; fits && csv_next(csv) == CSV_RECORD; row++) {
        unsigned char first = (unsigned char)*csv_field(csv, column);
        fits = (isalpha(first) || first >= 0x80) && names_add(&seen, csv_field(csv, column)) == row;
    }
    fits = fits && seen.starts.count > 1;
    names_free(&seen);
    return fits;
}

/* By its name, or else by what one of the first few holds. */
static size_t find_likely_names(sheet *table, size_t first_row) {
    header row = table->head.names;
    for (size_t i = 0; i < row.count; i++) {
        if (is_spare(table, i) && promises_names(row.names[i])) {
            return i;
        }
    }
    for (size_t i = 0; i < row.count && i < 4; i++) {
        if (is_spare(table, i) && *row.names[i] && holds_names(&table->csv, first_row, i)) {
            return i;
        }
    }
    return NO_COLUMN;
}

bool sheet_open(sheet *table, text_reader text, size_t point_count, const settings *given) {
    *table = (sheet){.given = given, .point_count = point_count, .likely_names = NO_COLUMN};
    table->numbers.mark = given->decimal_comma ? ',' : '\0';
    csv_reader *csv = &table->csv;
    if (!csv_open(csv, text)) {
        return SHEET_REFUSE(table, csv->line, "%s", csv->fault);
    }
    if (!find_layout(table)) {
        return false;
    }
    buffer_format(&table->fault, "line %zu: ", table->head.line ? table->head.line : csv->line);
    if (!find_kept(table->head.names, given->keep, &table->kept, &table->fault)) {
        return false;
    }
    buffer_clear(&table->fault);
    size_t first_row = read_units(table);
    csv_seek(csv, first_row, csv->delimiter, true);
    read_notation(table);
    if (table->points[0].name == NO_COLUMN) {
        table->likely_names = find_likely_names(table, first_row);
    }
    csv_seek(csv, first_row, csv->delimiter, false);
    return true;
}

void sheet_close(sheet *table) {
    csv_close(&table->csv);
    table_header_free(&table->head);
    kept_free(&table->kept);
    free(table->fault.items);
}

/* ---- Rows ---- */

static bool check_width(sheet *table) {
    const csv_reader *csv = &table->csv;
    size_t width = csv_width(csv), wanted = csv->delimiter == ' ' ? csv->shape.width : table->width;
    /* Between spaces, a field that is left out moves all the later ones. */
    if (csv->delimiter == ' ' ? width != wanted
                              : width > wanted && csv_filled_width(csv) > wanted) {
        return SHEET_REFUSE(
            table, csv->line, "it has %zu field%s and the %s has %zu%s", csv_filled_width(csv),
            plural(csv_filled_width(csv)), table->head.line ? "header" : "first row", wanted,
            csv->delimiter == ','   ? "; a field with a comma needs quotes"
            : csv->delimiter == ' ' ? "; one that is empty or has a space needs quotes"
                                    : "");
    }
    for (size_t i = 0; i < axis_count(table); i++) {
        if (axis_at(table, i)->column >= width) {
            return SHEET_REFUSE(table, csv->line, "it has only %zu field%s, and so no position",
                                width, plural(width));
        }
    }
    return true;
}

static bool read_row(sheet *table, sheet_row *row) {
    const csv_reader *csv = &table->csv;
    if (!check_width(table)) {
        return false;
    }
    row->group = table->group == NO_COLUMN ? NULL : csv_field(csv, table->group);
    buffer cause = {0};
    for (size_t i = 0; !cause.items && i < table->point_count; i++) {
        const sheet_point *point = &table->points[i];
        row->names[i] = point->name == NO_COLUMN ? NULL : csv_field(csv, point->name);
        (void)(axis_read(&point->x, &table->numbers, csv, &row->points[i].x, &cause) &&
               axis_read(&point->y, &table->numbers, csv, &row->points[i].y, &cause));
    }
    bool is_read = !cause.items || SHEET_REFUSE(table, csv->line, "%s", cause.items);
    free(cause.items);
    return is_read;
}

csv_result sheet_next(sheet *table, sheet_row *row) {
    csv_result result = csv_next(&table->csv);
    if (result == CSV_FAILED) {
        (void)SHEET_REFUSE(table, table->csv.line, "%s", table->csv.fault);
    }
    return result == CSV_RECORD && !read_row(table, row) ? CSV_FAILED : result;
}
