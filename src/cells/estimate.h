/* How many edges the borders between bands will have, so that too many are refused at once. */
#ifndef PN_CELLS_ESTIMATE_H
#define PN_CELLS_ESTIMATE_H

#include "cells/map.h"
#include "cells/transects.h"

/* It errs low. O(n) for n triangles. */
double pn_estimate_edges(const pn_cells *map, const pn_bands *bands, double tolerance);

#endif
