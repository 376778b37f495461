/* Fails each allocation in turn.
 *
 * A story is a series of public calls. It is told once for each of its allocations with that one
 * failing, and once with all from there to the end of the call failing, since undoing must not
 * need memory. The call must either succeed, or say PN_NO_MEMORY, change nothing and succeed when
 * tried again. No story may leak. */
#include "index/index.h"
#include "paper/engines/state.h"
#include "support/check_earth.h"
#include "support/check_heap.h"
#include "support/check_index.h"
#include "support/generate.h"
#include "support/generate_holes.h"
#include "support/projections.h"
#include "support/saved.h"
#include "support/testing.h"
#include "support/tiers.h"

#include <math.h>
#include <stdlib.h>

/* ---- Telling a story many times ------------------------------------------------------------- */

/* True if the call that has just returned `status` ran out of memory. The heap then recovers. */
static bool ran_out(pn_status status) {
    heap.watching = false;
    bool was_hit = heap.attempts > heap.first_failure;
    if (was_hit) {
        heap.first_failure = SIZE_MAX;
    }
    assert_status(status, was_hit && status != PN_OK ? PN_NO_MEMORY : PN_OK);
    return status != PN_OK;
}

#define RUNS_OUT(call) (heap.watching = true, ran_out(call))

typedef struct {
    fixture *world;
    pn_engine engine;
    script plan;
    pn_budget budget;
    const struct questions *asked;
} setting;

static size_t tell(void (*story)(const setting *), const setting *where, size_t first_failure,
                   size_t last_failure) {
    size_t blocks = heap.live_blocks;
    heap.attempts = 0;
    heap.first_failure = first_failure;
    heap.last_failure = last_failure;
    story(where);
    if (heap.live_blocks != blocks) {
        fail_msg("%s: failing allocation %zu leaks", where->world->outline.name, first_failure);
    }
    return heap.attempts;
}

/* The cost is quadratic, so a story with very many allocations has only a spread of them fail,
 * and says so. POLYNEAR_TEST_EFFORT closes the gaps. */
static void fail_in_turn(void (*story)(const setting *), const setting *where) {
    size_t count = tell(story, where, SIZE_MAX, SIZE_MAX);
    assert_true(count > 0);
    size_t stride = 1 + count / with_effort(600);
    if (stride > 1) {
        print_message("%s, %s: failing one in %zu of %zu allocations\n", where->world->outline.name,
                      pn_engine_name(where->engine), stride, count);
    }
    for (size_t start = 0; start < count; start += stride) {
        size_t failure = start + pn_scramble(start) % stride;
        tell(story, where, failure, failure);
        tell(story, where, failure, SIZE_MAX);
    }
}

/* ---- Stories -------------------------------------------------------------------------------- */

enum { ROWS = 600, QUERY_ROWS = 40 };

static void story_of_a_region(const setting *where) {
    fixture world = *where->world;
    const shape *outline = &world.outline;
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = true;
    world.region = NULL;
    pn_error error = {0};
    while (RUNS_OUT(
        pn_region_create(outline->rings, outline->ring_count, &options, &world.region, &error))) {
        assert_null(world.region);
        assert_status(error.status, PN_NO_MEMORY);
    }
    pn_point ends[ROWS + 1];
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        ends[i] = outline->points[pn_scramble(i) % outline->count];
    }
    double distances[ROWS];
    pn_point path[ROWS];
    size_t count = 0;
    while (
        RUNS_OUT(pn_region_distance(world.region, ends[0], ends[1], distances)) ||
        RUNS_OUT(pn_region_prepare(world.region, NULL, NULL)) ||
        RUNS_OUT(pn_region_snap(world.region, outline->low, path)) ||
        RUNS_OUT(pn_region_path(world.region, ends[0], ends[1], path, ROWS, &count)) ||
        RUNS_OUT(pn_region_distance_many(world.region, ends, ends + 1, ROWS, 2, distances, NULL))) {
        check_distance(&world, ends[0], ends[1]);
    }
    for (size_t i = 0; i < ROWS; i += 101) {
        double expected = reference_distance(world.truth, ends[i], ends[i + 1]);
        assert_true(distances_agree(distances[i], expected, world.extent));
    }
    check_path(&world, ends[0], ends[1]);
    pn_region_destroy(world.region);
}

