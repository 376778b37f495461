#include "gis/dataset.h"

#include <cpl_string.h>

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
                     !(fits_angles((pn_point){box.MinX, box.MinY}, crs_turn(own)) &&
                       fits_angles((pn_point){box.MaxX, box.MaxY}, crs_turn(own)));
    OGR_L_ResetReading(file->layer);
    if (gdal_wanted_network() && !given->crs) {
        fail("%s links to its CRS on the network, which is not followed; give it with --crs",
             file->path);
    }
    if (too_large && !given->crs) {
        fail("%s should be in longitude and latitude, but x runs from %.10g to %.10g and y from "
             "%.10g to %.10g; give its real CRS with --crs, or use --planar%s",
             file->path, box.MinX, box.MaxX, box.MinY, box.MaxY,
             fits_degrees((pn_point){box.MinY, box.MinX}) ? ", unless x and y are swapped" : "");
    }
    return gdal_wanted_network() || too_large;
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

/* A link that was not followed makes GDAL complain too, but has a message of its own. */
static void check_reading(const char *path) {
    if (gdal_first_error() && !gdal_wanted_network()) {
        fail("cannot read %s: %s", path, gdal_first_error());
    }
}

dataset dataset_open(const char *path, const char *layer_name, int dimension,
                     const settings *given) {
    dataset file = {.path = path, .source = source_open(path)};
    file.handle = gdal_open(file.source.name.items);
    check_reading(path);
    if (!file.handle) {
        fail("cannot read %s: it is not GeoJSON, a Shapefile, a GeoPackage, FlatGeobuf, KML or GPX",
             path);
    }
    file.layer = choose_layer(&file, layer_name, dimension);
    file.crs = choose_crs(&file, given);
    return file;
}

OGRFeatureH dataset_next(dataset *file) {
    gdal_forget();
    OGRFeatureH feature = OGR_L_GetNextFeature(file->layer);
    check_reading(file->path);
    return feature;
}

const char *dataset_format(const dataset *file) {
    return GDALGetDriverShortName(GDALGetDatasetDriver(file->handle));
}

void dataset_close(dataset *file) {
    GDALClose(file->handle);
    if (file->crs) {
        OSRRelease(file->crs);
    }
    source_close(&file->source);
}
