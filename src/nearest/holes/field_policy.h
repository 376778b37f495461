/* Decides when an index works on a field, as one decides whether to rent or buy. The steps of
 * searches that an exact field would have spared are its *credit*, and a draft advances only as far
 * as that and one stint go. So fields add at most a constant factor to the work of doing without.
 *
 * When all sites have moved, one search may cost more than a whole field. So the queries that the
 * last field served are credited too, before the first query that finds it of no use.
 *
 * Where each query follows a removal, drafts would be out of date at once. There the query borrows
 * the mender. Only the first after an update does, so threads change nothing in a batch's work.
 *
 * Other queries only add to the counters. A review may publish a field beside them, and a field
 * that it replaces lives on until the next update. */
#ifndef PN_NEAREST_HOLES_FIELD_POLICY_H
#define PN_NEAREST_HOLES_FIELD_POLICY_H

#include "nearest/holes/draft.h"
#include "nearest/holes/mending.h"

#include <stdatomic.h>

/* All zeros but for the tree is a new one. */
typedef struct {
    const pn_site_tree *tree;
    _Atomic(pn_field *) field;
    _Atomic uint64_t steps;    /* of searches, since the last review */
    _Atomic uint64_t searches; /* queries that were charged, likewise */
    atomic_bool is_in_review;
    atomic_bool has_lost_field; /* the last update left it of no use, and no query has come since */
    atomic_bool follows_removal; /* the last update was one, and no query has come since */
    pn_draft draft;
    pn_mender mender;       /* lent under `is_in_review` */
    bool mender_is_current; /* updates mark its field */
    double since_insertion; /* the credit earned since the last; a mender starts once that pays */
    /* A draft that began before the last update gives a field that is not exact, and the next one
     * is. So queries may still be reading two. */
    pn_field *replaced[2];
    pn_field *spare;     /* for its memory */
    atomic_size_t bytes; /* of all the fields and the draft */
    double credit;
    double saving; /* the mean steps of the latest searches without a field */
    double served; /* queries since then */
} pn_field_policy;

void pn_field_policy_destroy(pn_field_policy *policy);

/* NULL if there is none that is of use. */
static inline const pn_field *pn_usable_field(const pn_field_policy *policy) {
    const pn_field *field = policy->field;
    return field && !field->has_lost_track ? field : NULL;
}

/* For queries that the Euclidean restriction did not settle. */
static inline void pn_field_policy_charge(pn_field_policy *policy, uint64_t queries,
                                          uint64_t steps) {
    atomic_fetch_add_explicit(&policy->searches, queries, memory_order_relaxed);
    atomic_fetch_add_explicit(&policy->steps, steps, memory_order_relaxed);
}

/* Both are safe beside queries and other reviews. If memory runs out, there is just no new field.
 * The second comes before each adaptive query, and does something only for the first after an
 * update. That one is alone in its round. */
void pn_field_policy_review(pn_field_policy *policy);
void pn_field_policy_anticipate(pn_field_policy *policy);

/* Comes before each adaptive query that needs more than straight lines. If it is the first since a
 * removal, and so alone in its round, and if it `can_mend`, it may be lent the mender, and must
 * give that back. Both are safe beside queries and reviews. */
pn_mender *pn_field_policy_lend(pn_field_policy *policy, const pn_graph_search *search,
                                bool can_mend);
void pn_field_policy_take_back(pn_field_policy *policy, bool is_sound);

/* These need the policy to themselves, and cannot fail. */
void pn_field_policy_insert(pn_field_policy *policy, uint32_t slot);
void pn_field_policy_remove(pn_field_policy *policy, uint32_t slot);
void pn_field_policy_settle(pn_field_policy *policy);

#endif
