#include "gis/sites.h"

site_set sites_read(point_file *points) {
    site_set sites = {0};
    if (!points_read(points, &sites.list, SIZE_MAX)) {
        fail("%s holds no points", points->path);
    }
    const point_row *rows = sites.list.rows.items;
    for (size_t i = 0; i < sites.list.rows.count; i++) {
        const char *name = point_name(&sites.list, i);
        size_t first = names_add(&sites.names, name);
        if (!*name) {
            fail("%s, %s %zu: the id is empty", points->path, points->place, rows[i].line);
        }
        if (first != i) {
            fail("%s, %s %zu: the id `%.80s` is taken by %s %zu; rename one, or choose another "
                 "column with --id",
                 points->path, points->place, rows[i].line, name, points->place, rows[first].line);
        }
    }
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
    pn_index_options options = pn_index_defaults();
    options.engine = engine;
    if (engine == PN_ENGINE_OFFLINE) {
        options.schedule = insertions;
        options.schedule_count = count;
    }
    pn_index *index = water_new_index(lake, &options);
    require(pn_index_update(index, insertions, count, NULL));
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
