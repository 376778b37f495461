#include "earth/outline.h"

/* Segment s runs from `ends[2s]` to `ends[2s + 1]`. */
typedef struct {
    PN_ARRAY(pn_point) ends;
    uint32_t *vertices; /* by end */
    uint32_t *leaving;  /* by vertex: the first of a list of segments */
    uint32_t *beside;   /* by segment: the next in that list */
    uint32_t *numbers;  /* by segment: its number in the outline, or PN_NONE if it is dropped */
    uint32_t count, vertex_count;
} soup;

static bool add_segment(soup *all, pn_point from, pn_point to) {
    return PN_PUSH(all->ends, from) && PN_PUSH(all->ends, to);
}

static bool list_segments(soup *all, const pn_strokes *strokes, const pn_lattice *lattice) {
    bool complete = true;
    for (size_t index = 0; complete && index < strokes->count; index++) {
        const pn_stroke *stroke = &strokes->items[index];
        complete = stroke->height > 0 ? add_segment(all, stroke->points.from, stroke->peak) &&
                                            add_segment(all, stroke->peak, stroke->points.to)
                                      : add_segment(all, stroke->points.from, stroke->points.to);
    }
    for (uint32_t side = 0; complete && side < 3 * lattice->pin_count; side++) {
        const pn_point *pin = lattice->pins[side / 3];
        complete = add_segment(all, pin[side % 3], pin[pn_next_corner(side % 3)]);
    }
    return complete;
}

static uint32_t tail_of(const soup *all, uint32_t segment) {
    return all->vertices[2 * (size_t)segment];
}
static uint32_t head_of(const soup *all, uint32_t segment) {
    return all->vertices[2 * (size_t)segment + 1];
}

/* Lists each segment at its tail, unless the opposite one is listed already. Then both go. */
static void cancel_opposites(soup *all) {
    memset(all->leaving, 0xff, all->vertex_count * sizeof *all->leaving);
    for (uint32_t segment = 0; segment < all->count; segment++) {
        uint32_t *link = &all->leaving[head_of(all, segment)];
        while (*link != PN_NONE && head_of(all, *link) != tail_of(all, segment)) {
            link = &all->beside[*link];
        }
        all->numbers[segment] = *link == PN_NONE ? 0 : PN_NONE;
        if (*link == PN_NONE) {
            all->beside[segment] = all->leaving[tail_of(all, segment)];
            all->leaving[tail_of(all, segment)] = segment;
        } else {
            all->numbers[*link] = PN_NONE;
            *link = all->beside[*link];
        }
    }
}

/* Any segment that leaves a vertex serves as the next of any that arrives. False if none leaves. */
static bool write_outline(soup *all, pn_outline *outline) {
    for (uint32_t segment = 0; segment < all->count; segment++) {
        all->numbers[segment] =
            all->numbers[segment] == PN_NONE ? PN_NONE : outline->ring_vertex_count++;
    }
    for (uint32_t vertex = 0; vertex < all->vertex_count; vertex++) {
        for (uint32_t segment = all->leaving[vertex]; segment != PN_NONE;
             segment = all->beside[segment]) {
            uint32_t next = all->leaving[head_of(all, segment)];
            if (next == PN_NONE) {
                return false;
            }
            outline->ring_vertices[all->numbers[segment]] =
                (pn_ring_vertex){outline->point_count, all->numbers[next], 0};
        }
        if (all->leaving[vertex] != PN_NONE) {
            outline->points[outline->point_count++] = all->ends.items[vertex];
        }
    }
    return true;
}

static pn_status join(soup *all, const pn_lattice *lattice, pn_outline *outline) {
    if (!all->ends.items || all->ends.count / 2 > PN_MAX_VERTICES) {
        return all->ends.items ? PN_TOO_LARGE : PN_BAD_REGION;
    }
    all->count = (uint32_t)all->ends.count / 2;
    all->vertices = PN_ALLOCATE(uint32_t, all->ends.count);
    all->leaving = PN_ALLOCATE(uint32_t, all->ends.count);
    all->beside = PN_ALLOCATE(uint32_t, all->count);
    all->numbers = PN_ALLOCATE(uint32_t, all->count);
    outline->points = PN_ALLOCATE(pn_point, (size_t)all->count + lattice->land_count);
    outline->ring_vertices = PN_ALLOCATE(pn_ring_vertex, all->count);
    if (!all->vertices || !all->leaving || !all->beside || !all->numbers || !outline->points ||
        !outline->ring_vertices) {
        return PN_NO_MEMORY;
    }
    all->vertex_count = pn_number_points(all->ends.items, 2 * all->count, all->vertices);
    if (all->vertex_count == PN_NONE) {
        return PN_NO_MEMORY;
    }
    cancel_opposites(all);
    if (!write_outline(all, outline)) {
        return PN_BAD_REGION;
    }
    for (uint32_t index = 0; index < lattice->land_count; index++) {
        outline->points[outline->point_count++] = lattice->on_land[index];
    }
    return outline->ring_vertex_count > 0 ? PN_OK : PN_BAD_REGION;
}

pn_status pn_join_strokes(const pn_chart *chart, const pn_strokes *strokes,
                          const pn_lattice *lattice, pn_outline *outline) {
    *outline = (pn_outline){.chart = *chart, .is_oriented = true};
    soup all = {0};
    pn_status status =
        list_segments(&all, strokes, lattice) ? join(&all, lattice, outline) : PN_NO_MEMORY;
    free(all.ends.items);
    free(all.vertices);
    free(all.leaving);
    free(all.beside);
    free(all.numbers);
    return status;
}
