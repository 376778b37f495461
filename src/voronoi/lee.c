#include "voronoi/lee.h"

/* Two new edges that are to merge, unless something comes between them first. */
typedef struct {
    double x;
    uint32_t corner;
    uint32_t below, above;
} meeting;

typedef struct {
    pn_lee *lee;
    double x;
    PN_ARRAY(meeting) heap;
    pn_outcome outcome; /* the first failure ends the sweep */
} sweep;

static bool require(sweep *line, bool holds, pn_outcome otherwise) {
    if (!holds && line->outcome == PN_BUILT) {
        line->outcome = otherwise;
    }
    return holds;
}

static bool allocated(sweep *line, bool holds) { return require(line, holds, PN_OUT_OF_MEMORY); }
static bool certified(sweep *line, bool holds) { return require(line, holds, PN_UNCERTIFIED); }

static pn_lee_edge *edge_at(const sweep *line, uint32_t edge) {
    return &line->lee->edges.items[edge];
}

static pn_bisector *bisector_of(const sweep *line, uint32_t edge) {
    return &line->lee->bisectors->items[edge_at(line, edge)->edge.bisector];
}

static bool is_new(const sweep *line, uint32_t edge) {
    return edge != PN_NONE && edge_at(line, edge)->edge.order == line->lee->order;
}

/* ---- The heap of meetings ---- */

static void push_meeting(sweep *line, meeting next) {
    if (allocated(line, PN_PUSH(line->heap, next))) {
        meeting *heap = line->heap.items;
        size_t hole = line->heap.count - 1;
        for (; hole > 0 && heap[(hole - 1) / 2].x > next.x; hole = (hole - 1) / 2) {
            heap[hole] = heap[(hole - 1) / 2];
        }
        heap[hole] = next;
    }
}

