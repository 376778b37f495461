#include "nearest/holes/field_policy.h"

/* The steps of one review, which take about ten milliseconds. They only affect speed. */
enum { STINT = 300000 };

void pn_field_policy_destroy(pn_field_policy *policy) {
    if (policy) {
        pn_field_destroy(policy->field);
        pn_field_destroy(policy->replaced[0]);
        pn_field_destroy(policy->replaced[1]);
        pn_field_destroy(policy->spare);
        pn_draft_free(&policy->draft);
        pn_mender_free(&policy->mender);
        free(policy);
    }
}

static void count_bytes(pn_field_policy *policy) {
    policy->bytes = pn_field_bytes(policy->field) + pn_field_bytes(policy->replaced[0]) +
                    pn_field_bytes(policy->replaced[1]) + pn_field_bytes(policy->spare) +
                    pn_draft_bytes(&policy->draft) + pn_mender_bytes(&policy->mender);
}

/* The least that a draft costs: it reads every node and slot. */
static double price_of_start(const pn_field_policy *policy) {
    return (double)(pn_node_count(&policy->tree->region->visibility.boundary) +
                    policy->tree->sites->slots.count) /
           16;
}

static bool start_draft(pn_field_policy *policy) {
    const pn_site_tree *tree = policy->tree;
    pn_field *field = policy->spare ? policy->spare : pn_field_create(tree->region, tree->sites);
    policy->spare = NULL;
    return field && pn_draft_start(&policy->draft, field, policy->field, tree);
}

static bool may_finish(const pn_field_policy *policy, uint64_t limit) {
    const pn_draft *draft = &policy->draft;
    double price =
        draft->only_repairs ? 0 : (double)pn_propagation_price(&policy->tree->region->visibility);
    return pn_draft_is_ready(draft) && draft->steps < limit &&
           price + (double)draft->steps <= policy->credit + STINT;
}

static void publish(pn_field_policy *policy) {
    pn_field *old = atomic_exchange(&policy->field, policy->draft.field);
    policy->replaced[policy->replaced[0] != NULL] = old;
    policy->draft.field = NULL;
    /* The new field spares a mender nothing but the measuring of new sites. */
    policy->mender_is_current = policy->mender_is_current && policy->mender.field->new_count == 0;
}

static void work_on_draft(pn_field_policy *policy) {
    pn_draft *draft = &policy->draft;
    uint64_t limit = (uint64_t)pn_min(policy->credit + STINT, STINT);
    draft->steps = 0;
    bool complete = (draft->field || start_draft(policy)) && pn_draft_advance(draft, limit);
    if (complete && may_finish(policy, limit)) {
        complete = pn_draft_finish(draft);
        if (complete) {
            publish(policy);
        }
    }
    policy->credit -= (double)draft->steps;
    if (!complete) {
        pn_draft_free(draft);
        policy->credit = 0;
    }
    count_bytes(policy);
}

static void review(pn_field_policy *policy) {
    double steps = (double)atomic_exchange(&policy->steps, 0);
    double searches = (double)atomic_exchange(&policy->searches, 0);
    const pn_field *field = policy->field;
    if (pn_usable_field(policy)) {
        policy->served += searches;
    } else if (searches > 0) {
        policy->saving = steps / searches;
    }
    if (field && pn_field_is_exact(field)) {
        return;
    }
    policy->credit += steps;
    policy->since_insertion += steps;
    if (policy->draft.field ? policy->credit > -STINT / 2.0
                            : policy->credit >= price_of_start(policy)) {
        work_on_draft(policy);
        /* What is left over would only make the next draft start too soon. */
        policy->credit = policy->draft.field ? policy->credit : pn_min(policy->credit, 0);
    }
}

void pn_field_policy_review(pn_field_policy *policy) {
    if (!atomic_exchange(&policy->is_in_review, true)) {
        review(policy);
        policy->is_in_review = false;
    }
}

void pn_field_policy_anticipate(pn_field_policy *policy) {
    if (policy->has_lost_field && !atomic_exchange(&policy->is_in_review, true)) {
        policy->has_lost_field = false;
        policy->credit += policy->served * policy->saving;
        policy->served = 0;
        review(policy);
        /* A search might cost far more than the rest of the draft. */
        if (policy->draft.field) {
            review(policy);
        }
        policy->is_in_review = false;
    }
}

pn_mender *pn_field_policy_lend(pn_field_policy *policy, const pn_graph_search *search,
                                bool can_mend) {
    bool is_first = policy->follows_removal && atomic_exchange(&policy->follows_removal, false);
    if (!is_first || !can_mend || atomic_exchange(&policy->is_in_review, true)) {
        return NULL;
    }
    if (policy->mender_is_current) {
        return &policy->mender;
    }
    if (policy->since_insertion < (double)pn_mender_price(&policy->tree->region->visibility)) {
        policy->is_in_review = false;
        return NULL;
    }
    policy->since_insertion = 0;
    if (!pn_mender_start(&policy->mender, search)) {
        pn_field_policy_take_back(policy, false);
        return NULL;
    }
    return &policy->mender;
}

void pn_field_policy_take_back(pn_field_policy *policy, bool is_sound) {
    if (!is_sound) {
        pn_mender_free(&policy->mender);
    }
    policy->mender_is_current = is_sound;
    count_bytes(policy);
    policy->is_in_review = false;
}

void pn_field_policy_insert(pn_field_policy *policy, uint32_t slot) {
    pn_field *field = policy->field;
    if (field && !pn_field_insert(field, slot)) {
        pn_field_destroy(field);
        policy->field = NULL;
    }
    if (policy->draft.field && !pn_field_insert(policy->draft.field, slot)) {
        pn_draft_free(&policy->draft);
    }
    policy->mender_is_current = policy->mender_is_current &&
                                pn_field_insert(policy->mender.field, slot) &&
                                !policy->mender.field->has_lost_track;
    policy->since_insertion = 0;
    atomic_store_explicit(&policy->follows_removal, false, memory_order_relaxed);
}

void pn_field_policy_remove(pn_field_policy *policy, uint32_t slot) {
    pn_field *field = policy->field;
    if (field) {
        pn_field_remove(field, slot);
    }
    if (policy->draft.field) {
        pn_field_remove(policy->draft.field, slot);
    }
    if (policy->mender_is_current) {
        pn_field_remove(policy->mender.field, slot);
    }
    atomic_store_explicit(&policy->follows_removal, true, memory_order_relaxed);
}

void pn_field_policy_settle(pn_field_policy *policy) {
    for (size_t index = 0; index < 2 && policy->replaced[index]; index++) {
        pn_field_destroy(policy->spare);
        policy->spare = policy->replaced[index];
        policy->replaced[index] = NULL;
        count_bytes(policy);
    }
    /* Queries that an exact field served have had no review. */
    uint64_t searches = atomic_load_explicit(&policy->searches, memory_order_relaxed);
    policy->served += (double)searches;
    atomic_store_explicit(&policy->searches, 0, memory_order_relaxed);
    atomic_store_explicit(&policy->has_lost_field, policy->served > 0 && !pn_usable_field(policy),
                          memory_order_relaxed);
}
