#include "regions.h"

#include "outline.h"
#include "sea.h"
#include "support/generate.h"
#include "support/generate_holes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- Outlines ------------------------------------------------------------------------------- */

static shape spiral(uint64_t seed) {
    (void)seed;
    return generate_spiral(50, 200);
}

static shape comb(uint64_t seed) {
    (void)seed;
    return generate_comb(2500);
}

static shape maze(uint64_t seed) { return generate_maze(seed, 128, 8, 2); }

static shape hourglass(uint64_t seed) {
    (void)seed;
    return generate_hourglass(20000);
}

/* ---- The catalog ---------------------------------------------------------------------------- */

void catalog_add_standard(catalog *regions) {
    static const arena standard[] = {
        {.name = "britain", .kind = COAST, .file = DATA_FOLDER "/britain.wkt"},
        {.name = "greenland", .kind = COAST, .file = DATA_FOLDER "/greenland.wkt"},
        {.name = "americas", .kind = COAST, .file = DATA_FOLDER "/americas.wkt"},
        {.name = "spiral", .kind = WINDING, .generate = spiral},
        {.name = "comb", .kind = WINDING, .generate = comb},
        {.name = "maze", .kind = WINDING, .generate = maze},
        {.name = "hourglass", .kind = WINDING, .generate = hourglass},
        {.name = "baltic", .kind = ISLANDS, .file = DATA_FOLDER "/baltic.wkt"},
        {.name = "arctic", .kind = ISLANDS, .file = DATA_FOLDER "/arctic.wkt"},
    };
    for (size_t i = 0; i < sizeof standard / sizeof *standard; i++) {
        regions->items[regions->count++] = standard[i];
    }
}

void catalog_add_file(catalog *regions, const char *argument) {
    static const struct {
        const char *prefix;
        region_kind kind;
        pn_surface_kind surface;
    } kinds[] = {{"coast:", COAST, PN_PLANE},
                 {"winding:", WINDING, PN_PLANE},
                 {"islands:", ISLANDS, PN_PLANE},
                 {"world:", SEA, PN_EARTH},
                 {"", SEA, PN_PLANE}};
    size_t i = 0;
    while (strncmp(argument, kinds[i].prefix, strlen(kinds[i].prefix)) != 0) {
        i++;
    }
    if (regions->count == MOST_ARENAS) {
        give_up(argument, "too many regions");
    }
    const char *file = argument + strlen(kinds[i].prefix);
    const char *name = strrchr(file, '/') ? strrchr(file, '/') + 1 : file;
    arena *added = &regions->items[regions->count++];
    *added =
        (arena){.kind = kinds[i].kind, .outline = outline_read(file), .surface = kinds[i].surface};
    snprintf(added->name, sizeof added->name, "%.*s", (int)strcspn(name, "."), name);
}

arena *catalog_find(catalog *regions, const char *name) {
    for (size_t i = 0; i < regions->count; i++) {
        if (strcmp(regions->items[i].name, name) == 0) {
            return &regions->items[i];
        }
    }
    return NULL;
}

arena arena_square(void) {
    arena square = {.name = "square"};
    shape_add_ring(&square.outline, (pn_point[]){{0, 0}, {1000, 0}, {1000, 1000}, {0, 1000}}, 4);
    return square;
}

arena arena_fractal(uint64_t seed, size_t vertices) {
    return (arena){.name = "fractal", .kind = COAST, .outline = generate_coast(seed, vertices)};
}

arena arena_sea(uint64_t seed, size_t vertices) {
    return (arena){.name = "generated", .kind = SEA, .outline = generate_sea(seed, vertices)};
}

arena arena_hall(void) {
    return (arena){.name = "hall", .kind = ISLANDS, .outline = generate_pillars(100, 2)};
}

static void read_outline(arena *region, uint64_t seed) {
    if (region->outline.count == 0) {
        region->outline = region->file ? outline_read(region->file) : region->generate(seed);
    }
}

/* Stretching keeps the edges straight, so the polygon stays valid. Its middle is at 50 degrees
 * north, or as near to that as leaves room. */