/* Some points, and what a region says of them when memory is plentiful. */
enum { ASKED = 10, MOST_BENDS = 256 };

typedef struct questions {
    pn_point points[ASKED];
    double distances[ASKED * ASKED];
} questions;

static void story_of_questions(const setting *where) {
    const pn_region *region = where->world->region;
    const pn_point *points = where->asked->points;
    const double *right = where->asked->distances;
    double distances[ASKED * ASKED];
    while (RUNS_OUT(pn_region_distance(region, points[0], points[1], distances))) {
    }
    assert_true(distances[0] == right[1]);
    pn_point path[MOST_BENDS];
    size_t count = 0;
    while (RUNS_OUT(pn_region_path(region, points[0], points[1], path, MOST_BENDS, &count))) {
        assert_int_equal(count, 0);
    }
    assert_in_range(count, 3, MOST_BENDS);
    double length = 0;
    for (size_t i = 1; i < count; i++) {
        length += pn_length(path[i - 1], path[i]);
    }
    assert_true(distances_agree(length, right[1], where->world->extent));
    pn_error error = {0};
    while (RUNS_OUT(
        pn_region_distance_matrix(region, points, ASKED, points, ASKED, 2, distances, &error))) {
        assert_status(error.status, PN_NO_MEMORY);
    }
    assert_memory_equal(distances, right, sizeof distances);
}

/* A failure that went unreported would leave other tables, and so another file. */
static void story_of_a_tier(const setting *where) {
    const shape *outline = &where->world->outline;
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = true;
    pn_region *region = NULL;
    assert_status(pn_region_create(outline->rings, outline->ring_count, &options, &region, NULL),
                  PN_OK);
    size_t bare = pn_visibility_bytes(&region->visibility);
    while (RUNS_OUT(
        pn_visibility_prepare_within(&region->visibility, &where->budget, 2, &(pn_phase){0}))) {
        assert_false(region->visibility.is_prepared);
        assert_int_equal(pn_visibility_bytes(&region->visibility), bare);
    }
    saved_file file = saved_region(region, outline);
    saved_file right = saved_region(where->world->region, outline);
    assert_int_equal(file.count, right.count);
    assert_memory_equal(file.bytes, right.bytes, right.count);
    free(file.bytes);
    free(right.bytes);
    pn_region_destroy(region);
}

/* The file has its room beforehand, so that only the library's allocations fail. */
static void story_of_a_saved_region(const setting *where) {
    fixture world = *where->world;
    const shape *outline = &world.outline;
    saved_file file = saved_shape(outline, true);
    pn_region_source source = {sizeof source, outline->rings, outline->ring_count, "a", NULL, NULL};
    do {
        file.count = 0;
    } while (RUNS_OUT(pn_region_save(world.region, &source, saved_write, &file, NULL)));
    /* First with its tables, and then with those of another layout. */
    for (unsigned round = 0; round < 2; round++) {
        pn_error error = {0};
        while (RUNS_OUT(saved_load(&file, false, &world.region, &error))) {
            assert_null(world.region);
            assert_status(error.status, PN_NO_MEMORY);
        }
        check_distance(&world, outline->points[0], outline->points[outline->count / 2]);
        pn_region_destroy(world.region);
        file.bytes[saved_find(&file, SAVED_TABLES, 0).start]++;
        saved_reseal(&file);
    }
    free(file.bytes);
}

static void check_unharmed(const model *expected, const pn_index *index, pn_point focus) {
    check_contents(expected, index);
    check_query(expected, index, focus, INFINITY, SIZE_MAX);
    for (size_t i = 0; i < 4; i++) {
        const shape *outline = &expected->world->outline;
        check_query(expected, index, outline->points[i * outline->count / 4], INFINITY, 1);
    }
}

enum { LOADED = 20, SINGLES = 12, BATCHED = 8 };

static void count_marks(void *count, pn_mark mark, const pn_point *points, size_t point_count) {
    (void)mark, (void)points, (void)point_count;
    ++*(size_t *)count;
}

static void draw_with_little_memory(const pn_index *index) {
    for (pn_structure structure = PN_SHOW_FOREST; structure <= PN_SHOW_CUTTING; structure++) {
        pn_inspect_options options = {sizeof options, structure, 2, 0};
        size_t marks = 0;
        while (RUNS_OUT(pn_index_inspect(index, &options, count_marks, &marks, NULL))) {
            marks = 0;
        }
        assert_true(marks > 2);
    }
}

