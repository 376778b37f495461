/* A look through KML or GPX before GDAL parses it, since GDAL reads `58,05` in a GPX attribute as
 * 58, and cuts a KML ring short at a bad number. It leaves all other faults to GDAL. The text may
 * come in pieces of any size, and memory is constant. */
#ifndef CLI_MARKUP_H
#define CLI_MARKUP_H

#include "base/number.h"

typedef enum {
    MARKUP_TEXT,
    MARKUP_TAG,
    MARKUP_VALUE,   /* of an attribute */
    MARKUP_ASIDE,   /* a comment or CDATA */
    MARKUP_VERTICES /* in <coordinates> */
} markup_place;

/* Starts as all zeros. */
typedef struct {
    bool takes_nan;         /* the caller may set this: a point may have no position */
    size_t empty_positions; /* attributes, whose points GDAL drops without a word */

    markup_place place;
    char word[NUMBER_MAX_LENGTH + 2]; /* the start of the name, value or number being read */
    size_t length;
    bool is_named, opens_vertices; /* of the tag */
    bool is_position;              /* of the attribute */
    char closer;                   /* of the value, or doubled before the `>` that ends the aside */
    size_t numbers;                /* in the vertex */
    bool after_comma;
} markup_scan;

/* NULL, or what is wrong. */
const char *markup_take(markup_scan *scan, const char *text);

#endif
