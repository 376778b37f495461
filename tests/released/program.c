/* A user of release 0.1.0, which calls every function of that header and nothing else of ours.
 * Each struct that it hands over has dirty padding, and dirty bytes after it that the library must
 * neither write nor take for options.
 *
 *    (0,9) +----+ +----+ (9,9)      A horseshoe. The shortest path between the arms bends at
 *          |    | |    |            (4,2) and (5,2).
 *          |    +-+    |
 *    (0,0) +-----------+ (9,0)
 */
#include <polynear.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(bool holds, int line, const char *claim) {
    if (!holds) {
        fprintf(stderr, "program.c:%d: not true: %s\n", line, claim);
        exit(1);
    }
}

#define CHECK(claim) check(claim, __LINE__, #claim)

enum { GUARD_BYTES = 64, DIRT = 0xff };

/* Declares `name.value`, and fills it and the guard after it with dirt. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a type and a name cannot stand in parentheses. */
#define GUARDED(type, name)                                                                        \
    struct {                                                                                       \
        type value;                                                                                \
        unsigned char guard[GUARD_BYTES];                                                          \
    } name;                                                                                        \
    memset(&(name), DIRT, sizeof(name))
/* NOLINTEND(bugprone-macro-parentheses) */

static bool is_intact(const unsigned char *guard) {
    for (size_t i = 0; i < GUARD_BYTES; i++) {
        if (guard[i] != DIRT) {
            return false;
        }
    }
    return true;
}

static bool is_near(double a, double b) { return fabs(a - b) < 1e-9; }
static bool is_at(pn_point point, double x, double y) {
    return is_near(point.x, x) && is_near(point.y, y);
}

static const pn_point horseshoe[] = {{0, 0}, {9, 0}, {9, 9}, {5, 9},
                                     {5, 2}, {4, 2}, {4, 9}, {0, 9}};
static const pn_point left_arm = {1, 6}, right_arm = {8, 6}, between_the_arms = {4.25, 6};
static const double round_the_bend = 5 + 1 + 5;

static bool count_report(void *context, double fraction) {
    CHECK(fraction >= 0 && fraction <= 1);
    ++*(int *)context;
    return true;
}

static pn_region *create_horseshoe(void) {
    int reports = 0;
    GUARDED(pn_region_options, options);
    /* Its four words have dirty padding. Any later fields get their default, as the header asks. */
    memset((char *)&options.value + 4 * sizeof(size_t), 0,
           sizeof options.value - 4 * sizeof(size_t));
    options.value.size = sizeof options.value;
    options.value.progress = count_report;
    options.value.progress_context = &reports;
    options.value.defer_preparation = false;
    pn_region *region = NULL;
    CHECK(pn_region_create(&(pn_ring){horseshoe, 8}, 1, &options.value, &region, NULL) == PN_OK);
    CHECK(reports > 0 && is_intact(options.guard));
    return region;
}

static void use_names_and_errors(void) {
    CHECK(strchr(pn_version(), '.') != NULL);
    CHECK(strcmp(pn_status_message(PN_OK), pn_status_message(PN_CANCELLED)) != 0);
    CHECK(strcmp(pn_engine_name(PN_ENGINE_INSERT_ONLY), "insert-only") == 0);

    const pn_point bow_tie[] = {{0, 0}, {14, 6}, {14, 0}, {0, 6}};
    pn_region *region = NULL;
    GUARDED(pn_error, error);
    CHECK(pn_region_create(&(pn_ring){bow_tie, 4}, 1, NULL, &region, &error.value) ==
          PN_BAD_REGION);
    CHECK(!region && error.value.status == PN_BAD_REGION && error.value.item == 0);
    CHECK(is_at(error.value.where, 7, 3) && is_intact(error.guard));
    CHECK(memchr(error.value.message, 0, sizeof error.value.message) != NULL);
}

static void use_region(const pn_region *region) {
    CHECK(pn_region_contains(region, left_arm) && !pn_region_contains(region, between_the_arms));
    GUARDED(pn_point, snapped);
    CHECK(pn_region_snap(region, between_the_arms, &snapped.value) == PN_OK);
    CHECK(is_at(snapped.value, 4, 6) && is_intact(snapped.guard));

    double distances[2];
    CHECK(pn_region_distance(region, left_arm, right_arm, distances) == PN_OK);
    CHECK(is_near(distances[0], round_the_bend));
    const pn_point from[] = {{1, 1}, left_arm}, to[] = {{1, 3}, right_arm};
    CHECK(pn_region_distance_many(region, from, to, 2, 2, distances, NULL) == PN_OK);
    CHECK(is_near(distances[0], 2) && is_near(distances[1], round_the_bend));

    pn_point path[4];
    size_t count = 0;
    CHECK(pn_region_path(region, left_arm, right_arm, path, 4, &count) == PN_OK);
    CHECK(count == 4 && is_at(path[1], 4, 2) && is_at(path[2], 5, 2));

    GUARDED(pn_region_stats, stats);
    stats.value.size = sizeof stats.value;
    CHECK(pn_region_get_stats(region, &stats.value) == PN_OK);
    CHECK(stats.value.size == sizeof stats.value && is_intact(stats.guard));
    CHECK(stats.value.vertices == 8 && stats.value.triangles == 6 && stats.value.parts == 1);
    CHECK(stats.value.holes == 0 && stats.value.bytes > 0 && stats.value.bytes < SIZE_MAX);
}

