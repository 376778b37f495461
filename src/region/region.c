/* Building and destroying a region, its statistics, and what it says about single points. */
#include "region/region.h"

#include "base/status.h"
#include "base/versioned.h"
#include "visibility/prices.h"

static void measure_shadow(pn_region *region) {
    const pn_mesh *mesh = &region->mesh;
    double doubled = 0;
    region->shadow = pn_box_empty();
    for (uint32_t index = 0; index < mesh->triangle_count; index++) {
        pn_point corners[3];
        for (unsigned corner = 0; corner < 3; corner++) {
            corners[corner] = pn_shadow(&mesh->chart, pn_corner_point(mesh, index, corner));
            region->shadow = pn_box_with(region->shadow, corners[corner]);
        }
        doubled +=
            fabs(pn_cross(pn_minus(corners[1], corners[0]), pn_minus(corners[2], corners[0])));
    }
    /* The two sheets of the globe cast one shadow. */
    region->area = doubled / (pn_is_globe(&mesh->chart) ? 4 : 2);
}

static pn_status build_tables(pn_region *region, const pn_phase *phase) {
    const pn_mesh *mesh = &region->mesh;
    measure_shadow(region);
    region->diagonal = pn_mesh_diagonal(mesh);
    region->scale = pn_max(region->diagonal, region->visibility.boundary.scale);
    pn_status status = pn_phase_report(phase, 0.4);
    if (status == PN_OK && !region->locator.mesh) {
        status = pn_locator_build(&region->locator, mesh);
    }
    if (status == PN_OK && !region->earth.map) {
        status = pn_snapper_build(&region->snapper, &region->locator, region->locator.hints.frame);
    }
    status = status == PN_OK ? pn_phase_report(phase, 0.6) : status;
    status = status == PN_OK ? pn_paths_build(&region->paths, mesh) : status;
    return status == PN_OK ? pn_phase_report(phase, 1) : status;
}

pn_status pn_region_build(pn_region *region, const pn_ring *rings, size_t ring_count,
                          bool defer_preparation, const pn_phase *whole, pn_error *error) {
    pn_earth *earth = &region->earth;
    bool lacks_mesh = region->mesh.triangle_count == 0;
    pn_status status = earth->map ? pn_map_build(earth->own_map, rings, ring_count, error) : PN_OK;
    if (status == PN_OK && lacks_mesh) {
        status = earth->map ? pn_earth_build(earth, NULL, &region->mesh, &region->locator, error)
                            : pn_mesh_build(&region->mesh, rings, ring_count, error);
    }
    if (status != PN_OK) {
        return status;
    }
    status = lacks_mesh ? pn_visibility_build(&region->visibility, &region->mesh) : PN_OK;
    region->rings_fingerprint = pn_rings_fingerprint(rings, ring_count);
    bool prepares = !defer_preparation && !region->visibility.is_prepared;
    /* The shares of the work, here and in build_tables, only pace the reports of progress. */
    pn_phase tables = pn_phase_part(whole, 0, prepares ? 0.02 : 1);
    pn_phase visibility = pn_phase_part(whole, 0.02, 1);
    status = status == PN_OK ? build_tables(region, &tables) : status;
    status = status == PN_OK && prepares
                 ? pn_visibility_prepare(&region->visibility, region->threads, &visibility)
                 : status;
    return pn_report(error, status);
}

pn_region *pn_region_allocate(const pn_region_options *options) {
    pn_region *region = PN_ALLOCATE_ZEROED(pn_region, 1);
    if (region) {
        region->threads = options->threads;
    }
    return region;
}

bool pn_region_add_map(pn_region *region) {
    region->earth.map = region->earth.own_map = PN_ALLOCATE_ZEROED(pn_map, 1);
    return region->earth.map != NULL;
}

pn_status pn_region_flatten(const pn_region *region, pn_region **twin) {
    pn_aspect aspect = region->earth.aspect;
    *twin = NULL;
    if (!pn_aspect_flatten(&aspect)) {
        return PN_UNSUPPORTED;
    }
    pn_region *made = *twin = pn_region_allocate(&(pn_region_options){0});
    if (!made) {
        return PN_NO_MEMORY;
    }
    made->earth.map = region->earth.map;
    pn_status status = pn_earth_build(&made->earth, &aspect, &made->mesh, &made->locator, NULL);
    status = status == PN_OK ? pn_visibility_build(&made->visibility, &made->mesh) : status;
    return status == PN_OK ? build_tables(made, &(pn_phase){0}) : status;
}

pn_status pn_region_create(const pn_ring *rings, size_t ring_count,
                           const pn_region_options *options, pn_region **region, pn_error *error) {
    pn_region_options chosen = {0};
    if (region) {
        *region = NULL;
    }
    if (!region ||
        !pn_read_options(&chosen, sizeof chosen, PN_FIRST_REGION_OPTIONS_SIZE, options) ||
        (size_t)chosen.surface > PN_EARTH || chosen.unused != 0) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    pn_region *made = pn_region_allocate(&chosen);
    if (!made) {
        return pn_report(error, PN_NO_MEMORY);
    }
    pn_phase whole = {chosen.progress, chosen.progress_context, 0, 1};
    pn_status status =
        chosen.surface == PN_PLANE || pn_region_add_map(made)
            ? pn_region_build(made, rings, ring_count, chosen.defer_preparation, &whole, error)
            : pn_report(error, PN_NO_MEMORY);
    if (status != PN_OK) {
        pn_region_destroy(made);
        return status;
    }
    *region = made;
    return PN_OK;
}

