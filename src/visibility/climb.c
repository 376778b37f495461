/* The shortest path between two points, by an A* search up the hierarchy from each.
 *
 * Both stop where the labels begin, and those are joined. If only part of the core are hubs, the
 * first side goes on across the core, for the paths that pass none. The labels cut it short.
 *
 * A point has up to hundreds of legs, but the landmarks show that few of them, and few arcs beyond,
 * can be on a short path to the other point. So an arc waits in a plain list until a rising
 * threshold passes that bound. Every path no longer than the threshold has been found by then, so
 * the search is over once the threshold reaches the best. */
#include "visibility/climb.h"

#include "base/heap.h"
#include "visibility/hubs.h"

/* An arc that waits. */
typedef struct {
    float key; /* no path that takes it has fewer units */
    uint32_t before, arc;
} offer;

typedef PN_SCRATCH(uint32_t, 128) step_list;

typedef struct {
    const pn_visibility *visibility;
    const pn_path_end *ends[2];
    pn_landmark_bounds goals[2]; /* for each side, of the other end */
    bool stops_at_once;          /* at the labels of the first legs */
    pn_steps steps;
    PN_SCRATCH(offer, 2048) waiting;
    pn_distance_map reached; /* by twice the node plus the side; the note is the step */
    pn_heap queue;           /* of steps */
    step_list arrivals[2];   /* for each side, the steps that stopped at a label */
    size_t tried, gathered;  /* so many of those have been joined */
    pn_hubs hubs;            /* of the first side */
    float threshold;
    double shortest;
    pn_meeting meeting;
} climb;

/* A step keeps its side where a leg has its angle. */
static inline unsigned side_of(const pn_step *step) { return step->whole.angle; }
static inline uint32_t place_of(uint32_t node, unsigned side) { return 2 * node + side; }

/* A float has 24 bits, so rounding a key of up to 2^17 units costs less than what the landmarks'
 * bounds have to spare. A longer path is cut off, which keeps the key a lower bound. */
static inline float key_of(double units, uint32_t node, const pn_landmark_bounds *goal) {
    return (float)pn_min(units, UINT16_MAX) + pn_units_between(node, goal);
}

/* ---- Climbing ---- */

/* False if it is a candidate, and turns out to be no leg. */
static inline bool extend(const climb *work, offer next, pn_leg *whole) {
    const pn_boundary *boundary = &work->visibility->boundary;
    const pn_step *from = &work->steps.items[next.before];
    if (next.before >= 2) {
        *whole = work->visibility->hierarchy.arcs.items[next.arc];
    } else if (pn_candidate_holds(boundary, work->ends[next.before]->viewpoint, next.arc)) {
        *whole = pn_leg_to(boundary, work->ends[next.before]->viewpoint.point,
                           pn_candidate_node(next.arc));
    } else {
        return false;
    }
    whole->length += from->whole.length;
    whole->angle = from->whole.angle;
    return true;
}

static void take(climb *work, offer next) {
    pn_step step = {.before = next.before, .arc = next.arc};
    uint32_t number = (uint32_t)work->steps.count;
    if (!extend(work, next, &step.whole) || !PN_SCRATCH_FITS(work->steps, 1)) {
        return;
    }
    if (work->stops_at_once) {
        PN_PREFETCH(&work->visibility->labels.spans[step.whole.node]);
        PN_SCRATCH_PUSH(work->arrivals[side_of(&step)], number);
        work->steps.items[work->steps.count++] = step;
    } else if (pn_distance_map_lower(&work->reached,
                                     (pn_reached){step.whole.length,
                                                  place_of(step.whole.node, side_of(&step)),
                                                  number})) {
        PN_PREFETCH(&work->visibility->hierarchy.spans[step.whole.node]);
        PN_PREFETCH(&work->visibility->labels.spans[step.whole.node]);
        pn_heap_push(&work->queue, next.key, number);
        work->steps.items[work->steps.count++] = step;
    }
}

