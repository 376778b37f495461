#include "mesh/delaunay.h"

#include "base/memory.h"
#include "base/predicates.h"
#include "base/random.h"

/* A cut across y is a cut across x with the plane given a quarter turn, which no predicate can
 * tell. So "left" and "right" below serve for both. */
typedef enum { ACROSS_X, ACROSS_Y } cut;

static inline bool is_left_of(pn_point a, pn_point b, cut across) {
    if (across == ACROSS_Y) {
        a = (pn_point){a.y, -a.x};
        b = (pn_point){b.y, -b.x};
    }
    return (a.x < b.x) | ((a.x == b.x) & (a.y < b.y));
}

/* The cut across the longer extent, judged by at most 32 vertices. This only affects speed. */
static cut shorter_cut(const pn_dcel_vertex *vertices, uint32_t count) {
    pn_box box = pn_box_empty();
    for (uint32_t i = 0; i < count; i += 1 + count / 32) {
        box = pn_box_with(box, vertices[i].point);
    }
    return box.high.x - box.low.x >= box.high.y - box.low.y ? ACROSS_X : ACROSS_Y;
}

static inline void swap_vertices(pn_dcel_vertex *a, pn_dcel_vertex *b) {
    pn_dcel_vertex held = *a;
    *a = *b;
    *b = held;
}

/* Splits the vertices in [low, high) around the last of them, and returns its new place. */
static inline uint32_t partition(pn_dcel_vertex *vertices, uint32_t low, uint32_t high,
                                 cut across) {
    pn_point pivot = vertices[high - 1].point;
    for (uint32_t i = low; i + 1 < high; i++) {
        bool is_left = is_left_of(vertices[i].point, pivot, across);
        swap_vertices(&vertices[i], &vertices[low]);
        low += is_left;
    }
    swap_vertices(&vertices[low], &vertices[high - 1]);
    return low;
}

/* Moves the leftmost vertices to the front and returns their number. Each side gets a third of the
 * vertices or more, and at least two. */
static uint32_t divide(pn_dcel_vertex *vertices, uint32_t count, cut across, pn_random *random) {
    /* This is quickselect, which stops as soon as a pivot lands in the middle third. */
    uint32_t least = (count + 2) / 3;
    uint32_t low = 0;
    uint32_t high = count;
    for (;;) {
        swap_vertices(&vertices[low + pn_random_below(random, high - low)], &vertices[high - 1]);
        uint32_t place = across == ACROSS_X ? partition(vertices, low, high, ACROSS_X)
                                            : partition(vertices, low, high, ACROSS_Y);
        if (place + 1 < least) {
            low = place + 1;
        } else if (place > count - least) {
            high = place;
        } else {
            return place < least ? place + 1 : place;
        }
    }
}

/* Triangulates two or three vertices. Returns a half-edge of the outside face. */
static uint32_t join_few(pn_dcel *dcel, uint32_t first, uint32_t count) {
    pn_dcel_vertex *few = dcel->vertices + first;
    if (count == 2) {
        return pn_dcel_add(dcel, first, first + 1);
    }
    /* In order, in case they are collinear. */
    for (unsigned step = 0; step < 3; step++) {
        unsigned i = step % 2;
        if (is_left_of(few[i + 1].point, few[i].point, ACROSS_X)) {
            swap_vertices(&few[i], &few[i + 1]);
        }
    }
    uint32_t a = pn_dcel_add(dcel, first, first + 1);
    uint32_t b = pn_dcel_add(dcel, first + 1, first + 2);
    pn_dcel_link(dcel, a, b);
    pn_dcel_link(dcel, pn_twin(b), pn_twin(a));
    int turn = pn_orient(few[0].point, few[1].point, few[2].point);
    if (turn != 0) {
        pn_dcel_connect(dcel, b, a);
    }
    return turn > 0 ? pn_twin(a) : a;
}

/* The half-edge of a hull's outside face that leaves its leftmost or rightmost vertex. The hull is
 * convex, so it goes forward while that leads toward the extreme, and then backward while that
 * does. */
static uint32_t hull_extreme(const pn_dcel *dcel, uint32_t edge, cut across, bool leftmost) {
    while (is_left_of(pn_edge_head(dcel, edge), pn_edge_tail(dcel, edge), across) == leftmost) {
        edge = pn_edge_next(dcel, edge);
    }
    for (;;) {
        uint32_t before = pn_edge_previous(dcel, edge);
        if (is_left_of(pn_edge_tail(dcel, before), pn_edge_tail(dcel, edge), across) != leftmost) {
            return edge;
        }
        edge = before;
    }
}

