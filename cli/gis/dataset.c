#include "gis/dataset.h"

#include "parse/text.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <sys/stat.h>

static const char *const readers[] = {
    "GeoJSON", "ESRI Shapefile", "GPKG", "FlatGeobuf", "LIBKML", "KML", "GPX", NULL};
static const char *const helpers[] = {"GTiff", "MEM", "Memory", NULL};

static bool fetch_refused;
static char first_complaint[512];

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_context, CPLHTTPFetchWriteFunc write,
                                   void *write_context, void *context) {
    (void)url, (void)options, (void)progress, (void)progress_context;
    (void)write, (void)write_context, (void)context;
    fetch_refused = true;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("polynear does not use the network");
    return result;
}

/* The first error names the cause; those after it are its effects. */
static void CPL_STDCALL keep_complaint(CPLErr level, CPLErrorNum number, const char *message) {
    (void)number;
    if (level >= CE_Failure && !*first_complaint) {
        CPLStrlcpy(first_complaint, message, sizeof first_complaint);
    }
}

void gdal_start(void) {
    CPLSetErrorHandler(keep_complaint);
    CPLHTTPSetFetchCallback(refuse_fetch, NULL);
    /* /vsicurl/ and its kin do not go through that callback. This allows them no file. */
    CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
    CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");
    CPLSetConfigOption("GDAL_PAM_ENABLED", "NO");
    CPLSetConfigOption("OGR_GEOJSON_MAX_OBJ_SIZE", "0");
    OSRSetPROJEnableNetwork(false);
}

static bool is_listed(const char *const *list, const char *name) {
    while (*list && strcmp(*list, name) != 0) {
        list++;
    }
    return *list != NULL;
}

/* Drivers open further files through each other, so the unwanted ones are removed outright. */
static void register_drivers(void) {
    if (GDALGetDriverCount() > 0) {
        return;
    }
    GDALAllRegister();
    for (int i = GDALGetDriverCount(); i-- > 0;) {
        GDALDriverH driver = GDALGetDriver(i);
        const char *name = GDALGetDriverShortName(driver);
        if (!is_listed(readers, name) && !is_listed(helpers, name)) {
            GDALDeregisterDriver(driver);
            GDALDestroyDriver(driver);
        }
    }
}

GDALDriverH gdal_driver(const char *name) {
    gdal_start();
    register_drivers();
    GDALDriverH driver = GDALGetDriverByName(name);
    if (!driver) {
        fail("this GDAL was built without its %s driver", name);
    }
    return driver;
}

const char *gdal_message(void) {
    return CPLGetLastErrorType() != CE_None ? CPLGetLastErrorMsg() : "GDAL gave no reason";
}