/* Takes the arcs from `first` on that are within the threshold. */
static void take_waiting(climb *work, size_t first) {
    enum { CHUNK = 64 };
    offer *waiting = work->waiting.items;
    float threshold = work->threshold;
    float useless = (float)(work->shortest * work->visibility->landmarks.units_per_length + 1);
    size_t kept = first;
    for (size_t index = first, count = work->waiting.count; index < count;) {
        /* They are parted first, which takes no branch. */
        offer due[CHUNK];
        size_t due_count = 0;
        for (size_t end = count - index > CHUNK ? index + CHUNK : count; index < end; index++) {
            offer next = waiting[index];
            due[due_count] = next;
            waiting[kept] = next;
            due_count += next.key <= threshold;
            kept += (next.key > threshold) & (next.key < useless);
        }
        for (size_t place = 0; place < due_count; place++) {
            take(work, due[place]);
        }
    }
    work->waiting.count = kept;
}

static void offer_arcs(climb *work, uint32_t number, pn_step step) {
    const pn_visibility *visibility = work->visibility;
    pn_span span = visibility->hierarchy.spans[step.whole.node];
    const pn_leg *arcs = visibility->hierarchy.arcs.items;
    const pn_landmark_bounds *goal = &work->goals[side_of(&step)];
    if (!PN_SCRATCH_FITS(work->waiting, span.count)) {
        return;
    }
    size_t first = work->waiting.count;
    offer *offers = work->waiting.items + first;
    size_t count = 0;
    /* Many arcs cross open water, and are longer than a short path altogether. */
    double room = work->shortest - step.whole.length;
    for (uint32_t arc = span.first;
         arc < span.first + span.count && arcs[arc].angle <= step.whole.onward; arc++) {
        bool fits = arcs[arc].length < room;
        PN_PREFETCH(&goal->group[fits ? pn_node_vertex(arcs[arc].node) : 0]);
        offers[count].arc = arc;
        count += fits;
    }
    double scale = visibility->landmarks.units_per_length;
    const pn_landmark_bounds bounds = *goal;
    for (offer *next = offers; next < offers + count; next++) {
        const pn_leg *arc = &arcs[next->arc];
        next->key = key_of((step.whole.length + arc->length) * scale, arc->node, &bounds);
        next->before = number;
    }
    work->waiting.count += count;
    take_waiting(work, first);
}

static pn_leg arrival(const climb *work, unsigned side, size_t index) {
    return work->steps.items[work->arrivals[side].items[index]].whole;
}

static void fetch_labels(const climb *work, unsigned side, size_t first) {
    const pn_labels *labels = &work->visibility->labels;
    for (size_t index = first; index < work->arrivals[side].count; index++) {
        PN_PREFETCH(labels->entries.items + labels->spans[arrival(work, side, index).node].first);
    }
}

static void gather_hubs(climb *work) {
    for (; work->gathered < work->arrivals[0].count; work->gathered++) {
        pn_hubs_gather(&work->hubs, &work->visibility->labels, arrival(work, 0, work->gathered));
        work->tried = 0;
    }
}

static void cross_core(climb *work, uint32_t number, pn_step step) {
    const pn_visibility *visibility = work->visibility;
    /* Its label has all the hubs that lie further on. */
    if (step.before < 2 || step.arc < visibility->hierarchy.first_core_arc) {
        PN_SCRATCH_PUSH(work->arrivals[0], number);
        gather_hubs(work);
    }
    if (!pn_hubs_cover(&work->hubs, &visibility->labels, step.whole.node,
                       pn_clearly_shorter(&visibility->boundary, step.whole.length))) {
        offer_arcs(work, number, step);
    }
}

static void follow(climb *work, uint32_t number) {
    const pn_visibility *visibility = work->visibility;
    const pn_distance_map *reached = &work->reached;
    pn_step step = work->steps.items[number];
    pn_leg path = step.whole;
    unsigned side = side_of(&step);
    /* A shortest path is shortest to each of its vertices, on whichever hand. */
    if (pn_distance_map_get(reached, place_of(path.node, side)) < path.length ||
        pn_distance_map_get(reached, place_of(pn_reverse(path.node), side)) <
            pn_clearly_shorter(&visibility->boundary, path.length)) {
        return;
    }
    const pn_reached *other = pn_distance_map_find(reached, place_of(pn_reverse(path.node), !side));
    if (other && path.length + other->distance < work->shortest) {
        work->shortest = path.length + other->distance;
        work->meeting.steps[side] = number;
        work->meeting.steps[!side] = other->note;
        work->meeting.hub = PN_NONE;
    }
    if (!pn_is_in_core(&visibility->hierarchy, path.node)) {
        offer_arcs(work, number, step);
    } else if (side == 0 && pn_core_needs_crossing(visibility)) {
        cross_core(work, number, step);
    } else {

        PN_SCRATCH_PUSH(work->arrivals[side], number);
    }
}

