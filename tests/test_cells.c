/* Cells, bands and samples against direct queries, and areas that are known in closed form. Whether
 * polygons are valid is for GEOS to say, in the tests of the command line and of Python. */
#include "base/ellipsoid.h"
#include "support/check_board.h"
#include "support/check_earth.h"
#include "support/check_region.h"
#include "support/generate.h"
#include "support/generate_holes.h"
#include "support/testing.h"

#include <stdlib.h>

enum { MOST_SITES = 40, MOST_CELLS = 4 * MOST_SITES + 1, QUERIES = 120 };

/* Site i has the id 3 i - 7. */
typedef struct {
    const pn_region *region;
    const char *name;
    pn_point sites[MOST_SITES];
    size_t site_count;
    double distances[4]; /* the top of each band */
    size_t band_count;
    double tolerance;
    double share, slack; /* by which two lengths of one path may differ */
} question;

typedef struct {
    pn_cell cells[MOST_CELLS];
    shape outlines[MOST_CELLS];
    size_t count;
    double area;
} atlas;

static int64_t id_of(size_t site) { return 3 * (int64_t)site - 7; }
static size_t site_of(int64_t id) { return (size_t)(id + 7) / 3; }
static double reach_of(const question *asked) { return asked->distances[asked->band_count - 1]; }

static pn_cells *spread(const question *asked) {
    pn_index *index = NULL;
    pn_cells *cells = NULL;
    assert_status(pn_index_create(asked->region, NULL, &index), PN_OK);
    for (size_t i = 0; i < asked->site_count; i++) {
        assert_status(pn_index_insert(index, id_of(i), asked->sites[i]), PN_OK);
    }
    assert_status(pn_cells_create(index, reach_of(asked), NULL, NULL, &cells), PN_OK);
    pn_index_destroy(index);
    return cells;
}

static double area_of(pn_ring ring) {
    double doubled = 0;
    for (size_t i = 2; i < ring.count; i++) {
        doubled += pn_cross(pn_minus(ring.points[i - 1], ring.points[0]),
                            pn_minus(ring.points[i], ring.points[0]));
    }
    return doubled / 2;
}

static bool keep_cell(void *context, const pn_cell *cell) {
    atlas *kept = context;
    const pn_cell *last = &kept->cells[kept->count - (kept->count > 0)];
    assert_true(kept->count < MOST_CELLS && cell->polygon_count > 0);
    assert_true(kept->count == 0 || !cell->has_site || last->id < cell->id ||
                (last->id == cell->id && last->band < cell->band));
    for (const pn_polygon *p = cell->polygons; p < cell->polygons + cell->polygon_count; p++) {
        for (const pn_ring *ring = p->rings; ring < p->rings + p->ring_count; ring++) {
            assert_true(pn_same_point(ring->points[0], ring->points[ring->count - 1]));
            assert_true((area_of(*ring) > 0) == (ring == p->rings));
            shape_add_ring(&kept->outlines[kept->count], ring->points, ring->count - 1);
        }
    }
    kept->cells[kept->count++] = *cell;
    kept->area += cell->area;
    return true;
}

static atlas *draw(const question *asked, const pn_cells *cells) {
    atlas *kept = MUST_ALLOCATE(atlas, 1);
    pn_cells_options options = {sizeof options,
                                asked->tolerance,
                                asked->distances,
                                asked->band_count - 1,
                                NULL,
                                keep_cell,
                                kept};
    assert_status(pn_cells_draw(cells, &options, NULL), PN_OK);
    return kept;
}

static void atlas_free(atlas *kept) {
    for (size_t i = 0; i < kept->count; i++) {
        shape_free(&kept->outlines[i]);
    }
    free(kept);
}

static double area_drawn(const question *asked) {
    pn_cells *cells = spread(asked);
    atlas *kept = draw(asked, cells);
    double area = kept->area;
    atlas_free(kept);
    pn_cells_destroy(cells);
    return area;
}

/* Returns the least. */
static double measure(const question *asked, pn_point point, double *distances) {
    double least = INFINITY;
    for (size_t i = 0; i < asked->site_count; i++) {
        assert_status(pn_region_distance(asked->region, point, asked->sites[i], &distances[i]),
                      PN_OK);
        least = fmin(least, distances[i]);
    }
    return least;
}

