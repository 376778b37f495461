#include "parse/layout.h"

#include "base/number.h"
#include "parse/angle.h"

/* What --x or --y says of one of a row's points. For two, it has two names with a comma between. */
static const char *flag_for(const sheet *table, const char *flag, size_t point, buffer *room) {
    if (!flag || table->point_count == 1) {
        return flag;
    }
    size_t first = strcspn(flag, ",");
    buffer_clear(room);
    buffer_add(room, flag, first);
    return point == 0 ? room->items : flag[first] ? flag + first + 1 : NULL;
}

static void set_position(sheet_point *point, position_columns at) {
    point->x = (axis){.column = at.x, .in_degrees = at.in_degrees};
    point->y = (axis){.column = at.y, .in_degrees = at.in_degrees, .is_y = true};
}

static bool has_positions(const sheet *table) {
    const sheet_point *first = table->points, *last = first + table->point_count - 1;
    return first->x.column != NO_COLUMN && first->y.column != NO_COLUMN &&
           last->x.column != NO_COLUMN && last->y.column != NO_COLUMN;
}

/* Each position is there, or else is missing from a row of full width that is no bare comment. */
static bool is_row(const void *context, const csv_reader *csv) {
    const sheet *table = context;
    size_t filled = csv_filled_width(csv);
    bool is_full =
        csv_width(csv) == csv->shape.width && (filled > 1 || !comment_mark(csv_field(csv, 0)));
    bool fits = filled <= table->width;
    for (size_t i = 0; fits && i < 2 * table->point_count; i++) {
        const sheet_point *point = &table->points[i / 2];
        const char *field = csv_field(csv, i % 2 ? point->y.column : point->x.column);
        fits = looks_like_coordinate(field) || (is_full && is_missing(field));
    }
    return fits;
}

/* ---- A file with a header ---- */

static void find_names(sheet *table, header row, const size_t end_names[2]) {
    table->width = row.count;
    table->group = find_column(row, table->given->group);
    size_t id = find_column(row, table->given->id);
    table->found = (id != NO_COLUMN ? FOUND_ID : 0) | (table->group != NO_COLUMN ? FOUND_GROUP : 0);
    bool by_ends = id == NO_COLUMN && end_names[0] < TWO_COLUMNS && end_names[1] < TWO_COLUMNS;
    id = id != NO_COLUMN ? id : find_column(row, "id");
    for (size_t i = 0; i < table->point_count; i++) {
        table->points[i].name = by_ends ? end_names[i] : id;
    }
}

static bool accepts_usual_names(void *context, header row) {
    sheet *table = context;
    position_columns at[2] = {find_position(row)};
    size_t names[2] = {NO_COLUMN, NO_COLUMN};
    if (table->point_count == 2) {
        find_ends(row, at, names);
    }
    for (size_t i = 0; i < table->point_count; i++) {
        set_position(&table->points[i], at[i]);
    }
    table->has_rival_position = at[0].pairs > 1;
    find_names(table, row, names);
    return has_positions(table);
}

static bool accepts_flags(void *context, header row) {
    sheet *table = context;
    accepts_usual_names(table, row);
    buffer room = {0};
    for (size_t i = 0; i < table->point_count; i++) {
        sheet_point *point = &table->points[i];
        size_t x = find_column(row, flag_for(table, table->given->x, i, &room));
        size_t y = find_column(row, flag_for(table, table->given->y, i, &room));
        bool is_usual = x == point->x.column && y == point->y.column;
        set_position(point, (position_columns){x, y, is_usual && point->x.in_degrees, 1});
    }
    free(room.items);
    table->has_rival_position = false;
    table->found |= FOUND_POSITION;
    return has_positions(table);
}

static bool check_header(sheet *table) {
    size_t line = table->head.line;
    if (table->has_rival_position) {
        return SHEET_REFUSE(
            table, line, "%s",
            "more than one pair of columns could be the position; choose with --x and --y");
    }
    for (const sheet_point *p = table->points; p < table->points + table->point_count; p++) {
        if (p->x.column == TWO_COLUMNS || p->y.column == TWO_COLUMNS || p->name == TWO_COLUMNS ||
            table->group == TWO_COLUMNS) {
            return SHEET_REFUSE(table, line, "two columns have the name of the %s; rename one",
                                p->name == TWO_COLUMNS        ? "id"
                                : table->group == TWO_COLUMNS ? "group"
                                                              : "position");
        }
        if (p->x.column == p->y.column) {
            return SHEET_REFUSE(table, line, "%s", "--x and --y name the same column");
        }
    }
    return true;
}

/* ---- A file without one ---- */

/* Latitude usually comes first where angles name their hemispheres. */
static position_columns last_two_columns(const csv_reader *csv, size_t width) {
    angle first = {0};
    bool is_latitude = !angle_parse(csv_field(csv, width - 2), &first) &&
                       (first.hemisphere == 'N' || first.hemisphere == 'S');
    return (position_columns){width - 2 + is_latitude, width - 1 - is_latitude, false, 1};
}

