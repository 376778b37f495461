#include "parse/angle.h"

#include "base/number.h"

#include <ctype.h>
#include <strings.h>

/* For degrees, minutes and seconds, with what keyboards and word processors make of each. A mark
 * comes before any that it starts with. */
static const char *const marks[3][12] = {
    {"°", "º", "˚", "degrees", "deg", "d", "D", "*"},
    {"'", "′", "’", "‘", "´", "`", "ʹ", "min", "m", "M"},
    {"\"", "''", "″", "′′", "”", "“", "’’", "´´", "ʺ", "sec"},
};

static bool take(const char **cursor, const char *word) {
    bool is_there = strncmp(*cursor, word, strlen(word)) == 0;
    *cursor += is_there ? strlen(word) : 0;
    return is_there;
}

static void take_spaces(const char **cursor) {
    while (take(cursor, " ") || take(cursor, "\xc2\xa0")) {
    }
}

static char take_hemisphere(const char **cursor) {
    static const char *const words[] = {"North", "South", "East", "West", "N", "S", "E", "W"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strncasecmp(*cursor, words[i], strlen(words[i])) == 0) {
            *cursor += strlen(words[i]);
            take_spaces(cursor);
            return *words[i];
        }
    }
    return 0;
}

char hemisphere_named(const char *text) {
    char letter = take_hemisphere(&text);
    return (char)(*text ? 0 : letter);
}

static bool take_mark(const char **cursor, size_t place) {
    for (const char *const *mark = marks[place]; *mark; mark++) {
        if (take(cursor, *mark)) {
            return true;
        }
    }
    return false;
}

typedef struct {
    double values[3];
    size_t count;
    bool has_degree_mark, has_dash, has_letters;
} sexagesimal;

/* One number with its mark. Only the last may have a fraction. */
static const char *take_place(const char **cursor, sexagesimal *read) {
    static const char digits[] = "0123456789";
    const char *c = *cursor;
    size_t place = read->count++, whole = strspn(c, digits);
    bool has_fraction =
        (c[whole] == '.' || c[whole] == ',') && isdigit((unsigned char)c[whole + 1]);
    size_t length = has_fraction ? whole + 1 + strspn(c + whole + 1, digits) : whole;
    char number[NUMBER_ROOM] = {0};
    if (length >= sizeof number ||
        !number_parse(memcpy(number, c, length), c[whole] == ',' ? ',' : '.',
                      &read->values[place])) {
        return "";
    }
    c += length;
    take_spaces(&c);
    bool is_letter = isalpha((unsigned char)*c), is_marked = take_mark(&c, place);
    read->has_degree_mark |= is_marked && place == 0 && !is_letter;
    read->has_letters |= is_marked && is_letter;
    if (!is_marked && (*c == ':' || *c == '-') && isdigit((unsigned char)c[1])) {
        read->has_dash |= *c++ == '-';
    }
    take_spaces(&c);
    *cursor = c;
    bool is_last = !isdigit((unsigned char)*c);
    if ((has_fraction || place == 2) && !is_last) {
        return "";
    }
    if (whole > (place ? 2U : 3U)) {
        return place == 0 && is_last && hemisphere_named(c)
                   ? "could be degrees and minutes run together; put a space between them"
                   : "";
    }
    /* Rounding may make the last 60. */
    return place > 0 && (read->values[place] > 60 || (read->values[place] == 60 && !is_last))
               ? "has minutes or seconds above 59"
               : NULL;
}

const char *angle_parse(const char *text, angle *parsed) {
    const char *c = text;
    char before = take_hemisphere(&c);
    bool is_negative = take(&c, "-") || take(&c, "−");
    (void)(is_negative || take(&c, "+"));
    sexagesimal read = {0};
    const char *fault = isdigit((unsigned char)*c) ? NULL : "";
    while (!fault && isdigit((unsigned char)*c)) {
        fault = take_place(&c, &read);
    }
    if (fault) {
        return fault;
    }
    /* After `d` and `m`, an `s` marks the seconds. */
    if (read.count == 3 && read.has_letters && (*c == 's' || *c == 'S')) {
        if (*c == 'S' && !c[1] && !before) {
            return "ends in an S that could mean seconds or south";
        }
        c += strncasecmp(c, "south", 5) != 0;
        take_spaces(&c);
    }
    char after = take_hemisphere(&c);
    char hemisphere = (char)(before ? before : after);
    if (*c || (before && after) || (read.has_dash && !hemisphere)) {
        return "";
    }
    if (is_negative && hemisphere) {
        return "has both a minus and a hemisphere";
    }
    double size = read.values[0] + (read.values[1] + read.values[2] / 60) / 60;
    *parsed = (angle){is_negative || hemisphere == 'S' || hemisphere == 'W' ? -size : size,
                      hemisphere, hemisphere || read.has_degree_mark};
    return NULL;
}
