/* One column of coordinates in a table. It settles between a decimal point and a decimal comma,
 * and reads angles; base/number.h converts the digits. */
#ifndef CLI_AXIS_H
#define CLI_AXIS_H

#include "parse/csv.h"

/* What holds for all the numbers of a file. */
typedef struct {
    char mark;               /* the decimal mark, or 0 until a number shows it */
    bool commas_are_decimal; /* even in 1,234 */
} notation;

typedef struct {
    size_t column;
    bool is_y;
    bool in_degrees;
    bool is_backward;    /* it counts west or south */
    bool has_hemisphere; /* in the next column */
} axis;

/* What the first rows show of a column. All zeros before the first. */
typedef struct {
    size_t values, negatives, hemispheres;
    bool has_angles, has_decimal_comma;
} axis_sample;

void axis_take_sample(const axis *self, const csv_reader *csv, axis_sample *seen);

bool looks_numeric(const char *field);
bool looks_like_coordinate(const char *field); /* a number or an angle */
bool is_missing(const char *field);

/* From the reader's record; NaN if it is missing. On failure, `fault` gets the cause. */
bool axis_read(const axis *self, notation *numbers, const csv_reader *csv, double *value,
               buffer *fault);

#endif
