/* Decides when an index keeps a field, as one decides whether to rent or buy. A field is built once
 * searches have cost as much as it would. It is dropped once insertions have cost that much more
 * than it has saved. So it never adds more than a constant factor to the work of doing without.
 *
 * Queries only add to the counters. A review may publish a field beside them, and a field that it
 * replaces lives on until the next update. */
#ifndef PN_SEARCH_ISLANDS_LEDGER_H
#define PN_SEARCH_ISLANDS_LEDGER_H

#include "search/islands_field.h"

#include <stdatomic.h>

/* All zeros but for the first two is a new one. */
typedef struct {
    const pn_region *region;
    const pn_sites *sites;
    _Atomic(pn_field *) field;
    _Atomic uint64_t steps;    /* of searches, since a field was last built or dropped */
    _Atomic uint64_t searches; /* queries that got past the glance, since they were last credited */
    atomic_bool is_in_review;
    pn_field *replaced;
    double saving; /* the mean steps of a search before there was a field */
    double credit; /* the steps that insertions may still spend */
} pn_ledger;

void pn_ledger_destroy(pn_ledger *ledger);

static inline void pn_ledger_charge(pn_ledger *ledger, uint64_t steps) {
    atomic_fetch_add_explicit(&ledger->searches, 1, memory_order_relaxed);
    atomic_fetch_add_explicit(&ledger->steps, steps, memory_order_relaxed);
}

/* Safe beside queries and other reviews. If memory runs out, there is just no new field. */
void pn_ledger_review(pn_ledger *ledger);

/* These need the ledger to themselves, and cannot fail. */
void pn_ledger_insert(pn_ledger *ledger, uint32_t slot);
void pn_ledger_remove(pn_ledger *ledger, uint32_t slot);
void pn_ledger_settle(pn_ledger *ledger);

#endif
