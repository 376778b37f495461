/* Divides a region among its sites, in pieces that cover it without gaps or overlaps.
 *
 * The region is cut into convex tiles. The owners around a tile's boundary say how to divide it:
 *
 *      .-------.     .---+---.     .---+---.
 *      |       |     |   |   |     | a | b |       Any other tile is halved, and so is one whose
 *      |   a   |     | a | b |     |  / \  |       straight borders stray from the true ones, or
 *      '-------'     '---+---'     '-+-c-+-'       that would give away a site's own place.
 *
 * Only boundaries need checking. The path from a point of a piece to a nearer site outside it
 * leaves the piece somewhere, and the excess (see probe.h) is at least as large there. So the
 * tolerance holds throughout each piece. The cost is about the length of all borders divided by
 * the tolerance, in queries, and a short path for each vertex. */
#ifndef CLI_PIECES_H
#define CLI_PIECES_H

#include "voronoi/probe.h"

/* Returns a shape for each row of `sites`, and a last one for water that reaches no site. */
shape *divide_region(const water *lake, const point_list *sites, const pn_index *index,
                     double tolerance);

#endif
