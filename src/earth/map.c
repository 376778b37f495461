#include "earth/map.h"

#include "base/status.h"

static pn_status check_places(const pn_ring *rings, size_t ring_count, pn_error *error) {
    for (size_t ring = 0; rings && ring < ring_count; ring++) {
        size_t count =
            rings[ring].points && rings[ring].count <= PN_MAX_VERTICES ? rings[ring].count : 0;
        for (size_t index = 0; index < count; index++) {
            pn_point place = rings[ring].points[index];
            /* The mesh has its own words for NaN. */
            if (fabs(place.x) > PN_MOST_LONGITUDE || fabs(place.y) > 90 + PN_POLE_SLACK) {
                return pn_fail(
                    error, PN_BAD_COORDINATE, ring, place,
                    "vertex %zu of ring %zu is no longitude and latitude: " PN_POINT_FORMAT, index,
                    ring, place.x, place.y);
            }
        }
    }
    return PN_OK;
}

static bool holds_as_written(const pn_map *map, pn_point place) {
    /* The predicates take nothing smaller, and no shore can tell the difference. */
    place.x = fabs(place.x) < PN_MIN_COORDINATE ? 0 : place.x;
    place.y = fabs(place.y) < PN_MIN_COORDINATE ? 0 : place.y;
    return pn_clearance_at(&map->locator.clearance, place) > 0 ||
           pn_locate(&map->locator, place) != PN_NONE;
}

/* The turns of longitude in which the map holds the place. `skipped` is not tried. */
static unsigned count_turns(const pn_map *map, pn_point place, double skipped) {
    const pn_box *bounds = &map->mesh.bounds;
    double within = remainder(place.x, 360);
    unsigned count = 0;
    for (int turn = -PN_MOST_LONGITUDE / 360; turn <= PN_MOST_LONGITUDE / 360; turn++) {
        double longitude = within + 360 * turn;
        count += longitude != skipped && longitude >= bounds->low.x &&
                 longitude <= bounds->high.x &&
                 holds_as_written(map, (pn_point){longitude, place.y});
    }
    return count;
}

bool pn_map_holds(const pn_map *map, pn_point place) {
    return holds_as_written(map, place) || count_turns(map, place, place.x) > 0;
}

/* Rings that come to cross on the Earth are found when they are triangulated there. But one part
 * may also come to lie wholly inside another. */
static pn_status check_turns(const pn_map *map, pn_error *error) {
    const pn_mesh *mesh = &map->mesh;
    for (const pn_part *part = mesh->parts; part < mesh->parts + mesh->part_count; part++) {
        pn_point inside = {0, 0};
        for (unsigned corner = 0; corner < 3; corner++) {
            pn_point at = pn_corner_point(mesh, part->first_triangle, corner);
            inside = (pn_point){inside.x + at.x / 3, inside.y + at.y / 3};
        }
        if (count_turns(map, inside, NAN) > 1) {
            return pn_fail_overlapping(error, inside);
        }
    }
    return PN_OK;
}

pn_status pn_fail_overlapping(pn_error *error, pn_point place) {
    return pn_fail(error, PN_BAD_REGION, PN_NO_ITEM, place,
                   "the region overlaps itself near (%.9g, %.9g), as longitudes count modulo 360",
                   place.x, place.y);
}

pn_status pn_map_build(pn_map *map, const pn_ring *rings, size_t ring_count, pn_error *error) {
    pn_status status = check_places(rings, ring_count, error);
    if (status == PN_OK && map->mesh.triangle_count == 0) {
        status = pn_mesh_build(&map->mesh, rings, ring_count, error);
    }
    if (status != PN_OK) {
        return status;
    }
    status = map->locator.mesh ? PN_OK : pn_locator_build(&map->locator, &map->mesh);
    if (status == PN_OK) {
        status = pn_snapper_build(&map->snapper, &map->locator, (pn_frame){.direction = {1, 0}});
    }
    double west = map->mesh.bounds.low.x;
    double excess = map->mesh.bounds.high.x - west - 360;
    map->seam = fabs(excess) > 2 * PN_SEAM_SLACK            ? NAN
                : fabs(west - round(west)) <= PN_SEAM_SLACK ? round(west)
                                                            : west;
    return status == PN_OK && excess > 2 * PN_SEAM_SLACK ? check_turns(map, error)
                                                         : pn_report(error, status);
}

void pn_map_free(pn_map *map) {
    pn_snapper_free(&map->snapper);
    pn_locator_free(&map->locator);
    pn_mesh_free(&map->mesh);
}

size_t pn_map_bytes(const pn_map *map) {
    return sizeof *map + pn_mesh_bytes(&map->mesh) + pn_locator_bytes(&map->locator) +
           pn_snapper_bytes(&map->snapper);
}