void pn_region_destroy(pn_region *region) {
    if (region) {
        pn_visibility_free(&region->visibility);
        pn_paths_free(&region->paths);
        pn_snapper_free(&region->snapper);
        pn_earth_free(&region->earth);
        pn_locator_free(&region->locator);
        pn_mesh_free(&region->mesh);
        pn_kept_source_free(&region->source);
        free(region);
    }
}

pn_status pn_region_prepare(pn_region *region, pn_progress progress, void *context) {
    pn_phase whole = {progress, context, 0, 1};
    return region ? pn_visibility_prepare(&region->visibility, region->threads, &whole)
                  : PN_BAD_ARGUMENT;
}

bool pn_region_should_prepare(const pn_region *region, const pn_workload *coming) {
    pn_workload work = {0};
    pn_read_options(&work, sizeof work, sizeof work, coming);
    return region && pn_preparing_pays(&region->visibility, &work);
}

bool pn_region_contains(const pn_region *region, pn_point point) {
    pn_located located;
    /* A point with clearance from the boundary is inside, whichever triangle holds it. */
    return region && pn_region_admit(region, point, &located.point) == PN_OK &&
           (pn_clearance_at(&region->locator.clearance, located.point) > 0 ||
            pn_region_settle(region, point, &located) == PN_OK);
}

pn_status pn_region_snap(const pn_region *region, pn_point point, pn_point *snapped) {
    if (!region || !snapped) {
        return PN_BAD_ARGUMENT;
    }
    if (!(region->earth.map ? pn_is_place(point) : pn_point_in_range(point))) {
        return PN_BAD_COORDINATE;
    }
    *snapped = !region->earth.map ? pn_snap(&region->snapper, point)
               : pn_region_contains(region, point)
                   ? point
                   : pn_earth_snap(&region->earth, &region->locator, point);
    return PN_OK;
}

size_t pn_region_hole_count(const pn_region *region) {
    size_t count = 0;
    for (uint32_t part = 0; part < region->mesh.part_count; part++) {
        count += region->mesh.parts[part].hole_count;
    }
    /* If there is no shore at all, one of the pins counts as the outer boundary. */
    return count > region->earth.pin_count ? count - region->earth.pin_count : 0;
}

pn_status pn_region_get_stats(const pn_region *region, pn_region_stats *stats) {
    if (!region || !stats) {
        return PN_BAD_ARGUMENT;
    }
    const pn_mesh *mesh = &region->mesh;
    pn_region_stats ours = {
        .vertices = mesh->vertex_count - 3 * region->earth.pin_count,
        .triangles = mesh->triangle_count,
        .parts = mesh->part_count,
        .holes = pn_region_hole_count(region),
        .surface = region->earth.map ? PN_EARTH : PN_PLANE,
        .bytes = sizeof *region + pn_mesh_bytes(mesh) + pn_locator_bytes(&region->locator) +
                 (region->earth.map ? pn_earth_bytes(&region->earth, mesh)
                                    : pn_snapper_bytes(&region->snapper)) +
                 pn_paths_bytes(&region->paths) + pn_visibility_bytes(&region->visibility) +
                 pn_kept_source_bytes(&region->source)};

    return pn_write_stats(stats, &ours, sizeof ours) ? PN_OK : PN_BAD_ARGUMENT;
}

bool pn_wedges_at(const pn_region *region, pn_located located, pn_wedges *wedges) {
    wedges->triangles = wedges->room;
    wedges->room[0] = located.triangle;
    wedges->count = 1;
    if (!pn_is_pinch(&region->locator, located)) {
        return true;
    }
    size_t room = sizeof wedges->room / sizeof *wedges->room;
    wedges->count = pn_locate_wedges(&region->locator, located.point, wedges->room, room);
    if (wedges->count > room) {
        wedges->triangles = PN_ALLOCATE(uint32_t, wedges->count);
        if (!wedges->triangles) {
            return false;
        }
        pn_locate_wedges(&region->locator, located.point, wedges->triangles, wedges->count);
    }
    return true;
}

void pn_wedges_release(pn_wedges *wedges) {
    if (wedges->triangles != wedges->room) {
        free(wedges->triangles);
    }
}

pn_status pn_fail_at_point(pn_error *error, pn_status status, size_t row, pn_point point) {
    if (status != PN_OUTSIDE && status != PN_BAD_COORDINATE) {
        return pn_report(error, status);
    }
    return pn_fail(error, status, row, point, "%s: (%.15g, %.15g)", pn_status_message(status),
                   point.x, point.y);
}
