/* libFuzzer target for the command line's CSV readers, of points and of pairs: decoding, records,
 * header and numbers. The first byte picks the flags. */
#include "parse/pairs.h"
#include "parse/sheet.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void expect(bool holds) {
    if (!holds) {
        abort();
    }
}

static bool is_absent_or_utf8(const char *text) { return !text || is_utf8(text, strlen(text)); }

static void read_pairs(text_reader text) {
    pair_sheet pairs;
    const char *names[2];
    csv_result result = pairs_open(&pairs, text) ? CSV_RECORD : CSV_FAILED;
    while (result == CSV_RECORD && (result = pairs_next(&pairs, names)) == CSV_RECORD) {
        expect(is_absent_or_utf8(names[0]) && is_absent_or_utf8(names[1]));
    }
    expect(result == CSV_END || pairs.csv.fault);
    csv_close(&pairs.csv);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    if (data[0] & 32) {
        read_pairs(text_from_memory(data + 1, size - 1));
        return 0;
    }
    settings given = {.decimal_comma = data[0] & 1};
    if (data[0] & 2) {
        given.x = data[0] & 4 ? "2" : "a,b";
        given.y = data[0] & 4 ? "3" : "c";
    }
    given.id = data[0] & 8 ? "1" : NULL;
    given.group = data[0] & 16 ? "g" : NULL;

    sheet table;
    csv_result result = CSV_FAILED;
    if (sheet_open(&table, text_from_memory(data + 1, size - 1), &given)) {
        size_t last_line = 0;
        for (sheet_row row; (result = sheet_next(&table, &row)) == CSV_RECORD;) {
            expect(table.csv.line > last_line);
            expect(!isinf(row.point.x) && !isinf(row.point.y));
            expect(is_absent_or_utf8(row.id) && is_absent_or_utf8(row.group));
            last_line = table.csv.line;
        }
    }
    expect((result == CSV_FAILED) == (table.fault.count > 0));
    sheet_close(&table);
    return 0;
}
