/* A made-up sea at the resolution of a real chart, for those who have no such file. */
#ifndef BENCH_SEA_H
#define BENCH_SEA_H

#include "support/shape.h"

enum { FEWEST_SEA_VERTICES = 1000, MOST_SEA_VERTICES = 20000000 };

/* One tidy polygon in whole metres, with about `vertices` vertices: a mainland with fjords, a belt
 * of islands of all sizes, and open water. More vertices make a wider sea with shores as rough.
 * The same arguments give the same sea, in linear time. */
shape generate_sea(uint64_t seed, size_t vertices);

#endif
