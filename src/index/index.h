/* What a pn_index is made of. Every site is in `sites`, `tree` and `grid`. It is also known to
 * `holes` if its part has holes, and otherwise to `engines`, which are the paper's. */
#ifndef PN_INDEX_INDEX_H
#define PN_INDEX_INDEX_H

#include "index/rounds.h"
#include "nearest/euclid/grid.h"
#include "nearest/holes/holes.h"
#include "paper/engines/engines.h"
#include "sites/site_tree.h"

#include <stdatomic.h>

/* Apart from the index, because queries write it and only read the rest. */
typedef struct {
    _Atomic uint64_t evaluations;
    pn_round round;
} pn_query_tally;

struct pn_index {
    const pn_region *region;
    pn_region *twin; /* for one of the paper's engines, on a flat chart; `region` is then this */
    PN_ARRAY(pn_point) places; /* by slot, on the Earth: as the caller gave them */
    pn_sites sites;
    pn_site_tree tree;
    pn_grid grid;
    pn_holes holes;
    pn_engines *engines;
    pn_query_tally *tally;
};

static inline pn_point pn_site_as_given(const pn_index *index, uint32_t slot) {
    return index->region->earth.map ? index->places.items[slot]
                                    : index->sites.slots.items[slot].point;
}

#endif
