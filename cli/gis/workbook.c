#include "gis/workbook.h"

#include "gis/dataset.h"
#include "parse/csv.h"

bool is_workbook(const char *path) {
    return has_extension(path, ".xlsx") || has_extension(path, ".xlsm") ||
           has_extension(path, ".xls") || has_extension(path, ".ods");
}

static void add_cell(buffer *text, const char *cell) {
    bool is_quoted = cell[strcspn(cell, CSV_DELIMITERS "\"\r\n")] != '\0';
    buffer_add_text(text, is_quoted ? "\"" : "");
    for (const char *c = cell; *c; c++) {
        if (*c == '\n' || *c == '\r') {
            buffer_add_text(text, TEXT_FOLD);
            c += c[0] == '\r' && c[1] == '\n';
        } else {
            buffer_add(text, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
        }
    }
    buffer_add_text(text, is_quoted ? "\"" : "");
}

/* Up to so many rows. */
static text_reader sheet_text(const char *path, OGRLayerH layer, size_t rows) {
    buffer text = {0};
    buffer_add_text(&text, "\xef\xbb\xbf");
    gdal_forget();
    OGR_L_ResetReading(layer);
    for (OGRFeatureH row; rows-- > 0 && (row = OGR_L_GetNextFeature(layer)) != NULL;) {
        for (int i = 0; i < OGR_F_GetFieldCount(row); i++) {
            buffer_add_text(&text, i ? "," : "");
            add_cell(&text, OGR_F_GetFieldAsString(row, i));
        }
        buffer_add_char(&text, '\n');
        OGR_F_Destroy(row);
    }
    if (gdal_first_error()) {
        fail("cannot read %s: %s", path, gdal_first_error());
    }
    text_reader reader = text_from_buffer(text);
    reader.has_folded_lines = true;
    return reader;
}

/* If none suits, the first with anything in it shows what is wrong. */
static OGRLayerH choose_sheet(const char *path, GDALDatasetH book, const sheet_choice *choice) {
    OGRLayerH first = NULL, chosen = NULL;
    size_t filled = 0, suitable = 0;
    buffer names = {0};
    for (int i = 0; i < GDALDatasetGetLayerCount(book); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(book, i);
        if (OGR_L_GetFeatureCount(layer, true) == 0) {
            continue;
        }
        first = filled++ ? first : layer;
        if (choice->suits(sheet_text(path, layer, CSV_MOST_SAMPLE_LINES), choice->context)) {
            buffer_format(&names, "%s%s", suitable++ ? ", " : "", OGR_L_GetName(layer));
            chosen = layer;
        }
    }
    if (!first) {
        fail("%s is empty", path);
    }
    if (suitable > 1) {
        fail("%s has several sheets that could be meant; choose with --points-layer: %s", path,
             names.items);
    }
    chosen = chosen ? chosen : first;
    if (filled > 1) {
        note("%s: reading the sheet `%s`; --points-layer picks another", path,
             OGR_L_GetName(chosen));
    }
    free(names.items);
    return chosen;
}

text_reader table_text(const char *path, sheet_choice *choice) {
    if (!is_workbook(path)) {
        return text_open(path);
    }
    gdal_source source = source_open(path, true);
    GDALDatasetH book = gdal_open_workbook(source.name.items);
    if (!book) {
        fail("cannot read %s as a workbook: %s", path,
             gdal_first_error() ? gdal_first_error()
                                : "it is damaged, has a password, or is some other kind of file");
    }
    OGRLayerH layer = choice->names ? named_layer(book, choice->names) : NULL;
    choice->was_named = layer != NULL;
    text_reader text = sheet_text(path, layer ? layer : choose_sheet(path, book, choice), SIZE_MAX);
    GDALClose(book);
    source_close(&source);
    return text;
}
