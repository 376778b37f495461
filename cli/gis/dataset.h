/* Opening files with GDAL: a fixed list of formats, local files only, and no network. */
#ifndef CLI_DATASET_H
#define CLI_DATASET_H

#include "base/array.h"
#include "base/settings.h"

#include <gdal.h>
#include <ogr_srs_api.h>

/* Call before anything else in GDAL. It silences GDAL and cuts it off from the network. */
void gdal_start(void);

GDALDriverH gdal_driver(const char *name);

/* GDAL's last complaint. */
const char *gdal_message(void);

/* A CRS from a code, a PROJ string or WKT, with x east and y north; NULL if it is none. */
OGRSpatialReferenceH crs_parse(const char *text);

/* The CRS of --crs, or NULL. The caller releases it. */
OGRSpatialReferenceH crs_given(const settings *given);

bool fits_degrees(pn_point point);

/* Whether the file is for dataset_open, by its extension or else its first bytes. */
bool is_dataset(const char *path);

typedef struct {
    const char *path;
    GDALDatasetH handle;
    OGRLayerH layer;
    bool is_named_layer;
    OGRSpatialReferenceH crs; /* the file's own, else that of --crs; NULL if unknown or --planar */
    buffer copy_path;
} dataset;

/* Opens the layer called `layer_name`, which may be NULL or a list with commas. Failing that, it
 * opens the only layer with geometry of `dimension`: 0 for points or 2 for polygons. */
dataset dataset_open(const char *path, const char *layer_name, int dimension,
                     const settings *given);

/* The next feature, which the caller destroys, or NULL at the end. Fails on a damaged file. */
OGRFeatureH dataset_next(dataset *file);

void dataset_close(dataset *file);

#endif
