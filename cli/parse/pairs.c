#include "parse/pairs.h"

#include "parse/columns.h"

static bool find_header(pair_sheet *pairs) {
    csv_reader *csv = &pairs->csv;
    for (size_t line = 1; line <= csv->sample_starts.count; line++) {
        for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
            if (!csv_try_line(csv, line, *delimiter)) {
                continue;
            }
            header row = header_of(csv);
            pairs->columns[0] = find_column(row, "from");
            pairs->columns[1] = find_column(row, "to");
            pairs->width = csv_filled_width(csv);
            free((void *)row.names);
            if (pairs->columns[0] < TWO_COLUMNS && pairs->columns[1] < TWO_COLUMNS) {
                csv_seek(csv, csv->lines_taken + 1, *delimiter, false);
                return true;
            }
        }
    }
    return false;
}

static bool find_bare_rows(pair_sheet *pairs) {
    csv_reader *csv = &pairs->csv;
    for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
        csv_seek(csv, 1, *delimiter, true);
        if (csv_next(csv) == CSV_RECORD && csv_filled_width(csv) == 2) {
            csv_seek(csv, 1, *delimiter, false);
            pairs->columns[0] = 0;
            pairs->columns[1] = 1;
            pairs->width = 2;
            return true;
        }
    }
    csv->line = 1;
    csv->fault = "found no columns `from` and `to`, for the ids of two points in each row";
    return false;
}

bool pairs_open(pair_sheet *pairs, text_reader text) {
    return csv_open(&pairs->csv, text) && (find_header(pairs) || find_bare_rows(pairs));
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
    names[0] = csv_field(csv, pairs->columns[0]);
    names[1] = csv_field(csv, pairs->columns[1]);
    return CSV_RECORD;
}
