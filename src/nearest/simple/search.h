/* The `search` engine in a part without holes: a depth-first walk of the site tree that skips a
 * subtree when a lower bound on the geodesic distance to its sites reaches the cutoff. Exact, and
 * fast on ordinary data, but it may visit every site. */
#ifndef PN_NEAREST_SIMPLE_SEARCH_H
#define PN_NEAREST_SIMPLE_SEARCH_H

#include "sites/query.h"
#include "sites/site_tree.h"

/* True if the query's list is now complete. Each bound and each distance counts as an evaluation,
 * and it gives up after `budget` of them, and a few more for each site that it lists. The list is
 * then empty again, with any cutoff that the attempt has proved. */
bool pn_search_on_flat(const pn_site_tree *tree, pn_query *query, uint64_t budget);
bool pn_search_on_cap(const pn_site_tree *tree, pn_query *query, uint64_t budget);

static inline bool pn_search(const pn_site_tree *tree, pn_query *query, uint64_t budget) {
    return (tree->volumes ? pn_search_on_cap : pn_search_on_flat)(tree, query, budget);
}

#endif
