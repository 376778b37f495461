#include "parse/markup.h"

#include <strings.h>

static const char bad_vertex[] = "a vertex is not two or three plain numbers with commas between";

static bool is_space(char c) { return (unsigned char)c <= ' '; }

static void add_to_word(markup_scan *scan, char c) {
    if (scan->length + 1 < sizeof scan->word) {
        scan->word[scan->length++] = c;
    }
}

/* The word so far, which lasts until the next one grows. */
static const char *end_word(markup_scan *scan) {
    scan->word[scan->length] = '\0';
    scan->length = 0;
    return scan->word;
}

static bool word_is(const markup_scan *scan, const char *text) {
    return scan->length == strlen(text) && memcmp(scan->word, text, scan->length) == 0;
}

static bool is_number(const markup_scan *scan, const char *word) {
    double value;
    return number_parse(word, '.', &value) || (scan->takes_nan && strcasecmp(word, "nan") == 0);
}

static void enter(markup_scan *scan, markup_place place) {
    scan->place = place;
    scan->length = scan->numbers = 0;
    scan->after_comma = false;
}

static void take_in_text(markup_scan *scan, char c) {
    if (c == '<') {
        enter(scan, MARKUP_TAG);
        scan->is_named = scan->opens_vertices = scan->is_position = false;
    }
}

static void take_in_tag(markup_scan *scan, char c) {
    if (!is_space(c) && !strchr("=>\"'", c)) {
        add_to_word(scan, c);
        scan->opens_vertices = scan->opens_vertices && c != '/';
        if (word_is(scan, "!--") || word_is(scan, "![CDATA[")) {
            scan->closer = c == '-' ? '-' : ']';
            enter(scan, MARKUP_ASIDE);
        }
        return;
    }
    if (!scan->is_named) {
        scan->opens_vertices = word_is(scan, "coordinates") || word_is(scan, "kml:coordinates");
    } else if (scan->length) {
        scan->is_position = word_is(scan, "lat") || word_is(scan, "lon");
    }
    scan->is_named = true;
    scan->length = 0;
    if (c == '>') {
        enter(scan, scan->opens_vertices ? MARKUP_VERTICES : MARKUP_TEXT);
    } else if (c == '"' || c == '\'') {
        scan->closer = c;
        enter(scan, MARKUP_VALUE);
    }
}

static const char *take_in_value(markup_scan *scan, char c) {
    if (c != scan->closer) {
        if (!is_space(c)) {
            add_to_word(scan, c);
        }
        return NULL;
    }
    scan->place = MARKUP_TAG;
    const char *value = end_word(scan);
    scan->empty_positions += scan->is_position && !*value;
    return scan->is_position && *value && !is_number(scan, value)
               ? "a latitude or longitude is not a plain number with a decimal point"
               : NULL;
}

/* `length` counts the closers in a row. */
static void take_in_aside(markup_scan *scan, char c) {
    if (c == '>' && scan->length >= 2) {
        enter(scan, MARKUP_TEXT);
    } else {
        scan->length = c == scan->closer ? scan->length + 1 : 0;
    }
}

/* A vertex ends where no comma joins a number to the next. Spaces may stand around a comma. */
static const char *take_in_vertices(markup_scan *scan, char c) {
    bool in_number = !is_space(c) && c != ',' && c != '<';
    if (!in_number && scan->length) {
        scan->after_comma = false;
        if (!is_number(scan, end_word(scan)) || ++scan->numbers > 3) {
            return bad_vertex;
        }
    }
    if (c == '<' || (in_number && !scan->length && !scan->after_comma)) {
        if (scan->numbers == 1) {
            return bad_vertex;
        }
        scan->numbers = 0;
    }
    scan->after_comma = scan->after_comma || c == ',';
    if (in_number) {
        add_to_word(scan, c);
    }
    take_in_text(scan, c);
    return NULL;
}

const char *markup_take(markup_scan *scan, const char *text) {
    const char *fault = NULL;
    for (const char *c = text; *c && !fault; c++) {
        switch (scan->place) {
        case MARKUP_TEXT:
            take_in_text(scan, *c);
            break;
        case MARKUP_TAG:
            take_in_tag(scan, *c);
            break;
        case MARKUP_VALUE:
            fault = take_in_value(scan, *c);
            break;
        case MARKUP_ASIDE:
            take_in_aside(scan, *c);
            break;
        case MARKUP_VERTICES:
            fault = take_in_vertices(scan, *c);
            break;
        }
    }
    return fault;
}
