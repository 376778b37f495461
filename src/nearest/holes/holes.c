#include "nearest/holes/holes.h"

#include "base/distance_map.h"
#include "nearest/holes/graph_search.h"
#include "nearest/holes/measure.h"

/* The constants choose among exact methods, so they only affect speed. */

/* The most sites that are tested for sight one by one. */
enum { FEW_SITES = 8 };

/* With this many reflex vertices to a site, distances are measured before a search is tried. */
enum { SPARSE = 50 };

/* What a query costs without the views, besides its search. */
enum { EXPANSION_STEPS = 300 };

/* With this few, the nearest site in sight is close, so the query's legs come from a triangular
 * expansion that stops there, and not from a scan of the views. */
enum { DENSE = 16 };

void pn_holes_free(pn_holes *holes) { pn_field_policy_destroy(holes->policy); }

size_t pn_holes_bytes(const pn_holes *holes) {
    return holes->policy ? sizeof *holes->policy + holes->policy->bytes : 0;
}

bool pn_holes_reserve(pn_holes *holes) {
    const pn_site_tree *tree = holes->tree;
    if (tree->triangle_roots && !holes->policy) {
        holes->policy = PN_ALLOCATE_ZEROED(pn_field_policy, 1);
        if (!holes->policy) {
            return false;
        }
        holes->policy->tree = tree;
    }
    return true;
}

void pn_holes_insert(pn_holes *holes, uint32_t slot) {
    pn_field_policy_insert(holes->policy, slot);
}

void pn_holes_remove(pn_holes *holes, uint32_t slot) {
    pn_field_policy_remove(holes->policy, slot);
}

void pn_holes_settle(pn_holes *holes) {
    if (holes->policy) {
        pn_field_policy_settle(holes->policy);
    }
}

void pn_holes_anticipate(const pn_holes *holes) {
    if (holes->policy) {
        pn_field_policy_anticipate(holes->policy);
    }
}

void pn_holes_review(const pn_holes *holes) {
    if (holes->policy) {
        pn_field_policy_review(holes->policy);
    }
}

/* Offers the site if the query sees it. */
static bool offer_if_seen(pn_query *query, pn_viewpoint from, uint32_t slot) {
    const pn_region *region = query->region;
    pn_viewpoint site = pn_viewpoint_at(&region->mesh, pn_site_place(&query->sites[slot]));
    query->evaluations++;
    if (!pn_sees(&region->visibility.boundary, from, site)) {
        return false;
    }
    pn_query_offer(query, slot, pn_query_straight(query, site.point));
    return true;
}

/* The Euclidean restriction. True if the nearest sites in a straight line are all in sight, as no
 * path to another can be shorter. If not, the list is empty. */
static bool try_straight_lines(const pn_grid *grid, pn_query *query, pn_viewpoint from) {
    uint32_t slots[PN_GRID_MOST];
    size_t wanted = query->found.k < PN_GRID_MOST ? query->found.k : PN_GRID_MOST;
    size_t count = 0;
    if ((wanted < query->found.k && query->found.radius == INFINITY) ||
        !pn_grid_nearest(grid, from.point, query->found.cutoff, wanted, slots, &count)) {
        return false;
    }
    size_t seen = 0;
    while (seen < count && offer_if_seen(query, from, slots[seen])) {
        seen++;
    }
    if (seen == count && (count < wanted || query->found.count == query->found.k) &&
        pn_is_sure(&query->region->mesh.chart, query->found.cutoff)) {
        return true;
    }
    pn_shortlist_restart(&query->found, query->found.radius);
    return false;
}

/* Lowers `best` to the shortest path that bends, as far as the field knows: one leg to a node, and
 * the field's distance from there. Its item is that node. */
static pn_status find_detour(const pn_graph_search *search, bool is_near, pn_reached *best) {
    const pn_field *field = search->field;
    pn_viewpoint from = search->from;
    const pn_visibility *visibility = &field->region->visibility;
    pn_candidates candidates;
    PN_SCRATCH_START(candidates);
    pn_graph_search_candidates(search, is_near, &candidates);
    for (size_t index = 0; index < candidates.count; index++) {
        uint32_t node = pn_candidate_node(candidates.items[index]);
        double remaining = field->remaining[node];
        double distance = pn_leg_length(&visibility->boundary, from.point,
                                        pn_node_point(&visibility->boundary, node)) +
                          remaining;
        /* The exact check of a candidate is dear, so it comes last. */
        if (distance < best->distance &&
            pn_candidate_holds(&visibility->boundary, from, candidates.items[index])) {
            *best = (pn_reached){distance, node, 0};
        }
    }
    PN_SCRATCH_END(candidates);
    return candidates.failed ? PN_NO_MEMORY : PN_OK;
}

