/* Records of a CSV file, one at a time and strictly (RFC 4180, with any delimiter).
 *
 * The first lines are kept, so that a caller can try them with each delimiter before it settles on
 * one. Memory is bounded by the limits below. */
#ifndef CLI_CSV_H
#define CLI_CSV_H

#include "parse/text.h"

enum { CSV_SAMPLE_LINES = 100, CSV_MAX_RECORD = TEXT_MAX_LINE };

typedef enum { CSV_RECORD, CSV_END, CSV_FAILED } csv_result;

typedef struct {
    text_reader text;
    size_t line;       /* where the record starts, or where the fault is */
    const char *fault; /* after CSV_FAILED */

    buffer cells;
    size_array starts;
    char delimiter;
    bool sample_only;
    buffer sample;
    size_array sample_starts;
    size_t lines_taken;
} csv_reader;

/* Takes over `text`. Close the reader even if this fails. */
bool csv_open(csv_reader *csv, text_reader text);
void csv_close(csv_reader *csv);

/* Goes to a line of the sample, counted from 1. With `sample_only`, reading ends with the sample,
 * and the reader can seek again. */
void csv_seek(csv_reader *csv, size_t line, char delimiter, bool sample_only);

/* The next record with a field that is not empty. */
csv_result csv_next(csv_reader *csv);

/* Whether a record starts at this line of the sample. If so, it is the reader's record. */
bool csv_try_line(csv_reader *csv, size_t line, char delimiter);

/* Without the empty fields at the record's end. */
size_t csv_filled_width(const csv_reader *csv);

static inline size_t csv_width(const csv_reader *csv) { return csv->starts.count; }

/* Without its quotes and the spaces around them; empty past the record's end. */
static inline const char *csv_field(const csv_reader *csv, size_t column) {
    return column < csv->starts.count ? csv->cells.items + csv->starts.items[column] : "";
}

/* The delimiters to try. A comma comes after those that are never part of a number. */
#define CSV_DELIMITERS "\t;,|"

/* Whether two column names are the same, apart from case, spaces and punctuation. */
bool same_column_name(const char *name, const char *other, size_t other_length);

#endif
