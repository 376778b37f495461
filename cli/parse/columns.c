#include "parse/columns.h"

header header_of(const csv_reader *csv) {
    header row = {ALLOCATE(const char *, csv_width(csv)), csv_width(csv)};
    for (size_t i = 0; i < row.count; i++) {
        row.names[i] = csv_field(csv, i);
    }
    return row;
}

/* A unit may follow the name, as in "Easting (m)". */
static bool is_called(const char *name, const char *wanted, size_t length) {
    char stem[64] = {0};
    size_t stem_length = strcspn(name, "([");
    return same_column_name(name, wanted, length) ||
           (stem_length > 0 && stem_length < sizeof stem &&
            same_column_name(memcpy(stem, name, stem_length), wanted, length));
}

/* An exact match wins, so that a flag can choose between "x" and "X". */
static size_t find_one(header row, const char *wanted, size_t length, bool prefer_exact) {
    for (int exact = prefer_exact; exact >= 0 && length > 0; exact--) {
        size_t found = NO_COLUMN;
        for (size_t i = 0; i < row.count; i++) {
            const char *name = row.names[i];
            if (exact ? strlen(name) == length && memcmp(name, wanted, length) == 0
                      : is_called(name, wanted, length)) {
                found = found == NO_COLUMN ? i : TWO_COLUMNS;
            }
        }
        if (found != NO_COLUMN) {
            return found;
        }
    }
    return NO_COLUMN;
}

static size_t find_listed(header row, const char *list, bool prefer_exact) {
    size_t found = find_one(row, list, strlen(list), prefer_exact);
    while (found == NO_COLUMN && *list) {
        size_t length = strcspn(list, ",");
        found = find_one(row, list, length, prefer_exact);
        list += length + (list[length] == ',');
    }
    return found;
}

size_t find_column(header row, const char *wanted) {
    return wanted ? find_listed(row, wanted, true) : NO_COLUMN;
}

position_columns find_position(header row) {
    static const struct {
        const char *x, *y;
        bool in_degrees;
    } usual[] = {
        {"x", "y", false},
        {"easting", "northing", false},
        {"longitude,lon,long,lng,decimalLongitude,location-long",
         "latitude,lat,decimalLatitude,location-lat", true},
    };
    position_columns found = {NO_COLUMN, NO_COLUMN, false, 0};
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        size_t x = find_listed(row, usual[i].x, false), y = find_listed(row, usual[i].y, false);
        if (x != NO_COLUMN && y != NO_COLUMN) {
            found = (position_columns){x, y, usual[i].in_degrees, found.pairs + 1};
        }
    }
    return found;
}
