#include "parse/units.h"

#include "parse/angle.h"

#include <ctype.h>
#include <string.h>

/* `list` has a space before and after each word. */
static bool is_among(const char *word, const char *list) {
    size_t length = strlen(word);
    for (const char *c = list; length > 0 && (c = strstr(c + 1, word)) != NULL;) {
        if (c[-1] == ' ' && c[length] == ' ') {
            return true;
        }
    }
    return false;
}

static const char *past_degrees(const char *word) {
    static const char *const spellings[] = {
        "decimaldegrees", "decimaldegree", "decimaldeg", "decdegrees", "decdeg", "degrees",
        "degree",         "deg",           "dms",        "dd",         "°",      "º"};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        if (strncmp(word, spellings[i], strlen(spellings[i])) == 0) {
            return word + strlen(spellings[i]);
        }
    }
    return word;
}

unit unit_named(const char *text) {
    char word[32] = {0};
    size_t length = 0;
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (length + 1 == sizeof word) {
            return UNIT_UNKNOWN;
        }
        if (isalnum(*c) || *c >= 0x80) {
            word[length++] = (char)tolower(*c);
        }
    }
    if (is_among(word, " m meter meters metre metres utm px pixel pixels float double ")) {
        return UNIT_PLAIN;
    }
    if (is_among(word, " km kilometers kilometres cm mm ft feet foot usft ftus ")) {
        return UNIT_OTHER_LENGTH;
    }
    const char *rest = past_degrees(word);
    char hemisphere = hemisphere_named(rest);
    if (hemisphere == 'W' || hemisphere == 'S') {
        return UNIT_DEGREES_BACKWARD;
    }
    if (rest == word) { /* eastings run east too */
        return hemisphere || is_among(word, " wgs84 ") ? UNIT_PLAIN : UNIT_UNKNOWN;
    }
    return !*rest || hemisphere || is_among(rest, " wgs84 dec ") ? UNIT_DEGREES : UNIT_UNKNOWN;
}

size_t name_without_unit(const char *name) {
    size_t length = strcspn(name, "([/");
    if (name[length] == '/' && unit_named(name + length) == UNIT_UNKNOWN) {
        length += strcspn(name + length, "([");
    }
    return length;
}