static void ask_with_little_memory(const model *expected, const pn_index *index, pn_point focus) {
    const shape *outline = &expected->world->outline;
    pn_point queries[QUERY_ROWS];
    for (size_t i = 0; i < QUERY_ROWS; i++) {
        queries[i] = i % 2 ? focus : outline->points[i / 2 % outline->count];
    }
    pn_neighbor neighbors[QUERY_ROWS];
    size_t found[QUERY_ROWS];
    const size_t ks[] = {1, 5, SIZE_MAX};
    for (size_t i = 0; i < COUNT_OF(ks); i++) {
        while (RUNS_OUT(pn_index_nearest(index, queries[0], ks[i], neighbors, found))) {
            check_unharmed(expected, index, focus);
        }
        check_answer(expected, queries[0], INFINITY, ks[i], neighbors, found[0]);
    }
    double radius = expected->world->extent / 2;
    while (RUNS_OUT(pn_index_within(index, focus, radius, SIZE_MAX, neighbors, found))) {
        check_unharmed(expected, index, focus);
    }
    check_answer(expected, focus, radius, SIZE_MAX, neighbors, found[0]);
    while (RUNS_OUT(pn_index_nearest_many(index, queries, QUERY_ROWS, INFINITY, 1, 2, neighbors,
                                          found, NULL))) {
        check_unharmed(expected, index, focus);
    }
    for (size_t i = 0; i < QUERY_ROWS; i += 13) {
        check_answer(expected, queries[i], INFINITY, 1, &neighbors[i], found[i]);
    }
}

static uint64_t forests_of_auto;

static void story_of_an_index(const setting *where) {
    script plan = where->plan;
    pn_index_options options = options_for(where->engine, plan.updates, plan.count);
    pn_index *index = NULL;
    while (RUNS_OUT(pn_index_create(where->world->region, &options, &index))) {
        assert_null(index);
    }
    index->engines->common.tuning = (pn_engine_tuning)PN_TINY_TUNING;
    model expected = model_start(where->world, where->engine, plan.count);
    while (expected.applied < plan.count) {
        size_t done = expected.applied;
        size_t stride = done == 0 ? LOADED : done == LOADED + SINGLES ? BATCHED : 1;
        const pn_update *next = &plan.updates[done];
        while (RUNS_OUT(stride == 1 ? apply_singly(index, *next)
                                    : pn_index_update(index, next, stride, NULL))) {
            check_unharmed(&expected, index, plan.focus);
        }
        model_apply(&expected, next, stride);
        if (done == 0) {
            ask_with_little_memory(&expected, index, plan.focus);
        }
        if (done == 0 && where->engine == PN_ENGINE_SEARCH &&
            where->world->outline.ring_count == 1) {
            draw_with_little_memory(index);
        }
    }
    check_unharmed(&expected, index, plan.focus);
    forests_of_auto += where->engine == PN_ENGINE_AUTO ? index->engines->work.forests : 0;
    model_end(&expected);
    pn_index_destroy(index);
}

static bool unproject_arctic(void *context, pn_point *points, size_t count) {
    (void)context;
    for (size_t i = 0; i < count; i++) {
        points[i] = unprojected(north_stereographic, 0, points[i]);
    }
    return true;
}

static bool count_rings(void *count, pn_ring ring, size_t source) {
    (void)ring, (void)source;
    ++*(size_t *)count;
    return true;
}

static void story_of_a_projection(const setting *where) {
    (void)where;
    const pn_point sea[] = {{-2e5, -2e5}, {2e5, -2e5}, {2e5, 2e5}, {-2e5, 2e5}};
    const pn_point island[] = {{1e5, 0}, {1.1e5, 0}, {1e5, 1e4}};
    const pn_ring arctic[] = {{sea, 4}, {island, 3}};
    double found = -1;
    while (RUNS_OUT(pn_projection_error(arctic, 2, unproject_arctic, NULL, &found, NULL))) {
        assert_true(found == -1);
    }
    assert_true(found > 0.003 && found < 0.004);
    /* A cap, with a hole that jumps across its cut and so comes back in two. */
    const pn_point cap[] = {{-120, 70}, {-30, 70}, {60, 70}, {150, 70}};
    const pn_point hole[] = {{179, 80}, {-179, 80}, {-179, 81}, {179, 81}};
    const pn_ring degrees[] = {{cap, 4}, {hole, 4}};
    for (size_t round = 0; round < 2; round++) {
        size_t count = 0;
        while (
            RUNS_OUT(pn_rings_to_earth(round ? degrees : arctic, 2, round ? NULL : unproject_arctic,
                                       count_rings, &count, NULL))) {
            assert_int_equal(count, 0);
        }
        assert_int_equal(count, 2 + round);
    }
}

