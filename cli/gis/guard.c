#include "gis/guard.h"

#include "parse/text.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <ctype.h>
#include <math.h>
#include <unistd.h>

static const char *const readers[] = {
    "GeoJSON", "ESRI Shapefile", "GPKG", "FlatGeobuf", "LIBKML", "KML", "GPX", NULL};
static const char *const workbooks[] = {"XLSX", "XLS", "ODS", NULL};
static const char *const helpers[] = {"GTiff", "MEM", "Memory", NULL};

static bool fetch_refused, forgives_points;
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

static void CPL_STDCALL keep_complaint(CPLErr level, CPLErrorNum number, const char *message) {
    (void)number;
    bool is_about_point =
        strncmp(message, "Invalid Point object", 20) == 0 ||
        (strncmp(message, "Invalid '", 9) == 0 && strstr(message, "' coordinate"));
    if (level >= CE_Failure && !*first_complaint && !(forgives_points && is_about_point)) {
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
    /* Cells as they are, from the first row on. The drivers read these late, sheet by sheet. */
    CPLSetConfigOption("OGR_XLSX_HEADERS", "DISABLE");
    CPLSetConfigOption("OGR_XLS_HEADERS", "DISABLE");
    CPLSetConfigOption("OGR_ODS_HEADERS", "DISABLE");
    CPLSetConfigOption("OGR_XLSX_FIELD_TYPES", "STRING");
    CPLSetConfigOption("OGR_XLS_FIELD_TYPES", "STRING");
    CPLSetConfigOption("OGR_ODS_FIELD_TYPES", "STRING");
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
        if (!is_listed(readers, name) && !is_listed(workbooks, name) && !is_listed(helpers, name)) {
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

static GDALDatasetH open_with(const char *name, const char *const *drivers) {
    /* Otherwise the id 2024-01-02 becomes 2024/01/02. The @ lets other drivers ignore it. */
    static const char *const options[] = {"@DATE_AS_STRING=YES", NULL};
    gdal_start();
    register_drivers();
    gdal_forget();
    return GDALOpenEx(name, GDAL_OF_VECTOR | GDAL_OF_READONLY, drivers, options, NULL);
}

GDALDatasetH gdal_open(const char *name) { return open_with(name, readers); }

GDALDatasetH gdal_open_workbook(const char *name) { return open_with(name, workbooks); }

void gdal_forgive_points(bool forgives) { forgives_points = forgives; }

void gdal_forget(void) {
    fetch_refused = false;
    *first_complaint = '\0';
}

const char *gdal_first_error(void) { return *first_complaint ? first_complaint : NULL; }

bool gdal_wanted_network(void) { return fetch_refused; }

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
    if (!given->crs) {
        return NULL;
    }
    buffer file = {0};
    if (has_extension(given->crs, ".prj") && access(given->crs, F_OK) == 0) {
        file = text_read_all(given->crs, "a CRS"); /* GDAL knows no byte-order marks here */
    }
    OGRSpatialReferenceH crs = crs_parse(file.items ? file.items : given->crs);
    free(file.items);
    if (!crs) {
        fail_usage("--crs %s is not a known CRS; give a code such as EPSG:4326, a PROJ string or "
                   "a local .prj file",
                   given->crs);
    }
    return crs;
}

/* Unlike the first WKT, the second can say all that a CRS holds. */
char *crs_as_wkt(OGRSpatialReferenceH crs) {
    char *wkt = NULL;
    if (OSRExportToWktEx(crs, &wkt, (const char *[]){"FORMAT=WKT2_2018", NULL}) != OGRERR_NONE) {
        fail("cannot write the CRS %s: %s", OSRGetName(crs), gdal_message());
    }
    return wkt;
}

double crs_turn(OGRSpatialReferenceH crs) {
    if (!crs || !OSRIsGeographic(crs)) {
        return 0;
    }
    double turn = 2 * M_PI / OSRGetAngularUnits(crs, NULL); /* files round that unit */
    return fabs(turn - round(turn)) < 1e-6 * turn ? round(turn) : turn;
}

/* Longitudes may run from 0 to 360, or past the antimeridian. Rounding may overstep either limit.
 */
bool fits_angles(pn_point point, double turn) {
    double limit = turn * (1 + 1e-8);
    return fabs(point.x) <= limit && fabs(point.y) <= limit / 4;
}
