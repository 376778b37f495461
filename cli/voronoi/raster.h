/* A GeoTIFF of the nearest site and its distance at the centre of each pixel. */
#ifndef CLI_RASTER_H
#define CLI_RASTER_H

#include "gis/sites.h"

/* The grid is in the region's own CRS, with pixels about `pixel_size` across at its middle. Band 1
 * is the site's row, from 1, and band 2 the distance. */
void write_raster(const settings *given, water *lake, const point_list *sites,
                  const pn_index *index, double pixel_size);

#endif