static void check_sample(const question *asked, const pn_cells *cells, pn_point point) {
    double distances[MOST_SITES];
    double least = measure(asked, point, distances);
    double slack = isinf(least) ? 0 : asked->slack + asked->share * least;
    pn_neighbor found = {0};
    assert_status(pn_cells_sample(cells, &point, 1, 1, &found), PN_OK);
    bool is_right = isinf(found.distance) ? found.id == -1 && least >= reach_of(asked) - slack
                                          : fabs(found.distance - least) <= slack &&
                                                least <= reach_of(asked) + slack &&
                                                distances[site_of(found.id)] <= least + 2 * slack;
    if (!is_right) {
        fail_msg("%s: at (%.17g, %.17g) the sample is %.17g, not %.17g", asked->name, point.x,
                 point.y, found.distance, least);
    }
}

/* The point must not be on a border. */
static void check_owner(const question *asked, const atlas *kept, pn_point point) {
    double distances[MOST_SITES];
    double least = measure(asked, point, distances);
    size_t owners = 0;
    bool is_right = true;
    for (size_t i = 0; i < kept->count; i++) {
        const pn_cell *cell = &kept->cells[i];
        if (shape_contains(&kept->outlines[i], point)) {
            double top = fmin(least, asked->distances[cell->band]);
            double bottom = cell->band > 0 ? asked->distances[cell->band - 1] : 0;
            is_right = cell->has_site ? distances[site_of(cell->id)] <= top + asked->tolerance &&
                                            least >= bottom - asked->tolerance
                                      : isinf(least);
            owners++;
        }
    }
    bool may_have_none = isfinite(reach_of(asked)) && least >= reach_of(asked) - asked->tolerance;
    if (!is_right || owners > 1 || (owners == 0 && !may_have_none)) {
        fail_msg("%s: (%.17g, %.17g) is in %zu cells, or in the wrong one", asked->name, point.x,
                 point.y, owners);
    }
}

/* Whole cells, a reach, or bands, in turn. */
static void choose_bands(question *asked, uint64_t seed, double size) {
    static const double shares[][4] = {{INFINITY}, {0.25}, {0.0625, 0.125, 0.3, INFINITY}};
    asked->band_count = seed % 3 == 2 ? 4 : 1;
    for (size_t i = 0; i < asked->band_count; i++) {
        asked->distances[i] = shares[seed % 3][i] * size;
    }
    asked->tolerance = size / 2000;
}

static void check_shape(shape outline, uint64_t seed) {
    static const size_t counts[] = {1, 2, 7, MOST_SITES};
    fixture *world = fixture_open(outline, seed);
    question asked = {world->region, world->outline.name, .site_count = counts[seed / 3 % 4],
                      .share = 1e-9, .slack = 1e-9 * world->extent};
    for (size_t i = 0; i < asked.site_count; i++) {
        asked.sites[i] = (seed % 2 ? pick_any : pick_grid_point)(&world->points);
    }
    choose_bands(&asked, seed, world->extent);
    pn_cells *cells = spread(&asked);
    atlas *kept = draw(&asked, cells);
    for (size_t i = 0; i < QUERIES; i++) {
        check_sample(&asked, cells, pick_any(&world->points));
        check_owner(&asked, kept, pick_uniform(&world->points));
    }
    double area = 0;
    for (size_t i = 0; i < world->outline.ring_count; i++) {
        area += area_of(world->outline.rings[i]);
    }
    assert_true(isfinite(reach_of(&asked)) || fabs(kept->area - area) <= 1e-7 * area);
    pn_point outside = pick_outside(&world->points);
    pn_neighbor found = {0};
    assert_status(pn_cells_sample(cells, &outside, 1, 1, &found), PN_OK);
    assert_true(found.id == -1 && isnan(found.distance));
    atlas_free(kept);
    pn_cells_destroy(cells);
    fixture_close(world);
}

static void cells_agree_with_queries_in_simple_polygons(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(2 * SAMPLE_ROUND); seed++) {
        check_shape(generate_sample(seed, 80), pn_scramble(seed) % 1000);
    }
}

static void cells_agree_with_queries_around_holes(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(3 * HOLES_ROUND); seed++) {
        check_shape(generate_holes_sample(seed, 80), pn_scramble(seed) % 1000);
    }
}

