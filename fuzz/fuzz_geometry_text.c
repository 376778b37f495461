/* libFuzzer target for the command line's checks of WKT, GeoJSON, KML and GPX. The verdict must not
 * depend on where the text is cut into pieces, which the first byte picks. */
#include "parse/geojson.h"
#include "parse/markup.h"
#include "parse/text.h"
#include "parse/wkt.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void expect(bool holds) {
    if (!holds) {
        abort();
    }
}

static void check_in_pieces(const char *text, size_t piece_size) {
    geojson_scan json = {0}, whole_json = {0};
    markup_scan markup = {.takes_nan = piece_size % 2}, whole_markup = markup;
    const char *json_fault = NULL, *markup_fault = NULL;
    for (const char *rest = text; *rest;) {
        char piece[UINT8_MAX + 2] = {0};
        size_t length = strnlen(rest, piece_size);
        memcpy(piece, rest, length);
        rest += length;
        json_fault = json_fault ? json_fault : geojson_take(&json, piece);
        markup_fault = markup_fault ? markup_fault : markup_take(&markup, piece);
    }
    expect(json_fault == geojson_take(&whole_json, text));
    expect(markup_fault == markup_take(&whole_markup, text));
    expect(json.features == whole_json.features);
    expect(json.numbered_features == whole_json.numbered_features);
    expect(strcmp(json.crs, whole_json.crs) == 0 && strlen(json.crs) < sizeof json.crs);
    expect(markup.empty_positions == whole_markup.empty_positions);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    text_reader text = text_from_memory(data + 1, size - 1);
    text.in_pieces = true;
    buffer whole = {0}, fault = {0};
    buffer_clear(&whole);
    while (text_next(&text) == TEXT_LINE) {
        buffer_format(&whole, "%s%s", text.line.items, text.continues ? "" : "\n");
    }
    expect(is_utf8(whole.items, whole.count));
    check_in_pieces(whole.items, 1 + (size_t)data[0]);
    bool is_wkt = wkt_check(whole.items, &fault);
    expect(is_wkt == (fault.count == 0));
    free(fault.items);
    free(whole.items);
    text_close(&text);
    return 0;
}