/* Offers the nearest site in sight within the cutoff, if there is one. False if that is still open
 * after a few sites. */
static bool offer_nearest_visible(const pn_grid *grid, pn_query *query, pn_viewpoint from) {
    uint32_t slots[FEW_SITES];
    size_t count = 0;
    if (!pn_grid_nearest(grid, from.point, query->found.cutoff, FEW_SITES, slots, &count)) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        if (offer_if_seen(query, from, slots[index])) {
            return true;
        }
    }
    return count < FEW_SITES;
}

/* The same, tried only where sites are so dense that it should give a close cutoff. */
static bool offer_near_site(const pn_graph_search *search, const pn_grid *grid) {
    return search->tree->sites->count >
               search->tree->region->visibility.boundary.reflex_count / DENSE &&
           offer_nearest_visible(grid, search->query, search->from);
}

static bool is_sparse(const pn_site_tree *tree) {
    const pn_visibility *visibility = &tree->region->visibility;
    return visibility->hierarchy.spans &&
           tree->sites->count <= visibility->boundary.reflex_count / SPARSE;
}

/* `*has_all` tells whether the sites that are newer than the field were among those tried. */
static pn_status measure_or_search(pn_graph_search *search, const pn_grid *grid, bool *has_all) {
    pn_status status = PN_OK;
    if (is_sparse(search->tree)) {
        status = pn_measure_nearest(search->query, grid, &search->steps, has_all);
    }
    return status != PN_OK || *has_all ? status : pn_graph_search_all(search);
}

static pn_status answer_with_bends(pn_graph_search *search, const pn_grid *grid, bool *has_all) {
    pn_query *query = search->query;
    if (!search->field || query->found.k > 1) {
        return measure_or_search(search, grid, has_all);
    }
    /* The shortest path is straight or it bends. Whichever kind is found first gives a cutoff for
     * the other. */
    bool is_near = offer_near_site(search, grid);
    pn_reached detour = {query->found.cutoff, PN_NONE, 0};
    if (find_detour(search, is_near, &detour) != PN_OK) {
        return PN_NO_MEMORY;
    }
    if (detour.item != PN_NONE) {
        uint32_t slot = search->field->owners[detour.item];
        /* The field's distances are lower bounds. If the least one belongs to a site that is still
         * there, it is the true minimum. If not, it proves nothing. */
        if (pn_has_gone(search->field, slot)) {
            pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
            return measure_or_search(search, grid, has_all);
        }
        pn_query_offer(query, slot, detour.distance);
    }
    return is_near || offer_nearest_visible(grid, query, search->from)
               ? PN_OK
               : pn_graph_search_visible(search);
}

bool pn_holes_answer_in_sight(const pn_grid *grid, pn_query *query) {
    return try_straight_lines(grid, query, pn_viewpoint_at(&query->region->mesh, query->place));
}

bool pn_holes_may_adapt(const pn_holes *holes) {
    const pn_field *field = holes->policy->field;
    return !field || !pn_field_is_exact(field);
}

void pn_holes_credit(const pn_holes *holes, size_t queries) {
    if (queries > 0) {
        pn_field_policy_charge(holes->policy, queries, 0);
    }
}

pn_status pn_holes_answer(const pn_holes *holes, const pn_grid *grid, pn_query *query) {
    pn_viewpoint from = pn_viewpoint_at(&query->region->mesh, query->place);
    pn_graph_search search = {
        holes->tree, pn_usable_field(holes->policy), &grid->occupied, query, from, 0};
    bool can_mend =
        query->found.k == 1 && query->region->visibility.hierarchy.spans && !is_sparse(holes->tree);
    pn_mender *mender =
        pn_holes_may_adapt(holes) ? pn_field_policy_lend(holes->policy, &search, can_mend) : NULL;
    search.field = mender ? mender->field : search.field;
    bool has_all = false;
    pn_status status = mender ? pn_mender_search(mender, &search, offer_near_site(&search, grid))
                              : answer_with_bends(&search, grid, &has_all);
    /* Mending is work toward a field already, and does not pay for another. */
    uint64_t mending = mender ? search.steps : 0;
    if (status == PN_OK && search.field && !has_all) {
        status =
            pn_measure_each(query, search.field->new_slots, search.field->new_count, &search.steps);
    }
    if (mender) {
        pn_field_policy_take_back(holes->policy, status == PN_OK);
    }
    pn_visibility_charge(&query->region->visibility, search.steps + EXPANSION_STEPS);
    if (pn_holes_may_adapt(holes)) {
        pn_field_policy_charge(holes->policy, 1, search.steps - mending);
    }
    return status;
}
