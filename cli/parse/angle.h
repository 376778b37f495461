/* Angles as people write them: degrees, perhaps minutes and seconds, and a sign or a hemisphere.
 *
 *     54°30'15.2"N    N 54° 30.25′    54 30 15 S    -54:30:15    54d30m15s W    54.5°N */
#ifndef CLI_ANGLE_H
#define CLI_ANGLE_H

#include <stdbool.h>

typedef struct {
    double degrees;  /* below zero in the south and the west */
    char hemisphere; /* N, S, E or W, or 0 */
    bool is_marked;  /* by a hemisphere or a sign for degrees, so that it can be nothing else */
} angle;

/* NULL, or what is wrong. That is empty if the text is nothing like an angle. */
const char *angle_parse(const char *text, angle *parsed);

/* N, S, E or W if the text is that letter or its word, in any case; else 0. */
char hemisphere_named(const char *text);

#endif
