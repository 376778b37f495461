/* GDAL as the command line uses it: silent, with a fixed list of formats, and off the network. */
#ifndef CLI_GUARD_H
#define CLI_GUARD_H

#include "base/array.h"
#include "base/settings.h"

#include <gdal.h>
#include <ogr_srs_api.h>

/* Call before anything else in GDAL. */
void gdal_start(void);

GDALDriverH gdal_driver(const char *name);

/* Opens vector data for reading, in one of the allowed formats; NULL on failure. */
GDALDatasetH gdal_open(const char *name);
GDALDatasetH gdal_open_workbook(const char *name);

/* While this holds, a GeoJSON point with bad coordinates is no error. GDAL reads it as none. */
void gdal_forgive_points(bool forgives);

/* GDAL's last complaint. */
const char *gdal_message(void);

/* What has gone wrong since gdal_forget: the first error or NULL, which names the cause where the
 * later ones are its effects, and whether GDAL asked for something on the network. */
void gdal_forget(void);
const char *gdal_first_error(void);
bool gdal_wanted_network(void);

/* A CRS from a code, a PROJ string or WKT, with x east and y north; NULL if it is none. */
OGRSpatialReferenceH crs_parse(const char *text);

/* The CRS of --crs, or NULL. The caller releases it. */
OGRSpatialReferenceH crs_given(const settings *given);

/* For CPLFree. */
char *crs_as_wkt(OGRSpatialReferenceH crs);

/* A whole turn in the unit of the CRS's longitudes, such as 360. It is 0 for a projection or NULL.
 */
double crs_turn(OGRSpatialReferenceH crs);

/* Whether the point can be a longitude and latitude, in a unit with that turn. */
bool fits_angles(pn_point point, double turn);
static inline bool fits_degrees(pn_point point) { return fits_angles(point, 360); }

#endif
