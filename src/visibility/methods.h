/* The two ways to find a path that bends. The ends are in one part, do not see each other, and have
 * their legs listed. Both give the same length to the last bit, unless a hole is so thin that going
 * round it rounds to nothing: labels may change hands there, and can be a quantum or so shorter. On
 * a curved chart they may differ by 1e-6 of the length, and the ends may see each other from afar.
 *
 * `*distance` is a cutoff at first, and is lowered to the shortest path below that. If there is
 * one, and `backward` is an empty list and not NULL, it gets the path's points, last first. Each
 * returns false if memory ran out. */
#ifndef PN_VISIBILITY_METHODS_H
#define PN_VISIBILITY_METHODS_H

#include "visibility/taut.h"
#include "visibility/visibility.h"

/* It needs the hierarchy. */
bool pn_climb(const pn_visibility *visibility, const pn_path_end *from, const pn_path_end *to,
              double *distance, pn_polyline *backward);

/* It needs no table. */
bool pn_astar(const pn_visibility *visibility, const pn_path_end *from, const pn_path_end *to,
              double *distance, pn_polyline *backward);

#endif
