/* The CRS of a GIS layer. GDAL passes over one that it cannot read, and the coordinates would then
 * be taken for something else. */
#ifndef CLI_OWN_CRS_H
#define CLI_OWN_CRS_H

#include "gis/guard.h"
#include "gis/source.h"

typedef struct {
    const char *path; /* for messages */
    const gdal_source *source;
    OGRLayerH layer;
    const char *format; /* the name of its driver */
    bool has_points;
} crs_source;

/* The layer's own, else that of --crs; NULL if unknown or --planar. The caller releases it. Call
 * this before gdal_forget has followed the opening. */
OGRSpatialReferenceH own_crs(crs_source file, const settings *given);

#endif
