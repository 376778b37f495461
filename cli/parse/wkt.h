/* A check of WKT text before GDAL parses it, since GDAL reads `1x` as 1, and a missing comma as
 * one vertex with Z and M. */
#ifndef CLI_WKT_H
#define CLI_WKT_H

#include "base/array.h"

enum { WKT_MAX_DEPTH = 32 };

/* On failure, `fault` gets the line and the cause. */
bool wkt_check(const char *text, buffer *fault);

#endif
