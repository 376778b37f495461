/* libFuzzer target for rings on the Earth, on a grid that meets the seam and the poles. Rings that
 * the plane accepts give a valid mesh that holds their places, and whose paths have the right
 * lengths. */
#include "region/region.h"

#include "input.h"

enum { POINTS = 4, MOST_BENDS = 20000 };

/* The grid runs from 0 to 15.75, and is cut off at 12. */
static pn_point into_frame(const pn_box *frame, pn_point point) {
    pn_point share = {pn_min(point.x / 12, 1), pn_min(point.y / 12, 1)};
    return (pn_point){frame->low.x + share.x * (frame->high.x - frame->low.x),
                      frame->low.y + share.y * (frame->high.y - frame->low.y)};
}

static void check_path(const pn_region *region, pn_point from, pn_point to) {
    pn_point *path = MUST_ALLOCATE(pn_point, MOST_BENDS);
    double distance = NAN;
    size_t count = 0;
    EXPECT(pn_region_distance(region, from, to, &distance) == PN_OK);
    EXPECT(pn_region_path(region, from, to, path, MOST_BENDS, &count) == PN_OK);
    EXPECT(count <= MOST_BENDS && (count == 0) == (distance == INFINITY));
    double length = 0;
    for (size_t index = 1; index < count; index++) {
        length += pn_straight_length(PN_EARTH, path[index - 1], path[index]);
    }
    EXPECT(count == 0 || fabs(length - distance) <= PN_EARTH_ERROR * distance + 0.1);
    free(path);
}

static void check_places(const pn_region *region, const shape *outline, const pn_box *frame,
                         input *bytes) {
    pn_point places[POINTS];
    EXPECT(outline->count > 0);
    for (size_t index = 0; index < POINTS; index++) {
        pn_point wanted = index % 2 ? into_frame(frame, next_point(bytes))
                                    : outline->points[next_byte(bytes) % outline->count];
        EXPECT(pn_region_snap(region, wanted, &places[index]) == PN_OK);
        EXPECT(pn_region_contains(region, places[index]));
        check_path(region, places[index], places[index / 2]);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const pn_box frames[] = {{{-180, -6}, {180, 6}},   {{0, 84}, {360, 90}},
                                    {{174, 50}, {186, 56}},   {{5, 45}, {5.6, 45.6}},
                                    {{-180, -90}, {180, 90}}, {{0, -90}, {30, -89}}};
    input bytes = {data, size, 1, 0};
    const pn_box *frame = &frames[next_byte(&bytes) % (sizeof frames / sizeof *frames)];
    shape outline = next_shape(&bytes);
    for (size_t index = 0; index < outline.count; index++) {
        outline.points[index] = into_frame(frame, outline.points[index]);
    }
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = true;
    pn_region *region = NULL;
    pn_status on_plane =
        pn_region_create(outline.rings, outline.ring_count, &options, &region, NULL);
    pn_region_destroy(region);
    options.surface = PN_EARTH;
    pn_error error;
    pn_status on_earth =
        pn_region_create(outline.rings, outline.ring_count, &options, &region, &error);
    EXPECT(on_earth == on_plane || (on_earth == PN_BAD_REGION && strstr(error.message, "no area")));
    if (on_earth == PN_OK) {
        EXPECT(pn_mesh_validate(&region->mesh) == NULL);
        check_places(region, &outline, frame, &bytes);
    }
    pn_region_destroy(region);
    shape_free(&outline);
    return 0;
}
