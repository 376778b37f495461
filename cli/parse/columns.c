#include "parse/columns.h"

#include "base/number.h"
#include "parse/units.h"

#include <ctype.h>
#include <strings.h>

static bool is_filler(char c) { return c == ' ' || c == '_' || c == '.' || c == '#' || c == '\n'; }

/* Apart from case, spaces and punctuation. */
static bool same_column_name(const char *name, const char *other, size_t other_length) {
    for (const char *end = other + other_length;; name++, other++) {
        while (is_filler(*name)) {
            name++;
        }
        while (other < end && is_filler(*other)) {
            other++;
        }
        if (!*name || other == end) {
            return !*name && other == end;
        }
        if (tolower((unsigned char)*name) != tolower((unsigned char)*other)) {
            return false;
        }
    }
}

/* A unit may follow the name, as in "Easting (m)". */
static bool is_called(const char *name, const char *wanted, size_t length) {
    char stem[64] = {0};
    size_t stem_length = name_without_unit(name);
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

size_t numbered_column(const char *flag) {
    int64_t number;
    return flag && integer_parse(flag, &number) && number > 0 && number <= 1 << 20
               ? (size_t)number - 1
               : NO_COLUMN;
}

static const struct {
    const char *x, *y;
    bool in_degrees;
} usual[] = {
    {"x", "y", false},
    {"easting", "northing", false},
    {"longitude,lon,long,lng,decimalLongitude,location-long",
     "latitude,lat,decimalLatitude,location-lat", true},
};

position_columns find_position(header row) {
    position_columns found = {NO_COLUMN, NO_COLUMN, false, 0};
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        size_t x = find_listed(row, usual[i].x, false), y = find_listed(row, usual[i].y, false);
        if (x != NO_COLUMN && y != NO_COLUMN) {
            found = (position_columns){x, y, usual[i].in_degrees, found.pairs + 1};
        }
    }
    return found;
}

/* ---- Both ends in one row ---- */

/* The rest of a name that starts or ends with the word, or NULL. It lasts until the next call. */
static const char *without_word(const char *name, const char *word, buffer *room) {
    size_t length = name_without_unit(name), size = strlen(word);
    while (length > 0 && name[length - 1] == ' ') {
        length--;
    }
    bool starts = length >= size && strncasecmp(name, word, size) == 0;
    if (!starts && !(length >= size && strncasecmp(name + length - size, word, size) == 0)) {
        return NULL;
    }
    const char *rest = name + (starts ? size : 0), *end = rest + length - size;
    rest += starts && rest < end && *rest == '-';
    end -= !starts && rest < end && end[-1] == '-';
    buffer_clear(room);
    buffer_add(room, rest, (size_t)(end - rest));
    return room->items;
}

/* The header is read as if the word were not there, and the columns without it were not either. */
static position_columns find_end(header row, const char *word, size_t *name) {
    header rests = {ALLOCATE(const char *, row.count), row.count};
    buffer room = {0}, texts = {0};
    for (size_t i = 0; i < row.count; i++) {
        const char *rest = without_word(row.names[i], word, &room);
        buffer_keep(&texts, !rest ? "-" : *rest ? rest : "id");
    }
    const char *next = texts.items;
    for (size_t i = 0; i < row.count; i++, next += strlen(next) + 1) {
        rests.names[i] = next;
    }
    position_columns found = find_position(rests);
    *name = find_listed(rests, "id,name", false);
    free((void *)rests.names);
    free(room.items);
    free(texts.items);
    return found;
}

void find_ends(header row, position_columns ends[2], size_t names[2]) {
    static const char *const words[][2] = {{"from", "to"},
                                           {"origin", "destination"},
                                           {"origin", "dest"},
                                           {"orig", "dest"},
                                           {"start", "end"},
                                           {"start", "stop"},
                                           {"source", "target"},
                                           {"release", "recapture"},
                                           {"pickup", "dropoff"},
                                           {"1", "2"},
                                           {"0", "1"}};
    ends[0] = ends[1] = (position_columns){NO_COLUMN, NO_COLUMN, false, 0};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        size_t from_name, to_name;
        position_columns from = find_end(row, words[i][0], &from_name);
        position_columns to = find_end(row, words[i][1], &to_name);
        if (from.pairs > 0 && to.pairs > 0) {
            from.pairs = ends[0].pairs + from.pairs * to.pairs;
            ends[0] = from;
            ends[1] = to;
        }
        bool is_named = from_name != NO_COLUMN && to_name != NO_COLUMN;
        if (i == 0 || (is_named && from.pairs > 0 && to.pairs > 0)) {
            names[0] = from_name;
            names[1] = to_name;
        }
    }
}

/* ---- Other columns ---- */

bool promises_names(const char *name) {
    static const char *const endings[] = {"name", "station", "site", "receiver", "label", "code"};
    size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        size_t size = strlen(endings[i]);
        if (length >= size && strcasecmp(name + length - size, endings[i]) == 0) {
            return true;
        }
    }
    /* `id` is a word of its own in fish_id and fishID, but not in `grid`. */
    const char *end = name + (length > 2 ? length - 2 : 0);
    return length > 2 && strcasecmp(end, "id") == 0 &&
           (!isalpha((unsigned char)end[-1]) || (*end == 'I' && islower((unsigned char)end[-1])));
}

static bool keep_one(header row, const char *wanted, size_t length, kept_columns *kept,
                     buffer *fault) {
    buffer name = {0};
    buffer_add(&name, wanted, length);
    size_t found = row.count ? find_one(row, wanted, length, true) : numbered_column(name.items);
    if (found < TWO_COLUMNS) {
        PUSH(kept->columns, found);
        buffer_keep(&kept->names, row.count ? row.names[found] : name.items);
    } else if (found == TWO_COLUMNS) {
        buffer_format(fault, "two columns are called `%.80s`, which --keep names; rename one",
                      name.items);
    } else {
        buffer_format(fault, "there is no column `%.80s`, which --keep names; ", name.items);
        buffer_add_text(fault, row.count ? "there are" : "without a header, give numbers");
        for (size_t i = 0; i < row.count && i < 30; i++) {
            buffer_format(fault, "%s `%.40s`", i ? "," : "", row.names[i]);
        }
    }
    free(name.items);
    return found < TWO_COLUMNS;
}

bool find_kept(header row, const char *list, kept_columns *kept, buffer *fault) {
    if (!list) {
        return true;
    }
    bool is_one_name = find_one(row, list, strlen(list), true) != NO_COLUMN; /* with a comma */
    for (;; list++) {
        size_t length = is_one_name ? strlen(list) : strcspn(list, ",");
        if (!keep_one(row, list, length, kept, fault)) {
            return false;
        }
        list += length;
        if (!*list) {
            return true;
        }
    }
}

kept_columns kept_copy(const kept_columns *kept) {
    kept_columns copy = {0};
    for (size_t i = 0; i < kept->columns.count; i++) {
        PUSH(copy.columns, kept->columns.items[i]);
    }
    if (kept->names.count > 0) {
        buffer_add(&copy.names, kept->names.items, kept->names.count);
    }
    return copy;
}

void kept_free(kept_columns *kept) {
    free(kept->columns.items);
    free(kept->names.items);
    *kept = (kept_columns){0};
}
