/* A whole file of points with distinct names, and an index of them. */
#ifndef CLI_SITES_H
#define CLI_SITES_H

#include "base/names.h"
#include "gis/points.h"

/* A site's number among the `names`, and its id in the index, is its row in the list. */
typedef struct {
    point_list list;
    name_set names;
} site_set;

/* Reads and closes the file. A name that stands again at the same place, as a station does for each
 * deployment, is one site. */
site_set sites_read(point_file *points);
void sites_free(site_set *sites);

/* Holds the sites that were not skipped. */
pn_index *sites_index(const site_set *sites, const water *lake, pn_engine engine);

#endif
