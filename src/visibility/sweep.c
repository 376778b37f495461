#include "visibility/sweep.h"

#include "base/clusters.h"
#include "base/pair.h"

#include <string.h>

/* ---- The plan ---- */

/* `limits` has one more than the most angle for each node that a point can climb to, else 0. */
static void allow(uint32_t *limits, pn_leg arc) {
    limits[arc.node] = arc.onward < limits[arc.node] ? limits[arc.node] : arc.onward + 1U;
}

static bool give_slot(pn_sweep_plan *plan, uint32_t vertex) {
    if (plan->slots[vertex] != PN_NONE) {
        return true;
    }
    plan->slots[vertex] = (uint32_t)plan->vertices.count;
    return PN_PUSH(plan->vertices, vertex);
}

/* Gives a slot to each vertex that the points can climb to, and lists the nodes as `stops`. */
static bool plan_climbs(pn_sweep_plan *plan, const pn_legs *points, size_t count) {
    const pn_contraction *hierarchy = plan->hierarchy;
    uint32_t *limits = PN_ALLOCATE_ZEROED(uint32_t, pn_node_count(plan->boundary));
    bool complete = limits != NULL;
    for (const pn_legs *legs = points; complete && legs < points + count; legs++) {
        for (size_t index = 0; index < legs->count; index++) {
            allow(limits, legs->items[index]);
        }
    }
    plan->stops.count = 0;
    size_t below_core = plan->boundary->reflex_count - hierarchy->core_size;
    for (size_t index = 0; complete && index < 2 * below_core; index++) {
        uint32_t node = pn_node(hierarchy->order[index / 2], index % 2);
        if (limits[node] > 0) {
            pn_legs arcs = pn_arcs_of(hierarchy, node);
            for (size_t arc = 0; arc < arcs.count && arcs.items[arc].angle < limits[node]; arc++) {
                allow(limits, arcs.items[arc]);
            }
            complete = give_slot(plan, pn_node_vertex(node)) &&
                       PN_PUSH(plan->stops, (pn_stop){node, (uint16_t)(limits[node] - 1)});
        }
    }
    free(limits);
    return complete;
}

/* In clusters, a search finds the neighbours of a node near it in memory. That repays the sorting
 * after a few sweeps. */
static bool number_core(pn_sweep_plan *plan, size_t row_count) {
    enum { CLUSTER = 32, FEW_SWEEPS = 4 };
    const pn_contraction *hierarchy = plan->hierarchy;
    const uint32_t *core = hierarchy->order + plan->boundary->reflex_count - hierarchy->core_size;
    pn_numbered_point *vertices = PN_ALLOCATE(pn_numbered_point, hierarchy->core_size);
    if (!vertices) {
        return false;
    }
    for (size_t index = 0; index < hierarchy->core_size; index++) {
        const pn_mesh *mesh = plan->boundary->mesh;
        vertices[index] = (pn_numbered_point){
            pn_overview(&mesh->chart, mesh->vertices[core[index]]), core[index]};
    }
    if (row_count > FEW_SWEEPS * plan->width) {
        pn_sort_into_clusters(vertices, hierarchy->core_size, CLUSTER);
    }
    bool complete = true;
    for (size_t index = 0; complete && index < hierarchy->core_size; index++) {
        complete = give_slot(plan, (uint32_t)vertices[index].number);
    }
    free(vertices);
    return complete;
}

bool pn_sweep_plan_make(pn_sweep_plan *plan, const pn_boundary *boundary,
                        const pn_contraction *hierarchy, const pn_legs *rows, size_t row_count,
                        const pn_legs *columns, size_t column_count) {
    uint32_t vertex_count = boundary->mesh->vertex_count;
    *plan = (pn_sweep_plan){boundary, hierarchy, pn_sweep_width(row_count),
                            .slots = PN_ALLOCATE(uint32_t, vertex_count)};
    bool complete = plan->slots != NULL;
    for (uint32_t vertex = 0; complete && vertex < vertex_count; vertex++) {
        plan->slots[vertex] = PN_NONE;
    }
    complete = complete && number_core(plan, row_count) && plan_climbs(plan, rows, row_count) &&
               plan_climbs(plan, columns, column_count) && give_slot(plan, 0);
    plan->spans = complete ? PN_ALLOCATE(pn_span, 2 * plan->vertices.count) : NULL;
    complete = plan->spans != NULL;
    for (size_t place = 0; complete && place < 2 * plan->vertices.count; place++) {
        plan->spans[place] = hierarchy->spans[pn_node(plan->vertices.items[place / 2], place % 2)];
    }
    /* Only a forged hierarchy leads anywhere else. */
    for (uint32_t vertex = 0; complete && vertex < vertex_count; vertex++) {
        plan->slots[vertex] = plan->slots[vertex] == PN_NONE ? plan->slots[0] : plan->slots[vertex];
    }
    return complete;
}

