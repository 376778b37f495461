/* Each site's geodesic Voronoi cell, as polygons. */
#ifndef CLI_CELLS_H
#define CLI_CELLS_H

#include "gis/sites.h"

/* Returns a shape for each row of `sites`, and a last one for water that reaches no site. They
 * cover the region without overlap. No point of a cell is more than `tolerance` farther from the
 * cell's site than from its nearest. The caller frees the shapes and the array. */
shape *voronoi_cells(const water *lake, const point_list *sites, const pn_index *index,
                     double tolerance);

#endif