static void story_of_untidy_shores(const setting *where) {
    (void)where;
    const pn_point corners[][4] = {{{0, 0}, {1, 0}, {1, 1}, {0, 1}},
                                   {{1.001, 0}, {2, 0}, {2, 1}, {1.001, 1}}};
    const pn_ring rings[] = {{corners[0], 4}, {corners[1], 4}};
    const pn_polygon two[] = {{rings, 1}, {rings + 1, 1}};
    size_t count = 0;
    pn_drawing drawing = {.take = count_rings, .context = &count, .surface = PN_EARTH};
    while (RUNS_OUT(pn_polygons_bridge(two, 2, two, 2, 200, &drawing, NULL, NULL))) {
        assert_int_equal(count, 0);
    }
    assert_true(count > 0);
    count = 0;
    while (RUNS_OUT(pn_lines_widen(rings, 2, 200, &drawing, NULL))) {
        assert_int_equal(count, 0);
    }
    assert_int_equal(count, 6);
    pn_point frame[2];
    while (RUNS_OUT(pn_land_frame(rings, 2, NULL, 0, PN_PLANE, 0.5, frame))) {
    }
    assert_true(frame[1].x == 3);
    pn_region *region = NULL;
    assert_status(pn_region_create(rings, 2, NULL, &region, NULL), PN_OK);
    pn_gap gap = {0};
    while (RUNS_OUT(pn_region_gap(region, 0, 1, &gap))) {
        assert_true(gap.width == 0);
    }
    assert_true(fabs(gap.width - 0.001) < 1e-12);
    pn_region_destroy(region);
}

static void story_on_earth(const setting *where) {
    const shape *places = &where->world->outline;
    const pn_point ends[] = {places->points[0], places->points[2]};
    pn_region *region = NULL;
    pn_error error = {0};
    while (RUNS_OUT(try_on_earth(places, false, &region, &error))) {
        assert_null(region);
        assert_status(error.status, PN_NO_MEMORY);
    }
    double distance = 0;
    while (RUNS_OUT(pn_region_distance(region, ends[0], ends[1], &distance))) {
    }
    heap.watching = false;
    saved_file file = saved_region(region, places);
    pn_region_destroy(region);
    while (RUNS_OUT(saved_load(&file, true, &region, NULL))) {
        assert_null(region);
    }
    free(file.bytes);
    pn_index *index = NULL;
    while (
        RUNS_OUT(pn_index_create(region, &(pn_index_options){.engine = where->engine}, &index))) {
        assert_null(index);
    }
    while (RUNS_OUT(pn_index_insert(index, 1, ends[1]))) {
        assert_int_equal(pn_index_count(index), 0);
    }
    pn_neighbor nearest = {0};
    size_t found = 0;
    while (RUNS_OUT(pn_index_nearest(index, ends[0], 1, &nearest, &found))) {
    }
    assert_true(found == 1 && fabs(nearest.distance / distance - 1) < 0.01);
    pn_index_destroy(index);
    pn_region_destroy(region);
}

static bool add_area(void *sum, const pn_cell *cell) {
    *(double *)sum += cell->area;
    return true;
}