/* Sites and samples stand in pinches, and some parts have no site. */
static void cells_agree_with_queries_where_rings_touch(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < with_effort(24); seed++) {
        board *game = board_open(seed);
        question asked = {game->region, game->touching.name, .site_count = 5, .slack = 1e-9};
        for (size_t i = 0; i < asked.site_count; i++) {
            asked.sites[i] = pick_on_board(game);
        }
        choose_bands(&asked, seed, 16);
        pn_cells *cells = spread(&asked);
        atlas *kept = draw(&asked, cells);
        picker points = picker_start(&game->tidy, seed);
        for (size_t i = 0; i < QUERIES; i++) {
            check_sample(&asked, cells, pick_on_board(game));
            check_owner(&asked, kept, pick_uniform(&points));
        }
        atlas_free(kept);
        pn_cells_destroy(cells);
        board_close(game);
    }
}

static pn_point place_in(const pn_region *region, const double sides[4], pn_random *random) {
    for (;;) {
        pn_point place = {sides[0] + pn_random_unit(random) * (sides[2] - sides[0]),
                          sides[1] + pn_random_unit(random) * (sides[3] - sides[1])};
        if (pn_region_contains(region, place)) {
            return place;
        }
    }
}

/* A flat chart, a cap, a pole, the seam, and the globe with its pins. Each has four islands. */
static void cells_agree_with_queries_on_the_earth(void **state) {
    (void)state;
    static const double frames[][4] = {{5, 45, 5.2, 45.2},
                                       {0, 20, 40, 60},
                                       {-180, 70, 180, 90},
                                       {150, -20, 210, 20},
                                       {-180, -90, 180, 90}};
    for (uint64_t seed = 0; seed < with_effort(6 * COUNT_OF(frames)); seed++) {
        const double *sides = frames[seed % COUNT_OF(frames)];
        pn_point tenth = {(sides[2] - sides[0]) / 10, (sides[3] - sides[1]) / 10};
        shape places = {0};
        add_box(&places, sides[0], sides[1], sides[2], sides[3]);
        for (int i = 0; i < 4; i++) {
            pn_point low = {sides[0] + (1 + 2 * i) * tenth.x, sides[1] + (1 + i % 2 * 3) * tenth.y};
            add_box(&places, low.x, low.y, low.x + tenth.x, low.y + 4 * tenth.y);
        }
        pn_region *region = open_on_earth(&places, true);
        pn_random random = {seed};
        question asked = {region, "the Earth", .site_count = seed % 2 ? 3 : 20, .share = 1e-4};
        for (size_t i = 0; i < asked.site_count; i++) {
            asked.sites[i] = place_in(region, sides, &random);
        }
        choose_bands(&asked, seed, 1.1e6 * tenth.y);
        pn_cells *cells = spread(&asked);
        atlas *kept = draw(&asked, cells);
        for (size_t i = 0; i < QUERIES / 2; i++) {
            check_sample(&asked, cells, place_in(region, sides, &random));
            check_owner(&asked, kept, place_in(region, sides, &random));
        }
        atlas_free(kept);
        pn_cells_destroy(cells);
        pn_region_destroy(region);
        shape_free(&places);
    }
}

/* ---- Known areas ---- */

static pn_region *open_ring(const pn_point *points, size_t count, pn_surface_kind surface) {
    pn_region *region = NULL;
    assert_status(
        pn_region_create(&(pn_ring){points, count}, 1,
                         &(pn_region_options){sizeof(pn_region_options), .surface = surface},
                         &region, NULL),
        PN_OK);
    return region;
}

/* Chords lie within their arcs, and no farther from them than the tolerance. */
static void assert_just_under(double area, double exact, double arcs, double tolerance) {
    if (!(area <= exact && area >= exact - arcs * tolerance)) {
        fail_msg("the area is %.12g, not %.12g", area, exact);
    }
}

static const pn_point ell[] = {{-50, -50}, {0, -50}, {0, 0}, {50, 0}, {50, 50}, {-50, 50}};

static void a_reach_in_open_water_is_a_disc(void **state) {
    (void)state;
    pn_region *region = open_ring(ell, COUNT_OF(ell), PN_PLANE);
    for (int digits = 1; digits <= 5; digits++) {
        question asked = {region, "", {{-20, 11}}, 1, {13}, 1, .tolerance = 2 * pow(10, -digits)};
        assert_just_under(area_drawn(&asked), 169 * PN_PI, 26 * PN_PI, asked.tolerance);
    }
    pn_region_destroy(region);
}

