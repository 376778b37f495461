#include "support/check_earth.h"

#include "index/index.h"
#include "support/testing.h"

#include <math.h>

/* Methods add up the same legs, but lengths obey the triangle inequality only this well. */
#define AGREEMENT 3e-6

pn_status try_on_earth(const shape *places, bool is_prepared, pn_region **region, pn_error *error) {
    pn_region_options options = pn_region_defaults();
    options.surface = PN_EARTH;
    options.defer_preparation = !is_prepared;
    return pn_region_create(places->rings, places->ring_count, &options, region, error);
}

pn_region *open_on_earth(const shape *places, bool is_prepared) {
    pn_region *region = NULL;
    pn_error error;
    if (try_on_earth(places, is_prepared, &region, &error) != PN_OK) {
        fail_msg("%s: %s", places->name, error.message);
    }
    assert_sound(pn_mesh_validate(&region->mesh));
    return region;
}

typedef struct {
    tangent_plane plane;
    shape places;
} carrier;

static bool take_ring(void *context, pn_ring ring, size_t source) {
    (void)source;
    shape_add_ring(&((carrier *)context)->places, ring.points, ring.count);
    return true;
}

shape carry_to_earth(const shape *outline, tangent_plane plane) {
    carrier work = {.plane = plane};
    pn_error error;
    if (pn_rings_to_earth(outline->rings, outline->ring_count, unproject_from_plane, take_ring,
                          &work, &error) != PN_OK) {
        fail_msg("%s: %s", outline->name, error.message);
    }
    memcpy(work.places.name, outline->name, sizeof outline->name);
    return work.places;
}

void add_box(shape *places, double west, double south, double east, double north) {
    shape_add_ring(places, (pn_point[]){{west, south}, {east, south}, {east, north}, {west, north}},
                   4);
}

static bool is_near(double got, double expected, double share, double metres) {
    return got == expected ||
           (isfinite(expected) && fabs(got - expected) <= share * expected + metres);
}

static double distance_between(const pn_region *region, pn_point from, pn_point to) {
    double distance = NAN;
    assert_status(pn_region_distance(region, from, to, &distance), PN_OK);
    return distance;
}

static void check_length(const char *what, pn_point from, pn_point to, double got, double expected,
                         double share, double metres) {
    if (!is_near(got, expected, share, metres)) {
        fail_msg("%s from (%.17g, %.17g) to (%.17g, %.17g) is %.12g, not %.12g", what, from.x,
                 from.y, to.x, to.y, got, expected);
    }
}

void check_near(const pn_region *region, pn_point from, pn_point to, double expected, double share,
                double metres) {
    check_length("the distance", from, to, distance_between(region, from, to), expected, share,
                 metres);
}

static void check_earth_path(const pn_region *region, pn_point from, pn_point to, double distance) {
    enum { ROOM = 8192 };
    pn_point *path = MUST_ALLOCATE(pn_point, ROOM);
    size_t count = 0;
    assert_status(pn_region_path(region, from, to, path, ROOM, &count), PN_OK);
    assert_in_range(count, distance < INFINITY ? 2 : 0, distance < INFINITY ? ROOM : 0);
    double length = count > 0 ? 0 : INFINITY;
    for (size_t i = 1; i < count; i++) {
        assert_true(pn_region_contains(region, path[i]));
        length += pn_straight_length(PN_EARTH, path[i - 1], path[i]);
    }
    assert_true(count == 0 || (pn_same_point(path[0], from) && pn_same_point(path[count - 1], to)));
    free(path);
    /* A flat chart has its own error, and either end may have been moved onto a stroke. */
    double share =
        pn_is_curved(&region->mesh.chart) ? AGREEMENT : pn_aspect_error(&region->earth.aspect);
    check_length("the path", from, to, length, distance, share, 0.1);
}

