#include "gis/source.h"

#include "parse/geojson.h"
#include "parse/markup.h"
#include "parse/text.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <errno.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* Only to GDAL is a path one in an archive. */
static bool is_in_archive(const char *name) { return strncmp(name, "/vsizip/", 8) == 0; }

/* The first character that is no space and no part of a byte-order mark. */
static int first_character(VSILFILE *file) {
    unsigned char c = 0;
    bool is_read = file != NULL;
    while (is_read && (c <= ' ' || c >= 0x80)) {
        is_read = VSIFReadL(&c, 1, 1, file) == 1;
    }
    if (file) {
        (void)VSIFCloseL(file);
    }
    return is_read ? c : EOF;
}

static int first_character_of_file(const char *path) {
    struct stat status;
    bool is_regular =
        strncmp(path, "/vsi", 4) != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    return is_regular ? first_character(VSIFOpenL(path, "rb")) : EOF;
}

static bool is_shapefile(const char *path) {
    return has_extension(path, ".shp") || has_extension(path, ".shx") ||
           has_extension(path, ".dbf");
}

/* These stand alone, and so may be all that an archive holds. */
static bool is_single_file(const char *path) {
    static const char *const extensions[] = {".geojson", ".json", ".gpkg", ".fgb", ".kml", ".gpx"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        if (has_extension(path, extensions[i])) {
            return true;
        }
    }
    return false;
}

bool is_dataset(const char *path) {
    if (is_shapefile(path) || is_single_file(path) || has_extension(path, ".zip") ||
        has_extension(path, ".shz") || has_extension(path, ".kmz")) {
        return true;
    }
    if (has_extension(path, ".csv") || strcmp(path, "-") == 0) {
        return false;
    }
    int first = first_character_of_file(path);
    return first == '{' || first == '<';
}

text_reader source_text(const char *name, const char *path) {
    if (!is_in_archive(name)) {
        return text_open(name);
    }
    GByte *bytes = NULL;
    vsi_l_offset size = 0;
    if (!VSIIngestFile(NULL, name, &bytes, &size, -1)) {
        fail("cannot read %s in %s: the archive is damaged", CPLGetFilename(name), path);
    }
    buffer whole = {0};
    buffer_add(&whole, (const char *)bytes, (size_t)size);
    VSIFree(bytes);
    return text_from_buffer(whole);
}

static void keep_copy(gdal_source *source, const char *utf8) {
    static unsigned copies;
    /* An XML declaration would still name the old encoding. */
    const char *declaration_end = strncmp(utf8, "<?xml", 5) == 0 ? strstr(utf8, "?>") : NULL;
    buffer copy = {0};
    buffer_add_text(&copy, declaration_end ? "<?xml version=\"1.0\"" : "");
    buffer_add_text(&copy, declaration_end ? declaration_end : utf8);
    const char *extension = CPLGetExtension(source->name.items);
    buffer_clear(&source->name);
    buffer_format(&source->name, "/vsimem/copy%u.%s", copies++, extension);
    VSIFCloseL(VSIFileFromMemBuffer(source->name.items, (GByte *)copy.items, copy.count, true));
    source->is_copy = true;
}

