/* Numbers to and from text: strict, exact in both directions, and quick for ordinary values. The
 * caller names the decimal mark; parse/sheet.c finds out whether a file has a decimal comma. */
#ifndef CLI_NUMBER_H
#define CLI_NUMBER_H

#include "base/array.h"

/* The longest number that is read, and room for any that is written. */
enum { NUMBER_MAX_LENGTH = 400, NUMBER_ROOM = 32 };

/* The whole of `text` as a finite decimal number with `mark` as its decimal mark. It has no
 * spaces, digit groups, hexadecimal or words. */
bool number_parse(const char *text, char mark, double *value);
bool integer_parse(const char *text, int64_t *value);

/* The shortest text that reads back as `value`; "inf" for infinity. Returns its length. */
size_t number_format(double value, char text[NUMBER_ROOM]);

/* The largest of 1, 2, 5, 10, 20, ... and their tenths that is at most `limit`. */
double round_number_below(double limit);

/* To three digits, for a message. */
double roughly(double value);

void buffer_add_number(buffer *text, double value);
void buffer_add_integer(buffer *text, int64_t value);

#endif
