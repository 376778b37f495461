/* Building and destroying a region, its statistics, and what it says about single points. */
#include "region/region.h"

#include "base/status.h"
#include "base/versioned.h"
#include "visibility/prices.h"

static double area_of(const pn_mesh *mesh) {
    double doubled = 0;
    for (uint32_t index = 0; index < mesh->triangle_count; index++) {
        const uint32_t *corner = mesh->triangles[index].corner;
        pn_point origin = mesh->vertices[corner[0]];
        doubled += pn_cross(pn_minus(mesh->vertices[corner[1]], origin),
                            pn_minus(mesh->vertices[corner[2]], origin));
    }
    return doubled / 2;
}

static pn_status build_tables(pn_region *region, const pn_phase *phase) {
    const pn_mesh *mesh = &region->mesh;
    region->area = area_of(mesh);
    region->diagonal = pn_length(mesh->bounds.low, mesh->bounds.high);
    region->scale = pn_max(region->diagonal, region->visibility.boundary.scale);
    pn_status status = pn_phase_report(phase, 0.4);
    if (status == PN_OK && !region->locator.mesh) {
        status = pn_locator_build(&region->locator, mesh);
    }
    status = status == PN_OK ? pn_snapper_build(&region->snapper, &region->locator) : status;
    status = status == PN_OK ? pn_phase_report(phase, 0.6) : status;
    status = status == PN_OK ? pn_paths_build(&region->paths, mesh) : status;
    return status == PN_OK ? pn_phase_report(phase, 1) : status;
}

pn_status pn_region_build(pn_region *region, const pn_ring *rings, size_t ring_count,
                          bool defer_preparation, const pn_phase *whole, pn_error *error) {
    pn_status status = PN_OK;
    if (region->mesh.triangle_count == 0) {
        status = pn_mesh_build(&region->mesh, rings, ring_count, error);
        if (status != PN_OK) {
            return status;
        }
        status = pn_visibility_build(&region->visibility, &region->mesh);
    }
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

pn_status pn_region_create(const pn_ring *rings, size_t ring_count,
                           const pn_region_options *options, pn_region **region, pn_error *error) {
    pn_region_options chosen = {0};
    if (region) {
        *region = NULL;
    }
    if (!region ||
        !pn_read_options(&chosen, sizeof chosen, PN_FIRST_REGION_OPTIONS_SIZE, options)) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    pn_region *made = pn_region_allocate(&chosen);
    if (!made) {
        return pn_report(error, PN_NO_MEMORY);
    }
    pn_phase whole = {chosen.progress, chosen.progress_context, 0, 1};
    pn_status status =
        pn_region_build(made, rings, ring_count, chosen.defer_preparation, &whole, error);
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
    return region && pn_point_in_range(point) &&
           (pn_clearance_at(&region->locator.clearance, point) > 0 ||
            pn_region_locate(region, point, &located) == PN_OK);
}

pn_status pn_region_snap(const pn_region *region, pn_point point, pn_point *snapped) {
    if (!region || !snapped) {
        return PN_BAD_ARGUMENT;
    }
    if (!pn_point_in_range(point)) {
        return PN_BAD_COORDINATE;
    }
    *snapped = pn_snap(&region->snapper, point);
    return PN_OK;
}

pn_status pn_region_get_stats(const pn_region *region, pn_region_stats *stats) {
    if (!region || !stats) {
        return PN_BAD_ARGUMENT;
    }
    const pn_mesh *mesh = &region->mesh;
    pn_region_stats ours = {
        .vertices = mesh->vertex_count,
        .triangles = mesh->triangle_count,
        .parts = mesh->part_count,
        .bytes = sizeof *region + pn_mesh_bytes(mesh) + pn_locator_bytes(&region->locator) +
                 pn_snapper_bytes(&region->snapper) + pn_paths_bytes(&region->paths) +
                 pn_visibility_bytes(&region->visibility) + pn_kept_source_bytes(&region->source)};
    for (uint32_t part = 0; part < mesh->part_count; part++) {
        ours.holes += mesh->parts[part].hole_count;
    }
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
