/* libFuzzer target for the lines of `polynear run`, and for numbers in both directions, which must
 * agree with the C library. */
#include "base/number.h"
#include "parse/operation.h"
#include "parse/text.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void expect(bool holds) {
    if (!holds) {
        abort();
    }
}

static void expect_round_trip(double value) {
    char text[NUMBER_ROOM];
    double back;
    expect(number_format(value, text) == strlen(text));
    expect(number_parse(text, '.', &back) && back == value && strtod(text, NULL) == value);
}

static void try_line(char *line) {
    double value;
    int64_t integer;
    if (number_parse(line, '.', &value)) {
        expect(value == strtod(line, NULL));
    }
    if (integer_parse(line, &integer)) {
        expect(integer == strtoll(line, NULL, 10));
    }

    operation parsed;
    char fault[OPERATION_FAULT_ROOM] = "";
    bool is_good = operation_parse(line, &parsed, fault);
    expect(is_good == !*fault);
    if (!is_good) {
        return;
    }
    expect(parsed.k >= 1 && parsed.radius >= 0 && parsed.point_count <= 2);
    for (size_t i = 0; i < parsed.point_count; i++) {
        expect_round_trip(parsed.points[i].x);
        expect_round_trip(parsed.points[i].y);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    double bits;
    if (size >= sizeof bits) {
        memcpy(&bits, data, sizeof bits);
        if (isfinite(bits)) {
            expect_round_trip(bits);
        }
    }
    text_reader text = text_from_memory(data, size);
    text.max_line = 500; /* within the fuzzer's reach */
    for (text_result result; (result = text_next(&text)) == TEXT_LINE || result == TEXT_BAD_LINE;) {
        expect(result == TEXT_LINE ? is_utf8(text.line.items, text.line.count)
                                   : text.fault != NULL);
        try_line(text.line.items);
    }
    text_close(&text);
    return 0;
}