/* Without a header, an angle must say that it is one. */
static bool is_plain_coordinate(const char *field) {
    angle parsed;
    return looks_numeric(field) || (!angle_parse(field, &parsed) && parsed.is_marked);
}

static bool try_bare_row(sheet *table) {
    const csv_reader *csv = &table->csv;
    const settings *given = table->given;
    size_t width = csv_filled_width(csv), id = numbered_column(given->id);
    buffer room = {0};
    for (size_t i = 0; i < table->point_count; i++) {
        size_t x = numbered_column(flag_for(table, given->x, i, &room));
        size_t y = numbered_column(flag_for(table, given->y, i, &room));
        set_position(&table->points[i], (position_columns){x, y, false, 1});
    }
    free(room.items);
    bool by_flags = has_positions(table);
    if (!by_flags && (table->point_count == 2 || (width != 2 && width != 3))) {
        return false;
    }
    if (!by_flags) {
        set_position(table->points, last_two_columns(csv, width));
    }
    table->group = numbered_column(given->group);
    table->found = (by_flags ? FOUND_POSITION : 0) | (id < width ? FOUND_ID : 0) |
                   (table->group < width ? FOUND_GROUP : 0);
    table->points[0].name = table->points[1].name = id < width                ? id
                                                    : !by_flags && width == 3 ? 0
                                                                              : NO_COLUMN;
    table->width = by_flags ? SIZE_MAX : width;
    return is_plain_coordinate(csv_field(csv, table->points[0].x.column)) &&
           is_plain_coordinate(csv_field(csv, table->points[0].y.column));
}

/* Three numbers are id, x, y or else x, y, z. Ids are whole, and either count up or are followed by
 * fractions. */
static bool first_column_names_points(csv_reader *csv) {
    bool counts_up = true, has_fractions = false;
    int64_t last = 0, id, whole;
    size_t row = 0;
    do {
        if (!is_plain_coordinate(csv_field(csv, 0))) {
            return true;
        }
        if (!integer_parse(csv_field(csv, 0), &id) || id < 0) {
            return false;
        }
        counts_up = counts_up && (row++ ? id - 1 == last : id <= 1);
        has_fractions = has_fractions || !integer_parse(csv_field(csv, 1), &whole);
        last = id;
    } while (csv_next(csv) == CSV_RECORD);
    return counts_up || has_fractions;
}

static bool refuse_without_position(sheet *table, size_t line) {
    const settings *given = table->given;
    const char *text = csv_sample_line(&table->csv, line);
    if (given->x) {
        return SHEET_REFUSE(table, line, "found no columns `%s` and `%s` in `%.200s` or below",
                            given->x, given->y, text);
    }
    if (table->point_count == 2) {
        return SHEET_REFUSE(table, line,
                            "found no columns for both ends, such as from_x, from_y, to_x and "
                            "to_y, in `%.200s` or below; name them with --x A,B --y C,D, or give "
                            "the file of points that its ids refer to",
                            text);
    }
    return SHEET_REFUSE(table, line,
                        "found no columns x and y, lon and lat, or easting and northing in "
                        "`%.200s` or below; name them with --x and --y",
                        text);
}

static char bare_delimiter(sheet *table, size_t line) {
    const char *text = csv_sample_line(&table->csv, line);
    size_t mark = comment_mark(text);
    for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
        bool is_lone_mark = *delimiter == ' ' && mark && (text[mark] == ' ' || text[mark] == '\t');
        if (!is_lone_mark && csv_try_line(&table->csv, line, 0, *delimiter) &&
            try_bare_row(table)) {
            return *delimiter;
        }
    }
    return 0;
}

/* Only comments may stand above the rows: any other line might be a header that puts latitude
 * first. */
static bool find_bare_rows(sheet *table) {
    csv_reader *csv = &table->csv;
    size_t line = 1, comment = 0;
    char delimiter = 0;
    for (; line <= csv_sample_size(csv) && !(delimiter = bare_delimiter(table, line)); line++) {
        const char *text = csv_sample_line(csv, line);
        if (!comment_mark(text) && text[strspn(text, CSV_DELIMITERS "\"")]) {
            return refuse_without_position(table, line);
        }
        comment = comment_mark(text) ? line : comment;
    }
    if (!delimiter) {
        return comment ? refuse_without_position(table, comment)
                       : SHEET_REFUSE(table, (size_t)1, "%s", "the file is empty");
    }
    csv->shape = (row_shape){csv_width(csv), is_row, table};
    if (table->width == 3 && !(table->found & FOUND_ID) && !first_column_names_points(csv)) {
        return SHEET_REFUSE(table, line, "%s",
                            "three numbers without a header could be id,x,y or x,y,z; add a "
                            "header, or number the columns, as in --id 1 --x 2 --y 3");
    }
    csv_seek(csv, line, delimiter, true);
    return true;
}

bool find_layout(sheet *table) {
    csv_reader *csv = &table->csv;
    bool has_header =
        (table->given->x &&
         find_header(csv, (header_test){accepts_flags, is_row, table}, &table->head)) ||
        find_header(csv, (header_test){accepts_usual_names, is_row, table}, &table->head);
    return has_header ? check_header(table) : find_bare_rows(table);
}
