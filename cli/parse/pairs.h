/* Pairs of names from a table in text: its columns `from` and `to`, or else its only two. */
#ifndef CLI_PAIRS_H
#define CLI_PAIRS_H

#include "parse/header.h"

/* After a failure, `csv` has the line and the fault. */
typedef struct {
    csv_reader csv;
    table_header head;
    size_t columns[2], width;
    kept_columns kept;
    buffer fault;
} pair_sheet;

/* Takes over `text`. `keep` may be NULL. The sheet must stay where it is. Close it even if this
 * fails. */
bool pairs_open(pair_sheet *pairs, text_reader text, const char *keep);
void pairs_close(pair_sheet *pairs);

/* The names last until the next row. */
csv_result pairs_next(pair_sheet *pairs, const char *names[2]);

#endif
