#include "gis/dataset.h"

#include "gis/own_crs.h"

#include <cpl_string.h>
#include <strings.h>

static bool is_wanted(int dimension, wanted_geometry wanted) {
    return wanted == WANT_POINTS ? dimension == 0 : dimension > (wanted == WANT_POLYGONS);
}

static bool holds(OGRLayerH layer, wanted_geometry wanted) {
    bool found = false;
    bool is_mixed = wkbFlatten(OGR_L_GetGeomType(layer)) == wkbUnknown;
    for (OGRFeatureH feature; !found && (feature = OGR_L_GetNextFeature(layer)) != NULL;) {
        OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
        bool has_geometry = geometry != NULL;
        found = has_geometry && is_wanted(OGR_G_GetDimension(geometry), wanted);
        OGR_F_Destroy(feature);
        if (has_geometry && !is_mixed) {
            break;
        }
    }
    OGR_L_ResetReading(layer);
    return found;
}

OGRLayerH named_layer(GDALDatasetH handle, const char *list) {
    OGRLayerH layer = GDALDatasetGetLayerByName(handle, list);
    char **names = CSLTokenizeString2(list, ",", 0);
    for (char **name = names; !layer && name && *name; name++) {
        layer = GDALDatasetGetLayerByName(handle, *name);
    }
    CSLDestroy(names);
    return layer;
}

/* The length of the name that a folder of KML has in its file. GDAL tells a second `Basin` from the
 * first as `Basin (#2)`, and one of its drivers calls nameless ones `Layer #2`. */
static size_t own_name_length(const dataset *file, const char *name) {
    const char *mark = strrchr(name, '#');
    const char *end = mark ? mark + 1 + strspn(mark + 1, "0123456789") : "";
    if (!mark || !strstr(dataset_format(file), "KML")) {
        return strlen(name);
    }
    if (mark >= name + 2 && strncmp(mark - 2, " (", 2) == 0 && strcmp(end, ")") == 0) {
        return (size_t)(mark - 2 - name);
    }
    return strncmp(name, "Layer #", 7) == 0 && !*end ? 0 : strlen(name);
}

static bool are_namesakes(const dataset *file, OGRLayerH layer, OGRLayerH other) {
    const char *name = OGR_L_GetName(layer), *other_name = OGR_L_GetName(other);
    size_t length = own_name_length(file, name);
    return strstr(dataset_format(file), "KML") && length == own_name_length(file, other_name) &&
           strncasecmp(name, other_name, length) == 0;
}

_Noreturn static void refuse_without_layer(const dataset *file, wanted_geometry wanted,
                                           const char *kind) {
    bool has_lines = false;
    for (int i = 0; wanted == WANT_POLYGONS && i < GDALDatasetGetLayerCount(file->handle); i++) {
        has_lines = has_lines || holds(GDALDatasetGetLayer(file->handle, i), WANT_SHAPES);
    }
    fail("%s has no layer of %s%s", file->path, kind,
         has_lines ? "; --width D makes channels of its lines" : "");
}

/* A name of points' layers may be meant for another file, so it need not be in this one. */
static OGRLayerH choose_layer(dataset *file, const char *name, wanted_geometry wanted) {
    int count = GDALDatasetGetLayerCount(file->handle), fitting = 0;
    bool must_match = name && wanted != WANT_POINTS;
    OGRLayerH layer = name ? named_layer(file->handle, name) : NULL;
    file->is_named_layer = layer != NULL;
    if (layer || (count == 1 && !must_match)) {
        return layer ? layer : GDALDatasetGetLayer(file->handle, 0);
    }

    buffer names = {0};
    for (int i = 0; i < count; i++) {
        OGRLayerH candidate = GDALDatasetGetLayer(file->handle, i);
        if (!(layer && are_namesakes(file, layer, candidate)) && holds(candidate, wanted)) {
            buffer_format(&names, "%s%s", fitting++ ? ", " : "", OGR_L_GetName(candidate));
            layer = layer ? layer : candidate;
        }
    }
    const char *kind = (const char *[]){"points", "polygons", "polygons or lines"}[wanted];
    if (fitting == 0) {
        refuse_without_layer(file, wanted, kind);
    }
    if (must_match || (name && fitting > 1)) {
        fail("%s has no layer `%s`; its layers of %s are: %s", file->path, name, kind, names.items);
    }
    if (fitting > 1) {
        fail("%s has several layers of %s; choose with --%slayer: %s", file->path, kind,
             wanted == WANT_POINTS ? "points-" : "", names.items);
    }
    free(names.items);
    return layer;
}

/* Folders that share a name are one layer, unless the user named one as `Basin (#2)`. */
static void gather_namesakes(dataset *file, OGRLayerH chosen, wanted_geometry wanted) {
    const char *name = OGR_L_GetName(chosen);
    bool is_alone = file->is_named_layer && own_name_length(file, name) < strlen(name);
    for (int i = 0; !is_alone && i < GDALDatasetGetLayerCount(file->handle); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(file->handle, i);
        if (are_namesakes(file, chosen, layer) && holds(layer, wanted)) {
            PUSH(file->layers, layer);
        }
    }
    if (file->layers.count == 0) {
        PUSH(file->layers, chosen);
    }
}

/* A link that was not followed makes GDAL complain too, but has a message of its own. */
static void check_reading(const char *path) {
    if (gdal_first_error() && !gdal_wanted_network()) {
        fail("cannot read %s: %s", path, gdal_first_error());
    }
}

dataset dataset_open(const char *path, const char *layer_name, wanted_geometry wanted,
                     const settings *given) {
    dataset file = {.path = path, .source = source_open(path, wanted == WANT_POINTS)};
    file.forgives_points = wanted == WANT_POINTS && given->skip;
    gdal_forgive_points(file.forgives_points);
    file.handle = gdal_open(file.source.name.items);
    check_reading(path);
    if (!file.handle) {
        fail("cannot read %s: it is not GeoJSON, a Shapefile, a GeoPackage, FlatGeobuf, KML or GPX",
             path);
    }
    gather_namesakes(&file, choose_layer(&file, layer_name, wanted), wanted);
    file.crs = own_crs((crs_source){path, &file.source, dataset_layer(&file), dataset_format(&file),
                                    wanted == WANT_POINTS},
                       given);
    return file;
}

OGRFeatureH dataset_next(dataset *file) {
    gdal_forget();
    gdal_forgive_points(file->forgives_points);
    OGRFeatureH feature;
    while ((feature = OGR_L_GetNextFeature(dataset_layer(file))) == NULL &&
           file->current + 1 < file->layers.count) {
        file->current++;
    }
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
    free(file->layers.items);
    source_close(&file->source);
}
