#include "support/check_wall.h"

#include "region/region.h"
#include "support/generate.h"
#include "support/testing.h"

#include <inttypes.h>

enum { SPOT_TRIES = 240 };

/* The point's place on one side of the wall. A point on the wall is on both. */
static bool place_on(const wall_case *wall, pn_side side, pn_point point, pn_ranked *place) {
    const pn_decomposition *decomposition = &wall->stage.paths.decomposition;
    uint32_t number = wall->setting.wall.separator;
    const pn_separator *separator = &decomposition->separators[number];
    const pn_mesh *mesh = &wall->world->region->mesh;
    pn_located located = {point, pn_separator_triangle(mesh, separator, side)};
    if (!pn_triangle_holds(mesh, located.triangle, point) &&
        pn_region_locate(wall->world->region, point, &located) != PN_OK) {
        return false;
    }
    *place = pn_stage_place(&wall->stage, located);
    return pn_piece_holds(separator, place->rank) && pn_side_of(number, place->rank) == side;
}

static pn_point on_the_wall(const wall_case *wall, uint32_t quarters) {
    const pn_wall *line = &wall->setting.wall;
    pn_point point = quarters == 4
                         ? line->top
                         : pn_step(line->bottom, pn_minus(line->top, line->bottom), quarters / 4.0);
    return pn_step(point, wall->stage.origin, 1);
}

static void add_site(wall_case *wall, pn_point point) {
    pn_resident *site = &wall->sites[wall->count];
    if (place_on(wall, wall->setting.wall.near, point, &site->place)) {
        site->slot = wall->count;
        wall->surfaces[wall->count++] = pn_surface_of(&wall->setting, *site, wall->seed);
    }
}

static void add_spot(wall_case *wall, pn_point point) {
    pn_ranked place;
    if (place_on(wall, pn_other_side(wall->setting.wall.near), point, &place)) {
        wall->spots[wall->spot_count++] = pn_spot_at(&wall->setting, place);
    }
}

static void populate(wall_case *wall, site_layout layout, size_t sites) {
    enum { ON_WALL = 5 };
    script plan = write_script(wall->world, PN_ENGINE_INSERT_ONLY, layout, sites, 0);
    wall->sites = MUST_ALLOCATE(pn_resident, sites + ON_WALL);
    wall->surfaces = MUST_ALLOCATE(pn_surface, sites + ON_WALL);
    wall->spots = MUST_ALLOCATE(pn_spot, SPOT_TRIES + ON_WALL + 1);
    for (size_t index = 0; index < sites; index++) {
        add_site(wall, plan.updates[index].site);
    }
    for (uint32_t quarters = 0; quarters < ON_WALL; quarters++) {
        if (pn_random_below(&wall->world->points.random, 8) == 0) {
            add_site(wall, on_the_wall(wall, quarters));
        }
        add_spot(wall, on_the_wall(wall, quarters));
    }
    add_spot(wall, plan.focus);
    for (size_t index = 0; index < SPOT_TRIES; index++) {
        add_spot(wall, pick_any(&wall->world->points));
    }
    free(plan.updates);
    assert_true(pn_surfaces_sort(&wall->setting, wall->surfaces, wall->count));
}

static uint64_t run_case(shape outline, uint64_t seed, site_layout layout, size_t sites,
                         wall_test test) {
    wall_case wall = {.world = scene_open(outline, seed), .seed = seed};
    const pn_region *region = wall.world->region;
    assert_true(pn_stage_open(&wall.stage, &region->paths, &region->locator));
    const pn_decomposition *decomposition = &region->paths.decomposition;
    uint64_t choices = pn_scramble(seed);
    uint32_t separator = decomposition->roots[0];
    uint32_t child = decomposition->separators[separator].child[choices >> 1 & 1];
    separator = (choices >> 2) % 3 == 1 && child != PN_NONE ? child : separator;
    pn_wall line = pn_wall_of_separator(&wall.stage, separator, choices & 1 ? PN_EAST : PN_WEST);
    wall.setting = pn_scene_at(&wall.stage, &line, &wall.work);
    populate(&wall, layout, sites);
    if (wall.count > 0) {
        test(&wall);
    }
    free(wall.sites);
    free(wall.surfaces);
    free(wall.spots);
    pn_stage_close(&wall.stage);
    scene_close(wall.world);
    return wall.work.retries;
}

uint64_t on_walls(size_t rounds, size_t vertices, size_t sites, wall_test test) {
    uint64_t retries = 0;
    for (uint64_t seed = 0; seed < rounds; seed++) {
        retries += run_case(generate_sample(seed, vertices), seed,
                            (site_layout)(seed % SITE_LAYOUTS), sites, test);
    }
    return retries;
}

void on_wall(shape outline, site_layout layout, size_t sites, wall_test test) {
    run_case(outline, 0, layout, sites, test);
}

void check_fault(const wall_case *wall, const char *fault) {
    if (fault) {
        fail_msg("%s, seed %" PRIu64 ": %s", wall->world->outline.name, wall->seed, fault);
    }
}

double wall_rounding(const wall_case *wall, double height) {
    return 2e-12 * wall->stage.size + 2e-14 * height;
}

static int compare_heights(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double *sorted_heights(const wall_case *wall, const pn_spot *spot) {
    double *heights = MUST_ALLOCATE(double, wall->count);
    for (uint32_t index = 0; index < wall->count; index++) {
        heights[index] = pn_height(&wall->setting, &wall->surfaces[index], spot);
    }
    qsort(heights, wall->count, sizeof *heights, compare_heights);
    return heights;
}