OGRSpatialReferenceH crs_parse(const char *text) {
    if (strstr(text, "/vsi")) {
        return NULL;
    }
    buffer definition = {0};
    buffer_format(&definition, "%s%s", isdigit((unsigned char)*text) ? "EPSG:" : "", text);
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    bool known = OSRSetFromUserInput(crs, definition.items) == OGRERR_NONE;
    free(definition.items);
    if (!known || !(OSRIsGeographic(crs) || OSRIsProjected(crs))) {
        OSRRelease(crs);
        return NULL;
    }
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

OGRSpatialReferenceH crs_given(const settings *given) {
    OGRSpatialReferenceH crs = given->crs ? crs_parse(given->crs) : NULL;
    if (given->crs && !crs) {
        fail_usage("--crs %s is not a known CRS; give a code such as EPSG:4326, a PROJ string or "
                   "a local .prj file",
                   given->crs);
    }
    return crs;
}

/* Longitudes may run from 0 to 360, or past the antimeridian. */
bool fits_degrees(pn_point point) { return fabs(point.x) <= 360 && fabs(point.y) <= 90; }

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

/* GDAL reads JSON only as UTF-8, so any other encoding goes through a copy in memory. */
static void copy_as_utf8(dataset *file) {
    buffer whole = {0};
    for (int pass = 0; pass < 2; pass++) {
        text_reader text = text_open(file->path);
        text.max_line = SIZE_MAX;
        for (text_result result; (result = text_next(&text)) != TEXT_END;) {
            if (result != TEXT_LINE) {
                fail("%s, line %zu: %s", file->path, text.line_number, text.fault);
            }
            if (pass == 1) {
                buffer_format(&whole, "%s\n", text.line.items);
            }
        }
        bool is_fine = text.encoding <= ENCODING_UTF8;
        text_close(&text);
        if (is_fine) {
            return;
        }
    }
    static unsigned copies;
    buffer_format(&file->copy_path, "/vsimem/copy%u.geojson", copies++);
    VSIFCloseL(
        VSIFileFromMemBuffer(file->copy_path.items, (GByte *)whole.items, whole.count, true));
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
static buffer local_name(dataset *file) {
    char *absolute = realpath(file->path, NULL);
    if (!absolute || strncmp(absolute, "/vsi", 4) == 0) {
        fail("cannot open %s: %s", file->path,
             strstr(file->path, "://") || strncmp(file->path, "/vsi", 4) == 0 || absolute
                 ? "only local files are read"
                 : strerror(errno));
    }
    if (first_character(absolute) == '{') {
        copy_as_utf8(file);
    }
    buffer name = {0};
    if (has_extension(file->path, ".zip")) {
        buffer_format(&name, "/vsizip/{%s}", absolute);
        look_inside_zip(file->path, &name);
    } else {
        buffer_add_text(&name, file->copy_path.items ? file->copy_path.items : absolute);
    }
    free(absolute);
    return name;
}

static bool holds_dimension(OGRLayerH layer, int dimension) {
    bool found = false;
    bool is_mixed = wkbFlatten(OGR_L_GetGeomType(layer)) == wkbUnknown;
    for (OGRFeatureH feature; !found && (feature = OGR_L_GetNextFeature(layer)) != NULL;) {
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        bool has_geometry = geometry != NULL;
        found = has_geometry && OGR_G_GetDimension(geometry) == dimension;
        OGR_F_Destroy(feature);
        if (has_geometry && !is_mixed) {
            break;
        }
    }
    OGR_L_ResetReading(layer);
    return found;
}

static OGRLayerH named_layer(GDALDatasetH handle, const char *list) {
    OGRLayerH layer = GDALDatasetGetLayerByName(handle, list);
    char **names = CSLTokenizeString2(list, ",", 0);
    for (char **name = names; !layer && name && *name; name++) {
        layer = GDALDatasetGetLayerByName(handle, *name);
    }
    CSLDestroy(names);
    return layer;
}

/* A name of points' layers may be meant for another file, so it need not be in this one. */
static OGRLayerH choose_layer(dataset *file, const char *name, int dimension) {
    int count = GDALDatasetGetLayerCount(file->handle), fitting = 0;
    OGRLayerH layer = name ? named_layer(file->handle, name) : NULL;
    file->is_named_layer = layer != NULL;
    if (layer || (count == 1 && !(name && dimension))) {
        return layer ? layer : GDALDatasetGetLayer(file->handle, 0);
    }

    buffer names = {0};
    for (int i = 0; i < count; i++) {
        OGRLayerH candidate = GDALDatasetGetLayer(file->handle, i);
        if (holds_dimension(candidate, dimension)) {
            buffer_format(&names, "%s%s", fitting++ ? ", " : "", OGR_L_GetName(candidate));
            layer = candidate;
        }
    }
    const char *kind = dimension ? "polygons" : "points";
    if (fitting == 0) {
        fail("%s has no layer of %s", file->path, kind);
    }
    if (name && (dimension || fitting > 1)) {
        fail("%s has no layer `%s`; its layers of %s are: %s", file->path, name, kind, names.items);
    }
    if (fitting > 1) {
        fail("%s has several layers of %s; choose with --%slayer: %s", file->path, kind,
             dimension ? "" : "points-", names.items);
    }
    free(names.items);
    return layer;
}

/* GDAL calls any GeoJSON longitude and latitude unless the file names a CRS that it knows. */
static bool is_mislabelled(const dataset *file, OGRSpatialReferenceH own, const settings *given) {
    OGREnvelope box;
    bool too_large = OSRIsGeographic(own) &&
                     OGR_L_GetExtent(file->layer, &box, true) == OGRERR_NONE &&
                     !(fits_degrees((pn_point){box.MinX, box.MinY}) &&
                       fits_degrees((pn_point){box.MaxX, box.MaxY}));
    OGR_L_ResetReading(file->layer);
    if (fetch_refused && !given->crs) {
        fail("%s links to its CRS on the network, which is not followed; give it with --crs",
             file->path);
    }
    if (too_large && !given->crs) {
        fail("%s should be in longitude and latitude, but x runs from %.10g to %.10g and y from "
             "%.10g to %.10g; give its real CRS with --crs, or use --planar%s",
             file->path, box.MinX, box.MaxX, box.MinY, box.MaxY,
             fits_degrees((pn_point){box.MinY, box.MinX}) ? ", unless x and y are swapped" : "");
    }
    return fetch_refused || too_large;
}

static OGRSpatialReferenceH choose_crs(const dataset *file, const settings *given) {
    if (given->planar) {
        return NULL;
    }
    OGRSpatialReferenceH own = OGR_L_GetSpatialRef(file->layer);
    const char *name = own ? OSRGetName(own) : NULL;
    /* A GeoPackage without a CRS has one called "Undefined geographic SRS". */
    if (!own || !(OSRIsGeographic(own) || OSRIsProjected(own)) ||
        (name && strncmp(name, "Undefined", 9) == 0) || is_mislabelled(file, own, given)) {
        return crs_given(given);
    }
    own = OSRClone(own);
    OSRSetAxisMappingStrategy(own, OAMS_TRADITIONAL_GIS_ORDER);
    return own;
}

dataset dataset_open(const char *path, const char *layer_name, int dimension,
                     const settings *given) {
    gdal_start();
    register_drivers();
    dataset file = {.path = path};
    buffer name = local_name(&file);
    fetch_refused = false;
    *first_complaint = '\0';
    file.handle = GDALOpenEx(name.items, GDAL_OF_VECTOR | GDAL_OF_READONLY, readers, NULL, NULL);
    free(name.items);
    if (!file.handle || (*first_complaint && !fetch_refused)) {
        fail("cannot read %s: %s", path,
             *first_complaint
                 ? first_complaint
                 : "it is not GeoJSON, a Shapefile, a GeoPackage, FlatGeobuf, KML or GPX");
    }
    file.layer = choose_layer(&file, layer_name, dimension);
    file.crs = choose_crs(&file, given);
    return file;
}

OGRFeatureH dataset_next(dataset *file) {
    *first_complaint = '\0';
    fetch_refused = false;
    OGRFeatureH feature = OGR_L_GetNextFeature(file->layer);
    if (*first_complaint && !fetch_refused) {
        fail("cannot read %s: %s", file->path, first_complaint);
    }
    return feature;
}

void dataset_close(dataset *file) {
    GDALClose(file->handle);
    if (file->crs) {
        OSRRelease(file->crs);
    }
    if (file->copy_path.items) {
        VSIUnlink(file->copy_path.items);
    }
    free(file->copy_path.items);
}
