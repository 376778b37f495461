/* The state of one search, which its two walks share: search.c goes over the separators, and
 * convex.c over sites that see each other. */
#ifndef PN_NEAREST_SIMPLE_SEARCHER_H
#define PN_NEAREST_SIMPLE_SEARCHER_H

#include "nearest/simple/lower_bounds.h"
#include "sites/query.h"
#include "sites/site_tree.h"

typedef struct {
    const pn_site_tree *tree;
    const pn_site_node *nodes;
    const pn_paths *paths;
    pn_query *query;
    const pn_chart *chart;
    pn_locus locus;           /* of the query */
    const uint32_t *corners;  /* of the query's triangle */
    double clearance;         /* of the query */
    uint64_t last_evaluation; /* that the budget allows for an empty list */
    bool has_given_up;
    pn_located latest; /* the site measured last; its triangle is PN_NONE before the first */
    pn_approach path;  /* to it */
} pn_searcher;

static inline double pn_cutoff(const pn_searcher *search) { return search->query->found.cutoff; }

/* A long answer is no sign of a hard query, so each site on the list after the first adds so many
 * evaluations to the budget. */
enum { PN_BUDGET_PER_SITE = 32 };

static inline void pn_spend(pn_searcher *search, uint64_t evaluations) {
    pn_query *query = search->query;
    query->evaluations += evaluations;
    if (query->evaluations > search->last_evaluation &&
        query->evaluations - search->last_evaluation + PN_BUDGET_PER_SITE >
            PN_BUDGET_PER_SITE * (uint64_t)query->found.count) {
        search->has_given_up = true;
        query->found.cutoff = 0; /* nothing competes any more, so the walk unwinds */
    }
}

/* The best of the four bounds for the sites below a node: by its box, and then by its strip if it
 * has one and is not yet ruled out. The caller spends one evaluation for it. */
PN_ALWAYS_INLINE double pn_node_bound(const pn_searcher *search, const pn_lower_bounds *known,
                                      uint32_t index) {
    const pn_site_node *node = &search->nodes[index];
    double bound = pn_max(pn_bound_to_cell(known, search->chart, pn_cell_of(search->tree, index)),
                          pn_depth_bound(known, node->least, search->paths->depths.unit));
#ifndef PN_ON_CAP
    if (node->slant != PN_NO_STRIP && bound < pn_cutoff(search)) {
        return pn_raise_by_strip(bound, search->tree, index, &known->anchor, known->anchor_distance,
                                 &known->image);
    }
#endif
    return bound;
}

static inline double pn_bound_of(pn_searcher *search, const pn_lower_bounds *known,
                                 uint32_t index) {
    pn_spend(search, 1);
    return pn_node_bound(search, known, index);
}

/* Whether the triangle borders the query's. A walk along the line is then cheaper than two funnels.
 */
static inline bool pn_is_adjacent(const pn_searcher *search, uint32_t triangle) {
    const uint32_t *across = search->paths->mesh->triangles[search->query->place.triangle].across;
    return across[0] == triangle || across[1] == triangle || across[2] == triangle;
}

/* Searches a subtree whose sites all see each other. */
void PN_IN_SPACE(pn_search_convex)(pn_searcher *search, pn_lower_bounds known, uint32_t index);

#endif
