/* The search in parts with holes. A query takes the first of these that settles it:
 *
 * 1. the nearest sites in a straight line, if they are all in sight;
 * 2. for k = 1, the shortest path that bends, from the field, unless a site in sight is nearer;
 * 3. among few sites, the distances to the nearest in a straight line;
 * 4. a search of the visibility graph.
 *
 * While sites are only taken away, the mender stands in for steps 2 and 4: see mending.h.
 * Sites that are newer than the field are measured one by one. docs/islands.md has the costs. */
#ifndef PN_NEAREST_HOLES_HOLES_H
#define PN_NEAREST_HOLES_HOLES_H

#include "nearest/euclid/grid.h"
#include "nearest/holes/field_policy.h"
#include "sites/query.h"
#include "sites/site_tree.h"

/* With only its tree set, it is a new one. */
typedef struct {
    const pn_site_tree *tree;
    pn_field_policy *policy; /* apart, because queries write it; NULL until room is reserved */
} pn_holes;

void pn_holes_free(pn_holes *holes);
size_t pn_holes_bytes(const pn_holes *holes);

/* Call it before any insertion. After it, updates cannot fail. */
bool pn_holes_reserve(pn_holes *holes);

/* They mark the field, for slots in parts with holes. A batch settles once at its end. */
void pn_holes_insert(pn_holes *holes, uint32_t slot);
void pn_holes_remove(pn_holes *holes, uint32_t slot);
void pn_holes_settle(pn_holes *holes);

/* For a query in a part with holes. The grid holds the sites of all parts. The first is step 1, and
 * returns true if that completes the list. The second completes a list that is still empty. */
bool pn_holes_answer_in_sight(const pn_grid *grid, pn_query *query);
pn_status pn_holes_answer(const pn_holes *holes, const pn_grid *grid, pn_query *query);

/* False if no review can change the field before the next update. */
bool pn_holes_may_adapt(const pn_holes *holes);

/* Tells of so many queries that pn_holes_answer has completed while the field could not change. It
 * does not count those itself, since a batch that fails may have answered rows that do not count.
 */
void pn_holes_credit(const pn_holes *holes, size_t queries);

/* Comes before each adaptive query. */
void pn_holes_anticipate(const pn_holes *holes);

/* Builds what slow queries have paid for. Safe beside queries. */
void pn_holes_review(const pn_holes *holes);

#endif
