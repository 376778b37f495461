/* Pairs of names from a CSV file: its columns `from` and `to`, or else its only two. */
#ifndef CLI_PAIRS_H
#define CLI_PAIRS_H

#include "parse/csv.h"

/* After a failure, `csv` has the line and the fault. */
typedef struct {
    csv_reader csv;
    size_t columns[2], width;
} pair_sheet;

/* Takes over `text`. Close `csv` even if this fails. */
bool pairs_open(pair_sheet *pairs, text_reader text);

/* The names last until the next row. */
csv_result pairs_next(pair_sheet *pairs, const char *names[2]);

#endif
