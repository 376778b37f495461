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
        free(policy);
    }
}

static void count_bytes(pn_field_policy *policy) {
    policy->bytes = pn_field_bytes(policy->field) + pn_field_bytes(policy->replaced[0]) +
                    pn_field_bytes(policy->replaced[1]) + pn_field_bytes(policy->spare) +
                    pn_draft_bytes(&policy->draft);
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

void pn_field_policy_insert(pn_field_policy *policy, uint32_t slot) {
    pn_field *field = policy->field;
    if (field && !pn_field_insert(field, slot)) {
        pn_field_destroy(field);
        policy->field = NULL;
    }
    if (policy->draft.field && !pn_field_insert(policy->draft.field, slot)) {
        pn_draft_free(&policy->draft);
    }
}

void pn_field_policy_remove(pn_field_policy *policy, uint32_t slot) {
    pn_field *field = policy->field;
    if (field) {
        pn_field_remove(field, slot);
    }
    if (policy->draft.field) {
        pn_field_remove(policy->draft.field, slot);
    }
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
