#include "routes/labelling.h"

bool pn_labelling_start(pn_labelling *work, const pn_network *network) {
    const pn_shore *shore = network->shore;
    size_t heading_count = pn_heading_count(shore);
    *work = (pn_labelling){.network = network,
                           .drafts = PN_ALLOCATE_ZEROED(pn_draft, shore->mesh->vertex_count),
                           .root_to_hub = PN_ALLOCATE(double, shore->corner_count),
                           .shoots = PN_ALLOCATE(pn_shoot, heading_count),
                           .touched = PN_ALLOCATE(uint32_t, heading_count),
                           .branches = PN_ALLOCATE(pn_branch, heading_count)};
    PN_SCRATCH_START(work->queue);
    if (!work->drafts || !work->root_to_hub || !work->shoots || !work->touched || !work->branches) {
        return false;
    }
    for (uint32_t rank = 0; rank < shore->corner_count; rank++) {
        work->root_to_hub[rank] = INFINITY;
    }
    for (size_t heading = 0; heading < heading_count; heading++) {
        work->shoots[heading] = (pn_shoot){.distance = INFINITY};
    }
    return true;
}

void pn_labelling_end(pn_labelling *work) {
    uint32_t vertex_count = work->network->shore->mesh->vertex_count;
    for (uint32_t vertex = 0; work->drafts && vertex < vertex_count; vertex++) {
        free(work->drafts[vertex].items);
    }
    free(work->drafts);
    free(work->root_to_hub);
    free(work->shoots);
    free(work->touched);
    free(work->branches);
    PN_SCRATCH_END(work->queue);
}

/* A way that is not taut leads nowhere, but it still shows up longer ways to the same corner. */
static inline void reach(pn_labelling *work, uint32_t heading, pn_shoot way) {
    pn_shoot *shoot = &work->shoots[heading];
    if (way.distance < shoot->distance) {
        if (shoot->distance == INFINITY) {
            work->touched[work->touched_count++] = heading;
        }
        *shoot = way;
        if (way.is_taut) {
            pn_queue_push(&work->queue, way.distance, heading);
        }
    }
}

static bool has_shorter_way(pn_labelling *work, uint32_t heading, double distance) {
    double clearly_shorter = pn_clearly_shorter(work->network->shore, distance);
    if (work->shoots[pn_reverse(heading)].distance < clearly_shorter) {
        return true;
    }
    const pn_draft *draft = &work->drafts[pn_heading_vertex(heading)];
    work->steps += draft->count;
    for (size_t index = draft->count; index-- > 0;) {
        pn_draft_label label = draft->items[index];
        if (work->root_to_hub[label.hub] + label.distance < clearly_shorter) {
            return true;
        }
    }
    return false;
}

static void branch_out(pn_labelling *work, uint32_t heading, pn_shoot way) {
    uint32_t branch = (uint32_t)work->branch_count++;
    work->branches[branch] = (pn_branch){heading, way.parent};
    pn_legs legs = pn_stored_legs(work->network, heading);
    work->steps += 32 + legs.count;
    for (size_t index = 0; index < legs.count; index++) {
        pn_leg leg = legs.items[index];
        reach(work, leg.heading,
              (pn_shoot){way.distance + leg.length, branch, leg.onward, leg.sweep <= way.onward});
    }
}

static void grow(pn_labelling *work, uint32_t root) {
    const pn_draft *draft = &work->drafts[root];
    for (size_t index = 0; index < draft->count; index++) {
        double *distance = &work->root_to_hub[draft->items[index].hub];
        *distance = pn_min(*distance, draft->items[index].distance);
    }
    work->branch_count = 0;
    const pn_shoot start = {0, PN_NONE, PN_FULL_SWEEP, true};
    reach(work, pn_heading(root, PN_RIGHT), start);
    reach(work, pn_heading(root, PN_LEFT), start);
    while (work->queue.count > 0) {
        pn_queued next = pn_queue_pop(&work->queue);
        pn_shoot way = work->shoots[next.item];
        if (next.key == way.distance && !has_shorter_way(work, next.item, way.distance)) {
            branch_out(work, next.item, way);
        }
    }
    for (size_t index = 0; index < draft->count; index++) {
        work->root_to_hub[draft->items[index].hub] = INFINITY;
    }
}

static void clear_shoots(pn_labelling *work) {
    while (work->touched_count > 0) {
        work->shoots[work->touched[--work->touched_count]].distance = INFINITY;
    }
}

bool pn_labelling_grow(pn_labelling *work, uint32_t root) {
    grow(work, root);
    clear_shoots(work);
    return !work->queue.failed;
}

/* The way back along a branch, as the label of the heading that faces the root. */
static pn_draft_label label_of(const pn_labelling *work, pn_branch branch) {
    const pn_shore *shore = work->network->shore;
    uint32_t back = pn_reverse(branch.heading);
    pn_draft_label label = {work->shoots[branch.heading].distance, work->hub_count, 0,
                            (uint8_t)pn_heading_hand(back)};
    if (branch.parent != PN_NONE) {
        pn_point parent = pn_heading_point(shore, work->branches[branch.parent].heading);
        label.sweep = pn_sweep_of(shore, back, pn_minus(parent, pn_heading_point(shore, back)));
    }
    return label;
}

bool pn_labelling_add_hub(pn_labelling *work, uint32_t root) {
    grow(work, root);
    for (size_t index = 0; index < work->branch_count; index++) {
        pn_branch branch = work->branches[index];
        pn_draft *draft = &work->drafts[pn_heading_vertex(branch.heading)];
        if (!PN_RESERVE(*draft, 8) || !PN_PUSH(*draft, label_of(work, branch))) {
            return false;
        }
    }
    clear_shoots(work);
    work->shoots[pn_heading(root, PN_RIGHT)].distance = -INFINITY;
    work->shoots[pn_heading(root, PN_LEFT)].distance = -INFINITY;
    work->entries += work->branch_count;
    work->hub_count++;
    return !work->queue.failed;
}

/* Insertion sort: a label is short, and growing it took longer anyway. */
static size_t copy_by_sweep(const pn_draft *draft, pn_hand hand, pn_label *sorted) {
    size_t count = 0;
    for (size_t index = 0; index < draft->count; index++) {
        pn_draft_label label = draft->items[index];
        if (label.hand == hand) {
            size_t hole = count++;
            for (; hole > 0 && sorted[hole - 1].sweep > label.sweep; hole--) {
                sorted[hole] = sorted[hole - 1];
            }
            sorted[hole] = (pn_label){label.distance, label.hub, label.sweep};
        }
    }
    return count;
}

bool pn_labelling_finish(const pn_labelling *work, pn_labels *labels) {
    size_t heading_count = pn_heading_count(work->network->shore);
    *labels = (pn_labels){
        PN_ALLOCATE(size_t, heading_count + 1), PN_ALLOCATE(pn_label, (size_t)work->entries),
        (heading_count + 1) * sizeof(size_t) + (size_t)work->entries * sizeof(pn_label)};
    if (!labels->starts || !labels->entries) {
        return false;
    }
    size_t count = 0;
    for (uint32_t heading = 0; heading < heading_count; heading++) {
        labels->starts[heading] = count;
        count += copy_by_sweep(&work->drafts[pn_heading_vertex(heading)], pn_heading_hand(heading),
                               labels->entries + count);
    }
    labels->starts[heading_count] = count;
    return true;
}
