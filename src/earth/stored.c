#include "earth/stored.h"

#include "mesh/stored.h"

static bool is_sound_aspect(const pn_aspect *aspect) {
    bool is_sound = aspect->radius >= 0 && aspect->radius <= 4 * PN_EQUATOR_RADIUS;
    for (unsigned pair = 0; pair < 9; pair++) {
        double product = pn_vector_dot(aspect->axes[pair / 3], aspect->axes[pair % 3]);
        is_sound &= fabs(product - (pair / 3 == pair % 3)) < 1e-9;
    }
    return is_sound;
}

static bool is_on_earth(const pn_box *box) {
    return pn_is_place(box->low) && pn_is_place(box->high) && box->low.x >= -PN_MOST_LONGITUDE &&
           box->high.x <= PN_MOST_LONGITUDE;
}

bool pn_map_archive(pn_archive *archive, pn_earth *earth) {
    pn_map *map = earth->own_map;
    pn_aspect *aspect = &earth->aspect;
    uint64_t kind = aspect->chart.kind;
    bool is_done = pn_mesh_archive(archive, &map->mesh) &&
                   PN_ARCHIVE_REQUIRE(archive, is_on_earth(&map->mesh.bounds),
                                      "the map is not on the Earth") &&
                   pn_locator_archive(archive, &map->locator, &map->mesh) &&
                   pn_archive_number(archive, &kind) && PN_ARCHIVE_VALUE(archive, aspect->axes) &&
                   PN_ARCHIVE_VALUE(archive, aspect->radius) &&
                   PN_ARCHIVE_REQUIRE(archive, kind <= PN_GLOBE && is_sound_aspect(aspect),
                                      "the chart is impossible");
    if (is_done && pn_archive_is_reading(archive)) {
        aspect->chart = (pn_chart){(pn_chart_kind)kind, aspect->axes[1].z, aspect->axes[2].z};
    }
    return is_done;
}

static const char *check_starts(void *context, const void *items, size_t first, size_t end) {
    (void)context;
    const uint32_t *starts = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        is_sound &= index == 0 ? starts[0] == 0 : starts[index] >= starts[index - 1];
    }
    return is_sound ? NULL : "the strokes are out of order";
}

static const char *check_strokes(void *context, const void *items, size_t first, size_t end) {
    (void)context;
    const pn_segment *strokes = items;
    bool is_sound = true;
    for (size_t index = first; index < end; index++) {
        is_sound &= pn_point_in_range(strokes[index].from) && pn_point_in_range(strokes[index].to);
    }
    return is_sound ? NULL : "a stroke is out of range";
}

bool pn_earth_archive(pn_archive *archive, pn_earth *earth, const pn_mesh *mesh) {
    uint32_t edge_count = earth->map->mesh.vertex_count;
    return PN_ARCHIVE_VALUE(archive, earth->pin_count) &&
           PN_ARCHIVE_REQUIRE(archive, earth->pin_count <= mesh->vertex_count / 3,
                              "there are too many pins") &&
           PN_ARCHIVE_CHECKED(archive, earth->first_strokes, (uint64_t)edge_count + 1, check_starts,
                              NULL) &&
           PN_ARCHIVE_CHECKED(archive, earth->strokes, earth->first_strokes[edge_count],
                              check_strokes, NULL) &&
           PN_ARCHIVE_ARRAY(archive, earth->places, mesh->vertex_count);
}