static void use_region_with_hole(void) {
    const pn_point square[] = {{0, 0}, {9, 0}, {9, 20}, {0, 20}},
                   hole[] = {{4, 2}, {5, 2}, {5, 19}, {4, 19}};
    const pn_ring rings[] = {{square, 4}, {hole, 4}};
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = true;
    pn_region *region = NULL;
    int reports = 0;
    double distance = 0;
    CHECK(pn_region_create(rings, 2, &options, &region, NULL) == PN_OK);
    CHECK(pn_region_prepare(region, count_report, &reports) == PN_OK && reports > 0);
    CHECK(pn_region_distance(region, left_arm, right_arm, &distance) == PN_OK);
    CHECK(is_near(distance, round_the_bend));
    pn_region_destroy(region);
}

/* The index holds site 1 in the right arm, and site 2 at (1, 1). */
static void use_queries(const pn_index *index) {
    pn_point sites[2];
    int64_t ids[2];
    CHECK(pn_index_count(index) == 2 && !pn_index_find(index, 3, NULL));
    CHECK(pn_index_find(index, 2, sites) && is_at(sites[0], 1, 1));
    CHECK(pn_index_list(index, ids, sites) == PN_OK);
    size_t second = ids[1] == 2;
    CHECK(ids[second] == 2 && is_at(sites[second], 1, 1) && ids[1 - second] == 1);

    pn_neighbor neighbors[2];
    size_t found[2];
    CHECK(pn_index_nearest(index, left_arm, 2, neighbors, found) == PN_OK && found[0] == 2);
    CHECK(neighbors[0].id == 2 && is_near(neighbors[0].distance, 5));
    CHECK(neighbors[1].id == 1 && is_near(neighbors[1].distance, round_the_bend));
    GUARDED(pn_neighbor, one);
    CHECK(pn_index_within(index, right_arm, 6, 1, &one.value, found) == PN_OK);
    CHECK(found[0] == 1 && one.value.id == 1 && is_intact(one.guard));
    const pn_point queries[] = {right_arm, left_arm};
    CHECK(pn_index_nearest_many(index, queries, 2, 4, 1, 2, neighbors, found, NULL) == PN_OK);
    CHECK(found[0] == 1 && neighbors[0].id == 1 && found[1] == 0);

    GUARDED(pn_index_stats, stats);
    stats.value.size = sizeof stats.value;
    CHECK(pn_index_get_stats(index, &stats.value) == PN_OK);
    CHECK(stats.value.size == sizeof stats.value && is_intact(stats.guard));
    CHECK(stats.value.sites == 2 && stats.value.bytes > 0 && stats.value.bytes < SIZE_MAX);
    CHECK(stats.value.distance_evaluations < 1000 && stats.value.rebuilds < 1000);
}

static void use_index(const pn_region *region, pn_engine engine) {
    const pn_update schedule[] = {{PN_INSERT, 1, right_arm},
                                  {PN_INSERT, 2, left_arm},
                                  {PN_INSERT, 3, left_arm},
                                  {PN_MOVE, 2, {1, 1}},
                                  {PN_REMOVE, 3, {0, 0}}};
    GUARDED(pn_index_options, options);
    options.value.size = sizeof options.value;
    options.value.engine = engine;
    options.value.schedule = engine == PN_ENGINE_OFFLINE ? schedule : NULL;
    options.value.schedule_count = engine == PN_ENGINE_OFFLINE ? 5 : 0;
    pn_index *index = NULL;
    CHECK(pn_index_create(region, &options.value, &index) == PN_OK && is_intact(options.guard));
    CHECK(pn_index_insert(index, 1, right_arm) == PN_OK);
    CHECK(pn_index_update(index, schedule + 1, 2, NULL) == PN_OK);
    pn_status expected = engine == PN_ENGINE_INSERT_ONLY ? PN_UNSUPPORTED : PN_OK;
    CHECK(pn_index_move(index, 2, (pn_point){1, 1}) == expected);
    CHECK(pn_index_remove(index, 3) == expected);
    if (expected == PN_OK) {
        use_queries(index);
    }
    pn_index_destroy(index);
}

static void count_mark(void *context, pn_mark mark, const pn_point *points, size_t count) {
    CHECK(points && count > 0);
    if (mark <= PN_MARK_CONFLICT_SITE) {
        ((size_t *)context)[mark]++;
    }
}

static void use_pictures(const pn_region *region) {
    pn_index_options defaults = pn_index_defaults();
    pn_index *index = NULL;
    CHECK(pn_index_create(region, &defaults, &index) == PN_OK);
    for (int i = 0; i < 8; i++) {
        CHECK(pn_index_insert(index, i, (pn_point){i % 2 ? 1 + 0.3 * i : 6 + 0.2 * i, 1 + i}) ==
              PN_OK);
    }
    GUARDED(pn_inspect_options, options);
    options.value.size = 0; /* as `= {0}` leaves it */
    options.value.structure = PN_SHOW_FOREST;
    options.value.k = 0;
    options.value.side = 0;
    size_t marks[PN_MARK_CONFLICT_SITE + 1] = {0};
    CHECK(pn_index_inspect(index, &options.value, count_mark, marks, NULL) == PN_OK);
    CHECK(marks[PN_MARK_SEPARATOR] == 1 && marks[PN_MARK_CEILING_SITE] > 0);
    CHECK(is_intact(options.guard));
    pn_index_destroy(index);
}

int main(void) {
    use_names_and_errors();
    use_region_with_hole();
    pn_region *region = create_horseshoe();
    use_region(region);
    for (int engine = PN_ENGINE_AUTO; engine <= PN_ENGINE_CUTTING; engine++) {
        use_index(region, (pn_engine)engine);
    }
    use_pictures(region);
    pn_region_destroy(region);
    return 0;
}
