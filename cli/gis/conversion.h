/* From one CRS to another and back, by one operation.
 *
 * Between two datums PROJ knows many operations, and would choose anew for each point. Points that
 * lie side by side could then end up tens of metres apart. */
#ifndef CLI_CONVERSION_H
#define CLI_CONVERSION_H

#include "gis/shape.h"

#include <ogr_srs_api.h>

/* All zeros changes nothing. */
typedef struct {
    OGRCoordinateTransformationH forward, back;
    /* Longitudes and latitudes that differ only in unit and prime meridian need no PROJ, which
     * would round them and wrap them at 180 degrees. Then `scale` is not 0. */
    double scale, shift;
    double greatest_drift; /* in the units of the source; see convert_back */
} conversion;

/* WGS 84 longitude and latitude. The caller releases it. */
OGRSpatialReferenceH crs_of_earth(void);

/* A box of longitude and latitude around points in `crs`, true to about a datum's shift. It is
 * empty if none of them is on the Earth. */
box area_around(OGRSpatialReferenceH crs, const point_array *points);

/* By the operation that suits `area` best. Either CRS may be NULL, and then nothing changes. */
conversion conversion_between(OGRSpatialReferenceH from, OGRSpatialReferenceH to, box area);
void conversion_free(conversion *way);

/* A point that has no image becomes NaN. */
void convert(const conversion *way, pn_point *points, size_t count);
void convert_on_threads(const conversion *way, pn_point *points, size_t count, unsigned threads);
pn_point convert_back(const conversion *way, pn_point point);

#endif
