#include "mesh/globe_delaunay.h"

#include "base/random.h"
#include "base/scratch.h"

typedef PN_SCRATCH(uint32_t, 64) edge_list;

/* ---- Walking -------------------------------------------------------------------------------- */

static bool is_beyond(const pn_dcel *dcel, uint32_t edge, pn_point point) {
    return pn_edge_side(dcel, edge, point) < 0;
}

uint32_t pn_globe_walk(const pn_dcel *dcel, uint32_t start, pn_point point) {
    /* Devillers, Pion and Teillaud's stochastic walk. A fixed choice of exit could loop. */
    pn_random random = {0};
    uint32_t edge = is_beyond(dcel, start, point) ? pn_twin(start) : start;
    for (uint32_t step = 0; step < dcel->edge_count; step++) {
        const uint32_t exits[2] = {pn_edge_next(dcel, edge), pn_edge_previous(dcel, edge)};
        uint32_t first = pn_random_below(&random, 2);
        if (is_beyond(dcel, exits[first], point)) {
            edge = pn_twin(exits[first]);
        } else if (is_beyond(dcel, exits[!first], point)) {
            edge = pn_twin(exits[!first]);
        } else {
            return edge;
        }
    }
    /* By now it would have been quicker to try them all. */
    for (edge = 0; edge + 1 < dcel->edge_count; edge++) {
        if (!is_beyond(dcel, edge, point) && !is_beyond(dcel, pn_edge_next(dcel, edge), point) &&
            !is_beyond(dcel, pn_edge_previous(dcel, edge), point)) {
            break;
        }
    }
    return edge;
}

/* ---- Flipping ------------------------------------------------------------------------------- */

/* Whether d is clearly inside the circle through the counterclockwise a, b and c.
 *
 * Inversion about a turns the sphere into a plane, and that circle into the line through the images
 * of b and c. A direction is a few roundings off, which moves the image of a point at the distance
 * r by that over r^2. */
static bool is_clearly_inside(const pn_chart *chart, const pn_point corners[4]) {
    pn_vector a = pn_lift(chart, corners[0]).direction;
    pn_vector images[3];
    double nearest = INFINITY;
    for (unsigned index = 0; index < 3; index++) {
        pn_vector step = pn_vector_minus(pn_lift(chart, corners[index + 1]).direction, a);
        double squared = pn_max(pn_vector_dot(step, step), PN_ROUNDOFF * PN_ROUNDOFF);
        images[index] = pn_vector_times(step, 1 / squared);
        nearest = pn_min(nearest, squared);
    }
    pn_vector along = pn_vector_minus(images[1], images[0]);
    pn_vector aside = pn_vector_minus(images[2], images[0]);
    double doubt = 64 * PN_ROUNDOFF / nearest * (pn_vector_norm(along) + pn_vector_norm(aside));
    return pn_vector_dot(a, pn_vector_cross(along, aside)) < -doubt;
}

static bool should_flip(const pn_dcel *dcel, uint32_t edge) {
    const pn_point corners[4] = {pn_edge_tail(dcel, edge), pn_edge_head(dcel, edge),
                                 pn_edge_head(dcel, pn_edge_next(dcel, edge)),
                                 pn_edge_head(dcel, pn_edge_next(dcel, pn_twin(edge)))};
    return dcel->edges[edge].segment == PN_NONE && is_clearly_inside(&dcel->chart, corners) &&
           pn_orient_on(&dcel->chart, corners[3], corners[2], corners[0]) > 0 &&
           pn_orient_on(&dcel->chart, corners[3], corners[2], corners[1]) < 0;
}

/* Each flip makes the convex hull of the directions larger, so this ends. After a new vertex, only
 * the edges that face it can be illegal: those are the half-edges with that vertex as their tip. */
static bool legalize(pn_dcel *dcel, edge_list *pending, bool only_facing) {
    while (pending->count > 0) {
        uint32_t edge = pending->items[--pending->count];
        if (should_flip(dcel, edge)) {
            const uint32_t around[4] = {pn_edge_next(dcel, pn_twin(edge)),
                                        pn_edge_previous(dcel, pn_twin(edge)),
                                        pn_edge_next(dcel, edge), pn_edge_previous(dcel, edge)};
            pn_dcel_remove(dcel, edge);
            pn_dcel_connect(dcel, around[0], around[3]);
            for (unsigned side = 0; side < (only_facing ? 2U : 4U); side++) {
                PN_SCRATCH_PUSH(*pending, around[side]);
            }
        }
    }
    return !pending->failed;
}

