/* The header of a table in text: below any title, between spaces, or in a comment. */
#ifndef CLI_HEADER_H
#define CLI_HEADER_H

#include "parse/columns.h"
#include "parse/csv.h"

/* All zeros is none. */
typedef struct {
    header names; /* without the empty ones at its end */
    size_t line;
    buffer texts;
    ARRAY(const char *) pointers;
} table_header;

typedef struct {
    /* Whether these are the columns that the caller wants. If so, `is_row` goes by them. */
    bool (*accepts)(void *context, header names);
    bool (*is_row)(const void *context, const csv_reader *csv);
    void *context;
} header_test;

/* On success the reader has the shape of the rows, and is below the header in its sample. */
bool find_header(csv_reader *csv, header_test test, table_header *found);

void table_header_free(table_header *found);

#endif
