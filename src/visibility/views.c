#include "visibility/views.h"

#include "base/quad.h"

/* Take the gate as the stretch from 0 to 1 of an axis. A point u along it and h off it has the
 * homogeneous coordinates (along, off, weight) = (u, h, 1) / (|u| + h + 1), which are at most 1
 * however far it is. The line between two points on opposite sides meets the axis at N / D, with
 *
 *     N = along * off' + along' * off,      D = off * weight' + off' * weight.
 *
 * So it is past an end s of a stretch if N - s D is positive. In floats, each coordinate is off by
 * less than 2^-22, and that expression by less than 2e-6. An end is off by 0.5 / UINT16_MAX for
 * its rounding, and by 1 / TRUSTED before, which is less than 1e-5 in all. */
#define FIXED_DOUBT 2e-6F
#define END_DOUBT 1e-5F
enum { TRUSTED = 1000000 };

typedef struct {
    float along, off;
} place;

static place place_in_chart(pn_point right, pn_point left, pn_point point) {
    pn_point axis = pn_minus(left, right);
    pn_point offset = pn_minus(point, right);
    double along = pn_dot(axis, offset);
    double off = fabs(pn_cross(axis, offset));
    double scale = 1 / (fabs(along) + off + pn_dot(axis, axis));
    return (place){(float)(along * scale), (float)(off * scale)};
}

/* The size of the cross product of two rounded differences, with a bound on its error added to
 * `error`. Each product is three roundings off, and the subtraction makes a fourth. */
static inline double area_with_error(pn_point a, pn_point b, double *error) {
    *error += 4 * PN_ROUNDOFF * (fabs(a.x * b.y) + fabs(a.y * b.x));
    return fabs(pn_cross(a, b));
}

/* Below this length, in radians, the rounding of directions is more than 1 / TRUSTED of a gate. */
#define SHORTEST_GATE 1e-8

/* On the globe, a direction is `weight` times the gate's middle, plus so many gates along it and
 * off it. Beyond a quarter of the way round, the weight is negative, and `off` carries that sign.
 * Every line through a gate that is too short gets N = D = 0, which is doubtful. */
static place place_on_globe(const pn_chart *chart, pn_point right, pn_point left, pn_point point) {
    pn_vector start = pn_lift(chart, right).direction;
    pn_vector axis = pn_vector_minus(pn_lift(chart, left).direction, start);
    double width = pn_vector_dot(axis, axis);
    if (width < SHORTEST_GATE * SHORTEST_GATE) {
        return (place){0, 0};
    }
    pn_vector middle = pn_vector_along(start, axis, 0.5);
    pn_vector direction = pn_lift(chart, point).direction;
    pn_vector offset = pn_vector_minus(direction, middle);
    double squared_middle = pn_vector_dot(middle, middle);
    double weight = width * pn_vector_dot(direction, middle) / squared_middle;
    double along = pn_vector_dot(axis, offset) + weight / 2;
    double off = fabs(pn_vector_dot(middle, pn_vector_cross(axis, offset))) / sqrt(squared_middle);
    double scale = 1 / (fabs(along) + off + fabs(weight));
    return (place){(float)(along * scale), (float)copysign(off * scale, weight)};
}

static place place_at_gate(const pn_mesh *mesh, uint32_t right, uint32_t left, pn_point point) {
    return pn_is_globe(&mesh->chart)
               ? place_on_globe(&mesh->chart, mesh->vertices[right], mesh->vertices[left], point)
               : place_in_chart(mesh->vertices[right], mesh->vertices[left], point);
}

/* The areas are determinants of directions there, each of which is a few roundings off. */
static double crossing_on_globe(const pn_mesh *mesh, pn_point eye, pn_opening edge,
                                pn_limit limit) {
    const uint32_t vertices[3] = {limit.vertex, edge.right, edge.left};
    pn_vector from = pn_lift(&mesh->chart, eye).direction;
    pn_vector steps[3];
    double error = 0;
    for (size_t index = 0; index < 3; index++) {
        steps[index] =
            pn_vector_minus(pn_lift(&mesh->chart, mesh->vertices[vertices[index]]).direction, from);
        error +=
            16 * PN_ROUNDOFF *
            (fabs(steps[index].x) + fabs(steps[index].y) + fabs(steps[index].z) + 16 * PN_ROUNDOFF);
    }
    pn_vector normal = pn_vector_cross(from, steps[0]);
    double right = fabs(pn_vector_dot(normal, steps[1]));
    double left = fabs(pn_vector_dot(normal, steps[2]));
    return right + left > TRUSTED * error ? right / (right + left) : NAN;
}

