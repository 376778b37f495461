#include "gis/source.h"

#include "parse/geojson.h"
#include "parse/markup.h"
#include "parse/text.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <errno.h>
#include <strings.h>
#include <sys/stat.h>

/* The first character of a regular file that is no space and no part of a byte-order mark. */
static int first_character(const char *path) {
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file) {
        return EOF;
    }
    int c = getc(file);
    while (c != EOF && (c <= ' ' || c >= 0x80)) {
        c = getc(file);
    }
    (void)fclose(file);
    return c;
}

bool is_dataset(const char *path) {
    static const char *const extensions[] = {".geojson", ".json", ".shp", ".shx", ".dbf", ".zip",
                                             ".shz",     ".gpkg", ".fgb", ".kml", ".kmz", ".gpx"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        if (has_extension(path, extensions[i])) {
            return true;
        }
    }
    if (has_extension(path, ".csv") || strcmp(path, "-") == 0) {
        return false;
    }
    int first = first_character(path);
    return first == '{' || first == '<';
}

static void keep_copy(gdal_source *source, const char *path, const char *utf8) {
    static unsigned copies;
    /* An XML declaration would still name the old encoding. */
    const char *declaration_end = strncmp(utf8, "<?xml", 5) == 0 ? strstr(utf8, "?>") : NULL;
    buffer copy = {0};
    buffer_add_text(&copy, declaration_end ? "<?xml version=\"1.0\"" : "");
    buffer_add_text(&copy, declaration_end ? declaration_end : utf8);
    buffer_clear(&source->name);
    buffer_format(&source->name, "/vsimem/copy%u.%s", copies++, CPLGetExtension(path));
    VSIFCloseL(VSIFileFromMemBuffer(source->name.items, (GByte *)copy.items, copy.count, true));
    source->is_copy = true;
}

/* XML may declare any encoding. Those of Unicode are left to the text reader. */
static char *decode_as_declared(const char *path) {
    char start[200] = {0}, encoding[40];
    FILE *file = fopen(path, "rb");
    if (file) {
        (void)!fread(start, 1, sizeof start - 1, file);
        (void)fclose(file);
    }
    start[strcspn(start, ">")] = '\0';
    const char *declared = strncmp(start, "<?xml", 5) == 0 ? strstr(start, "encoding") : NULL;
    GByte *bytes = NULL;
    if (!declared || sscanf(declared, "encoding%*[ =\"']%39[^\"']", encoding) != 1 ||
        strncasecmp(encoding, "UTF", 3) == 0 || !VSIIngestFile(NULL, path, &bytes, NULL, -1)) {
        return NULL;
    }
    CPLErrorReset();
    CPLClearRecodeWarningFlags();
    char *utf8 = CPLRecode((const char *)bytes, encoding, CPL_ENC_UTF8);
    if (CPLGetLastErrorType() != CE_None) {
        fail("%s cannot be read as %s, the encoding that it declares; save it as UTF-8", path,
             encoding);
    }
    VSIFree(bytes);
    return utf8;
}

/* Reads the text through, closes it, and returns its encoding. `whole` may be NULL. */
static text_encoding check_text(gdal_source *source, const char *path, text_reader text,
                                bool is_json, buffer *whole) {
    geojson_scan json = {0};
    markup_scan markup = {0};
    text.max_line = SIZE_MAX;
    text.in_pieces = true;
    for (text_result result; (result = text_next(&text)) != TEXT_END;) {
        const char *fault = text.fault;
        if (result == TEXT_LINE) {
            buffer_add_text(&text.line, text.continues ? "" : "\n");
            fault = is_json ? geojson_take(&json, text.line.items)
                            : markup_take(&markup, text.line.items);
        }
        if (fault && result == TEXT_LINE && json.features) { /* JSON is often one long line */
            fail("%s, line %zu, feature %zu: %s", path, text.line_number, json.features, fault);
        }
        if (fault) {
            fail("%s, line %zu: %s", path, text.line_number + (result == TEXT_FAILED), fault);
        }
        if (whole) {
            buffer_add(whole, text.line.items, text.line.count);
        }
    }
    source->has_numbered_features = json.features > 0 && json.numbered_features == json.features;
    text_close(&text);
    return text.encoding;
}

/* GDAL reads JSON only as UTF-8, and each of its XML parsers knows different encodings. */
static void prepare_text(gdal_source *source, const char *path, bool is_json) {
    char *declared = is_json ? NULL : decode_as_declared(source->name.items);
    if (declared) {
        check_text(source, path, text_from_memory(declared, strlen(declared)), false, NULL);
        keep_copy(source, path, declared);
        CPLFree(declared);
    } else if (check_text(source, path, text_open(path), is_json, NULL) > ENCODING_UTF8) {
        buffer whole = {0};
        buffer_clear(&whole);
        note_encoding(path, check_text(source, path, text_open(path), is_json, &whole));
        keep_copy(source, path, whole.items);
        free(whole.items);
    }
}

/* Adds the folder in the archive that holds the shapefiles, or else the file to open. */
static void look_inside_zip(const char *path, buffer *name) {
    char **entries = VSIReadDirRecursive(name->items);
    const char *chosen = NULL;
    for (char **entry = entries; entry && *entry; entry++) {
        if (strstr(*entry, "__MACOSX") || !has_extension(*entry, ".shp")) {
            continue;
        }
        if (chosen && strcmp(CPLGetPath(chosen), CPLGetPath(*entry)) != 0) {
            fail("%s holds shapefiles in several folders; unzip it and name one", path);
        }
        chosen = *entry;
    }
    if (!chosen) {
        fail("%s is not a zip archive with a shapefile in it", path);
    }
    buffer_format(name, "/%s", CPLGetPath(chosen));
    CSLDestroy(entries);
}

/* An absolute path of a file that exists is no URL, connection string or inline data to GDAL. */
gdal_source source_open(const char *path) {
    char *absolute = realpath(path, NULL);
    if (!absolute || strncmp(absolute, "/vsi", 4) == 0) {
        fail("cannot open %s: %s", path,
             strstr(path, "://") || strncmp(path, "/vsi", 4) == 0 || absolute
                 ? "only local files are read"
                 : strerror(errno));
    }
    struct stat status;
    if (stat(absolute, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0) {
        fail("%s is empty", path);
    }
    gdal_source source = {0};
    if (has_extension(path, ".zip")) {
        buffer_format(&source.name, "/vsizip/{%s}", absolute);
        look_inside_zip(path, &source.name);
    } else {
        buffer_add_text(&source.name, absolute);
    }
    int first = first_character(absolute);
    free(absolute);
    /* A shapefile's parts have no mark of their own, and may start with any byte. */
    bool is_shapefile =
        has_extension(path, ".shp") || has_extension(path, ".shx") || has_extension(path, ".dbf");
    if (!is_shapefile && (first == '{' || first == '<')) {
        prepare_text(&source, path, first == '{');
    }
    return source;
}

void source_close(gdal_source *source) {
    if (source->is_copy) {
        VSIUnlink(source->name.items);
    }
    free(source->name.items);
}
