/* From the name that a user gave to one that is safe to hand to GDAL: a local file, the shapefiles
 * in a zip archive, or a copy in memory as UTF-8. Text formats are checked on the way, in one pass,
 * for the faults that GDAL would pass over. */
#ifndef CLI_SOURCE_H
#define CLI_SOURCE_H

#include "base/array.h"

/* Whether the file is for GDAL, by its extension or else its first bytes. */
bool is_dataset(const char *path);

typedef struct {
    buffer name;
    bool is_copy;
    bool has_numbered_features; /* GeoJSON in which every feature's `id` member is a number */
} gdal_source;

gdal_source source_open(const char *path);
void source_close(gdal_source *source);

#endif
