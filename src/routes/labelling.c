#include "routes/labelling.h"

#include "routes/lanes.h"

enum { BLOCK = 8 };

bool pn_labelling_start(pn_labelling *work, const pn_network *network) {
    const pn_shore *shore = network->shore;
    size_t heading_count = pn_heading_count(shore);
    *work = (pn_labelling){.network = network,
                           .drafts = PN_ALLOCATE_ZEROED(pn_draft, shore->mesh->vertex_count),
                           .hub_ends = PN_ALLOCATE(size_t, shore->corner_count),
                           .root_to_hub = PN_ALLOCATE(float, shore->corner_count),
                           .shoots = PN_ALLOCATE(pn_shoot, heading_count),
                           .touched = PN_ALLOCATE(uint32_t, heading_count),
                           .branches = PN_ALLOCATE(pn_branch, heading_count)};
    if (!pn_agenda_init(&work->queue, heading_count) || !work->drafts || !work->hub_ends ||
        !work->root_to_hub || !work->shoots || !work->touched || !work->branches) {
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
    free(work->entries.items);
    free(work->hub_ends);
    free(work->root_to_hub);
    free(work->shoots);
    free(work->touched);
    free(work->branches);
    pn_agenda_free(&work->queue);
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
            PN_FETCH_AHEAD(&work->drafts[pn_heading_vertex(heading)]);
            PN_FETCH_AHEAD(&work->network->leg_starts[heading]);
            pn_agenda_lower(&work->queue, way.distance, heading);
        }
    }
}

static bool has_shorter_way(pn_labelling *work, uint32_t heading, double distance) {
    double clearly_shorter = pn_clearly_shorter(work->network->shore, distance);
    if (work->shoots[pn_reverse(heading)].distance < clearly_shorter) {
        return true;
    }
    /* Along a wall, the labels seldom tell what they did not tell at the last corner. */
    if (work->shoots[heading].follows_wall) {
        return false;
    }
    const pn_draft *draft = &work->drafts[pn_heading_vertex(heading)];
    float bound = (float)(clearly_shorter * (1 - 1e-6) / work->network->shore->margin);
    work->steps += draft->count;
    PN_FETCH_AHEAD(pn_stored_legs(work->network, heading).items);
    for (size_t end = draft->count; end > 0; end -= end < BLOCK ? end : BLOCK) {
        PN_FETCH_AHEAD(draft->items + end - 1);
    }
    for (size_t end = draft->count; end > 0; end -= end < BLOCK ? end : BLOCK) {
        /* A block at a time, to spare branches. The first may overlap the second. */
        const pn_coarse_label *block = draft->items + (end < BLOCK ? 0 : end - BLOCK);
        float least[2] = {INFINITY, INFINITY};
        for (size_t index = 0; index < BLOCK; index++) {
            float length = work->root_to_hub[block[index].hub] + block[index].distance;
            least[index % 2] = length < least[index % 2] ? length : least[index % 2];
        }
        if (least[0] < bound || least[1] < bound) {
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
              (pn_shoot){way.distance + leg.length, branch, leg.onward, leg.sweep <= way.onward,
                         leg.sweep == 0});
    }
}

static void grow(pn_labelling *work, uint32_t root) {
    const pn_draft *draft = &work->drafts[root];
    for (size_t index = 0; index < draft->count; index++) {
        float *distance = &work->root_to_hub[draft->items[index].hub];
        *distance = (float)pn_min(*distance, draft->items[index].distance);
    }
    work->branch_count = 0;
    const pn_shoot start = {0, PN_NONE, PN_FULL_SWEEP, true, true};
    reach(work, pn_heading(root, PN_RIGHT), start);
    reach(work, pn_heading(root, PN_LEFT), start);
    while (work->queue.count > 0) {
        pn_queued next = pn_agenda_pop(&work->queue);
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

void pn_labelling_grow(pn_labelling *work, uint32_t root) {
    grow(work, root);
    clear_shoots(work);
}

/* The way back along a branch, as the label of the heading that faces the root. */
static pn_loose_label label_of(const pn_labelling *work, pn_branch branch) {
    const pn_shore *shore = work->network->shore;
    uint32_t back = pn_reverse(branch.heading);
    pn_loose_label label = {work->shoots[branch.heading].distance, back, 0};
    if (branch.parent != PN_NONE) {
        pn_point parent = pn_heading_point(shore, work->branches[branch.parent].heading);
        label.sweep = pn_sweep_of(shore, back, pn_minus(parent, pn_heading_point(shore, back)));
    }
    return label;
}

/* A new draft is a whole block of its first label. */
static bool add_label(pn_labelling *work, pn_loose_label label) {
    pn_draft *draft = &work->drafts[pn_heading_vertex(label.heading)];
    pn_coarse_label coarse = {(float)(label.distance / work->network->shore->margin),
                              work->hub_count};
    if (!PN_RESERVE(*draft, 2 * (size_t)BLOCK)) {
        return false;
    }
    for (size_t index = 0; draft->count == 0 && index < BLOCK; index++) {
        draft->items[index] = coarse;
    }
    return PN_PUSH(*draft, coarse) && PN_PUSH(work->entries, label);
}

bool pn_labelling_add_hub(pn_labelling *work, uint32_t root) {
    grow(work, root);
    for (size_t index = 0; index < work->branch_count; index++) {
        if (!add_label(work, label_of(work, work->branches[index]))) {
            return false;
        }
    }
    clear_shoots(work);
    work->shoots[pn_heading(root, PN_RIGHT)].distance = -INFINITY;
    work->shoots[pn_heading(root, PN_LEFT)].distance = -INFINITY;
    work->hub_ends[work->hub_count++] = work->entries.count;
    return true;
}

/* A label is short, and growing it took longer than an insertion sort does. */
static void sort_by_sweep(pn_label *label, size_t count) {
    for (size_t index = 1; index < count; index++) {
        pn_label next = label[index];
        size_t hole = index;
        for (; hole > 0 && label[hole - 1].sweep > next.sweep; hole--) {
            label[hole] = label[hole - 1];
        }
        label[hole] = next;
    }
}

bool pn_labelling_finish(const pn_labelling *work, pn_labels *labels) {
    size_t heading_count = pn_heading_count(work->network->shore);
    size_t count = work->entries.count;
    *labels =
        (pn_labels){PN_ALLOCATE_ZEROED(size_t, heading_count + 2), PN_ALLOCATE(pn_label, count),
                    (heading_count + 2) * sizeof(size_t) + count * sizeof(pn_label)};
    size_t *starts = labels->starts;
    if (!starts || !labels->entries) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        starts[work->entries.items[index].heading + 2]++;
    }
    for (size_t heading = 0; heading < heading_count; heading++) {
        starts[heading + 2] += starts[heading + 1];
    }
    size_t index = 0;
    for (uint32_t hub = 0; hub < work->hub_count; hub++) {
        for (; index < work->hub_ends[hub]; index++) {
            pn_loose_label label = work->entries.items[index];
            labels->entries[starts[label.heading + 1]++] =
                (pn_label){label.distance, hub, label.sweep};
        }
    }
    for (size_t heading = 0; heading < heading_count; heading++) {
        sort_by_sweep(labels->entries + starts[heading], starts[heading + 1] - starts[heading]);
    }
    return true;
}
