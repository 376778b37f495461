#include "parse/geojson.h"

#include <ctype.h>

static const char bad_vertex[] = "a vertex is not a pair of finite numbers";

static bool key_is(const geojson_scan *scan, const char *name) {
    return !scan->properties && scan->key_length == strlen(name) &&
           memcmp(scan->key, name, scan->key_length) == 0;
}

/* A point with a bad position is no harm: it has none, and is reported as such. */
static bool in_ring(const geojson_scan *scan) {
    return scan->coordinates && scan->depth > scan->coordinates;
}

static bool in_feature(const geojson_scan *scan) {
    return scan->features_list && scan->depth == scan->features_list + 1;
}

static void take_quoted(geojson_scan *scan, char c) {
    scan->in_string = scan->escaped || c != '"';
    scan->escaped = !scan->escaped && c == '\\';
    if (scan->in_string && scan->key_length < sizeof scan->key) {
        scan->key[scan->key_length++] = c;
    }
    if (!scan->in_string && scan->in_crs_name && scan->key_length < sizeof scan->crs) {
        memcpy(scan->crs, scan->key, scan->key_length);
        scan->crs[scan->key_length] = '\0';
    }
}

static const char *open_bracket(geojson_scan *scan, char c) {
    if (in_ring(scan) && (c == '{' || scan->numbers)) {
        return bad_vertex;
    }
    scan->depth++;
    scan->numbers = 0;
    scan->features += in_feature(scan);
    if (key_is(scan, "crs") && scan->depth == 2) {
        scan->crs_member = scan->depth;
    } else if (key_is(scan, "properties") && !scan->crs_member) {
        scan->properties = scan->depth;
    } else if (key_is(scan, "features") && scan->depth == 2) {
        scan->features_list = scan->depth;
    } else if (key_is(scan, "coordinates") && !scan->coordinates) {
        scan->coordinates = scan->depth;
    }
    return NULL;
}

static const char *close_bracket(geojson_scan *scan, bool is_empty) {
    bool among_vertices = scan->coordinates && scan->depth >= scan->coordinates + 2;
    if (in_ring(scan) && (scan->numbers == 1 || (is_empty && among_vertices))) {
        return bad_vertex;
    }
    size_t *marks[] = {&scan->properties, &scan->features_list, &scan->coordinates,
                       &scan->crs_member};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        *marks[i] = *marks[i] == scan->depth ? 0 : *marks[i];
    }
    scan->depth -= scan->depth > 0;
    scan->numbers = 0;
    return NULL;
}

/* The first character of a string, a number or a word such as `null`. */
static const char *start_value(geojson_scan *scan, char c) {
    bool is_number = isdigit((unsigned char)c) || c == '-';
    scan->numbered_features += is_number && scan->before_id;
    scan->in_string = c == '"';
    scan->in_word = !scan->in_string;
    scan->in_crs_name = scan->before_crs_name;
    scan->numbers++;
    /* What follows the first two numbers is Z or M. */
    return in_ring(scan) && !is_number && scan->numbers <= 2 ? bad_vertex : NULL;
}

static const char *take_character(geojson_scan *scan, char c) {
    if (scan->in_string) {
        take_quoted(scan, c);
        return NULL;
    }
    bool is_space = (unsigned char)c <= ' ';
    if (scan->in_word && !is_space && !strchr("[]{},:\"", c)) {
        return NULL;
    }
    scan->in_word = false;
    if (is_space) {
        return NULL;
    }
    if (c == ':') {
        scan->before_id = in_feature(scan) && key_is(scan, "id");
        scan->before_crs_name = scan->crs_member && key_is(scan, "name");
        return NULL;
    }
    const char *fault = c == '[' || c == '{'   ? open_bracket(scan, c)
                        : c == ']' || c == '}' ? close_bracket(scan, scan->last_mark == '[')
                        : c == ','             ? NULL
                                               : start_value(scan, c);
    scan->last_mark = c;
    scan->key_length = 0;
    scan->before_id = scan->before_crs_name = false;
    return fault;
}

const char *geojson_take(geojson_scan *scan, const char *text) {
    const char *fault = NULL;
    while (*text && !fault) {
        fault = take_character(scan, *text++);
    }
    return fault;
}
