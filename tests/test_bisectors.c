/* Surfaces against the reference, and bisectors against the surfaces. */
#include "support/check_wall.h"
#include "support/generate.h"
#include "support/testing.h"

static uint32_t most_vertices;
static uint64_t most_evaluations, crossings;

static void check_heights(wall_case *wall) {
    for (uint32_t index = 0; index < wall->spot_count; index += 4) {
        const pn_surface *surface = &wall->surfaces[index % wall->count];
        const pn_spot *spot = &wall->spots[index];
        double truth = reference_distance(
            wall->world->truth,
            pn_step(wall->sites[surface->slot].place.point, wall->stage.origin, 1),
            pn_step(spot->point, wall->stage.origin, 1));
        double excess = pn_height(&wall->setting, surface, spot) - truth;
        bool fits = fabs(excess) < PN_MOST_SETBACK * wall->stage.size + wall_rounding(wall, truth);
        check_fault(wall, fits ? NULL : "a height is off by more than the setback");
    }
}

/* A vertex has the same funnel in whichever of its triangles it is placed. */
static void check_vertex_heights(wall_case *wall) {
    const pn_mesh *mesh = &wall->stage.mesh;
    const pn_decomposition *decomposition = &wall->stage.paths.decomposition;
    const pn_wall *line = &wall->setting.wall;
    for (uint32_t corner = 0; corner < 3 * mesh->triangle_count; corner++) {
        pn_ranked place = {pn_corner_point(mesh, corner / 3, corner % 3),
                           decomposition->ranks[corner / 3]};
        pn_spot located;
        if (pn_piece_holds(&decomposition->separators[line->separator], place.rank) &&
            pn_side_of(line->separator, place.rank) != line->near &&
            pn_spot_locate(&wall->setting, place.point, &located)) {
            pn_spot placed = pn_spot_at(&wall->setting, place);
            for (uint32_t index = 0; index < wall->count; index++) {
                double height = pn_height(&wall->setting, &wall->surfaces[index], &located);
                double gap = pn_height(&wall->setting, &wall->surfaces[index], &placed) - height;
                check_fault(wall, fabs(gap) < wall_rounding(wall, height)
                                      ? NULL
                                      : "a vertex has two heights");
            }
        }
    }
}

static void heights_are_distances(void **state) {
    (void)state;
    on_walls(with_effort(2 * SAMPLE_ROUND), 60, 30, check_heights);
    on_walls(with_effort(7 * SAMPLE_ROUND), 80, 20, check_vertex_heights);
}

/* False if the two do not cross the wall. */
static bool bisect(wall_case *wall, uint32_t lower, uint32_t upper, pn_bisector *bisector) {
    const pn_scene *setting = &wall->setting;
    pn_spot top = pn_spot_in_sight(setting, setting->wall.top);
    *bisector = (pn_bisector){.lower = &wall->surfaces[lower], .upper = &wall->surfaces[upper]};
    if (!pn_is_above(setting, bisector->lower, bisector->upper, &top)) {
        return false;
    }
    bool found =
        pn_bisector_find_entry(setting, bisector) && pn_bisector_find_root(setting, bisector);
    check_fault(wall, found ? NULL : "an end is no tie");
    return true;
}

static double wave_height(pn_wave wave, pn_point point) {
    return wave.offset + pn_length(wave.source, point);
}

/* Each arc's waves tie at both its ends, where they are the real distances. So there is no other
 * vertex between them. */
static void check_arcs(wall_case *wall, const pn_bisector *bisector) {
    const pn_scene *setting = &wall->setting;
    uint32_t count = pn_bisector_vertex_count(setting, bisector);
    most_vertices = count > most_vertices ? count : most_vertices;
    /* Where a tie was broken, rays meet the bisector at tiny angles. */
    double slack = 1e-9 * wall->stage.size;
    pn_point ends[2] = {{0, 0}, bisector->entry.spot.point};
    for (uint32_t arc = 0; arc <= count; arc++) {
        ends[0] = ends[1];
        ends[1] =
            arc < count ? pn_bisector_vertex(setting, bisector, arc) : bisector->root.spot.point;
        if (!(pn_dot(setting->normal, pn_minus(ends[1], ends[0])) > -1e-4 * wall->stage.size)) {
            check_fault(wall, "the vertices are not monotone in x");
        }
        pn_wave waves[2];
        pn_bisector_arc(setting, bisector, arc, waves);
        for (size_t end = 0; end < 2; end++) {
            double height = wave_height(waves[PN_BOTTOM], ends[end]);
            pn_spot spot;
            bool ties = fabs(wave_height(waves[PN_TOP], ends[end]) - height) < slack;
            if (ties && pn_spot_locate(setting, ends[end], &spot)) {
                ties = fabs(pn_height(setting, bisector->lower, &spot) - height) < slack &&
                       fabs(pn_height(setting, bisector->upper, &spot) - height) < slack;
            }
            check_fault(wall, ties ? NULL : "an arc does not end on the bisector");
        }
    }
}

static void check_bisectors(wall_case *wall) {
    for (uint32_t lower = 0; lower < wall->count; lower++) {
        for (uint32_t upper = lower + 1; upper < wall->count; upper++) {
            pn_bisector bisector;
            uint64_t before = wall->work.evaluations;
            if (bisect(wall, lower, upper, &bisector)) {
                uint64_t spent = wall->work.evaluations - before;
                most_evaluations = spent > most_evaluations ? spent : most_evaluations;
                check_arcs(wall, &bisector);
            }
        }
    }
}

static void vertices_lie_on_the_bisector_in_order(void **state) {
    (void)state;
    most_vertices = 0;
    on_walls(with_effort(7 * SAMPLE_ROUND), 80, 50, check_bisectors);
    assert_in_range(most_vertices, 8, 80);
}

static void long_bisectors_take_few_steps(void **state) {
    (void)state;
    most_vertices = 0;
    most_evaluations = 0;
    on_wall(generate_hourglass(8000), SITES_UNIFORM, 24, check_bisectors);
    assert_in_range(most_vertices, 1000, 8000);
    assert_in_range(most_evaluations, 1, 250);
}

static void check_crossings(wall_case *wall) {
    const pn_scene *setting = &wall->setting;
    for (uint32_t middle = 1; middle + 1 < wall->count; middle++) {
        for (uint32_t trial = 0; trial < 20; trial++) {
            pn_random *random = &wall->world->points.random;
            uint32_t last = middle + 1 + pn_random_below(random, wall->count - middle - 1);
            pn_bisector below;
            pn_bisector above;
            if (bisect(wall, pn_random_below(random, middle), middle, &below) &&
                bisect(wall, middle, last, &above) &&
                !pn_is_above(setting, above.lower, above.upper, &below.entry.spot) &&
                pn_bisectors_cross(setting, &below, &above)) {
                pn_corner corner;
                bool found = pn_bisectors_crossing(setting, &below, &above, &corner);
                check_fault(wall, found ? NULL : "a crossing is no tie of three");
                crossings++;
            }
        }
    }
}

static void related_bisectors_cross_where_three_sites_tie(void **state) {
    (void)state;
    on_walls(7 * SAMPLE_ROUND, 80, 80, check_crossings);
    on_wall(generate_hourglass(8000), SITES_UNIFORM, 100, check_crossings);
    assert_true(crossings > 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(heights_are_distances),
        cmocka_unit_test(vertices_lie_on_the_bisector_in_order),
        cmocka_unit_test(long_bisectors_take_few_steps),
        cmocka_unit_test(related_bisectors_cross_where_three_sites_tie),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