/* Most of the time goes to waiting for memory, so the step that is due next starts to load. */
static void fetch_ahead(const climb *work) {
    enum { LINES = 6, TO_A_LINE = 4 };
    if (work->queue.count > 0) {
        const pn_contraction *hierarchy = &work->visibility->hierarchy;
        const pn_labels *labels = &work->visibility->labels;
        uint32_t node = work->steps.items[work->queue.items[0].item].whole.node;
        pn_span arcs = hierarchy->spans[node];
        pn_span label = labels->spans[pn_reverse(node)];
        for (uint32_t place = 0; place < LINES * TO_A_LINE; place += TO_A_LINE) {
            PN_PREFETCH(hierarchy->arcs.items + arcs.first + (place < arcs.count ? place : 0));
            PN_PREFETCH(labels->entries.items + label.first + (place < label.count ? place : 0));
        }
    }
}

/* The labels of the second side are tried against the hubs of the first. New hubs may shorten the
 * path of any, so then all are tried again. */
static void join_labels(climb *work) {
    const pn_labels *labels = &work->visibility->labels;
    fetch_labels(work, 0, work->gathered);
    fetch_labels(work, 1, work->tried);
    gather_hubs(work);
    for (; work->gathered > 0 && work->tried < work->arrivals[1].count; work->tried++) {
        pn_reached best = pn_hubs_reach(&work->hubs, labels, arrival(work, 1, work->tried));
        if (best.distance < work->shortest) {
            work->shortest = best.distance;
            work->meeting =
                (pn_meeting){{PN_NONE, work->arrivals[1].items[work->tried]}, best.item};
        }
    }
}

/* The gathered hubs do not tell which step they came from, as a distance has no need of it. */
static uint32_t first_step_to_hub(const climb *work) {
    const pn_labels *labels = &work->visibility->labels;
    pn_reached best = {INFINITY, work->arrivals[0].items[0], 0};
    for (size_t index = 0; index < work->gathered; index++) {
        pn_leg path = arrival(work, 0, index);
        uint32_t entry = pn_find_entry(labels, path.node, work->meeting.hub);
        if (entry != PN_NONE &&
            path.length + labels->entries.items[entry].distance < best.distance) {
            best = (pn_reached){path.length + labels->entries.items[entry].distance,
                                work->arrivals[0].items[index], 0};
        }
    }
    return best.item;
}

/* ---- The whole search ---- */

/* Returns the least key. */
static float offer_candidates(climb *work, uint16_t side, uint32_t group) {
    const pn_landmarks *landmarks = &work->visibility->landmarks;
    const pn_path_end *end = work->ends[side];
    const pn_path_end *goal = work->ends[!side];
    work->goals[side] =
        pn_landmark_bounds_of(landmarks, group, goal->viewpoint.point, &goal->candidates);
    pn_landmark_bounds own = pn_landmark_bounds_of(landmarks, group, end->viewpoint.point, NULL);
    work->steps.items[work->steps.count++] = (pn_step){.whole.angle = side};
    size_t count =
        PN_SCRATCH_FITS(work->waiting, end->candidates.count) ? end->candidates.count : 0;
    const uint32_t *candidates = end->candidates.items;
    offer *offers = work->waiting.items + work->waiting.count;
    float least = INFINITY;
    for (size_t index = 0; index < count; index++) {
        uint32_t node = pn_candidate_node(candidates[index]);
        float key = pn_units_straight(&own.group[pn_node_vertex(node)], &own) +
                    pn_units_between(node, &work->goals[side]);
        offers[index] = (offer){key, side, candidates[index]};
        least = key < least ? key : least;
    }
    work->waiting.count += count;
    return least;
}

static uint32_t nearest_corner(const pn_mesh *mesh, pn_viewpoint at) {
    uint32_t nearest = 0;
    double least = INFINITY;
    for (unsigned corner = 0; corner < 3; corner++) {
        uint32_t vertex = mesh->triangles[at.triangle].corner[corner];
        pn_point offset = pn_minus(mesh->vertices[vertex], at.point);
        nearest = pn_dot(offset, offset) < least ? vertex : nearest;
        least = pn_min(pn_dot(offset, offset), least);
    }
    return nearest;
}

