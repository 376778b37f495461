/* One layer of a GIS file, and its CRS. */
#ifndef CLI_DATASET_H
#define CLI_DATASET_H

#include "gis/guard.h"
#include "gis/source.h"

typedef struct {
    const char *path;
    gdal_source source;
    GDALDatasetH handle;
    ARRAY(OGRLayerH) layers; /* several only for folders of KML that share a name */
    size_t current;
    bool forgives_points;
    bool is_named_layer;
    OGRSpatialReferenceH crs; /* the file's own, else that of --crs; NULL if unknown or --planar */
} dataset;

typedef enum { WANT_POINTS, WANT_POLYGONS, WANT_SHAPES /* polygons or lines */ } wanted_geometry;

/* Opens the layer called `layer_name`, which may be NULL or a list with commas. Failing that, it
 * opens the only layer with the geometry that is wanted. */
dataset dataset_open(const char *path, const char *layer_name, wanted_geometry wanted,
                     const settings *given);

/* The first that `list` names, or NULL. */
OGRLayerH named_layer(GDALDatasetH handle, const char *list);

/* That of the last feature. */
static inline OGRLayerH dataset_layer(const dataset *file) {
    return file->layers.items[file->current];
}

/* The next feature, which the caller destroys, or NULL at the end. Fails on a damaged file. */
OGRFeatureH dataset_next(dataset *file);

/* The name of its GDAL driver. */
const char *dataset_format(const dataset *file);

void dataset_close(dataset *file);

#endif
