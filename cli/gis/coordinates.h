/* The coordinates that the library gets, and the way to them from those of the region's file.
 *
 * A region without a CRS, or in a projection that the library finds true enough, stays on its own
 * plane. Any other goes to the Earth, as longitude and latitude on WGS 84. */
#ifndef CLI_COORDINATES_H
#define CLI_COORDINATES_H

#include "gis/conversion.h"

/* All zeros is a plane without a CRS. */
typedef struct {
    pn_surface_kind surface;
    OGRSpatialReferenceH file_crs; /* the region's; NULL if it has none */
    OGRSpatialReferenceH crs;      /* the library's; likewise */
    conversion way;                /* from the first to the second */
    box area;                      /* in degrees; it picks the operations between datums */
    double turn; /* of longitude in the file's units, such as 360; 0 if it has no longitudes */
    double centre_longitude; /* in those units: the region lies within half a turn of it */
    double slack;            /* a point this near to the region is on its shore */
} coordinates;

/* Starts on the Earth, with the area of `points`. It takes over `crs`, which they are in. */
coordinates coordinates_on_earth(const char *path, OGRSpatialReferenceH crs,
                                 const point_array *points);

/* What the library's calls for untidy outlines need to know of the file's coordinates, with angles
 * scaled to degrees. They put their rings in the sketch, which must stay where it is. */
typedef struct {
    pn_drawing drawing;
    const conversion *way;
    shape rings;
    size_array sources; /* by ring */
} sketch;

void sketch_open(sketch *pad, const coordinates *both);
void sketch_close(sketch *pad);

/* The library's bound on the error of lengths in the file's projection, within `rings`. */
double coordinates_error(const char *path, const coordinates *both, const shape *rings);

/* Makes the file's coordinates the library's too. */
void coordinates_keep_plane(coordinates *both);

/* Takes valid polygons from the file's coordinates to the Earth. Long edges gain vertices, and
 * which rings are holes may be left unsaid. */
void coordinates_carry(const char *path, const coordinates *both, shape *polygons);

/* A point of the library in the file's coordinates. One that came from there is as it was. */
pn_point coordinates_in_file(const coordinates *both, pn_point point);

void coordinates_free(coordinates *both);

/* These say on standard error how true the distances are. */
void note_earth(void);
void note_plane(const char *name, double error);

#endif
