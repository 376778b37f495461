#include "index/query.h"

#include "nearest/euclid/restriction.h"
#include "nearest/simple/search.h"

/* The first attempt uses nothing that queries change. True if it completes the list. If not, the
 * list is empty, with any cutoff that was proved. */
static bool try_at_once(const pn_index *index, pn_query *query, bool has_holes) {
    if (has_holes) {
        return pn_holes_answer_in_sight(&index->grid, query);
    }
    uint64_t patience = pn_engines_patience(index->engines);
    return patience > 0 &&
           (pn_restriction_answer(&index->grid, query) || pn_search(&index->tree, query, patience));
}

static pn_status answer_at_length(const pn_index *index, pn_query *query, bool has_holes) {
    if (has_holes) {
        return pn_holes_answer(&index->holes, &index->grid, query);
    }
    if (!pn_engines_answer(index->engines, query)) {
        uint64_t start = query->evaluations;
        pn_search(&index->tree, query, UINT64_MAX);
        pn_engines_charge(index->engines, query, query->evaluations - start);
    }
    return PN_OK;
}

static pn_status answer_from(const pn_index *index, pn_query *query, pn_request *request,
                             bool has_been_tried) {
    const pn_region *region = index->region;
    uint32_t part = pn_region_part(region, query->place.triangle);
    bool has_holes = !pn_is_simple(&region->mesh, &region->mesh.parts[part]);
    query->source = pn_source_at(&region->paths, part, query->place);
    if (has_been_tried) {
        query->found.cutoff = request->neighbors[0].distance;
    } else if (try_at_once(index, query, has_holes)) {
        return PN_OK;
    }
    bool may_adapt =
        has_holes ? pn_holes_may_adapt(&index->holes) : pn_engines_may_adapt(index->engines);
    request->is_adaptive |= may_adapt;
    request->used_exact_field |= has_holes && !may_adapt;
    if (request->is_adaptive && request->mode == PN_ANSWER_UNLESS_ADAPTIVE) {
        request->neighbors[0].distance = query->found.cutoff;
        return PN_OK;
    }
    if (may_adapt) {
        pn_holes_anticipate(&index->holes);
    }
    uint64_t start = query->evaluations;
    pn_status status = answer_at_length(index, query, has_holes);
    request->adaptive_evaluations += query->evaluations - start;
    return status;
}

/* At a pinch, each wedge fills a list of its own, and the query keeps the best of them. */
static pn_status answer_from_every_wedge(const pn_index *index, pn_query *query,
                                         pn_request *request) {
    pn_wedges wedges;
    pn_shortlist best = query->found;
    pn_neighbor *spare = PN_ALLOCATE(pn_neighbor, best.k);
    pn_status status =
        pn_wedges_at(index->region, query->place, &wedges) && spare ? PN_OK : PN_NO_MEMORY;
    for (size_t wedge = 0; status == PN_OK && wedge < wedges.count; wedge++) {
        query->found = pn_shortlist_start(spare, best.k, best.radius, index->region->scale);
        query->place.triangle = wedges.triangles[wedge];
        status = answer_from(index, query, request, false);
        for (size_t entry = 0; entry < query->found.count; entry++) {
            pn_shortlist_offer_again(&best, spare[entry]);
        }
    }
    query->found = best;
    pn_wedges_release(&wedges);
    free(spare);
    return status;
}

static pn_status answer(const pn_index *index, pn_query *query, pn_request *request) {
    bool was_put_off = request->mode == PN_ANSWER_WHAT_WAS_PUT_OFF;
    pn_status status = pn_region_admit(index->region, request->point, &query->place.point);
    if (status == PN_OK && !was_put_off && pn_engines_patience(index->engines) > 0 &&
        pn_restriction_answer_in_clearance(&index->grid, query)) {
        return PN_OK;
    }
    status =
        status == PN_OK ? pn_region_settle(index->region, request->point, &query->place) : status;
    if (status != PN_OK) {
        return status;
    }
    return pn_is_pinch(&index->region->locator, query->place)
               ? answer_from_every_wedge(index, query, request)
               : answer_from(index, query, request, was_put_off);
}

pn_status pn_index_answer(const pn_index *index, pn_request *request) {
    const pn_region *region = index->region;
    pn_query query;
    request->found = request->evaluations = request->adaptive_evaluations = 0;
    request->is_adaptive = request->used_exact_field = false;
    if (request->k == 0 || index->sites.count == 0) {
        return pn_region_locate(region, request->point, &query.place);
    }
    query.region = region;
    query.sites = index->sites.slots.items;

    query.found = pn_shortlist_start(
        request->neighbors, request->k < index->sites.count ? request->k : index->sites.count,
        request->radius, region->scale);
    query.evaluations = 0;
    pn_status status = answer(index, &query, request);
    pn_shortlist_sort(&query.found);
    request->found = query.found.count;
    request->evaluations = query.evaluations;
    return status;
}