/* The first side, which may cross the core, is the one with the better landmark beyond its goal. */
static void choose_sides(climb *work, const pn_path_end *from, const pn_path_end *to,
                         uint32_t groups[2]) {
    const pn_landmarks *landmarks = &work->visibility->landmarks;
    bool turns = false;
    groups[0] = groups[1] = 0;
    if (landmarks->group_count > 1) {
        uint32_t start = nearest_corner(work->visibility->boundary.mesh, from->viewpoint);
        uint32_t finish = nearest_corner(work->visibility->boundary.mesh, to->viewpoint);
        uint16_t gains[2];
        uint32_t ahead = pn_group_beyond(landmarks, start, finish, &gains[0]);
        uint32_t behind = pn_group_beyond(landmarks, finish, start, &gains[1]);
        turns = gains[1] > gains[0];
        groups[turns] = ahead;
        groups[!turns] = behind;
    }
    work->ends[turns] = from;
    work->ends[!turns] = to;
}

static void start_climb(climb *work, const pn_visibility *visibility, double cutoff) {
    work->visibility = visibility;
    work->shortest = cutoff;
    work->meeting = (pn_meeting){{PN_NONE, PN_NONE}, PN_NONE};
    work->tried = work->gathered = 0;
    PN_SCRATCH_START(work->steps);
    PN_SCRATCH_START(work->waiting);
    PN_SCRATCH_START(work->queue);
    PN_SCRATCH_START(work->arrivals[0]);
    PN_SCRATCH_START(work->arrivals[1]);
    pn_distance_map_start(&work->reached);
    pn_hubs_start(&work->hubs);
}

static bool end_climb(climb *work) {
    PN_SCRATCH_END(work->steps);
    PN_SCRATCH_END(work->waiting);
    PN_SCRATCH_END(work->queue);
    PN_SCRATCH_END(work->arrivals[0]);
    PN_SCRATCH_END(work->arrivals[1]);
    PN_SCRATCH_END(work->reached);
    return pn_hubs_end(&work->hubs) && !work->steps.failed && !work->waiting.failed &&
           !work->queue.failed && !work->arrivals[0].failed && !work->arrivals[1].failed &&
           !work->reached.failed;
}

static void run(climb *work, const uint32_t groups[2]) {
    double scale = work->visibility->landmarks.units_per_length;
    float least = offer_candidates(work, 0, groups[0]);
    float other_least = offer_candidates(work, 1, groups[1]);
    /* No path is shorter than either end's least key. The steps from there only affect speed. They
     * are small across the core, where each path that the labels find spares much searching. */
    work->threshold = (least > other_least ? least : other_least) - 1;
    bool is_gentle = pn_core_needs_crossing(work->visibility);
    float rise = is_gentle ? 2 + work->threshold / 8192 : 12 + work->threshold / 1024;
    while (work->threshold < work->shortest * scale && work->waiting.count > 0) {
        /* The 0.1 makes sure that the float is past the best path. */
        work->threshold =
            (float)pn_min(work->threshold + rise, work->shortest * scale * (1 + 1e-6) + 0.1);
        rise *= is_gentle ? 1.3F : 2.5F;
        take_waiting(work, 0);
        while (pn_heap_least(&work->queue) < work->shortest * scale) {
            uint32_t next = pn_heap_pop(&work->queue).item;
            fetch_ahead(work);
            follow(work, next);
        }
        join_labels(work);
    }
}

bool pn_climb(const pn_visibility *visibility, const pn_path_end *from, const pn_path_end *to,
              double *distance, pn_polyline *backward) {
    climb work;
    uint32_t groups[2];
    start_climb(&work, visibility, *distance);
    /* Only the labels of the core can be unpacked. */
    work.stops_at_once = !backward && pn_labels_are_everywhere(&visibility->labels);
    choose_sides(&work, from, to, groups);
    run(&work, groups);
    *distance = work.shortest;
    if (backward && work.meeting.steps[1] != PN_NONE) {
        uint32_t *steps = work.meeting.steps;
        steps[0] = work.meeting.hub == PN_NONE ? steps[0] : first_step_to_hub(&work);
        bool to_side = work.ends[1] == to;
        pn_unpack_path(visibility, (pn_viewpoint[]){to->viewpoint, from->viewpoint},
                       work.steps.items,
                       (pn_meeting){{steps[to_side], steps[!to_side]}, work.meeting.hub}, backward);
    }
    return end_climb(&work);
}