void pn_sweep_plan_free(pn_sweep_plan *plan) {
    free(plan->slots);
    free(plan->spans);
    free(plan->vertices.items);
    free(plan->stops.items);
}

/* ---- A sweep ---- */

/* There is a bucket for so many nodes, over paths of up to twice the scale. From 8 to 64 measure
 * alike. */
enum { NODES_PER_BUCKET = 32 };

enum { LINE_BYTES = 64, LINE_ROWS = LINE_BYTES / sizeof(double) };

bool pn_sweep_start(pn_sweep *sweep, const pn_sweep_plan *plan) {
    uint32_t count = 2 * (uint32_t)plan->vertices.count;
    *sweep = (pn_sweep){.plan = plan,
                        .block = PN_ALLOCATE(double, count * plan->width + LINE_ROWS),
                        .nodes = PN_ALLOCATE(pn_sweep_node, count)};
    if (!sweep->block || !sweep->nodes || !pn_indexed_heap_init(&sweep->late, count) ||
        !pn_buckets_init(&sweep->early, count, count / NODES_PER_BUCKET + 1,
                         2 * plan->boundary->scale)) {
        return false;
    }
    size_t past_line = (uintptr_t)sweep->block % LINE_BYTES;
    sweep->distances = (void *)((char *)sweep->block + LINE_BYTES - past_line);
    return true;
}

void pn_sweep_end(pn_sweep *sweep) {
    free(sweep->block);
    free(sweep->nodes);
    pn_indexed_heap_free(&sweep->late);
    pn_buckets_free(&sweep->early);
}

/* The steps below take the width, and are inlined, so that each width has loops of a fixed length.
 */

static inline uint32_t place_of(const pn_sweep *sweep, uint32_t node) {
    return pn_node(sweep->plan->slots[pn_node_vertex(node)], pn_node_hand(node));
}

PN_ALWAYS_INLINE double *distances_at(const pn_sweep *sweep, size_t width, uint32_t place) {
    return sweep->distances + place * width;
}

PN_ALWAYS_INLINE void fetch_distances(const pn_sweep *sweep, size_t width, uint32_t place) {
    for (size_t row = 0; row < width; row += LINE_ROWS) {
        PN_PREFETCH(distances_at(sweep, width, place) + row);
    }
}

static pn_distances unreached(void) {
    pn_distances all;
    for (size_t row = 0; row < PN_WIDE_SWEEP; row++) {
        all.from[row] = INFINITY;
    }
    return all;
}

PN_ALWAYS_INLINE void lower_to(size_t width, double *best, const double *before, double length) {
    for (size_t row = 0; row < width; row += 2) {
        pn_pair_store(best + row,
                      pn_pair_min(pn_pair_plus(pn_pair_load(before + row), pn_pair_all(length)),
                                  pn_pair_load(best + row)));
    }
}

PN_ALWAYS_INLINE bool would_lower(size_t width, const double *best, const double *before,
                                  double length) {
    unsigned lower = 0;
    for (size_t row = 0; row < width; row += 2) {
        lower |= pn_pair_below(pn_pair_plus(pn_pair_load(before + row), pn_pair_all(length)),
                               pn_pair_load(best + row));
    }
    return lower;
}

PN_ALWAYS_INLINE double least_of(size_t width, const double *distances) {
    pn_pair least = pn_pair_load(distances);
    for (size_t row = 2; row < width; row += 2) {
        least = pn_pair_min(least, pn_pair_load(distances + row));
    }
    double both[2];
    pn_pair_store(both, least);
    return pn_min(both[0], both[1]);
}

/* Rows that lie together reach the nodes in much the same order. So a node is first due about when
 * the nearest row reaches it, and as a rule all its distances are final by then. After EARLY_VISITS
 * it is *late*, and waits for the turn of a distance that has fallen, as in Dijkstra's algorithm,
 * so each further visit settles a row. */
