/* libFuzzer target for the command line's readers of tables, of points, trips and pairs: decoding,
 * records, comments, header, units, numbers and angles. The first byte picks the flags. */
#include "parse/angle.h"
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

static void read_pairs(text_reader text, const char *keep) {
    pair_sheet pairs;
    const char *names[2];
    csv_result result = pairs_open(&pairs, text, keep) ? CSV_RECORD : CSV_FAILED;
    while (result == CSV_RECORD && (result = pairs_next(&pairs, names)) == CSV_RECORD) {
        expect(is_absent_or_utf8(names[0]) && is_absent_or_utf8(names[1]));
    }
    expect(result == CSV_END || pairs.csv.fault);
    pairs_close(&pairs);
}

static void read_points(text_reader text, size_t ends, const settings *given) {
    sheet table;
    csv_result result = CSV_FAILED;
    if (sheet_open(&table, text, ends, given)) {
        size_t last_line = 0;
        for (sheet_row row; (result = sheet_next(&table, &row)) == CSV_RECORD;) {
            expect(table.csv.line > last_line && is_absent_or_utf8(row.group));
            for (size_t i = 0; i < ends; i++) {
                expect(!isinf(row.points[i].x) && !isinf(row.points[i].y));
                expect(is_absent_or_utf8(row.names[i]));
            }
            last_line = table.csv.line;
        }
    }
    expect((result == CSV_FAILED) == (table.fault.count > 0));
    sheet_close(&table);
}

static void read_angle(const uint8_t *data, size_t size) {
    buffer text = {0};
    buffer_add(&text, (const char *)data, size);
    angle parsed;
    if (!angle_parse(text.items, &parsed)) {
        bool is_behind = parsed.hemisphere == 'S' || parsed.hemisphere == 'W';
        expect(fabs(parsed.degrees) < 1001);
        expect(!parsed.hemisphere || (is_behind ? parsed.degrees <= 0 : parsed.degrees >= 0));
    }
    free(text.items);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    text_reader text = text_from_memory(data + 1, size - 1);
    text.has_folded_lines = size % 8 == 0;
    settings given = {.decimal_comma = data[0] & 1, .keep = data[0] & 128 ? "k,1" : NULL};
    size_t ends = data[0] & 64 ? 2 : 1;
    if (data[0] & 2) {
        given.x = data[0] & 4 ? (ends == 2 ? "2,4" : "2") : "a,b";
        given.y = data[0] & 4 ? (ends == 2 ? "3,1" : "3") : "c,d";
    }
    given.id = data[0] & 8 ? "1" : NULL;
    given.group = data[0] & 16 ? "g" : NULL;
    if (data[0] & 32) {
        read_pairs(text, given.keep);
    } else {
        read_points(text, ends, &given);
    }
    read_angle(data + 1, size - 1);
    return 0;
}