/* The site is 3 from the wall and 5 from the corner. What it sees is a sector of radius 13, and a
 * triangle on the wall. The corner adds a sector of radius 8.
 *
 *              . - ~ - .
 *           .'        / `.
 *          :         o----'----
 *          :   site /|
 *           `.     o |
 *              ` - _\|                                                                          */
static void a_reach_goes_round_a_corner(void **state) {
    (void)state;
    pn_region *region = open_ring(ell, COUNT_OF(ell), PN_PLANE);
    double shadow = atan2(4, 3);
    double seen = 2 * PN_PI - shadow - acos(3.0 / 13);
    question asked = {region, "", {{-3, -4}}, 1, {13}, 1, .tolerance = 1e-4};
    assert_just_under(area_drawn(&asked), (169 * seen + 3 * (4 + sqrt(160)) + 64 * shadow) / 2,
                      13 * seen + 8 * shadow, asked.tolerance);
    pn_region_destroy(region);
}

/* The site is at the root of a wall that is one unit in the last place thick there. */
static void no_path_goes_through_a_wall_that_rounding_hides(void **state) {
    (void)state;
    double under = nextafter(1, 0);
    const pn_point rings[][6] = {
        {{1, 1}, {1, 14}, {4, 14.75}, {9, under}, {under, under}, {8.25, 2}},
        /* The water behind this one is as thin. */
        {{1, 1}, {16, 1}, {16, 12}, {under, 16}, {under, under}, {1, 4}}};
    for (size_t i = 0; i < COUNT_OF(rings); i++) {
        pn_region *region = open_ring(rings[i], COUNT_OF(rings[i]), PN_PLANE);
        question asked = {region, "a hairpin", {{1, 1}}, 1, {INFINITY}, 1, .slack = 1e-12};
        pn_cells *cells = spread(&asked);
        check_sample(&asked, cells, (pn_point){under, under});
        pn_cells_destroy(cells);
        pn_region_destroy(region);
    }
}

static void cells_cover_the_ellipsoid(void **state) {
    (void)state;
    pn_region *world =
        open_ring((pn_point[]){{-180, -90}, {180, -90}, {180, 90}, {-180, 90}}, 4, PN_EARTH);
    const question questions[] = {
        {world, "", {{10, 20}}, 1, {INFINITY}, 1, .tolerance = 0},
        {world, "", {{0, 90}, {180, 0}, {-60, -30}}, 3, {1e6, 1e7, INFINITY}, 3, .tolerance = 0},
        /* Their borders run along the antimeridian, metres apart. */
        {world,
         "",
         {{-2e-4, 0}, {-2e-5, 0}, {-1e-5, 0}, {8e-5, 0}},
         4,
         {INFINITY},
         1,
         .tolerance = 0}};
    for (size_t i = 0; i < COUNT_OF(questions); i++) {
        assert_true(fabs(area_drawn(&questions[i]) / 5.10065621724e14 - 1) < 1e-9);
    }
    /* A small cap has the area of a disc, less a share of r^2 / 12 R^2. */
    question asked = {world, "", {{179.9, 45}}, 1, {1e5}, 1, .tolerance = 1};
    assert_true(fabs(area_drawn(&asked) / (PN_PI * 1e10 * (1 - 2.05e-5)) - 1) < 2e-5);
    pn_region_destroy(world);
}

/* ---- The calls ---- */

static void a_raster_is_the_same_on_any_threads(void **state) {
    (void)state;
    enum { SIDE = 200, PIXELS = SIDE * SIDE };
    fixture *world = fixture_open(generate_pillars(4, 2), 1);
    question asked = {world->region, .site_count = 9, .distances = {INFINITY}, .band_count = 1};
    for (size_t i = 0; i < asked.site_count; i++) {
        asked.sites[i] = pick_uniform(&world->points);
    }
    pn_cells *cells = spread(&asked);
    pn_point *pixels = MUST_ALLOCATE(pn_point, PIXELS);
    for (int i = 0; i < PIXELS; i++) {
        div_t at = div(i, SIDE);
        pixels[i] = (pn_point){-2 + at.rem / 10.0, -2 + at.quot / 10.0};
    }
    pn_neighbor *raster = MUST_ALLOCATE(pn_neighbor, PIXELS);
    for (unsigned threads = 1; threads <= 3; threads += 2) {
        assert_status(pn_cells_sample(cells, pixels, PIXELS, threads, raster), PN_OK);
        for (size_t i = 0; i < PIXELS; i++) {
            pn_neighbor alone = {0};
            assert_status(pn_cells_sample(cells, &pixels[i], 1, 1, &alone), PN_OK);
            assert_true(raster[i].id == alone.id &&
                        (alone.id == -1 || fabs(raster[i].distance - alone.distance) < 1e-12));
        }
    }
    free(pixels);
    free(raster);
    pn_cells_destroy(cells);
    fixture_close(world);
}