static meeting pop_meeting(sweep *line) {
    meeting *heap = line->heap.items;
    meeting first = heap[0];
    size_t count = --line->heap.count;
    size_t hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += child + 1 < count && heap[child + 1].x < heap[child].x;
        if (heap[child].x >= heap[count].x) {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = heap[count];
    return first;
}

/* ---- The sweep line ---- */

/* Its number is that of the edges before the call. */
static bool add_edge(sweep *line, uint32_t bisector, uint32_t corner) {
    pn_lee_edge edge = {.edge = {.x = line->x,
                                 .bisector = bisector,
                                 .order = line->lee->order,
                                 .from = corner,
                                 .to = PN_NONE}};
    return allocated(line, PN_PUSH(line->lee->edges, edge));
}

static void foresee_meeting(sweep *line, uint32_t below, uint32_t above) {
    pn_lee *lee = line->lee;
    if (!is_new(line, below) || !is_new(line, above)) {
        return;
    }
    const pn_bisector *lower = bisector_of(line, below);
    const pn_bisector *upper = bisector_of(line, above);
    pn_corner corner;
    if (certified(line, lower->upper == upper->lower) &&
        pn_bisectors_cross(lee->scene, lower, upper) &&
        certified(line, pn_bisectors_crossing(lee->scene, lower, upper, &corner)) &&
        allocated(line, PN_PUSH(lee->corners, corner))) {
        push_meeting(line, (meeting){pn_spot_x(lee->scene, &corner.spot),
                                     (uint32_t)lee->corners.count - 1, below, above});
    }
}

/* Makes two edges neighbours, with a new cell of `face` between them. */
static void join(sweep *line, uint32_t below, uint32_t above, uint32_t face) {
    if (below == PN_NONE) {
        line->lee->lowest_edge = above;
    } else {
        edge_at(line, below)->beside[PN_TOP] = above;
        edge_at(line, below)->edge.faces[PN_TOP] = face;
    }
    if (above != PN_NONE) {
        edge_at(line, above)->beside[PN_BOTTOM] = below;
        edge_at(line, above)->edge.faces[PN_BOTTOM] = face;
    }
    allocated(line, PN_PUSH(line->lee->cells, (pn_level_cell){line->x, face, {below, above}}));
    foresee_meeting(line, below, above);
}

/* Opens the face above an edge, whose face below is known. */
static uint32_t open_face(sweep *line, uint32_t edge) {
    pn_lee *lee = line->lee;
    uint32_t under = edge_at(line, edge)->edge.faces[PN_BOTTOM];
    const pn_bisector *bisector = bisector_of(line, edge);
    pn_lee_face face = {is_new(line, edge) ? bisector->upper : bisector->lower,
                        lee->faces.items[under].next};
    if (!allocated(line, PN_PUSH(lee->faces, face))) {
        return under;
    }
    return lee->faces.items[under].next = (uint32_t)lee->faces.count - 1;
}

static void meet(sweep *line, uint32_t edge) {
    edge_at(line, edge)->edge.x = line->x;
    allocated(line, PN_PUSH(line->lee->met, edge));
}

/* Puts `count` edges in place of those from `first` to `last`. */
static void replace(sweep *line, uint32_t first, uint32_t last, const uint32_t *edges,
                    size_t count) {
    uint32_t below = edge_at(line, first)->beside[PN_BOTTOM];
    uint32_t face = edge_at(line, first)->edge.faces[PN_BOTTOM];
    for (size_t index = 0; index < count; index++) {
        meet(line, edges[index]);
        join(line, below, edges[index], index == 0 ? face : open_face(line, below));
        below = edges[index];
    }
    const pn_lee_edge *top = edge_at(line, last);
    join(line, below, top->beside[PN_TOP], top->edge.faces[PN_TOP]);
}

/* ---- Events ---- */

static void merge_new(sweep *line, meeting at) {
    pn_lee *lee = line->lee;
    pn_lee_edge *below = edge_at(line, at.below);
    if (below->edge.to != PN_NONE || below->beside[PN_TOP] != at.above) {
        return;
    }
    line->x = pn_max(line->x, at.x);
    below->edge.to = edge_at(line, at.above)->edge.to = at.corner;
    pn_bisector outer = {.lower = bisector_of(line, at.below)->lower,
                         .upper = bisector_of(line, at.above)->upper};
    uint32_t merged = (uint32_t)lee->edges.count;
    pn_lee_vertex vertex = {line->x, at.corner, {at.below, at.above}, {merged, PN_NONE}};
    if (certified(line, pn_bisector_find_entry(lee->scene, &outer) &&
                            pn_bisector_find_root(lee->scene, &outer)) &&
        allocated(line, PN_PUSH(*lee->bisectors, outer) && PN_PUSH(lee->vertices, vertex)) &&
        add_edge(line, (uint32_t)lee->bisectors->count - 1, at.corner)) {
        replace(line, at.below, at.above, &merged, 1);
    }
}

static void split_new(sweep *line, const pn_lee_vertex *old) {
    pn_lee *lee = line->lee;
    uint32_t between = edge_at(line, old->in[0])->beside[PN_TOP];
    if (!certified(line,
                   is_new(line, between) && edge_at(line, between)->beside[PN_TOP] == old->in[1] &&
                       bisector_of(line, between)->lower == bisector_of(line, old->in[0])->lower &&
                       bisector_of(line, between)->upper == bisector_of(line, old->in[1])->upper)) {
        return;
    }
    edge_at(line, between)->edge.to = old->corner;
    uint32_t first = (uint32_t)lee->edges.count;
    pn_lee_vertex vertex = {line->x, old->corner, {between, PN_NONE}, {first, first + 1}};
    if (add_edge(line, edge_at(line, old->in[1])->edge.bisector, old->corner) &&
        add_edge(line, edge_at(line, old->in[0])->edge.bisector, old->corner) &&
        allocated(line, PN_PUSH(lee->vertices, vertex))) {
        const uint32_t edges[3] = {first, old->out[0], first + 1};
        replace(line, old->in[0], old->in[1], edges, 3);
    }
}

static void pass_old(sweep *line, const pn_lee_vertex *old) {
    line->x = pn_max(line->x, old->x);
    if (old->in[1] != PN_NONE) {
        split_new(line, old);
    } else {
        replace(line, old->in[0], old->in[0], old->out, 2);
    }
}

/* ---- The start, on the wall ---- */

/* The edge where the level passes from one surface to the next. It is new if the level passes to
 * the upper site of the bisector, and old if to the lower. PN_NONE on failure. */
static uint32_t entering_edge(sweep *line, const pn_surface *before, pn_stretch after) {
    pn_lee *lee = line->lee;
    pn_bisector *bisector = &lee->bisectors->items[after.start];
    uint32_t *edge = &lee->entry_edges.items[after.start];
    if (*edge != PN_NONE) {
        bool fits = edge_at(line, *edge)->edge.order + 1 == lee->order &&
                    bisector->upper == before && bisector->lower == after.surface;
        return certified(line, fits) ? *edge : PN_NONE;
    }
    if (certified(line, bisector->lower == before && bisector->upper == after.surface &&
                            pn_bisector_find_root(lee->scene, bisector)) &&
        allocated(line, PN_PUSH(lee->corners, bisector->entry)) &&
        add_edge(line, after.start, (uint32_t)lee->corners.count - 1)) {
        *edge = (uint32_t)lee->edges.count - 1;
    }
    return *edge;
}

/* `old_entries` edges of the old diagram start on the wall. */
static void enter(sweep *line, const pn_stretches *wall, size_t old_entries) {
    pn_lee *lee = line->lee;
    lee->met.count = lee->faces.count = lee->cells.count = 0;
    allocated(line, PN_PUSH(lee->faces, (pn_lee_face){wall->items[0].surface, PN_NONE}));
    uint32_t below = PN_NONE;
    for (size_t index = 1; line->outcome == PN_BUILT && index <= wall->count; index++) {
        uint32_t face = below == PN_NONE ? 0 : open_face(line, below);
        uint32_t edge = index < wall->count ? entering_edge(line, wall->items[index - 1].surface,
                                                            wall->items[index])
                                            : PN_NONE;
        if (edge != PN_NONE) {
            old_entries -= !is_new(line, edge);
            meet(line, edge);
        }
        join(line, below, edge, face);
        below = edge;
    }
    certified(line, old_entries == 0);
}

static size_t count_entries(const pn_lee *lee) {
    size_t count = 0;
    for (size_t index = 0; index < lee->entry_edges.count; index++) {
        uint32_t edge = lee->entry_edges.items[index];
        count += edge != PN_NONE && lee->edges.items[edge].edge.order == lee->order;
    }
    return count;
}

pn_outcome pn_lee_round(pn_lee *lee, const pn_stretches *wall) {
    sweep line = {.lee = lee};
    while (lee->order == 0 && lee->entry_edges.count < lee->bisectors->count) {
        if (!PN_PUSH(lee->entry_edges, PN_NONE)) {
            return PN_OUT_OF_MEMORY;
        }
    }
    pn_lee_vertices old = lee->vertices;
    lee->vertices = (pn_lee_vertices){0};
    size_t old_entries = count_entries(lee);
    lee->order++;
    enter(&line, wall, old_entries);
    size_t passed = 0;
    while (line.outcome == PN_BUILT && (passed < old.count || line.heap.count > 0)) {
        if (passed < old.count &&
            (line.heap.count == 0 || old.items[passed].x < line.heap.items[0].x)) {
            pass_old(&line, &old.items[passed++]);
        } else {
            merge_new(&line, pop_meeting(&line));
        }
    }
    free(old.items);
    free(line.heap.items);
    return line.outcome;
}

void pn_lee_free(pn_lee *lee) {
    free(lee->corners.items);
    free(lee->edges.items);
    free(lee->entry_edges.items);
    free(lee->vertices.items);
    free(lee->met.items);
    free(lee->faces.items);
    free(lee->cells.items);
}
