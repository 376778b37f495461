/* From the name that a user gave to one that is safe to hand to GDAL: a local file, what a zip
 * archive holds, or a copy in memory as UTF-8. Text formats are checked on the way, in one pass,
 * for the faults that GDAL would pass over. */
#ifndef CLI_SOURCE_H
#define CLI_SOURCE_H

#include "parse/text.h"

/* Whether the file is for GDAL, by its extension or else its first bytes. */
bool is_dataset(const char *path);

typedef struct {
    buffer name;
    bool is_copy;
    bool has_numbered_features; /* GeoJSON in which every feature's `id` member is a number */
    char crs_name[80];          /* what GeoJSON calls its CRS, if anything */
} gdal_source;

/* In a file that `has_points`, a position may be NaN or empty. */
gdal_source source_open(const char *path, bool has_points);
void source_close(gdal_source *source);

/* The text of a file by its name for GDAL. `path` is for messages. */
text_reader source_text(const char *name, const char *path);

#endif