/* Joins two hulls by their lower tangent, and returns it, running from right to left. */
static uint32_t add_lower_tangent(pn_dcel *dcel, uint32_t left, uint32_t right, cut across) {
    uint32_t leaving = hull_extreme(dcel, left, across, false);
    uint32_t arriving = pn_edge_previous(dcel, hull_extreme(dcel, right, across, true));
    for (;;) {
        /* The outside face runs clockwise round a hull, so each end starts at the vertex nearest
         * the cut and moves down, for as long as its neighbour lies below the line between the
         * ends. */
        pn_point left_end = pn_edge_tail(dcel, leaving);
        pn_point right_end = pn_edge_head(dcel, arriving);
        if (pn_orient(right_end, left_end, pn_edge_head(dcel, leaving)) > 0) {
            leaving = pn_edge_next(dcel, leaving);
        } else if (pn_orient(right_end, left_end, pn_edge_tail(dcel, arriving)) > 0) {
            arriving = pn_edge_previous(dcel, arriving);
        } else {
            return pn_dcel_connect(dcel, arriving, leaving);
        }
    }
}

/* The edge up from one end of the base whose head could close the next triangle, or PN_NONE. Edges
 * before it that the other half has made illegal are removed. */
static inline uint32_t find_candidate(pn_dcel *dcel, uint32_t base, bool at_left) {
    pn_point left = pn_edge_head(dcel, base);
    pn_point right = pn_edge_tail(dcel, base);
    uint32_t edge = at_left ? pn_swing_left(dcel, pn_twin(base)) : pn_swing_right(dcel, base);
    if (pn_orient(left, right, pn_edge_head(dcel, edge)) <= 0) {
        return PN_NONE;
    }
    for (;;) {
        uint32_t behind = at_left ? pn_swing_left(dcel, edge) : pn_swing_right(dcel, edge);
        pn_point rival = pn_edge_head(dcel, behind);
        if (pn_orient(left, right, rival) <= 0 ||
            pn_incircle(left, right, pn_edge_head(dcel, edge), rival) <= 0) {
            return edge;
        }
        /* The rival is inside the circle through the base and this edge. Then every circle through
         * the edge's ends holds the rival or the base's other end, so the edge is not Delaunay. */
        pn_dcel_remove(dcel, edge);
        edge = behind;
    }
}

/* Merges the two triangulations from their lower tangent upward, one cross edge above another.
 *
 *        left  o            o  right        Some circle through the ends of the base is empty.
 *               \          /                As it grows upward, the first vertex that it meets
 *                o<-------o                 closes the next Delaunay triangle. That is the
 *                   base                    candidate of one end or the other.
 *
 * The triangle's new edge is the next base. The upper tangent has no candidate above it. */
static void merge(pn_dcel *dcel, uint32_t base) {
    for (;;) {
        uint32_t left = find_candidate(dcel, base, true);
        uint32_t right = find_candidate(dcel, base, false);
        if (left == PN_NONE && right == PN_NONE) {
            return;
        }
        /* The right candidate comes first if it is inside the circle through the left one. With all
         * four on one circle, either will do. */
        if (left == PN_NONE ||
            (right != PN_NONE &&
             pn_incircle(pn_edge_head(dcel, base), pn_edge_tail(dcel, base),
                         pn_edge_head(dcel, left), pn_edge_head(dcel, right)) > 0)) {
            base = pn_dcel_connect(dcel, right, pn_twin(base));
        } else {
            base = pn_dcel_connect(dcel, pn_twin(base), pn_twin(left));
        }
    }
}

/* Returns a half-edge of the outside face. The depth is logarithmic. */
static uint32_t triangulate(pn_dcel *dcel, uint32_t first, uint32_t count, pn_random *random) {
    if (count <= 3) {
        return join_few(dcel, first, count);
    }
    cut across = shorter_cut(dcel->vertices + first, count);
    uint32_t left_count = divide(dcel->vertices + first, count, across, random);
    uint32_t left = triangulate(dcel, first, left_count, random);
    uint32_t right = triangulate(dcel, first + left_count, count - left_count, random);
    uint32_t tangent = add_lower_tangent(dcel, left, right, across);
    /* The merge only adds edges above the tangent, whose left stays the outside. */
    merge(dcel, tangent);
    return tangent;
}

pn_status pn_delaunay_build(pn_dcel *dcel, pn_outline *outline) {
    uint32_t count = outline->point_count;
    uint32_t *numbers = PN_ALLOCATE(uint32_t, count);
    if (!pn_dcel_open(dcel, outline->points, count, &outline->chart) || !numbers) {
        free(numbers);
        return PN_NO_MEMORY;
    }
    pn_random random = {0};
    dcel->outside = triangulate(dcel, 0, count, &random);

    for (uint32_t i = 0; i < count; i++) {
        /* The cuts have permuted the vertices. */
        numbers[dcel->vertices[i].source] = i;
        outline->points[i] = dcel->vertices[i].point;
    }
    for (uint32_t i = 0; i < outline->ring_vertex_count; i++) {
        outline->ring_vertices[i].vertex = numbers[outline->ring_vertices[i].vertex];
    }
    free(numbers);
    return PN_OK;
}
