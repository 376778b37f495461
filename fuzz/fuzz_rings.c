/* libFuzzer target for rings. They are refused with a message, or give a valid mesh whose
 * distances form a metric, and for one simple ring match brute force. */
#include "region/region.h"

#include "input.h"
#include "support/reference.h"

enum { POINTS = 6, MOST_BENDS = 300 };

static double measure(const pn_region *region, pn_point from, pn_point to, double extent) {
    double distance = NAN;
    pn_point path[MOST_BENDS];
    size_t count = 0;
    EXPECT(pn_region_distance(region, from, to, &distance) == PN_OK);
    EXPECT(pn_region_path(region, from, to, path, MOST_BENDS, &count) == PN_OK);
    EXPECT(count <= MOST_BENDS && (count == 0) == (distance == INFINITY));
    double length = count == 0 ? INFINITY : 0;
    for (size_t index = 1; index < count; index++) {
        length += pn_length(path[index - 1], path[index]);
    }
    EXPECT(distances_agree(length, distance, extent));
    return distance;
}

static bool is_counterclockwise(const shape *outline) {
    size_t least = 0;
    for (size_t index = 1; index < outline->count; index++) {
        least = pn_precedes(outline->points[index], outline->points[least]) ? index : least;
    }
    return exact_side(outline->points[shape_previous(outline, least)], outline->points[least],
                      outline->points[shape_next(outline, least)]) > 0;
}

static void check_distances(const pn_region *region, const shape *outline, const reference *truth,
                            input *bytes) {
    double extent = shape_extent(outline);
    pn_point points[POINTS];
    for (size_t index = 0; index < POINTS; index++) {
        pn_point wanted =
            index % 2 ? next_point(bytes) : outline->points[next_byte(bytes) % outline->count];
        EXPECT(!truth || pn_region_contains(region, wanted) == shape_contains(outline, wanted));
        EXPECT(pn_region_snap(region, wanted, &points[index]) == PN_OK);
        for (size_t other = 0; other <= index; other++) {
            double there = measure(region, points[index], points[other], extent);
            double back = measure(region, points[other], points[index], extent);
            EXPECT(distances_agree(there, back, extent));
            EXPECT(there >= pn_length(points[index], points[other]) * (1 - 1e-9) - 1e-12 * extent);
            EXPECT(!truth ||
                   distances_agree(there, reference_distance(truth, points[index], points[other]),
                                   extent));
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    input bytes = input_open(data, size);
    shape outline = next_shape(&bytes);
    bool is_tidy =
        outline.ring_count == 1 && shape_is_simple(&outline) && is_counterclockwise(&outline);
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = next_byte(&bytes) & 1;
    pn_region *region = NULL;
    pn_error error;
    if (pn_region_create(outline.rings, outline.ring_count, &options, &region, &error) == PN_OK) {
        EXPECT(pn_mesh_validate(&region->mesh) == NULL);
        EXPECT(pn_decomposition_validate(&region->paths.decomposition) == NULL);
        reference *truth = is_tidy ? reference_create(&outline) : NULL;
        check_distances(region, &outline, truth, &bytes);
        if (truth) {
            reference_destroy(truth);
        }
    } else {
        EXPECT(!is_tidy && error.status == PN_BAD_REGION && error.message[0] != '\0');
    }
    pn_region_destroy(region);
    shape_free(&outline);
    return 0;
}
