/* The peers' times that our figures are divided by, in seconds. Each is the best of `rounds`. */
#ifndef BENCH_DIVISORS_H
#define BENCH_DIVISORS_H

#include "regions.h"

/* One query among 10,000 sites. Sites and queries are spread alike over an open arena. */
double kd_tree_query_seconds(const arena *region, layout spread, uint64_t seed, unsigned rounds);

double kd_tree_build_seconds(const pn_point *sites, size_t count, unsigned rounds);

/* In processor time. */
double cgal_seconds(const shape *outline, unsigned rounds);

#endif