/* Where a limit meets the window's edge, from 0 at its right to 1. NaN if rounding hides that. */
static double crossing(const pn_mesh *mesh, pn_point eye, pn_opening edge, pn_limit limit) {
    if (limit.vertex == edge.right || limit.vertex == edge.left) {
        return limit.vertex == edge.left;
    }
    if (pn_is_globe(&mesh->chart)) {
        return crossing_on_globe(mesh, eye, edge, limit);
    }
    pn_point along = pn_minus(mesh->vertices[limit.vertex], eye);
    double error = 0;
    double right = area_with_error(along, pn_minus(mesh->vertices[edge.right], eye), &error);
    double left = area_with_error(along, pn_minus(mesh->vertices[edge.left], eye), &error);
    return right + left > TRUSTED * error ? right / (right + left) : NAN;
}

/* The part of a gate that a cone covers. If that is in doubt, it is the whole gate. */
typedef struct {
    double low, high;
    bool is_doubtful;
} stretch;

static stretch stretch_of(const pn_mesh *mesh, pn_point eye, const pn_window *window) {
    double low = crossing(mesh, eye, window->edge, window->right);
    double high = crossing(mesh, eye, window->edge, window->left);
    return isnan(low + high) ? (stretch){0, 1, true} : (stretch){low, high, false};
}

pn_view pn_view_of(const pn_mesh *mesh, uint32_t node, const pn_window *window) {
    pn_point eye = mesh->vertices[pn_node_vertex(node)];
    /* A point behind the gate has right and left the other way round, and has the opposite leg,
     * which arrives on the reverse node. */
    stretch seen = stretch_of(mesh, eye, window);
    place at = place_at_gate(mesh, window->edge.left, window->edge.right, eye);
    return (pn_view){pn_half_edge_behind(mesh, window->edge),
                     pn_candidate(pn_reverse(node), seen.is_doubtful),
                     at.along,
                     at.off,
                     (uint16_t)((1 - seen.high) * UINT16_MAX + 0.5),
                     (uint16_t)((1 - seen.low) * UINT16_MAX + 0.5)};
}

/* Each has a stretch that runs backward, from 1 to 0, so no point is inside it. */
static pn_view_block block_of_spares(uint32_t candidate) {
    pn_view_block block = {0};
    for (size_t index = 0; index < PN_BLOCK_VIEWS; index++) {

        block.off[index] = 0.5F;
        block.low[index] = UINT16_MAX;
        block.candidates[index] = candidate;
    }
    return block;
}

static void file_view(pn_views *views, const pn_view *view, uint32_t earlier) {
    pn_view_block *block =
        &views->blocks[views->starts[view->half_edge] + earlier / PN_BLOCK_VIEWS];
    size_t index = earlier % PN_BLOCK_VIEWS;
    if (index == 0) {
        *block = block_of_spares(view->candidate);
    }
    block->along[index] = view->along;
    block->off[index] = view->off;
    block->low[index] = view->low;
    block->high[index] = view->high;
    block->candidates[index] = view->candidate;
}

bool pn_views_file(pn_views *views, const pn_mesh *mesh, const pn_view_list *lists, size_t count) {
    size_t half_edges = 3 * (size_t)mesh->triangle_count;
    views->starts = PN_ALLOCATE_ZEROED(uint32_t, half_edges + 1);
    uint32_t *filed = PN_ALLOCATE_ZEROED(uint32_t, half_edges);
    if (views->starts && filed) {
        for (const pn_view_list *list = lists; list < lists + count; list++) {
            for (size_t index = 0; index < list->count; index++) {
                views->starts[list->items[index].half_edge + 1]++;
            }
        }
        for (uint32_t *start = views->starts; start < views->starts + half_edges; start++) {
            start[1] = start[0] + (start[1] + PN_BLOCK_VIEWS - 1) / PN_BLOCK_VIEWS;
        }
        views->blocks = PN_ALLOCATE(pn_view_block, views->starts[half_edges]);
    }
    for (const pn_view_list *list = lists; views->blocks && list < lists + count; list++) {
        for (size_t index = 0; index < list->count; index++) {
            file_view(views, &list->items[index], filed[list->items[index].half_edge]++);
        }
    }
    free(filed);
    return views->blocks != NULL;
}

void pn_views_free(pn_views *views) {
    free(views->gates);
    free(views->starts);
    free(views->blocks);
    *views = (pn_views){0};
}