static void story_of_cells(const setting *where) {
    const shape *places = &where->world->outline;
    pn_index *index = NULL;
    assert_status(pn_index_create(where->world->region, NULL, &index), PN_OK);
    for (int id = 0; id < 30; id++) {
        pn_point site = pn_along((pn_segment){places->low, places->points[1]}, (id + 0.5) / 30);
        assert_status(pn_index_insert(index, id, site), PN_OK);
    }
    pn_cells *cells = NULL;
    while (RUNS_OUT(pn_cells_create(index, INFINITY, NULL, NULL, &cells))) {
        assert_null(cells);
    }
    pn_neighbor nearest = {0};
    while (RUNS_OUT(pn_cells_sample(cells, &places->high, 1, 1, &nearest))) {
    }
    assert_int_equal(nearest.id, 29);
    double whole = 0;
    double area = 0;
    pn_cells_options options = {.tolerance = nearest.distance / 50, .take = add_area};
    options.context = &whole;
    heap.watching = false;
    assert_status(pn_cells_draw(cells, &options, NULL), PN_OK);
    options.levels = (double[]){nearest.distance / 3, nearest.distance / 2};
    options.level_count = 2;
    options.context = &area;
    while (RUNS_OUT(pn_cells_draw(cells, &options, NULL))) {
        area = 0;
    }
    assert_true(fabs(area / whole - 1) < 1e-9);
    size_t count = 0;
    pn_tracing how = {.take = count_rings, .context = &count, .surface = PN_EARTH, .are_paths = 1};
    while (RUNS_OUT(pn_lines_trace(places->rings, 2, &how))) {
        assert_int_equal(count, 0);
    }
    pn_cells_destroy(cells);
    pn_index_destroy(index);
}

/* ---- Tests ---------------------------------------------------------------------------------- */

/* A flat chart, a cap with its flat twin, and the globe with its seam. */
static void regions_on_earth_survive(void **state) {
    (void)state;
    static const double sides[][4] = {{5, 45, 5.2, 45.2}, {0, 40, 8, 48}, {-180, -3, 180, 3}};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        fixture world = {0};
        add_box(&world.outline, sides[i][0], sides[i][1], sides[i][2], sides[i][3]);
        add_box(&world.outline, sides[i][0], sides[i][1] - 2e-5, sides[i][0] + 0.11,
                sides[i][1] - 1e-5);
        fail_in_turn(
            story_on_earth,
            &(setting){.world = &world, .engine = i == 1 ? PN_ENGINE_GROUPS : PN_ENGINE_AUTO});
        shape_free(&world.outline);
    }
}

static void cells_survive(void **state) {
    (void)state;
    for (pn_surface_kind surface = PN_PLANE; surface <= PN_EARTH; surface++) {
        fixture world = {.outline.name = "a sea with an island"};
        add_box(&world.outline, 0, 40, 8, 48);
        add_box(&world.outline, 3, 42, 5, 43);
        pn_region_options options = {sizeof options, .surface = surface};
        assert_status(pn_region_create(world.outline.rings, 2, &options, &world.region, NULL),
                      PN_OK);
        fail_in_turn(story_of_cells, &(setting){.world = &world});
        pn_region_destroy(world.region);
        shape_free(&world.outline);
    }
}

static void regions_survive(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < SAMPLE_KINDS + 2; seed++) {
        shape outline =
            seed < SAMPLE_KINDS ? generate_sample(seed, 100) : generate_holes_sample(seed, 30);
        setting where = {.world = fixture_open(outline, seed)};
        fail_in_turn(story_of_a_region, &where);
        fail_in_turn(story_of_a_saved_region, &where);
        fixture_close(where.world);
    }
}

static void outlines_survive(void **state) {
    (void)state;
    fixture world = {.outline.name = "the Arctic"};
    fail_in_turn(story_of_a_projection, &(setting){.world = &world});
    world = (fixture){.outline.name = "two basins"};
    fail_in_turn(story_of_untidy_shores, &(setting){.world = &world});
}

/* The other tiers take no step that these and story_of_a_region do not. */
static void preparing_survives_within_budgets(void **state) {
    (void)state;
    setting where = {.world = fixture_open(generate_winding(4), 1)};
    const table_tier tiers[] = {TIER_INHERITED_LABELS, TIER_CORE_LABELS, TIER_SOME_HUBS,
                                TIER_LARGE_PATCHES, TIER_ONLY_VIEWS};
    for (size_t which = 0; which < COUNT_OF(tiers); which++) {
        assert_true(enter_tier(where.world->region, tiers[which], &where.budget));
        fail_in_turn(story_of_a_tier, &where);
    }
    fixture_close(where.world);
}

/* The shape is large enough for lists to outgrow their room on the stack. The first two points are
 * far apart. */
