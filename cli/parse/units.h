/* The unit of a column of positions, as a header or a row below it gives it. */
#ifndef CLI_UNITS_H
#define CLI_UNITS_H

#include <stddef.h>

typedef enum {
    UNIT_UNKNOWN,
    UNIT_PLAIN, /* metres, or a word that says nothing against the usual reading */
    UNIT_OTHER_LENGTH,
    UNIT_DEGREES,
    UNIT_DEGREES_BACKWARD /* west or south */
} unit;

/* Case, brackets and punctuation do not matter. */
unit unit_named(const char *text);

/* The length of a column's name without its unit, as in "Easting (m)" or "x/cm". */
size_t name_without_unit(const char *name);

#endif
