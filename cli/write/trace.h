/* Shapes as a GIS will draw them: in the region's CRS, with straight lines between their points.
 * What is straight to the library bends there, so long legs and edges gain points. */
#ifndef CLI_TRACE_H
#define CLI_TRACE_H

#include "gis/coordinates.h"

/* What becomes of a shape at the side of a map in longitude and latitude. */
typedef enum {
    CUT_NOWHERE,        /* a line stays whole, and its longitudes run on */
    CUT_LIKE_REGION,    /* it lies where the region does, and is cut where that is */
    CUT_AT_ANTIMERIDIAN /* as RFC 7946 asks */
} cut_rule;

/* Replaces a shape in the library's coordinates. A line may come out in several parts. No line
 * is followed more closely than the slack calls for. */
void trace(const coordinates *both, shape *figure, cut_rule rule);

#endif
