#include "gis/water.h"

#include "gis/longitudes.h"
#include "gis/mend.h"

#include <inttypes.h>

pn_status water_try_to_build(water *lake, pn_error *error) {
    return region_from_shape(&lake->rings, lake->coords.surface, lake->given->threads,
                             &lake->region, error);
}

void water_build(water *lake) {
    pn_error error;
    pn_status status = water_try_to_build(lake, &error);
    if (status == PN_BAD_REGION) {
        dissolve(lake->path, &lake->rings, lake->given->repair);
        status = water_try_to_build(lake, &error);
    }
    if (status != PN_OK) {
        fail("%s: %s", lake->path, error.message);
    }
}

size_t water_keep_largest_part(water *lake) {
    size_t others = water_stats(lake).parts - 1;
    if (others == 0) {
        return 0;
    }
    pn_ring *rings = shape_rings(&lake->rings);
    bool *is_kept = ALLOCATE(bool, lake->rings.parts.count);
    require(pn_region_mark_largest(lake->region, rings, lake->rings.parts.count, is_kept));
    shape kept = {.kind = SHAPE_POLYGONS};
    for (size_t i = 0; i < lake->rings.parts.count; i++) {
        shape_append_parts(&kept, &lake->rings, i, i + is_kept[i]);
    }
    free(rings);
    free(is_kept);
    shape_free(&lake->rings);
    lake->rings = kept;
    pn_region_destroy(lake->region);
    water_build(lake);
    return others;
}

void water_measure(water *lake) {
    bool on_earth = lake->coords.surface == PN_EARTH;
    lake->bounds = shape_bounds(&lake->rings);
    lake->extent = on_earth ? frame_around(&lake->rings, NULL, PN_EARTH, 0) : lake->bounds;
    lake->size = on_earth ? size_of_extent(lake->extent)
                          : length_between(lake->bounds.low, lake->bounds.high);
    /* As closely as pn_rings_to_earth follows an edge. */
    lake->coords.slack = lake->coords.crs ? fmin(1e-6 * lake->size / 2, 1) : 0;
}

bool water_has_seam(const water *lake) {
    return lake->coords.surface == PN_EARTH &&
           lake->bounds.high.x - lake->bounds.low.x > NEARLY_A_TURN;
}

void water_release_former(water *lake) {
    while (lake->former.count > 0) {
        pn_region_destroy(lake->former.items[--lake->former.count]);
    }
}

void water_close(water *lake) {
    water_release_former(lake);
    free(lake->former.items);
    shape_free(&lake->land);
    pn_region_destroy(lake->region);
    shape_free(&lake->rings);
    coordinates_free(&lake->coords);
}

void water_prepare(water *lake) {
    static char task[] = "Preparing the routes around islands";
    require(pn_region_prepare(lake->region, progress_of_task, task));
    progress_clear();
}

void water_prepare_for(water *lake, pn_workload coming) {
    coming.size = sizeof coming;
    if (!pn_region_should_prepare(lake->region, &coming)) {
        return;
    }
    if (lake->is_saved) {
        note("%s has no routes around islands that this release can use; to spare the wait next "
             "time, give it to `polynear prepare`",
             lake->path);
    }
    water_prepare(lake);
}

bool water_holds(const water *lake, pn_point *point) {
    if (pn_region_contains(lake->region, *point)) {
        return true;
    }
    pn_point ashore;
    if (lake->coords.slack == 0 || pn_region_snap(lake->region, *point, &ashore) != PN_OK ||
        pn_straight_length(lake->coords.surface, *point, ashore) > lake->coords.slack) {
        return false;
    }
    *point = ashore;
    return true;
}

pn_point water_resettle(const water *lake, pn_point point) {
    if (lake->growths > 0) {
        require(pn_region_snap(lake->region, point, &point));
    }
    return point;
}

pn_region_stats water_stats(const water *lake) {
    pn_region_stats stats = {.size = sizeof stats};
    require(pn_region_get_stats(lake->region, &stats));
    return stats;
}

pn_index *water_new_index(const water *lake, const pn_index_options *options) {
    pn_index *index = NULL;
    pn_status status = pn_index_create(lake->region, options, &index);
    if (status == PN_UNSUPPORTED) {
        size_t holes = water_stats(lake).holes;
        if (holes == 0) {
            fail("the %s engine works on a flat map, and %s reaches over 9,000 km from its centre, "
                 "too far for one; use --engine auto",
                 pn_engine_name(options->engine), lake->path);
        }
        fail("the %s engine needs a region without holes, because it relies on every diagonal "
             "cutting the region in two, and %s has %zu hole%s; use --engine auto",
             pn_engine_name(options->engine), lake->path, holes, plural(holes));
    }
    require(status);
    pn_index_stats stats = {.size = sizeof stats};
    require(pn_index_get_stats(index, &stats));
    if (stats.length_error > 1e-4) {
        note("the %s engine works on a flat map; its lengths are off by at most %g%%",
             pn_engine_name(options->engine), percent_rounded_up(stats.length_error));
    }
    return index;
}

pn_index *water_fill_index(const water *lake, pn_engine engine, const pn_update *insertions,
                           size_t count) {
    pn_index_options options = pn_index_defaults();
    options.engine = engine;
    if (engine == PN_ENGINE_OFFLINE) {
        options.schedule = insertions;
        options.schedule_count = count;
    }
    pn_index *index = water_new_index(lake, &options);
    require(pn_index_update(index, insertions, count, NULL));
    return index;
}

pn_index *water_move_index(water *lake, pn_index *index, pn_engine engine) {
    size_t count = pn_index_count(index);
    int64_t *ids = ALLOCATE(int64_t, count);
    pn_point *sites = ALLOCATE(pn_point, count);
    pn_update *insertions = ALLOCATE(pn_update, count);
    require(pn_index_list(index, ids, sites));
    for (size_t i = 0; i < count; i++) {
        insertions[i] = (pn_update){PN_INSERT, ids[i], water_resettle(lake, sites[i])};
    }
    pn_index_destroy(index);
    water_release_former(lake);
    index = water_fill_index(lake, engine, insertions, count);
    free(ids);
    free(sites);
    free(insertions);
    return index;
}

void water_report(const water *lake, const pn_index *index, pn_engine engine) {
    pn_region_stats region = water_stats(lake);
    pn_index_stats work = {.size = sizeof work};
    require(pn_index_get_stats(index, &work));
    note("region: vertices %zu, triangles %zu, parts %zu, holes %zu, bytes %zu", region.vertices,
         region.triangles, region.parts, region.holes, region.bytes);
    note("engine %s: sites %zu, distance evaluations %" PRIu64 ", forests built %" PRIu64
         ", rebuilds %" PRIu64 ", bytes %zu, dropped structures %" PRIu64,
         pn_engine_name(engine), work.sites, work.distance_evaluations, work.forests_built,
         work.rebuilds, work.bytes, work.dropped_structures);
}