void check_ways_agree(const pn_region *region, const pn_point *places, size_t count) {
    double *matrix = MUST_ALLOCATE(double, (count * count));
    assert_status(pn_region_distance_matrix(region, places, count, places, count, 2, matrix, NULL),
                  PN_OK);
    for (size_t cell = 0; cell < count * count; cell++) {
        assert_true(matrix[cell] == matrix[cell % count * count + cell / count]);
    }
    for (size_t turn = 0; turn < 2 * count; turn++) {
        size_t row = turn % count;
        size_t column = pn_scramble(turn) % count;
        double distance = distance_between(region, places[row], places[column]);
        check_length("the cell", places[row], places[column], matrix[row * count + column],
                     distance, AGREEMENT, 1e-6);
        check_earth_path(region, places[row], places[column], distance);
    }
    free(matrix);
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void check_query(const pn_region *region, const pn_index *index, pn_point query, size_t k,
                        double share) {
    size_t count = pn_index_count(index);
    int64_t *ids = MUST_ALLOCATE(int64_t, count);
    pn_point *sites = MUST_ALLOCATE(pn_point, count);
    double *distances = MUST_ALLOCATE(double, count);
    pn_neighbor *found = MUST_ALLOCATE(pn_neighbor, count);
    assert_status(pn_index_list(index, ids, sites), PN_OK);
    assert_status(pn_region_distance_matrix(region, &query, 1, sites, count, 1, distances, NULL),
                  PN_OK);
    qsort(distances, count, sizeof *distances, compare_doubles);
    /* First the k nearest, and then all within a radius just past the last of those. */
    for (int round = 0; round < 2; round++) {
        double radius = round == 0 ? INFINITY : distances[k - 1] * (1 + 2 * share) + 0.2;
        size_t length = 0;
        assert_status(pn_index_within(index, query, radius, round == 0 ? k : count, found, &length),
                      PN_OK);
        assert_true(length >= k || distances[length] == INFINITY);
        for (size_t i = 0; i < length; i++) {
            pn_point site = {NAN, NAN};
            assert_true(pn_index_find(index, found[i].id, &site) && found[i].distance <= radius);
            check_length("a rank's distance", query, site, found[i].distance, distances[i], share,
                         0.1);
            check_near(region, query, site, found[i].distance, share, 0.1);
        }
    }
    free(ids);
    free(sites);
    free(distances);
    free(found);
}

void check_index_agrees(const pn_region *region, pn_engine engine, const pn_point *places,
                        size_t count) {
    size_t half = count / 2;
    if (half == 0) {
        fail_msg("there must be places for both a site and a query");
        return;
    }
    pn_index *index = NULL;
    assert_status(pn_index_create(region, &(pn_index_options){.engine = engine}, &index), PN_OK);
    pn_index_stats stats = {.size = sizeof stats};
    assert_status(pn_index_get_stats(index, &stats), PN_OK);
    double share = engine > PN_ENGINE_SEARCH ? stats.length_error + AGREEMENT : AGREEMENT;
    for (size_t id = 0; id < half; id++) {
        pn_point kept = {NAN, NAN};
        assert_status(pn_index_insert(index, (int64_t)id, places[id]), PN_OK);
        assert_true(pn_index_find(index, (int64_t)id, &kept) && pn_same_point(kept, places[id]));
    }
    for (size_t turn = 0; turn < 40; turn++) {
        pn_point query = places[half + turn % half];
        /* Enough of them pay for a field. */
        for (size_t again = 0; turn == 10 && again < 3000; again++) {
            pn_neighbor nearest;
            size_t found = 0;
            assert_status(pn_index_nearest(index, places[half + again % half], 1, &nearest, &found),
                          PN_OK);
        }
        check_query(region, index, query, turn % 4 == 3 ? 5 : 1, share);
        if (turn >= 20 && engine != PN_ENGINE_INSERT_ONLY) {
            int64_t id = (int64_t)(turn % half);
            assert_status(turn % 4 == 0 ? pn_index_remove(index, id)
                                        : pn_index_move(index, id, places[count - 1 - turn % half]),
                          PN_OK);
        }
    }
    assert_sound(pn_site_tree_validate(&index->tree));
    pn_index_destroy(index);
}
