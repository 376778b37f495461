#include "gis/own_crs.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <math.h>
#include <strings.h>

_Noreturn static void refuse(const char *path, const char *what, const char *why) {
    fail("%s: %s %s; give its CRS with --crs, or take its coordinates as they are with --planar",
         path, what, why);
}

/* ---- A shapefile's .prj ---- */

/* Its name for GDAL, in whatever case the folder has it; empty if there is none. */
static buffer find_prj(crs_source file) {
    const char *opened = file.source->name.items;
    bool is_file = has_extension(opened, ".shp") || has_extension(opened, ".shx") ||
                   has_extension(opened, ".dbf");
    buffer folder = {0}, wanted = {0}, found = {0};
    if (has_extension(opened, ".shz")) {
        buffer_format(&folder, "/vsizip/{%s}", opened);
    } else {
        buffer_add_text(&folder, is_file ? CPLGetPath(opened) : opened);
    }
    buffer_format(&wanted, "%s.prj", OGR_L_GetName(file.layer));
    char **entries = VSIReadDir(folder.items);
    int at = CSLFindString(entries, wanted.items);
    if (at >= 0) {
        buffer_format(&found, "%s/%s", folder.items, entries[at]);
    }
    CSLDestroy(entries);
    free(folder.items);
    free(wanted.items);
    return found;
}

/* Other text might name a file for GDAL to open. */
static OGRSpatialReferenceH parse_definition(const char *text) {
    size_t letters = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
    bool is_definition =
        (letters > 0 && text[letters] == '[') || *text == '+' || strncasecmp(text, "EPSG:", 5) == 0;
    return is_definition ? crs_parse(text) : NULL;
}

/* For one that GDAL made nothing of, which may only be in another encoding, or be a code. */
static OGRSpatialReferenceH read_prj(crs_source file, const settings *given) {
    /* This is what ArcGIS writes for "Unknown". */
    static const char unknown[] = "{B286C06B-0879-11D2-AACA-00C04FA33C20}";
    buffer name = find_prj(file);
    if (!name.items || given->crs) {
        free(name.items);
        return NULL;
    }
    const char *base = CPLGetFilename(name.items);
    VSILFILE *trial = VSIFOpenL(name.items, "rb");
    if (!trial) {
        refuse(file.path, base, "cannot be opened");
    }
    (void)VSIFCloseL(trial);
    buffer whole = text_read_rest(source_text(name.items, file.path), base, "a CRS");
    while (whole.count > 0 && (unsigned char)whole.items[whole.count - 1] <= ' ') {
        whole.items[--whole.count] = '\0';
    }
    const char *text = whole.items + strspn(whole.items, " \t\n");
    OGRSpatialReferenceH crs = parse_definition(text);
    if (!*text || strncmp(text, unknown, sizeof unknown - 1) == 0) {
        note("%s: %s names no CRS", file.path, base);
    } else if (!crs) {
        refuse(file.path, base, "is damaged, or is no CRS that PROJ knows");
    }
    free(whole.items);
    free(name.items);
    return crs;
}

/* ---- Numbers that are too large for their CRS ---- */

/* A few impossible fixes are faults of their own rows. With --skip, any number of them are. Nothing
 * is learnt from (0, 0), which stands for a lost fix in any CRS. */
static bool has_mostly_impossible_points(OGRLayerH layer, double turn, const settings *given) {
    size_t possible = 0, impossible = 0;
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)) != NULL;) {
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        OGREnvelope box = {0};
        if (geometry) {
            OGR_G_GetEnvelope(geometry, &box);
        }
        if (isfinite(box.MaxX + box.MaxY) && (box.MaxX != 0 || box.MaxY != 0)) {
            ++*(fits_angles((pn_point){box.MaxX, box.MaxY}, turn) ? &possible : &impossible);
        }
        OGR_F_Destroy(feature);
    }
    OGR_L_ResetReading(layer);
    return given->skip && !given->crs ? impossible > 0 && possible == 0 : impossible > possible;
}

/* GDAL calls any GeoJSON longitude and latitude unless the file names a CRS that it knows. */
static bool is_mislabelled(crs_source file, OGRSpatialReferenceH own, const settings *given) {
    double turn = crs_turn(own);
    OGREnvelope box;
    bool too_large = turn != 0 && OGR_L_GetExtent(file.layer, &box, true) == OGRERR_NONE &&
                     !(fits_angles((pn_point){box.MinX, box.MinY}, turn) &&
                       fits_angles((pn_point){box.MaxX, box.MaxY}, turn));
    OGR_L_ResetReading(file.layer);
    too_large =
        too_large && (!file.has_points || has_mostly_impossible_points(file.layer, turn, given));
    if (gdal_wanted_network() && !given->crs) {
        fail("%s links to its CRS on the network, which is not followed; give it with --crs",
             file.path);
    }
    if (too_large && !given->crs) {
        fail("%s should be in longitude and latitude, but x runs from %.10g to %.10g and y from "
             "%.10g to %.10g; give its real CRS with --crs, or use --planar%s",
             file.path, box.MinX, box.MaxX, box.MinY, box.MaxY,
             fits_degrees((pn_point){box.MinY, box.MinX}) ? ", unless x and y are swapped" : "");
    }
    return gdal_wanted_network() || too_large;
}

/* ---- Any layer ---- */

/* GeoJSON with a name that GDAL cannot read gets WGS 84, as if it had none. */
static bool has_fallen_back(OGRSpatialReferenceH own, const char *claimed) {
    const char *name = own ? OSRGetName(own) : NULL;
    return *claimed && name && strcmp(name, "WGS 84") == 0 && !strstr(claimed, "84") &&
           !strstr(claimed, "4326") && !strstr(claimed, "4979");
}

OGRSpatialReferenceH own_crs(crs_source file, const settings *given) {
    if (given->planar) {
        return NULL;
    }
    OGRSpatialReferenceH own = OGR_L_GetSpatialRef(file.layer);
    if (!own && strcmp(file.format, "ESRI Shapefile") == 0) {
        OGRSpatialReferenceH read = read_prj(file, given);
        return read ? read : crs_given(given);
    }
    if (!own && gdal_first_error() && !given->crs) {
        refuse(file.path, "its CRS cannot be read:", gdal_first_error());
    }
    const char *claimed = file.source->crs_name;
    if (has_fallen_back(own, claimed) && !gdal_wanted_network()) {
        if (!given->crs) {
            refuse(file.path, claimed, "is no CRS that PROJ knows");
        }
        return crs_given(given);
    }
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