enum { EARLY_VISITS = 3 };

/* A shortest path is shortest to each of its vertices, on whichever hand. So a path to a node also
 * caps the distance of its reverse, at so many margins more. That is clearly longer than the path
 * for any length up to 15 L, so a cap keeps out no near tie, and is never part of an answer. */
enum { CAP_MARGINS = 16 };

PN_ALWAYS_INLINE void reach(pn_sweep *sweep, size_t width, uint32_t place, const double *before,
                            pn_leg arc) {
    double *best = distances_at(sweep, width, place);
    pn_sweep_node *node = &sweep->nodes[place];
    bool is_late = node->visits == EARLY_VISITS;
    for (size_t row = 0; is_late && row < width; row++) {
        double distance = before[row] + arc.length;
        node->unsent = pn_min(node->unsent, distance < best[row] ? distance : INFINITY);
    }
    lower_to(width, best, before, arc.length);
    lower_to(width, distances_at(sweep, width, pn_reverse(place)), before,
             arc.length + CAP_MARGINS * sweep->plan->boundary->margin);
    node->onward = arc.onward > node->onward ? arc.onward : node->onward;
    if (is_late) {
        pn_indexed_heap_lower(&sweep->late, node->unsent, place);
    } else {
        pn_buckets_lower(&sweep->early, least_of(width, best), place);
    }
}

static inline pn_legs arcs_at(const pn_sweep_plan *plan, uint32_t place) {
    pn_span span = plan->spans[place];
    return (pn_legs){plan->hierarchy->arcs.items + span.first, span.count};
}

enum { CHUNK = 64 };

/* Passes distances along the next few arcs that are taut, and returns how many those were. Each
 * loop starts the loads of the next, and has no branch that depends on a distance. */
PN_ALWAYS_INLINE size_t pass_on(pn_sweep *sweep, size_t width, const double *here, pn_legs arcs,
                                uint16_t onward) {
    uint32_t places[CHUNK];
    size_t count = 0;
    for (; count < CHUNK && count < arcs.count && arcs.items[count].angle <= onward; count++) {
        places[count] = place_of(sweep, arcs.items[count].node);
        fetch_distances(sweep, width, places[count]);
    }
    uint8_t better[CHUNK] = {0};
    size_t better_count = 0;
    for (size_t index = 0; index < count; index++) {
        better[better_count] = (uint8_t)index;
        better_count += would_lower(width, distances_at(sweep, width, places[index]), here,
                                    arcs.items[index].length);
    }
    for (size_t index = 0; index < better_count; index++) {
        uint32_t place = places[better[index]];
        PN_PREFETCH(&sweep->nodes[place]);
        PN_PREFETCH(&sweep->early.links[place]);
        fetch_distances(sweep, width, pn_reverse(place));
    }
    for (size_t index = 0; index < better_count; index++) {
        reach(sweep, width, places[better[index]], here, arcs.items[better[index]]);
    }
    return count;
}

PN_ALWAYS_INLINE void visit(pn_sweep *sweep, size_t width, uint32_t place) {
    pn_sweep_node *node = &sweep->nodes[place];
    node->unsent = INFINITY;
    node->visits = node->visits < EARLY_VISITS ? node->visits + 1 : EARLY_VISITS;
    /* Caps are not passed on. */
    const double *own = distances_at(sweep, width, place);
    const double *other_hand = distances_at(sweep, width, pn_reverse(place));
    double here[PN_WIDE_SWEEP];
    for (size_t row = 0; row < width; row++) {
        bool is_beaten = other_hand[row] < pn_clearly_shorter(sweep->plan->boundary, own[row]);
        here[row] = is_beaten ? INFINITY : own[row];
    }
    pn_legs arcs = arcs_at(sweep->plan, place);
    bool has_more = least_of(width, here) < INFINITY;
    while (has_more) {
        size_t count = pass_on(sweep, width, here, arcs, node->onward);
        arcs = (pn_legs){arcs.items + count, arcs.count - count};
        has_more = count == CHUNK;
    }
}