static bool stop_at_once(void *context, double fraction) {
    (void)context;
    assert_true(fraction >= 0 && fraction <= 1);
    return false;
}

static bool take_none(void *calls, const pn_cell *cell) {
    (void)cell;
    ++*(int *)calls;
    return false;
}

static void bad_input_is_refused_and_work_can_be_cancelled(void **state) {
    (void)state;
    pn_region *region = open_ring(ell, COUNT_OF(ell), PN_PLANE);
    pn_index *index = NULL;
    pn_cells *cells = NULL;
    assert_status(pn_index_create(region, NULL, &index), PN_OK);
    assert_status(pn_index_insert(index, 1, (pn_point){-3, -4}), PN_OK);
    assert_status(pn_cells_create(index, -1, NULL, NULL, &cells), PN_BAD_ARGUMENT);
    assert_status(pn_cells_create(index, NAN, NULL, NULL, &cells), PN_BAD_ARGUMENT);
    assert_status(pn_cells_create(index, 9, stop_at_once, NULL, &cells), PN_CANCELLED);
    assert_null(cells);
    assert_status(pn_cells_create(index, 60, NULL, NULL, &cells), PN_OK);
    assert_true(pn_cells_tolerance(region, INFINITY) == 0.1);
    assert_true(pn_cells_tolerance(region, 1) == 0.002);

    double *many = MUST_ALLOCATE(double, 100001);
    for (int i = 0; i < 100001; i++) {
        many[i] = 10 + i * 1e-4;
    }
    const struct {
        pn_cells_options options;
        pn_status status;
    } cases[] = {{{.tolerance = -1}, PN_BAD_ARGUMENT},
                 {{.tolerance = 1e-9}, PN_BAD_ARGUMENT},
                 {{.tolerance = INFINITY}, PN_BAD_ARGUMENT},
                 {{.levels = (double[]){0}, .level_count = 1}, PN_BAD_ARGUMENT},
                 {{.levels = (double[]){2, 2}, .level_count = 2}, PN_BAD_ARGUMENT},
                 {{.levels = (double[]){60}, .level_count = 1}, PN_BAD_ARGUMENT},
                 {{.level_count = 1}, PN_BAD_ARGUMENT},
                 {{.levels = many, .level_count = 100001}, PN_TOO_LARGE},
                 {{.tolerance = 1e-4, .levels = many, .level_count = 100000}, PN_TOO_LARGE},
                 {{.progress = stop_at_once}, PN_CANCELLED},
                 {{.levels = many, .level_count = 2}, PN_CANCELLED}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int calls = 0;
        pn_cells_options options = cases[i].options;
        options.take = take_none;
        options.context = &calls;
        pn_error error = {0};
        assert_status(pn_cells_draw(cells, &options, &error), cases[i].status);
        assert_status(error.status, cases[i].status);
        assert_int_equal(calls, i + 1 == COUNT_OF(cases));
    }
    free(many);
    pn_cells_destroy(cells);
    pn_index_destroy(index);
    pn_region_destroy(region);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_agree_with_queries_in_simple_polygons),
        cmocka_unit_test(cells_agree_with_queries_around_holes),
        cmocka_unit_test(cells_agree_with_queries_where_rings_touch),
        cmocka_unit_test(cells_agree_with_queries_on_the_earth),
        cmocka_unit_test(a_reach_in_open_water_is_a_disc),
        cmocka_unit_test(a_reach_goes_round_a_corner),
        cmocka_unit_test(no_path_goes_through_a_wall_that_rounding_hides),
        cmocka_unit_test(cells_cover_the_ellipsoid),
        cmocka_unit_test(a_raster_is_the_same_on_any_threads),
        cmocka_unit_test(bad_input_is_refused_and_work_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
