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

pn_index *sites_index(const site_set *sites, const water *lake, pn_engine engine) {
    pn_update *insertions = ALLOCATE(pn_update, sites->list.rows.count);
    size_t count = 0;
    for (size_t i = 0; i < sites->list.rows.count; i++) {
        if (!sites->list.rows.items[i].skipped) {
            insertions[count++] =
                (pn_update){PN_INSERT, (int64_t)i, sites->list.rows.items[i].point};
        }
    }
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
