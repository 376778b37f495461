/* The complete search in a part with holes: Dijkstra's algorithm on the visibility graph, until the
 * list's cutoff is reached. Sites are not in the graph. A triangular expansion finds those that the
 * query sees, and those that each node sees. The sites' box or a field turns the search into A*,
 * and a field spares it the expansions that cannot find a site. At worst there is one expansion for
 * each node. */
#ifndef PN_NEAREST_HOLES_GRAPH_SEARCH_H
#define PN_NEAREST_HOLES_GRAPH_SEARCH_H

#include "nearest/holes/field.h"
#include "sites/query.h"
#include "sites/site_tree.h"

typedef struct {
    const pn_site_tree *tree;
    const pn_field *field;   /* may be NULL; if not, only the sites that it knows are sought */
    const pn_extent *extent; /* holds every site */
    pn_query *query;
    pn_viewpoint from;
    uint64_t steps; /* grows by the work done */
} pn_graph_search;

/* Completes the query's list, which is empty. */
pn_status pn_graph_search_all(pn_graph_search *search);

/* Fills an empty list with candidates for the query's legs. If the cutoff `is_near`, an expansion
 * that stops there is quicker than the views. */
void pn_graph_search_candidates(const pn_graph_search *search, bool is_near,
                                pn_candidates *candidates);

/* Offers only the sites that the query sees. It needs a field. */
pn_status pn_graph_search_visible(pn_graph_search *search);

#endif