size_t pn_views_bytes(const pn_views *views, const pn_mesh *mesh) {
    size_t half_edges = 3 * (size_t)mesh->triangle_count;
    return views->starts ? mesh->triangle_count + (half_edges + 1) * sizeof *views->starts +
                               views->starts[half_edges] * sizeof *views->blocks
                         : 0;
}

/* A point at a gate, and the stretch that it sees, in every lane. */
typedef struct {
    pn_quad along, off, weight, low, high;
} beholder;

/* How far inside both stretches each line is, as N - s D, and in `doubt` what is too near to call.
 */
PN_ALWAYS_INLINE pn_quad depth_inside(const beholder *at, const pn_view_block *block, bool on_globe,
                                      pn_quad *doubt) {
    pn_quad along = pn_quad_load(block->along);
    pn_quad signed_off = pn_quad_load(block->off);
    pn_quad off = on_globe ? pn_quad_size(signed_off) : signed_off;
    pn_quad weight = pn_quad_minus(pn_quad_minus(pn_quad_all(1), pn_quad_size(along)), off);
    weight = on_globe ? pn_quad_flip(weight, signed_off) : weight;
    pn_quad numerator = pn_quad_plus(pn_quad_times(along, at->off), pn_quad_times(at->along, off));
    pn_quad denominator =
        pn_quad_plus(pn_quad_times(off, at->weight), pn_quad_times(at->off, weight));
    *doubt =
        pn_quad_plus(pn_quad_all(FIXED_DOUBT), pn_quad_times(pn_quad_all(END_DOUBT), denominator));
    pn_quad step = pn_quad_times(denominator, pn_quad_all(1.0F / UINT16_MAX));
    pn_quad low = pn_quad_times(pn_quad_max(pn_quad_widen(block->low), at->low), step);
    pn_quad high = pn_quad_times(pn_quad_min(pn_quad_widen(block->high), at->high), step);
    pn_quad depth = pn_quad_min(pn_quad_minus(numerator, low), pn_quad_minus(high, numerator));
    /* If D is negative, the way through the gate is the longer way round. */
    return on_globe ? pn_quad_min(depth, denominator) : depth;
}

enum { AHEAD = 16 };

PN_ALWAYS_INLINE uint32_t *scan_blocks(const beholder *point, bool is_doubtful, bool on_globe,
                                       const pn_view_block *block, const pn_view_block *end,
                                       uint32_t *found) {
    for (; block < end; block++) {
        PN_PREFETCH(end - block > AHEAD ? block + AHEAD : block);
        pn_quad doubt;
        pn_quad depth = depth_inside(point, block, on_globe, &doubt);
        unsigned kept = pn_quad_below(pn_quad_minus(pn_quad_all(0), doubt), depth);
        unsigned doubtful = is_doubtful ? kept : pn_quad_below(depth, doubt);
        for (size_t index = 0; index < PN_BLOCK_VIEWS; index++) {
            /* The lowest bit of a candidate is its doubt. */
            *found = block->candidates[index] | (doubtful >> index & 1);
            found += kept >> index & 1;
        }
    }
    return found;
}

void pn_views_scan(const pn_views *views, const pn_mesh *mesh, pn_point eye,
                   const pn_window *window, pn_candidates *candidates) {
    uint32_t half_edge = pn_half_edge_before(mesh, window->edge);
    const pn_view_block *block = views->blocks + views->starts[half_edge];
    const pn_view_block *end = views->blocks + views->starts[half_edge + 1];
    for (const pn_view_block *soon = block; soon < end && soon - block < AHEAD; soon++) {
        PN_PREFETCH(soon);
    }
    if (!PN_SCRATCH_FITS(*candidates, (size_t)(end - block) * PN_BLOCK_VIEWS)) {
        return;
    }
    stretch seen = stretch_of(mesh, eye, window);
    place at = place_at_gate(mesh, window->edge.right, window->edge.left, eye);
    const beholder point = {pn_quad_all(at.along), pn_quad_all(fabsf(at.off)),
                            pn_quad_all(copysignf(1 - fabsf(at.along) - fabsf(at.off), at.off)),
                            pn_quad_all((float)(seen.low * UINT16_MAX)),
                            pn_quad_all((float)(seen.high * UINT16_MAX))};
    uint32_t *found = candidates->items + candidates->count;
    found = pn_is_globe(&mesh->chart)
                ? scan_blocks(&point, seen.is_doubtful, true, block, end, found)
                : scan_blocks(&point, seen.is_doubtful, false, block, end, found);
    candidates->count = (size_t)(found - candidates->items);
}
