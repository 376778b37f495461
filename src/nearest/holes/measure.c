#include "nearest/holes/measure.h"

#include "base/heap.h"

/* These only affect speed. Up to ALL_SLOTS are simply sorted, and so many SPARE_SITES beyond twice
 * those wanted are measured. A distance that bends is charged as so many steps of a search. */
enum { ALL_SLOTS = 256, SPARE_SITES = 8, MEASURE_STEPS = 500 };

static double least_length(const pn_query *query, pn_point point) {
    return pn_least_length(&query->region->mesh.chart, pn_query_straight(query, point));
}

static void queue_site(const pn_query *query, uint32_t slot, pn_heap *queue) {
    const pn_site *site = &query->sites[slot];
    double straight = least_length(query, site->point);
    if (straight < query->found.cutoff &&
        pn_region_part(query->region, site->triangle) ==
            pn_region_part(query->region, query->place.triangle)) {
        pn_heap_push(queue, straight, slot);
    }
}

/* Takes sites from the queue, as long as one may be within the cutoff. A site behind a headland may
 * be far by water, and dear to measure. So each is given only a little more than it is known to
 * need, and goes back with that as its key if it needs more. */
static pn_status measure_queue(pn_query *query, pn_heap *queue, uint64_t *steps) {
    const pn_visibility *visibility = &query->region->visibility;
    pn_path_end start;
    pn_path_end_open(&start, &query->region->mesh, query->place);
    pn_status status = queue->failed ? PN_NO_MEMORY : PN_OK;
    while (status == PN_OK && pn_heap_least(queue) < query->found.cutoff) {
        pn_heap_entry next = pn_heap_pop(queue);
        const pn_site *site = &query->sites[next.item];
        double straight = least_length(query, site->point);
        double limit =
            pn_min((next.key > straight ? 2 : 1.25) * next.key + query->region->scale / 4096,
                   query->found.cutoff);
        double distance = limit;
        status = pn_visibility_reach(visibility, &start, pn_site_place(site), &distance);
        *steps += distance > straight ? MEASURE_STEPS : 0;
        query->evaluations++;
        if (distance < limit) {
            pn_shortlist_offer_again(&query->found, (pn_neighbor){site->id, distance});
        } else if (limit < query->found.cutoff) {
            /* The entry that was just taken has left room. */
            pn_heap_push(queue, limit, next.item);
        }
    }
    pn_path_end_close(&start);
    return status;
}

/* Queues the nearest sites in a straight line. No other is nearer than the result. */
static double queue_nearest(const pn_query *query, const pn_grid *grid, size_t wanted,
                            pn_heap *queue) {
    if (grid->sites->slots.count <= ALL_SLOTS) {
        for (uint32_t slot = 0; slot < grid->sites->slots.count; slot++) {
            if (query->sites[slot].triangle != PN_NONE) {
                queue_site(query, slot, queue);
            }
        }
        return INFINITY;
    }
    uint32_t slots[PN_GRID_MOST];
    size_t count = 0;
    if (wanted > PN_GRID_MOST ||
        !pn_grid_nearest(grid, query->place.point, query->found.cutoff, wanted, slots, &count)) {
        return -INFINITY;
    }
    for (size_t index = 0; index < count; index++) {
        queue_site(query, slots[index], queue);
    }
    return count < wanted ? INFINITY : least_length(query, query->sites[slots[count - 1]].point);
}

pn_status pn_measure_nearest(pn_query *query, const pn_grid *grid, uint64_t *steps,
                             bool *is_settled) {
    pn_heap queue;
    PN_SCRATCH_START(queue);
    double horizon = queue_nearest(query, grid, 2 * query->found.k + SPARE_SITES, &queue);
    pn_status status = measure_queue(query, &queue, steps);
    PN_SCRATCH_END(queue);
    *is_settled = horizon >= query->found.cutoff;
    if (!*is_settled && query->found.count > 0) {
        pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
    }
    return status;
}

pn_status pn_measure_each(pn_query *query, const uint32_t *slots, size_t count, uint64_t *steps) {
    if (count == 0) {
        return PN_OK;
    }
    pn_heap queue;
    PN_SCRATCH_START(queue);
    for (size_t index = 0; index < count; index++) {
        queue_site(query, slots[index], &queue);
    }
    pn_status status = measure_queue(query, &queue, steps);
    PN_SCRATCH_END(queue);
    return status;
}
