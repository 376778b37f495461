/* The budgets are found by bisection, so the tiers survive any tuning of how steps are counted. */
#include "support/tiers.h"

#include <stdio.h>

const char *tier_name(table_tier tier) {
    static const char *const names[TIERS] = {
        "usual",     "inherited labels", "core labels", "some hubs", "no hub",    "all hubs",
        "only legs", "large patches",    "only views",  "no tables", "unprepared"};
    return names[tier];
}

static void prepare(pn_visibility *visibility, const pn_budget *budget) {
    if (pn_visibility_prepare_within(visibility, budget, 1, &(pn_phase){0}) != PN_OK) {
        fputs("a tier could not be prepared\n", stderr);
        abort();
    }
}

typedef enum { TOO_LITTLE, JUST_RIGHT, TOO_MUCH } verdict;
typedef verdict (*judge)(const pn_visibility *visibility);

/* Lowers one number of the budget until the tables are just right. */
static bool bisect(pn_visibility *visibility, const pn_budget *budget, uint64_t *number,
                   judge tables) {
    for (uint64_t low = 0, high = *number; low < high;) {
        *number = (uint64_t)sqrt((double)(low + 1) * (double)high) - 1;
        prepare(visibility, budget);
        verdict found = tables(visibility);
        if (found == JUST_RIGHT) {
            return true;
        }
        low = found == TOO_LITTLE ? *number + 1 : low;
        high = found == TOO_MUCH ? *number : high;
    }
    return false;
}

/* Between a fifth and two thirds of the reflex vertices, so that searches both climb and cross. */
static verdict judge_core(const pn_visibility *visibility) {
    uint32_t core = visibility->hierarchy.core_size;
    uint32_t all = visibility->boundary.reflex_count;
    return 3 * core > 2 * all ? TOO_LITTLE : 5 * core < all ? TOO_MUCH : JUST_RIGHT;
}

static verdict judge_labels(const pn_visibility *visibility) {
    return pn_core_needs_crossing(visibility)              ? TOO_LITTLE
           : pn_labels_are_everywhere(&visibility->labels) ? TOO_MUCH
                                                           : JUST_RIGHT;
}

/* Few enough that many paths pass none. */
static verdict judge_hubs(const pn_visibility *visibility) {
    uint32_t hubs = visibility->labels.hub_count;
    return hubs == 0                                    ? TOO_LITTLE
           : 3 * hubs > visibility->hierarchy.core_size ? TOO_MUCH
                                                        : JUST_RIGHT;
}

static size_t count_gates(const uint8_t *gates, const pn_mesh *mesh) {
    size_t count = 0;
    for (uint32_t half_edge = 0; half_edge < 3 * mesh->triangle_count; half_edge++) {
        count += pn_is_gate(gates, half_edge);
    }
    return count;
}

/* No more gates than patches of 16 triangles have, which is twice the usual size. */
static verdict judge_patches(const pn_visibility *visibility) {
    const pn_mesh *mesh = visibility->boundary.mesh;
    const pn_views *views = &visibility->graph.views;
    size_t count = views->starts ? count_gates(views->gates, mesh) : 0;
    uint8_t *gates = pn_choose_gates(mesh, 16);
    size_t most = gates ? count_gates(gates, mesh) : 0;
    free(gates);
    return count == 0 ? TOO_LITTLE : count > most ? TOO_MUCH : JUST_RIGHT;
}

static bool enter_large_core(pn_visibility *visibility, table_tier tier, pn_budget *budget) {
    uint64_t label_steps = budget->label_steps;
    budget->label_steps = 0;
    if (!bisect(visibility, budget, &budget->contraction.steps, judge_core)) {
        return false;
    }
    if (tier == TIER_NO_HUB) {
        return visibility->labels.hub_count == 0;
    }
    budget->label_steps = label_steps;
    if (tier == TIER_INHERITED_LABELS) {
        prepare(visibility, budget);
        return pn_labels_are_everywhere(&visibility->labels);
    }
    return tier == TIER_CORE_LABELS ? bisect(visibility, budget, &budget->bytes, judge_labels)
                                    : bisect(visibility, budget, &budget->label_steps, judge_hubs);
}

static bool enter(pn_visibility *visibility, table_tier tier, pn_budget *budget) {
    switch (tier) {
    case TIER_USUAL:
        prepare(visibility, budget);
        return pn_labels_are_everywhere(&visibility->labels);
    case TIER_ALL_HUBS:
    case TIER_ONLY_LEGS:
        budget->contraction.steps = 0;
        budget->label_steps = tier == TIER_ALL_HUBS ? budget->label_steps : 0;
        prepare(visibility, budget);
        return visibility->hierarchy.core_size == visibility->boundary.reflex_count &&
               visibility->labels.hub_count ==
                   (tier == TIER_ALL_HUBS ? visibility->boundary.reflex_count : 0);
    case TIER_LARGE_PATCHES:
        return bisect(visibility, budget, &budget->graph.views, judge_patches);
    case TIER_ONLY_VIEWS:
        budget->graph.legs = 0;
        prepare(visibility, budget);
        return visibility->graph.views.starts && !visibility->graph.leg_starts;
    case TIER_NO_TABLES:
    case TIER_UNPREPARED:
        budget->graph.steps = 0;
        prepare(visibility, budget);
        visibility->is_prepared = tier == TIER_NO_TABLES;
        visibility->spent->steps = 0;
        return !visibility->graph.views.starts && !visibility->graph.leg_starts;
    default:
        return enter_large_core(visibility, tier, budget);
    }
}

bool enter_tier(pn_region *region, table_tier tier, pn_budget *budget) {
    pn_budget chosen = pn_usual_budget(&region->visibility.boundary);
    bool is_reached = enter(&region->visibility, tier, &chosen);
    if (budget) {
        *budget = chosen;
    }
    return is_reached;
}