static void starve_questions(shape outline, pn_point from, pn_point to, const table_tier *tiers,
                             size_t count) {
    questions asked = {.points = {from, to}};
    setting where = {.world = fixture_open(outline, 1), .asked = &asked};
    for (size_t i = 2; i < ASKED; i++) {
        asked.points[i] = pick_any(&where.world->points);
    }
    assert_status(pn_region_distance_matrix(where.world->region, asked.points, ASKED, asked.points,
                                            ASKED, 1, asked.distances, NULL),
                  PN_OK);
    for (size_t which = 0; which < count; which++) {
        assert_true(enter_tier(where.world->region, tiers[which], NULL));
        fail_in_turn(story_of_questions, &where);
    }
    fixture_close(where.world);
}

static void paths_and_matrices_survive(void **state) {
    (void)state;
    const table_tier tiers[] = {TIER_USUAL, TIER_SOME_HUBS, TIER_ONLY_LEGS, TIER_ONLY_VIEWS,
                                TIER_UNPREPARED};
    starve_questions(generate_winding(40), (pn_point){0, 0}, (pn_point){0, 159}, tiers,
                     COUNT_OF(tiers));
    starve_questions(generate_pillars(12, 2), (pn_point){-1, 1}, (pn_point){47, 45}, tiers, 3);
}

static void starve_engine(fixture *world, pn_engine engine, uint64_t seed) {
    setting where = {
        world, engine,
        .plan = write_script(world, engine, seed % SITE_LAYOUTS, LOADED, SINGLES + BATCHED)};
    fail_in_turn(story_of_an_index, &where);
    free(where.plan.updates);
}

static void indexes_survive(void **state) {
    (void)state;
    on_every_engine(generate_cave(1, 3), SITES_AWKWARD, starve_engine);
    on_every_engine(generate_comb(3), SITES_COCIRCULAR, starve_engine);
    on_every_engine(generate_holes_sample(1, 30), SITES_CLUSTERED, starve_engine);
    assert_true(forests_of_auto > 0);
}

static void batches_finish_when_no_thread_starts(void **state) {
    (void)state;
    fixture *world = fixture_open(generate_cave(1, 3), 1);
    setting where = {
        world, PN_ENGINE_AUTO,
        .plan = write_script(world, PN_ENGINE_AUTO, SITES_UNIFORM, LOADED, SINGLES + BATCHED)};
    heap.threads_fail = true;
    tell(story_of_a_region, &where, SIZE_MAX, SIZE_MAX);
    assert_int_equal(heap.refused_threads, 1);

    /* The batch in story_of_an_index is too short to ask for a thread. */
    pn_index *index = open_index(world, PN_ENGINE_AUTO, NULL, 0);
    model expected = model_start(world, PN_ENGINE_AUTO, where.plan.count);
    assert_status(pn_index_update(index, where.plan.updates, where.plan.count, NULL), PN_OK);
    model_apply(&expected, where.plan.updates, where.plan.count);
    pn_point queries[ROWS];
    pn_neighbor neighbors[ROWS];
    size_t found[ROWS] = {0};
    for (size_t i = 0; i < ROWS; i++) {
        queries[i] = pick_any(&world->points);
    }
    assert_status(
        pn_index_nearest_many(index, queries, ROWS, INFINITY, 1, 2, neighbors, found, NULL), PN_OK);
    assert_int_equal(heap.refused_threads, 2);
    heap.threads_fail = false;
    for (size_t i = 0; i < ROWS; i++) {
        check_answer(&expected, queries[i], INFINITY, 1, &neighbors[i], found[i]);
    }
    model_end(&expected);
    pn_index_destroy(index);
    free(where.plan.updates);
    fixture_close(world);
}

static void tasks_finish_when_no_thread_starts(void **state) {
    (void)state;
    setting where = {.world = fixture_open(generate_winding(4), 1)};
    assert_true(enter_tier(where.world->region, TIER_CORE_LABELS, &where.budget));
    size_t refused = heap.refused_threads;
    heap.threads_fail = true;
    tell(story_of_a_tier, &where, SIZE_MAX, SIZE_MAX);
    heap.threads_fail = false;
    assert_true(heap.refused_threads > refused);
    fixture_close(where.world);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regions_survive),
        cmocka_unit_test(regions_on_earth_survive),
        cmocka_unit_test(outlines_survive),
        cmocka_unit_test(cells_survive),
        cmocka_unit_test(preparing_survives_within_budgets),
        cmocka_unit_test(paths_and_matrices_survive),
        cmocka_unit_test(indexes_survive),
        cmocka_unit_test(batches_finish_when_no_thread_starts),
        cmocka_unit_test(tasks_finish_when_no_thread_starts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