/* XML may declare any encoding. Those of Unicode are left to the text reader. */
static char *decode_as_declared(const char *name, const char *path) {
    char start[200] = {0}, encoding[40];
    VSILFILE *file = VSIFOpenL(name, "rb");
    if (file) {
        (void)!VSIFReadL(start, 1, sizeof start - 1, file);
        (void)VSIFCloseL(file);
    }
    start[strcspn(start, ">")] = '\0';
    const char *declared = strncmp(start, "<?xml", 5) == 0 ? strstr(start, "encoding") : NULL;
    GByte *bytes = NULL;
    if (!declared || sscanf(declared, "encoding%*[ =\"']%39[^\"']", encoding) != 1 ||
        strncasecmp(encoding, "UTF", 3) == 0 || !VSIIngestFile(NULL, name, &bytes, NULL, -1)) {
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

typedef struct {
    const char *path;
    bool is_json, has_points;
    bool has_empty_positions;
} text_check;

/* Reads the text through, closes it, and returns its encoding. `whole` may be NULL. */
static text_encoding check_text(gdal_source *source, text_check *check, text_reader text,
                                buffer *whole) {
    const char *path = check->path;
    geojson_scan json = {0};
    markup_scan markup = {.takes_nan = check->has_points};
    text.max_line = SIZE_MAX;
    text.in_pieces = true;
    for (text_result result; (result = text_next(&text)) != TEXT_END;) {
        const char *fault = text.fault;
        if (result == TEXT_LINE) {
            buffer_add_text(&text.line, text.continues ? "" : "\n");
            fault = check->is_json ? geojson_take(&json, text.line.items)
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
    memcpy(source->crs_name, json.crs, sizeof source->crs_name);
    check->has_empty_positions = markup.empty_positions > 0;
    text_close(&text);
    return text.encoding;
}

/* GDAL drops a GPX point with an empty `lat` or `lon`, but keeps one with NaN. */
static void fill_empty_positions(buffer *text) {
    buffer filled = {0};
    for (const char *c = text->items; *c; c++) {
        buffer_add_char(&filled, *c);
        char quote = 0;
        size_t opened = 0;
        if (strncmp(c + 1, "lat", 3) == 0 || strncmp(c + 1, "lon", 3) == 0) {
            opened = 4 + strspn(c + 4, " =");
            quote = c[opened];
        }
        if ((quote == '"' || quote == '\'') && *c <= ' ' &&
            c[opened + 1 + strspn(c + opened + 1, " ")] == quote) {
            buffer_format(&filled, "%.*snan", (int)opened, c + 1);
            c += opened;
        }
    }
    free(text->items);
    *text = filled;
}

/* GDAL reads JSON only as UTF-8, and each of its XML parsers knows different encodings. */
static void prepare_text(gdal_source *source, text_check check) {
    const char *name = source->name.items;
    char *declared = check.is_json ? NULL : decode_as_declared(name, check.path);
    if (!declared &&
        check_text(source, &check, source_text(name, check.path), NULL) <= ENCODING_UTF8 &&
        !check.has_empty_positions) {
        return;
    }
    buffer whole = {0};
    buffer_clear(&whole);
    text_reader text =
        declared ? text_from_memory(declared, strlen(declared)) : source_text(name, check.path);
    note_encoding(check.path, check_text(source, &check, text, &whole));
    if (check.has_empty_positions) {
        fill_empty_positions(&whole);
    }
    keep_copy(source, whole.items);
    free(whole.items);
    CPLFree(declared);
}

/* Adds what to open in the archive: a shapefile, a folder of several, or its one other GIS file. */
static void look_inside_zip(const char *path, buffer *name) {
    char **entries = VSIReadDirRecursive(name->items);
    const char *shapefile = NULL, *other = NULL;
    size_t shapefiles = 0, others = 0;
    for (char **entry = entries; entry && *entry; entry++) {
        if (strstr(*entry, "__MACOSX") || strncmp(CPLGetFilename(*entry), "._", 2) == 0) {
            continue;
        }
        if (has_extension(*entry, ".shp")) {
            if (shapefile && strcmp(CPLGetPath(shapefile), CPLGetPath(*entry)) != 0) {
                fail("%s holds shapefiles in several folders; unzip it and name one", path);
            }
            shapefile = *entry;
            shapefiles++;
        } else if (is_single_file(*entry)) {
            other = *entry;
            others++;
        }
    }
    if (!shapefile && others != 1) {
        fail("%s is not a zip archive with a shapefile in it, or with one other GIS file%s", path,
             entries ? "; unzip it and name a file" : "");
    }
    const char *inner = shapefiles > 1 ? CPLGetPath(shapefile) : shapefile ? shapefile : other;
    buffer_format(name, "%s%s", *inner ? "/" : "", inner);
    CSLDestroy(entries);
}

static bool has_file_beside(const char *path, const char *extension, const char *in_capitals) {
    return access(CPLResetExtension(path, extension), F_OK) == 0 ||
           access(CPLResetExtension(path, in_capitals), F_OK) == 0;
}

/* A link keeps its own name, as tools that version data give their files others. But a lone link to
 * a shapefile stands for all the parts that are beside its target. */
static void add_absolute_path(buffer *name, const char *path, const char *target) {
    char *folder = realpath(CPLGetDirname(path), NULL);
    bool is_lone = is_shapefile(path) &&
                   !(has_file_beside(path, "shp", "SHP") && has_file_beside(path, "shx", "SHX"));
    bool has_same_extension = strcasecmp(CPLGetExtension(path), CPLGetExtension(target)) == 0;
    if (!folder || is_lone || !*CPLGetExtension(path) ||
        (has_same_extension && !is_shapefile(path))) {
        buffer_add_text(name, target);
    } else {
        buffer_format(name, "%s/%s", strcmp(folder, "/") == 0 ? "" : folder, CPLGetFilename(path));
    }
    free(folder);
}

/* An absolute path of a file that exists is no URL, connection string or inline data to GDAL. */
gdal_source source_open(const char *path, bool has_points) {
    char *target = realpath(path, NULL);
    gdal_source source = {0};
    if (target) {
        add_absolute_path(&source.name, path, target);
    }
    if (!target || strncmp(target, "/vsi", 4) == 0 || strncmp(source.name.items, "/vsi", 4) == 0) {
        fail("cannot open %s: %s", path,
             strstr(path, "://") || strncmp(path, "/vsi", 4) == 0 || target
                 ? "only local files are read"
                 : strerror(errno));
    }
    struct stat status;
    if (stat(target, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0) {
        fail("%s is empty", path);
    }
    int first = first_character_of_file(target);
    if (has_extension(path, ".zip")) {
        buffer_clear(&source.name);
        buffer_format(&source.name, "/vsizip/{%s}", target);
        look_inside_zip(path, &source.name);
        first = is_single_file(source.name.items)
                    ? first_character(VSIFOpenL(source.name.items, "rb"))
                    : EOF;
    }
    free(target);
    /* A shapefile's parts have no mark of their own, and may start with any byte. */
    if (!is_shapefile(path) && (first == '{' || first == '<')) {
        prepare_text(&source, (text_check){path, first == '{', has_points, false});
    }
    return source;
}

void source_close(gdal_source *source) {
    if (source->is_copy) {
        VSIUnlink(source->name.items);
    }
    free(source->name.items);
}
