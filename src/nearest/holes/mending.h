/* A search for the nearest site that mends its field as it goes, for sites that are taken away one
 * after another: an A* search that learns its bounds.
 *
 * The distances of a field stay lower bounds when sites go. The search follows only the nodes whose
 * owners have gone and whose bounds are below the answer, and stops at any whose owner lasts. Then
 * it raises the bounds of those nodes to what their arcs now give. So a node is mended when a query
 * needs it, and not each time that it loses a site. The search keeps to the hierarchy, where a long
 * path has few arcs.
 *
 * A *mender* writes its field, so that is its own, and it serves one query at a time. A search
 * takes O(log m) time for each arc of the nodes that it follows, and a look from each at most. */
#ifndef PN_NEAREST_HOLES_MENDING_H
#define PN_NEAREST_HOLES_MENDING_H

#include "nearest/holes/descents.h"
#include "nearest/holes/graph_search.h"

/* A path climbs the hierarchy and then comes down. A *state* is a node with one of these. */
typedef enum { PN_CLIMBING, PN_DESCENDING, PN_STAGES } pn_stage;

/* A state that the present search has reached. */
typedef struct {
    double so_far;  /* from the query */
    double way_out; /* the best that is known from there on, once the search is over */
    uint32_t owner; /* that set it */
    uint32_t node;
    uint32_t first_link; /* of those that lead to it, or PN_NONE */
    pn_stage stage;
    bool is_followed;
} pn_visit;

/* An arc between two followed states. */
typedef struct {
    double length;
    uint32_t from, next; /* a visit, and the next link to the same one */
} pn_link;

/* All zeros is an idle one. */
typedef struct {
    pn_field *field;
    pn_descents descents;
    /* By stage and node. While climbing, the first two are the field's `remaining` and `owners`. */
    double *bounds[PN_STAGES];
    uint32_t *owners[PN_STAGES];
    uint32_t *numbers[PN_STAGES]; /* of the visits; PN_NONE between searches */
    PN_ARRAY(pn_visit) visits;
    PN_ARRAY(pn_link) links;
    uint64_t steps; /* since it last closed its pockets */
} pn_mender;

void pn_mender_free(pn_mender *mender);
size_t pn_mender_bytes(const pn_mender *mender);

/* After either of these has run out of memory, the mender is fit only to be freed. */

/* Starts from the search's field, or from bounds of zero if it has none. The region must have its
 * hierarchy. It takes time linear in arcs, nodes and slots. */
bool pn_mender_start(pn_mender *mender, const pn_graph_search *search);

/* About the steps of the first start. */
static inline uint64_t pn_mender_price(const pn_visibility *visibility) {
    return visibility->hierarchy.arcs.count / 2;
}

/* Completes the list for k = 1, from the sites that the mender's field knows. That field must
 * be the search's. If `is_near`, the list has the nearest site in sight already. */
pn_status pn_mender_search(pn_mender *mender, pn_graph_search *search, bool is_near);

#endif
