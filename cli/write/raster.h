/* A GeoTIFF of the nearest site and its distance at the centre of each pixel. */
#ifndef CLI_RASTER_H
#define CLI_RASTER_H

#include "gis/sites.h"

/* In the region's own CRS. */
typedef struct {
    pn_point corner, step; /* from the top left */
    int width, height;
    double pixel_size; /* on the ground, in its middle */
} raster_grid;

/* Fails if it would be too large. */
raster_grid raster_over(const water *lake, double pixel_size);

/* Band 1 is the site's row, from 1, and band 2 the distance. It holds a few rows at a time. */
void write_raster(const water *lake, const point_list *sites, const pn_cells *cells,
                  raster_grid pixels);

#endif
