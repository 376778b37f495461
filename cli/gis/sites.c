#include "gis/sites.h"

static bool has_position(const point_row *row) { return !isnan(row->point.x); }

/* A row without a position contradicts no other. Returns the one to keep. */
static point_row merge_repeat(const row_file *source, const char *name, point_row first,
                              point_row again) {
    if (!has_position(&first) || !has_position(&again)) {
        return has_position(&again) ? again : first;
    }
    /* Two places on land may have been snapped to one. */
    if (!same_point(first.point, again.point) || (!first.skipped && first.moved != again.moved)) {
        fail("%s, %s %zu: the id `%.80s` is taken by %s %zu, at another place; rename one, or "
             "choose another column with --id",
             source->path, source->place, again.line, name, source->place, first.line);
    }
    return first;
}

site_set sites_read(point_file *points) {
    site_set sites = {0};
    const row_file *source = &points->source;
    if (!points_read(points, &sites.list, SIZE_MAX)) {
        fail("%s holds no points", source->path);
    }
    water_release_former(points->lake);
    point_row *rows = sites.list.rows.items;
    size_t count = 0;
    for (size_t i = 0; i < sites.list.rows.count; i++) {
        const char *name = point_name(&sites.list, i);
        if (!*name) {
            fail("%s, %s %zu: the id is empty", source->path, source->place, rows[i].line);
        }
        size_t first = names_add(&sites.names, name);
        rows[first] = first < count ? merge_repeat(source, name, rows[first], rows[i]) : rows[i];
        count += first == count;
    }
    size_t repeats = sites.list.rows.count - count;
    if (repeats > 0) {
        note("%s: left out %zu row%s the id and the place of another", source->path, repeats,
             repeats == 1 ? " that has" : "s that have");
    }
    sites.list.rows.count = count;
    points_close(points);
    return sites;
}

void sites_free(site_set *sites) {
    point_list_free(&sites->list);
    names_free(&sites->names);
}

/* An update for each site that was not skipped. The caller frees them. */
static pn_update *update_each(const site_set *sites, pn_update_kind kind, size_t *count) {
    pn_update *updates = ALLOCATE(pn_update, sites->list.rows.count);
    *count = 0;
    for (size_t i = 0; i < sites->list.rows.count; i++) {
        if (!sites->list.rows.items[i].skipped) {
            updates[(*count)++] = (pn_update){kind, (int64_t)i, sites->list.rows.items[i].point};
        }
    }
    return updates;
}

pn_index *sites_index(const site_set *sites, const water *lake, pn_engine engine) {
    size_t count;
    pn_update *insertions = update_each(sites, PN_INSERT, &count);
    pn_index *index = water_fill_index(lake, engine, insertions, count);
    free(insertions);
    return index;
}

static int by_place_then_id(const void *a, const void *b) {
    const pn_update *first = a, *second = b;
    int order = compare_places(&first->site, &second->site);
    return order ? order : (first->id > second->id) - (first->id < second->id);
}

void sites_drop_twins(const site_set *sites, pn_index *index) {
    size_t count, twins = 0;
    pn_update *removals = update_each(sites, PN_REMOVE, &count);
    qsort(removals, count, sizeof *removals, by_place_then_id);
    for (size_t i = 1; i < count; i++) {
        if (same_point(removals[i].site, removals[i - 1].site)) {
            removals[twins++] = removals[i];
        }
    }
    require(pn_index_update(index, removals, twins, NULL));
    free(removals);
}
