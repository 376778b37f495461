/* The GeoPackage side of a table: one layer, written in one transaction. */
#ifndef CLI_GEOPACKAGE_H
#define CLI_GEOPACKAGE_H

#include "write/table.h"

void geopackage_open(table *results);
void geopackage_add(table *results, const cell *cells, const shape *figure);

/* Closes a dataset that GDAL has been writing, and fails if any of it could not be written. */
void close_written_dataset(GDALDatasetH handle, const char *path);

void geopackage_finish(table *results);

#endif
