/* One wall of a region, with sites before it and spots beyond it, for the tests of the paper's
 * structures. */
#ifndef SUPPORT_CHECK_WALL_H
#define SUPPORT_CHECK_WALL_H

/* These come first, since they use `scene` as the name of a parameter. */
#include "cutting/envelope.h"

#include "support/check_index.h"

typedef struct {
    scene *world;
    pn_stage stage;
    pn_work work;
    pn_scene setting;
    pn_resident *sites;   /* by slot */
    pn_surface *surfaces; /* sorted */
    pn_spot *spots;
    uint32_t count, spot_count;
    uint64_t seed;
} wall_case;

/* Runs `test` on one of the top separators of each of `rounds` shapes of generate_sample, with the
 * sites of each layout in turn. Returns how many constructions had to be tried again. */
typedef void (*wall_test)(wall_case *wall);
uint64_t on_walls(size_t rounds, size_t vertices, size_t sites, wall_test test);

/* The same on the root separator of one shape, which it takes over. */
void on_wall(shape outline, site_layout layout, size_t sites, wall_test test);

/* Fails with the shape and the seed unless `fault` is NULL. */
void check_fault(const wall_case *wall, const char *fault);

/* Heights that differ by less than this are equal but for rounding. */
double wall_rounding(const wall_case *wall, double height);

/* The heights of all surfaces at a spot, ascending. For free(). */
double *sorted_heights(const wall_case *wall, const pn_spot *spot);

#endif
