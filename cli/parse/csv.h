/* Records of a table in text, one at a time: RFC 4180 with any delimiter, or columns between
 * spaces.
 *
 * The first lines are kept, so that a caller can try them with each delimiter before it settles on
 * one. Once the caller can tell a row, that decides what the syntax alone cannot: whether a line
 * that starts with `#` is a comment, and whether a quotation mark is only a character. Memory is
 * bounded by the limits below. */
#ifndef CLI_CSV_H
#define CLI_CSV_H

#include "parse/text.h"

/* Comment lines do not count toward the sample, up to its most. */
enum { CSV_SAMPLE_LINES = 100, CSV_MOST_SAMPLE_LINES = 5000, CSV_MAX_RECORD = TEXT_MAX_LINE };

/* The delimiters to try. A comma comes after those that are never part of a number. The space
 * stands for any run of spaces and tabs. */
#define CSV_DELIMITERS "\t;,| "

typedef enum { CSV_RECORD, CSV_END, CSV_FAILED } csv_result;

typedef struct csv_reader csv_reader;

/* What the caller knows of the rows. All zeros is nothing. */
typedef struct {
    size_t width; /* of the header, with any empty names at its end */
    bool (*is_row)(const void *context, const csv_reader *csv); /* of the reader's record */
    const void *context;
} row_shape;

/* How often something was met, and on which line first. */
typedef struct {
    size_t count, line;
} sighting;

struct csv_reader {
    text_reader text;
    size_t line;       /* where the record starts, or where the fault is */
    const char *fault; /* after CSV_FAILED */
    row_shape shape;

    /* Since the last seek. Marked rows start like comments. */
    sighting comments, marked_rows, stray_quotes;
    size_t records;

    buffer cells;
    size_array starts;
    char delimiter;
    bool has_quotes; /* the record had a quoted field */
    bool sample_only;

    /* Lines that can be read again: at first the sample, and later those of one record. */
    buffer held;
    size_array held_starts;
    size_t lines_before_held, lines_taken;
};

/* Takes over `text`. Close the reader even if this fails. */
bool csv_open(csv_reader *csv, text_reader text);
void csv_close(csv_reader *csv);

/* These two are for the sample, whose lines count from 1. */
static inline size_t csv_sample_size(const csv_reader *csv) { return csv->held_starts.count; }

static inline const char *csv_sample_line(const csv_reader *csv, size_t line) {
    return csv->held.items + csv->held_starts.items[line - 1];
}

/* Goes to a line of the sample. With `sample_only`, reading ends with the sample, and the reader
 * can seek again. */
void csv_seek(csv_reader *csv, size_t line, char delimiter, bool sample_only);

/* The next record with a field that is not empty. */
csv_result csv_next(csv_reader *csv);

/* Whether a record starts at this line of the sample, so many bytes in. If so, it is the reader's
 * record, whatever the shape of rows. */
bool csv_try_line(csv_reader *csv, size_t line, size_t skipped, char delimiter);

/* The length of the `#`, `%` or `//` that starts the line, with what is before it; else 0. */
size_t comment_mark(const char *line);

/* Without the empty fields at the record's end. */
size_t csv_filled_width(const csv_reader *csv);

static inline size_t csv_width(const csv_reader *csv) { return csv->starts.count; }

/* Without its quotes and the spaces around them; empty past the record's end. */
static inline const char *csv_field(const csv_reader *csv, size_t column) {
    return column < csv->starts.count ? csv->cells.items + csv->starts.items[column] : "";
}

/* Says what was passed over or could have been read otherwise, and if the encoding was a guess. */
void csv_note_doubts(const csv_reader *csv, const char *path);

#endif
