#include "gis/workbook.h"

#include "gis/dataset.h"
#include "parse/csv.h"

#include <cpl_string.h>

bool is_workbook(const char *path) {
    return has_extension(path, ".xlsx") || has_extension(path, ".xlsm") ||
           has_extension(path, ".xls") || has_extension(path, ".ods");
}

/* ---- Times of day ---- */

/* GDAL drops the time from a date whose format has `h:mm`, and keeps it with `hh:mm`. Returns
 * whether there was such a format among the styles. */
static bool double_hours(const char *styles, buffer *mended) {
    static const char attribute[] = "formatCode=\"";
    const char *done = styles;
    for (const char *c = styles; (c = strstr(c, attribute)) != NULL;) {
        for (c += strlen(attribute); *c && *c != '"'; c++) {
            if ((*c == 'h' || *c == 'H') && c[-1] != *c && (c[1] == ':' || c[1] == '\\')) {
                buffer_add(mended, done, (size_t)(c + 1 - done));
                done = c;
            }
        }
    }
    buffer_add_text(mended, done);
    return done != styles;
}

/* `bytes` is NULL for those that the member has. */
static bool copy_member(const char *archive, const char *member, const buffer *bytes,
                        const char *copy) {
    buffer from = {0}, to = {0};
    buffer_format(&from, "/vsizip/{%s}/%s", archive, member);
    buffer_format(&to, "/vsizip/{%s}/%s", copy, member);
    GByte *own = NULL;
    vsi_l_offset size = bytes ? bytes->count : 0;
    VSILFILE *file = bytes || VSIIngestFile(NULL, from.items, &own, &size, -1)
                         ? VSIFOpenL(to.items, "wb")
                         : NULL;
    bool is_copied =
        file && VSIFWriteL(bytes ? (void *)bytes->items : own, 1, (size_t)size, file) == size;
    is_copied = file && VSIFCloseL(file) == 0 && is_copied;
    VSIFree(own);
    free(from.items);
    free(to.items);
    return is_copied;
}

/* Puts a copy in memory in the place of an Excel workbook that has such formats. */
static void keep_times(const char *path, gdal_source *source) {
    static const char styles_name[] = "xl/styles.xml";
    static unsigned copies;
    buffer name = {0}, mended = {0};
    buffer_format(&name, "/vsizip/{%s}/%s", source->name.items, styles_name);
    GByte *styles = NULL;
    if (VSIIngestFile(NULL, name.items, &styles, NULL, -1) &&
        double_hours((const char *)styles, &mended)) {
        name.items[name.count - sizeof styles_name] = '\0';
        char **members = VSIReadDirRecursive(name.items);
        buffer copy = {0};
        buffer_format(&copy, "/vsimem/book%u.xlsx", copies++);
        for (char **member = members; member && *member; member++) {
            const buffer *bytes = strcmp(*member, styles_name) == 0 ? &mended : NULL;
            if (!has_extension(*member, "/") &&
                !copy_member(source->name.items, *member, bytes, copy.items)) {
                fail("cannot read %s: its part %s is damaged", path, *member);
            }
        }
        CSLDestroy(members);
        source_close(source);
        *source = (gdal_source){.name = copy, .is_copy = true};
    }
    VSIFree(styles);
    free(name.items);
    free(mended.items);
}

/* ---- A sheet as text ---- */

/* Without the spaces around it, as in CSV. */
static void add_cell(buffer *text, const char *cell) {
    cell += strspn(cell, " ");
    const char *end = cell + strlen(cell);
    while (end > cell && end[-1] == ' ') {
        end--;
    }
    bool is_quoted = cell + strcspn(cell, CSV_DELIMITERS "\"\r\n") < end;
    buffer_add_text(text, is_quoted ? "\"" : "");
    for (const char *c = cell; c < end; c++) {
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
    keep_times(path, &source);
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
