/* The regions of the benchmark, and points in them. */
#ifndef BENCH_REGIONS_H
#define BENCH_REGIONS_H

#include "base/random.h"
#include "support/shape.h"

typedef enum { COAST = 1, WINDING = 2, ISLANDS = 4, SEA = 8 } region_kind;

/* The outline comes from `file` or from `generate`, when it is first needed. */
typedef struct {
    char name[48];
    region_kind kind;
    const char *file;
    shape (*generate)(uint64_t seed);
    shape outline;
    pn_surface_kind surface;
    pn_region *built;
    pn_status status; /* why `built` is NULL after arena_open */
} arena;

enum { MOST_ARENAS = 64 };

typedef struct {
    arena items[MOST_ARENAS];
    size_t count;
} catalog;

void catalog_add_standard(catalog *regions);

/* Takes `coast:FILE`, `winding:FILE` or `islands:FILE`. A FILE alone is a large sea, and
 * `world:FILE` is one in longitude and latitude. */
void catalog_add_file(catalog *regions, const char *argument);

/* NULL if no region has the name. */
arena *catalog_find(catalog *regions, const char *name);

/* These are not in the catalog. */
arena arena_square(void);
arena arena_fractal(uint64_t seed, size_t vertices);
arena arena_sea(uint64_t seed, size_t vertices);
arena arena_hall(void); /* of 100 by 100 square pillars */

/* The same region in longitude and latitude, about as large as it is in metres, or 1,000 km wide if
 * it is a generated one. Points that are drawn alike are the same in both. */
arena arena_on_earth(arena *flat, uint64_t seed);

/* The default options, on the arena's surface. */
pn_region_options arena_options(const arena *region);

/* Builds the region unless that was tried. A file that cannot be read ends the program. */
pn_status arena_open(arena *region, uint64_t seed);
void arena_close(arena *region);

typedef enum {
    UNIFORM,
    CLUSTER,      /* in a square 1/25 of the region's width, around a random point */
    SHORE,        /* within 500 units of a random vertex */
    CIRCLE,       /* on a circle around the middle of the bounding box */
    CIRCLE_CENTRE /* within 1e-4 radii of its centre */
} layout;

/* Points of an open arena, for free(). */
pn_point *arena_points(const arena *region, layout spread, size_t count, pn_random *random);

/* A heading is an angle in radians. */
double random_heading(pn_random *random);
pn_point step_from(pn_point start, double length, double heading);

#endif
