/* The next field, made from the last one a stint at a time, so that no call waits for all of it.
 *
 * Most of the work is to find the nearest site that each node sees. That is done from whichever end
 * is cheaper. A new site lists its legs, and offers itself to their nodes. But if the sites are
 * many, as in a herd, the views name the nodes that may see them, and each of those looks for its
 * nearest. So does a node whose site has gone.
 *
 * Updates may come between stints. They mark the draft's field like any other. */
#ifndef PN_NEAREST_HOLES_DRAFT_H
#define PN_NEAREST_HOLES_DRAFT_H

#include "nearest/holes/propagation.h"
#include "sites/site_tree.h"

/* All zeros is an idle one. Its lists keep their memory from one field to the next. */
typedef struct {
    pn_field *field; /* NULL while it is idle */
    const pn_site_tree *tree;
    pn_node_list lookers;   /* the nodes that have yet to look */
    pn_node_list newcomers; /* the slots that have yet to offer themselves */
    pn_node_list orphans;   /* the nodes whose owners had gone */
    bool only_repairs;      /* all other distances stand */
    pn_indexed_heap queue;
    uint64_t steps; /* grows by the work done */
} pn_draft;

void pn_draft_free(pn_draft *draft);
size_t pn_draft_bytes(const pn_draft *draft);

/* The next three return false if memory ran out. The field is then fit only to be destroyed. */

/* Takes over a field for its memory. `last` may be NULL. It takes time linear in nodes and slots.
 */
bool pn_draft_start(pn_draft *draft, pn_field *field, const pn_field *last,
                    const pn_site_tree *tree);

/* Works until `steps` reaches the limit, or the draft is ready to finish. */
bool pn_draft_advance(pn_draft *draft, uint64_t limit);

bool pn_draft_finish(pn_draft *draft);

static inline bool pn_draft_is_ready(const pn_draft *draft) {
    return draft->lookers.count == 0 && draft->newcomers.count == 0;
}

#endif
