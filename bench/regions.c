#include "regions.h"

#include "support/generate.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- Outlines ------------------------------------------------------------------------------- */

static _Noreturn void give_up(const char *file, const char *reason) {
    fprintf(stderr, "polynear-bench: %s: %s\n", file, reason);
    exit(1);
}

static char *read_text(const char *file) {
    FILE *stream = fopen(file, "rb");
    long size = stream && fseek(stream, 0, SEEK_END) == 0 ? ftell(stream) : -1;
    if (size < 0 || size > INT32_MAX || fseek(stream, 0, SEEK_SET) != 0) {
        give_up(file, "cannot read this file");
    }
    char *text = MUST_ALLOCATE(char, (size_t)size + 1);
    text[fread(text, 1, (size_t)size, stream)] = '\0';
    fclose(stream);
    return text;
}

static char *skip_space(char *text) {
    while (isspace((unsigned char)*text)) {
        text++;
    }
    return text;
}

/* Each innermost pair of brackets in a POLYGON or MULTIPOLYGON is a ring. */
static shape read_wkt(const char *file) {
    char *text = read_text(file);
    pn_point *points = MUST_ALLOCATE(pn_point, strlen(text) / 4 + 1);
    shape outline = {0};
    for (char *at = strchr(text, '('); at; at = strchr(at + 1, '(')) {
        if (*skip_space(at + 1) == '(') {
            continue;
        }
        size_t count = 0;
        do {
            char *between = NULL;
            points[count].x = strtod(at + 1, &between);
            points[count++].y = strtod(between, &at);
            bool is_pair = at != between;
            at = skip_space(at);
            if (!is_pair || (*at != ',' && *at != ')')) {
                give_up(file, "expected WKT rings of X Y pairs");
            }
        } while (*at == ',');
        bool closed =
            count > 1 && points[0].x == points[count - 1].x && points[0].y == points[count - 1].y;
        shape_add_ring(&outline, points, count - closed);
    }
    if (outline.count == 0) {
        give_up(file, "holds no WKT ring");
    }
    free(points);
    free(text);
    return outline;
}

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

bool catalog_add_file(catalog *regions, const char *argument) {
    static const struct {
        const char *prefix;
        region_kind kind;
    } kinds[] = {{"coast:", COAST}, {"winding:", WINDING}, {"islands:", ISLANDS}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        size_t length = strlen(kinds[i].prefix);
        if (strncmp(argument, kinds[i].prefix, length) != 0) {
            continue;
        }
        if (regions->count == MOST_ARENAS) {
            give_up(argument, "too many regions");
        }
        const char *file = argument + length;
        const char *name = strrchr(file, '/') ? strrchr(file, '/') + 1 : file;
        arena *added = &regions->items[regions->count++];
        *added = (arena){.kind = kinds[i].kind, .outline = read_wkt(file)};
        snprintf(added->name, sizeof added->name, "%.*s", (int)strcspn(name, "."), name);
        return true;
    }
    return false;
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

pn_status arena_open(arena *region, uint64_t seed) {
    if (region->outline.count == 0) {
        region->outline = region->file ? read_wkt(region->file) : region->generate(seed);
    }
    if (!region->built && region->status == PN_OK) {
        region->status = pn_region_create(region->outline.rings, region->outline.ring_count, NULL,
                                          &region->built, NULL);
    }
    return region->status;
}

void arena_close(arena *region) {
    pn_region_destroy(region->built);
    region->built = NULL;
    shape_free(&region->outline);
}

/* ---- Points --------------------------------------------------------------------------------- */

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
    double angle = 6.283185307179586 * pn_random_unit(random);
    return (pn_point){(low.x + high.x) / 2 + radius * cos(angle),
                      (low.y + high.y) / 2 + radius * sin(angle)};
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
        } else {
            points[i] = inside_box(region, low, high, random);
        }
    }
    return points;
}
