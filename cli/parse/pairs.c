#include "parse/pairs.h"

static bool accepts(void *context, header row) {
    pair_sheet *pairs = context;
    pairs->columns[0] = find_column(row, "from");
    pairs->columns[1] = find_column(row, "to");
    pairs->width = row.count;
    return pairs->columns[0] < TWO_COLUMNS && pairs->columns[1] < TWO_COLUMNS;
}

static bool is_row(const void *context, const csv_reader *csv) {
    const pair_sheet *pairs = context;
    return csv_filled_width(csv) <= pairs->width && *csv_field(csv, pairs->columns[0]) &&
           *csv_field(csv, pairs->columns[1]);
}

static bool find_bare_rows(pair_sheet *pairs) {
    csv_reader *csv = &pairs->csv;
    pairs->columns[0] = 0;
    pairs->columns[1] = 1;
    pairs->width = 2;
    csv->shape = (row_shape){2, is_row, pairs};
    for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
        csv_seek(csv, 1, *delimiter, true);
        if (csv_next(csv) == CSV_RECORD && csv_filled_width(csv) == 2) {
            csv_seek(csv, csv->line, *delimiter, true);
            return true;
        }
    }
    csv->line = 1;
    csv->fault = "found no columns `from` and `to`, for the ids of two points in each row; if it "
                 "has positions instead, give no file of points";
    return false;
}

bool pairs_open(pair_sheet *pairs, text_reader text, const char *keep) {
    *pairs = (pair_sheet){0};
    csv_reader *csv = &pairs->csv;
    if (!csv_open(csv, text) ||
        !(find_header(csv, (header_test){accepts, is_row, pairs}, &pairs->head) ||
          find_bare_rows(pairs))) {
        return false;
    }
    if (!find_kept(pairs->head.names, keep, &pairs->kept, &pairs->fault)) {
        csv->line = pairs->head.line ? pairs->head.line : csv->line;
        csv->fault = pairs->fault.items;
        return false;
    }
    csv_seek(csv, csv->lines_taken + 1, csv->delimiter, false);
    return true;
}

void pairs_close(pair_sheet *pairs) {
    csv_close(&pairs->csv);
    table_header_free(&pairs->head);
    kept_free(&pairs->kept);
    free(pairs->fault.items);
}

csv_result pairs_next(pair_sheet *pairs, const char *names[2]) {
    csv_reader *csv = &pairs->csv;
    csv_result result = csv_next(csv);
    if (result != CSV_RECORD) {
        return result;
    }
    if (csv_filled_width(csv) > pairs->width) {
        csv->fault = "it has too many fields; a name that holds the delimiter needs quotes";
        return CSV_FAILED;
    }
    if (csv->delimiter == ' ' && csv_width(csv) < pairs->width) {
        csv->fault = "it has too few fields; an empty one needs quotes";
        return CSV_FAILED;
    }
    names[0] = csv_field(csv, pairs->columns[0]);
    names[1] = csv_field(csv, pairs->columns[1]);
    return CSV_RECORD;
}
