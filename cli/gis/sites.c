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

pn_index *sites_index(const site_set *sites, const water *lake, pn_engine engine) {
    pn_update *insertions = ALLOCATE(pn_update, sites->list.rows.count);
    size_t count = 0;
    for (size_t i = 0; i < sites->list.rows.count; i++) {
        if (!sites->list.rows.items[i].skipped) {
            insertions[count++] =
                (pn_update){PN_INSERT, (int64_t)i, sites->list.rows.items[i].point};
        }
    }
    pn_index *index = water_fill_index(lake, engine, insertions, count);
    free(insertions);
    return index;
}
