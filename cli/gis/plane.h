/* The plane in which paths are measured, and the ways onto it and back.
 *
 * A region without a CRS, or in a projection that is true to scale in metres, is its own plane.
 * Any other goes to an azimuthal equidistant projection about its centre. */
#ifndef CLI_PLANE_H
#define CLI_PLANE_H

#include "gis/shape.h"

#include <ogr_srs_api.h>

typedef struct {
    OGRSpatialReferenceH file_crs;              /* the region's; NULL if it has none */
    OGRSpatialReferenceH crs;                   /* the plane's; likewise */
    OGRCoordinateTransformationH forward, back; /* NULL if the two are the same */
    double centre_longitude;
    /* An edge that is straight in one CRS bends in another. This is how closely it is followed. */
    double slack;
} plane;

/* Shifts longitudes by whole turns so that the rings do not jump at the antimeridian. */
void unwrap_longitudes(shape *rings);

/* Picks the plane for `rings`, and says which it is. It takes over `crs`, which may be NULL. */
plane plane_choose(const char *path, OGRSpatialReferenceH crs, const shape *rings);

/* The plane of a saved region, whose `rings` are in `plane_crs`, or in `crs` if that is NULL. It
 * takes over both, and says how true it is. One that is not in metres counts as having no CRS. */
plane plane_restore(const char *path, OGRSpatialReferenceH crs, OGRSpatialReferenceH plane_crs,
                    const shape *rings);

void plane_free(plane *flat);

/* The way from `crs` onto the plane, or NULL if there is nothing to do. The caller destroys it. */
OGRCoordinateTransformationH plane_way_from(const plane *flat, OGRSpatialReferenceH crs);

/* `way` may be NULL. A point that has no image becomes NaN. */
void transform_points(OGRCoordinateTransformationH way, pn_point *points, size_t count);

/* From the region's CRS to the plane, and back. Long edges gain vertices. */
void plane_project(const plane *flat, shape *figure);
void plane_unproject(const plane *flat, shape *figure);

#endif
