/* The polygons and lines of a file, as they are drawn, and its CRS. */
#ifndef CLI_OUTLINE_H
#define CLI_OUTLINE_H

#include "base/settings.h"
#include "gis/shape.h"
#include "parse/text.h"

#include <ogr_srs_api.h>

typedef struct {
    const char *path; /* for messages */
    shape polygons;
    shape lines;              /* only with --width */
    OGRSpatialReferenceH crs; /* the file's own, else that of --crs; NULL if unknown or --planar */
} outline;

/* Each fails unless it finds something, all of whose coordinates are possible. */
outline outline_from_dataset(const char *path, const settings *given);
outline outline_from_text(text_reader file, const char *path, const settings *given);
outline outline_from_wkt(const char *path, const char *wkt);

/* Says so if it has no CRS, but looks as if it were in degrees. */
void outline_warn_of_degrees(const outline *drawn);

#endif
