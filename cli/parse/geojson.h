/* A look through GeoJSON before GDAL parses it, since GDAL drops a ring with one bad vertex without
 * a word, and so would turn an island into water. It leaves all other faults to GDAL. The text may
 * come in pieces of any size, and memory is constant. */
#ifndef CLI_GEOJSON_H
#define CLI_GEOJSON_H

#include "base/array.h"

/* Starts as all zeros. */
typedef struct {
    size_t features, numbered_features; /* the latter have a number as their `id` member */

    char crs[80]; /* the name in the `crs` member, if it is that short */

    char key[80]; /* the start of the last string */
    size_t key_length;
    bool in_string, escaped, in_word, before_id, before_crs_name, in_crs_name;
    char last_mark; /* outside strings, spaces aside */
    size_t depth;
    size_t properties, features_list, coordinates,
        crs_member; /* the depth inside each, or 0 outside */
    size_t numbers; /* in the innermost list of coordinates */
} geojson_scan;

/* NULL, or what is wrong. */
const char *geojson_take(geojson_scan *scan, const char *text);

#endif