arena arena_on_earth(arena *flat, uint64_t seed) {
    const double metres_per_degree = 111e3;
    read_outline(flat, seed);
    const shape *outline = &flat->outline;
    pn_point size = {outline->high.x - outline->low.x, outline->high.y - outline->low.y};
    double scale = (flat->generate ? 1e6 / size.x : 1) / metres_per_degree;
    double latitude = fmin(50, 75 - size.y * scale / 2);
    double widening = 1 / cos(latitude * 0.017453292519943295);
    arena placed = {.kind = flat->kind, .surface = PN_EARTH};
    memcpy(placed.name, flat->name, sizeof placed.name);
    pn_point *places = MUST_ALLOCATE(pn_point, outline->count);
    for (const pn_ring *ring = outline->rings; ring < outline->rings + outline->ring_count;
         ring++) {
        for (size_t i = 0; i < ring->count; i++) {
            places[i].x = (ring->points[i].x - outline->low.x - size.x / 2) * scale * widening;
            places[i].y = (ring->points[i].y - outline->low.y - size.y / 2) * scale + latitude;
        }
        shape_add_ring(&placed.outline, places, ring->count);
    }
    free(places);
    return placed;
}

pn_region_options arena_options(const arena *region) {
    pn_region_options options = pn_region_defaults();
    options.surface = region->surface;
    return options;
}

pn_status arena_open(arena *region, uint64_t seed) {
    read_outline(region, seed);
    if (!region->built && region->status == PN_OK) {
        pn_region_options options = arena_options(region);
        region->status = pn_region_create(region->outline.rings, region->outline.ring_count,
                                          &options, &region->built, NULL);
    }
    return region->status;
}

void arena_close(arena *region) {
    pn_region_destroy(region->built);
    region->built = NULL;
    shape_free(&region->outline);
}

/* ---- Points --------------------------------------------------------------------------------- */

double random_heading(pn_random *random) { return 6.283185307179586 * pn_random_unit(random); }

pn_point step_from(pn_point start, double length, double heading) {
    return (pn_point){start.x + length * cos(heading), start.y + length * sin(heading)};
}

static pn_point inside_box(const arena *region, pn_point low, pn_point high, pn_random *random) {
    for (;;) {
        pn_point point;
        point.x = low.x + (high.x - low.x) * pn_random_unit(random);
        point.y = low.y + (high.y - low.y) * pn_random_unit(random);
        if (pn_region_contains(region->built, point)) {
            return point;
        }
    }
}

static pn_point around_middle(pn_point low, pn_point high, double radii, pn_random *random) {
    double radius = radii * 0.4 * (high.x - low.x);
    pn_point middle = {(low.x + high.x) / 2, (low.y + high.y) / 2};
    return step_from(middle, radius, random_heading(random));
}

static pn_point near_shore(const arena *region, pn_random *random) {
    for (;;) {
        const shape *outline = &region->outline;
        pn_point vertex = outline->points[pn_random_below(random, (uint32_t)outline->count)];
        double radius = (region->surface == PN_EARTH ? 500 / 111e3 : 500) * pn_random_unit(random);
        pn_point point = step_from(vertex, radius, random_heading(random));
        if (pn_region_contains(region->built, point)) {
            return point;
        }
    }
}

pn_point *arena_points(const arena *region, layout spread, size_t count, pn_random *random) {
    pn_point low = region->outline.low;
    pn_point high = region->outline.high;
    if (spread == CLUSTER) {
        double half = (high.x - low.x) / 50;
        pn_point centre = inside_box(region, low, high, random);
        low = (pn_point){centre.x - half, centre.y - half};
        high = (pn_point){centre.x + half, centre.y + half};
    }
    pn_point *points = MUST_ALLOCATE(pn_point, count);
    for (size_t i = 0; i < count; i++) {
        if (spread == CIRCLE) {
            points[i] = around_middle(low, high, 1, random);
        } else if (spread == CIRCLE_CENTRE) {
            points[i] = around_middle(low, high, 1e-4 * sqrt(pn_random_unit(random)), random);
        } else if (spread == SHORE) {
            points[i] = near_shore(region, random);
        } else {
            points[i] = inside_box(region, low, high, random);
        }
    }
    return points;
}
