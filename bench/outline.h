/* Shapes of many rings: building them in linear time, and reading and writing them as WKT. */
#ifndef BENCH_OUTLINE_H
#define BENCH_OUTLINE_H

#include "support/shape.h"

/* Takes over `points`, which holds one ring after another. shape_add_ring would copy them all for
 * each ring. */
shape outline_from_rings(pn_point *points, const size_t *ring_sizes, size_t ring_count);

/* A POLYGON or MULTIPOLYGON. A file that cannot be read ends the program. */
shape outline_read(const char *file);

/* As a POLYGON, so the first ring must hold the others. A failure ends the program. */
void outline_write(const shape *outline, const char *file);

_Noreturn void give_up(const char *subject, const char *reason);

#endif
