/* One layer of a GIS file, and its CRS. */
#ifndef CLI_DATASET_H
#define CLI_DATASET_H

#include "gis/guard.h"
#include "gis/source.h"

typedef struct {
    const char *path;
    gdal_source source;
    GDALDatasetH handle;
    OGRLayerH layer;
    bool is_named_layer;
    OGRSpatialReferenceH crs; /* the file's own, else that of --crs; NULL if unknown or --planar */
} dataset;

/* Opens the layer called `layer_name`, which may be NULL or a list with commas. Failing that, it
 * opens the only layer with geometry of `dimension`: 0 for points or 2 for polygons. */
dataset dataset_open(const char *path, const char *layer_name, int dimension,
                     const settings *given);

/* The next feature, which the caller destroys, or NULL at the end. Fails on a damaged file. */
OGRFeatureH dataset_next(dataset *file);

/* The name of its GDAL driver. */
const char *dataset_format(const dataset *file);

void dataset_close(dataset *file);

#endif
