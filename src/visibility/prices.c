#include "visibility/prices.h"

/* For each vertex of the region. A search without tables is priced for points that are far apart.
 */
enum { PREPARING = 1500, GRAPH = 300, SEARCH = 15, PLAIN_SWEEP = 25, FIELD = 200 };

/* For one point: its legs by an expansion, or from the views; and the least that a query costs. */
enum { EXPANSION = 1000, SCAN = 200, QUERY = 50 };

/* For one distance: with all labels, with those of the core, or across the core. */
enum { JOIN = 500, CLIMB = 1500, CROSSING = 8000 };

/* Sweeps are priced by so many rows, whatever their width. */
enum { SWEEP_ROWS = 8 };

static double size_of(const pn_visibility *visibility) {
    return visibility->boundary.mesh->vertex_count;
}

static double sweeps_for(size_t rows, size_t columns) {
    return ceil((double)(rows < columns ? rows : columns) / SWEEP_ROWS);
}

double pn_price_of_graph(const pn_visibility *visibility) { return GRAPH * size_of(visibility); }

static double price_of_matrix(double size, size_t rows, size_t columns) {
    double cells = (double)rows * (double)columns;
    return pn_min(cells * SEARCH * size, (GRAPH + sweeps_for(rows, columns) * PLAIN_SWEEP) * size +
                                             SCAN * ((double)rows + (double)columns) + cells);
}

/* A query searches one site's share of the region, until the searches have paid for a field. */
static double price_of_queries(double size, size_t queries, size_t sites) {
    double search = QUERY + 2 * SEARCH * size / pn_max((double)sites, 1);
    return pn_min((double)queries * search,
                  2 * FIELD * size + (double)queries * pn_min(search, EXPANSION));
}

bool pn_preparing_pays(const pn_visibility *visibility, const pn_workload *coming) {
    if (visibility->is_prepared) {
        return false;
    }
    double size = size_of(visibility);
    return (double)visibility->spent->steps + (double)coming->pairs * SEARCH * size +
               price_of_matrix(size, coming->rows, coming->columns) +
               price_of_queries(size, coming->queries, coming->sites) >=
           PREPARING * size;
}

/* A crossing grows with the core. On the world's ocean, with 15 million arcs there, it takes about
 * as long as 200,000 steps of a sweep. */
static double price_of_climb(const pn_visibility *visibility, double core_arcs) {
    return pn_labels_are_everywhere(&visibility->labels) ? JOIN
           : pn_core_needs_crossing(visibility)          ? pn_max(CROSSING, core_arcs / 75)
                                                         : CLIMB;
}

bool pn_sweeping_pays(const pn_visibility *visibility, size_t rows, size_t columns) {
    const pn_contraction *hierarchy = &visibility->hierarchy;
    /* Each sweep searches the core, at about three arcs to a step. Choosing the nodes for them
     * takes about a step for every four vertices. */
    double core_arcs = (double)(hierarchy->arcs.count - hierarchy->first_core_arc);
    /* Few rows lie far apart, and then a sweep visits each node several times. */
    double fewer = (double)(rows < columns ? rows : columns);
    double visits = 1 + pn_min(fewer / 3, 100 / (fewer + 10));
    return size_of(visibility) / 4 + sweeps_for(rows, columns) * visits * core_arcs / 3 +
               SCAN * ((double)rows + (double)columns) <
           (double)rows * (double)columns * price_of_climb(visibility, core_arcs);
}
