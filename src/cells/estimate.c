#include "cells/estimate.h"

#include "base/random.h"
#include "cells/beams.h"

enum { SAMPLES = 4096 };

static pn_vector side_of(const pn_cells *map, uint32_t triangle, unsigned corner) {
    const uint32_t *corners = pn_mesh_of(map)->triangles[triangle].corner;
    return pn_vector_minus(map->vertices[corners[corner]], map->vertices[corners[0]]);
}

static double area_of(const pn_cells *map, uint32_t triangle) {
    double unit = pn_unit_length(&map->generators.space);
    return unit * unit / 2 *
           pn_vector_norm(pn_vector_cross(side_of(map, triangle, 1), side_of(map, triangle, 2)));
}

static double random_length(const pn_cells *map, uint32_t triangle, const pn_beams *beams,
                            pn_random *random) {
    double first = pn_random_unit(random);
    double second = pn_random_unit(random);
    pn_vector point = map->vertices[pn_mesh_of(map)->triangles[triangle].corner[0]];
    point = pn_vector_along(point, side_of(map, triangle, 1), fabs(first - second));
    point = pn_vector_along(point, side_of(map, triangle, 2), pn_min(first, second));
    point = pn_on_surface(&map->generators.space, point);
    double least = INFINITY;
    for (size_t i = 0; i < beams->count; i++) {
        least = pn_min(least, pn_beam_reach(&map->generators, &beams->items[i], point).length);
    }
    return least;
}

/* A band of area A and width w has a border of about A / w. At the length d that is made of arcs
 * with radii of at most d, whose chords keep the tolerance t only up to sqrt(8 d t). */
static double edges_per_area(const pn_bands *bands, double length, double tolerance) {
    size_t band = pn_band_at(bands, length);
    if (band == 0 || band >= bands->level_count) {
        return 0;
    }
    return 1 / ((bands->levels[band] - bands->levels[band - 1]) * sqrt(8 * length * tolerance));
}

double pn_estimate_edges(const pn_cells *map, const pn_bands *bands, double tolerance) {
    uint32_t count = bands->level_count > 1 ? pn_mesh_of(map)->triangle_count : 0;
    double share = 0;
    for (uint32_t triangle = 0; triangle < count; triangle++) {
        share += area_of(map, triangle) / SAMPLES;
    }
    pn_beams beams;
    PN_SCRATCH_START(beams);
    pn_random random = {1};
    double edges = 0;
    double unsampled = share / 2;
    for (uint32_t triangle = 0; share > 0 && triangle < count; triangle++) {
        unsampled += area_of(map, triangle);
        if (unsampled >= share) {
            pn_gather_beams(map, triangle, &beams);
        }
        while (unsampled >= share) {
            unsampled -= share;
            edges += share * edges_per_area(bands, random_length(map, triangle, &beams, &random),
                                            tolerance);
        }
    }
    PN_SCRATCH_END(beams);
    return edges;
}