/* Most of the time goes to waiting for memory, so a node that is soon due starts to load. */
PN_ALWAYS_INLINE void fetch_node(const pn_sweep *sweep, size_t width, uint32_t place) {
    enum { LINES = 8, TO_A_LINE = LINE_BYTES / sizeof(pn_leg) };
    pn_legs arcs = arcs_at(sweep->plan, place);
    for (size_t index = 0; index < (size_t)LINES * TO_A_LINE; index += TO_A_LINE) {
        PN_PREFETCH(arcs.items + (index < arcs.count ? index : 0));
    }
    PN_PREFETCH(&sweep->nodes[place]);
    fetch_distances(sweep, width, place);
    fetch_distances(sweep, width, pn_reverse(place));
}

PN_ALWAYS_INLINE void visit_taken(pn_sweep *sweep, size_t width, size_t count) {
    enum { AHEAD = 3 };
    const uint32_t *places = sweep->early.taken;
    for (size_t index = 0; index < count + AHEAD; index++) {
        if (index < count) {
            fetch_node(sweep, width, places[index]);
        }
        if (index >= AHEAD) {
            pn_buckets_release(&sweep->early, places[index - AHEAD]);
            visit(sweep, width, places[index - AHEAD]);
        }
    }
}

/* A late node goes only when no early one is in its bucket or before, so its least distance is
 * final. */
PN_ALWAYS_INLINE void search(pn_sweep *sweep, size_t width) {
    pn_buckets *early = &sweep->early;
    while (early->current < early->bucket_count) {
        size_t count = pn_buckets_take(early);
        if (count > 0) {
            visit_taken(sweep, width, count);
        } else if (sweep->late.count > 0 &&
                   pn_bucket_of(early, sweep->late.items[0].key) == early->current) {
            visit(sweep, width, pn_indexed_heap_pop(&sweep->late).item);
        } else {
            early->current++;
        }
    }
    early->current = 0;
}

/* A path that climbs from a column, taken backward, comes down on the reverse nodes. */
PN_ALWAYS_INLINE void come_down(const pn_sweep *sweep, size_t width, pn_legs arcs, uint16_t onward,
                                double *best) {
    double least[PN_WIDE_SWEEP];
    memcpy(least, best, width * sizeof *best);
    for (const pn_leg *arc = arcs.items; arc < arcs.items + arcs.count && arc->angle <= onward;
         arc++) {
        lower_to(width, least, distances_at(sweep, width, place_of(sweep, pn_reverse(arc->node))),
                 arc->length);
    }
    memcpy(best, least, width * sizeof *best);
}

PN_ALWAYS_INLINE void run(pn_sweep *sweep, size_t width, const pn_legs *rows, size_t count) {
    const pn_sweep_plan *plan = sweep->plan;
    const pn_distances far = unreached();
    for (uint32_t place = 0; place < 2 * plan->vertices.count; place++) {
        memcpy(distances_at(sweep, width, place), far.from, width * sizeof *far.from);
        sweep->nodes[place] = (pn_sweep_node){.unsent = INFINITY};
    }
    for (size_t row = 0; row < count; row++) {
        pn_distances start = far;
        start.from[row] = 0;
        for (const pn_leg *leg = rows[row].items; leg < rows[row].items + rows[row].count; leg++) {
            reach(sweep, width, place_of(sweep, leg->node), start.from, *leg);
        }
    }
    search(sweep, width);
    for (size_t index = plan->stops.count; index-- > 0;) {
        enum { AHEAD = 8 };
        pn_stop stop = plan->stops.items[index];
        uint32_t soon = place_of(sweep, plan->stops.items[index < AHEAD ? 0 : index - AHEAD].node);
        PN_PREFETCH(arcs_at(plan, soon).items);
        uint32_t place = place_of(sweep, stop.node);
        come_down(sweep, width, arcs_at(plan, place), stop.onward,
                  distances_at(sweep, width, pn_reverse(place)));
    }
}

void pn_sweep_run(pn_sweep *sweep, const pn_legs *rows, size_t count) {
    if (sweep->plan->width == PN_WIDE_SWEEP) {
        run(sweep, PN_WIDE_SWEEP, rows, count);
    } else {
        run(sweep, PN_NARROW_SWEEP, rows, count);
    }
}

pn_distances pn_sweep_reach(const pn_sweep *sweep, pn_legs column) {
    pn_distances best = unreached();
    if (sweep->plan->width == PN_WIDE_SWEEP) {
        come_down(sweep, PN_WIDE_SWEEP, column, PN_STRAIGHT_ANGLE, best.from);
    } else {
        come_down(sweep, PN_NARROW_SWEEP, column, PN_STRAIGHT_ANGLE, best.from);
    }
    return best;
}
