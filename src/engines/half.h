/* The sites on one side of a wall, kept for the queries on the other.
 *
 * An eager half always has a store. A lazy one, as `auto` has, gets its store when hard queries
 * have cost as much as building it will. Queries that it serves add to that credit, and updates
 * draw on it. When the credit is spent, the store goes. */
#ifndef PN_ENGINES_HALF_H
#define PN_ENGINES_HALF_H

#include "engines/keeper.h"

#include <stdatomic.h>

typedef struct pn_half {
    pn_wall wall;
    uint32_t count;
    const struct pn_plot *plot; /* its sites, if the wall is a chord */
    _Atomic(void *) store;
    _Atomic uint64_t credit;
    atomic_bool is_due; /* a query has claimed the right to build it */
    struct pn_half *next_due;
} pn_half;

/* One pass of changes through the skeleton. */
typedef struct {
    const pn_common *common;
    const pn_stage *stage;
    bool is_lazy;
    pn_work *work;
} pn_pass;

/* False if memory ran out. The half can then only be released. */
bool pn_half_update(pn_half *half, const pn_pass *pass, const pn_change *change);

/* Gives a lazy half its store, if there is the memory. Safe beside queries. */
void pn_half_build(pn_half *half, const pn_pass *pass, const pn_change *all);

/* What building it costs, in steps of a search. */
uint64_t pn_half_price(const pn_half *half, const pn_engine_tuning *tuning);

void pn_half_release(pn_half *half, const pn_keeper *keeper);
size_t pn_half_bytes(const pn_half *half, const pn_keeper *keeper);

/* NULL if it holds `count` sites and its invariants hold, else what is wrong. */
const char *pn_half_validate(const pn_half *half, const pn_pass *pass, size_t count);

#endif