bool pn_globe_fill(pn_dcel *dcel, uint32_t base) {
    edge_list pending;
    PN_SCRATCH_START(pending);
    /* In a polygon that its base sees, each convex vertex off the base is an ear (Toussaint and
     * Avis). So Graham's scan cuts them off. */
    for (uint32_t edge = pn_edge_next(dcel, base);
         pn_edge_next(dcel, pn_edge_next(dcel, base)) != pn_edge_previous(dcel, base);) {
        uint32_t next = pn_edge_next(dcel, edge);
        if (pn_edge_side(dcel, edge, pn_edge_head(dcel, next)) <= 0) {
            edge = next;
            continue;
        }
        uint32_t diagonal = pn_twin(pn_dcel_connect(dcel, next, edge));
        PN_SCRATCH_PUSH(pending, diagonal);
        edge =
            pn_edge_previous(dcel, diagonal) == base ? diagonal : pn_edge_previous(dcel, diagonal);
    }
    /* The base is about to get its segment, and must not flip before. */
    pn_dcel_set_segment(dcel, base, 0);
    bool complete = legalize(dcel, &pending, false);
    pn_dcel_set_segment(dcel, base, PN_NONE);
    PN_SCRATCH_END(pending);
    return complete;
}

/* ---- Inserting ------------------------------------------------------------------------------ */

/* Joins the vertex to each corner of the face left of `edge`, and lists the sides of that face. */
static void draw_star(pn_dcel *dcel, uint32_t edge, uint32_t vertex, edge_list *sides) {
    uint32_t last = pn_edge_previous(dcel, edge);
    uint32_t spoke = pn_dcel_add(dcel, vertex, pn_edge_origin(dcel, edge));
    pn_dcel_link(dcel, last, pn_twin(spoke));
    pn_dcel_link(dcel, spoke, edge);
    PN_SCRATCH_PUSH(*sides, last);
    while (edge != last) {
        PN_SCRATCH_PUSH(*sides, edge);
        spoke = pn_twin(pn_dcel_connect(dcel, edge, spoke));
        edge = pn_edge_next(dcel, spoke);
    }
}

static bool insert(pn_dcel *dcel, uint32_t vertex, uint32_t near, edge_list *pending) {
    pn_point point = dcel->vertices[vertex].point;
    uint32_t edge = pn_globe_walk(dcel, dcel->vertices[near].edge, point);
    for (unsigned side = 0; side < 3; side++) {
        uint32_t next = pn_edge_next(dcel, edge);
        bool is_on_edge = pn_edge_side(dcel, edge, point) == 0;
        if (is_on_edge) {
            pn_dcel_remove(dcel, edge);
            side = 3;
        }
        edge = next;
    }
    draw_star(dcel, edge, vertex, pending);
    return legalize(dcel, pending, true);
}

/* The vertices nearest to the corners of a regular tetrahedron make one that holds the centre. */
static uint32_t start_with_tetrahedron(pn_dcel *dcel, edge_list *pending) {
    static const pn_vector corners[4] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
    uint32_t chosen[4] = {0};
    double best[4] = {0};
    for (uint32_t vertex = 0; vertex < dcel->vertex_count; vertex++) {
        pn_vector direction = pn_lift(&dcel->chart, dcel->vertices[vertex].point).direction;
        for (unsigned corner = 0; corner < 4; corner++) {
            double nearness = pn_vector_dot(direction, corners[corner]);
            chosen[corner] = nearness > best[corner] ? vertex : chosen[corner];
            best[corner] = pn_max(nearness, best[corner]);
        }
    }
    /* The first three run counterclockwise, and the fourth goes into the face behind them. */
    uint32_t first = pn_dcel_add(dcel, chosen[0], chosen[1]);
    uint32_t second = pn_dcel_add(dcel, chosen[1], chosen[2]);
    pn_dcel_link(dcel, first, second);
    pn_dcel_link(dcel, pn_twin(second), pn_twin(first));
    pn_dcel_connect(dcel, second, first);
    draw_star(dcel, pn_twin(first), chosen[3], pending);
    pending->count = 0;
    return chosen[3];
}

pn_status pn_globe_delaunay_build(pn_dcel *dcel, const pn_outline *outline) {
    if (!pn_dcel_open(dcel, outline->points, outline->point_count, &outline->chart)) {
        return PN_NO_MEMORY;
    }
    edge_list pending;
    PN_SCRATCH_START(pending);
    uint32_t latest = start_with_tetrahedron(dcel, &pending);
    bool complete = true;
    /* Each round takes four times as many. Within it they follow the rings, so walks are short. */
    for (int shift = 24; shift >= 0; shift -= 2) {
        for (uint32_t vertex = 0; complete && vertex < dcel->vertex_count; vertex++) {
            if (dcel->vertices[vertex].edge == PN_NONE &&
                pn_scramble(vertex + 1) <= UINT64_MAX >> shift) {
                complete = insert(dcel, vertex, latest, &pending);
                latest = vertex;
            }
        }
    }
    PN_SCRATCH_END(pending);
    return complete ? PN_OK : PN_NO_MEMORY;
}
