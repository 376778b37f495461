#include "visibility/taut.h"

/* Whether the path turns at the vertex, with both its boundary edges inside the turn. */
static bool is_tight(const pn_boundary *boundary, pn_point before, pn_viewpoint at,
                     pn_point after) {
    /* Near the antipode, a bend that great circles would pull straight may be the shorter way. */
    const pn_chart *chart = &boundary->mesh->chart;
    if (pn_is_globe(chart) && !pn_is_sure(chart, pn_straight(boundary, before, at.point) +
                                                     pn_straight(boundary, at.point, after))) {
        return true;
    }
    int turn = pn_orient_in(boundary->mesh, before, at.point, after);
    bool tight = turn != 0;
    for (pn_hand hand = PN_RIGHT; tight && hand <= PN_LEFT; hand++) {
        pn_point neighbour =
            boundary->mesh->vertices[boundary->vertices[at.vertex].neighbour[hand]];
        tight = pn_orient_in(boundary->mesh, before, at.point, neighbour) != -turn &&
                pn_orient_in(boundary->mesh, at.point, after, neighbour) != -turn;
    }
    return tight;
}

/* A string that slips off a loose bend comes to rest on the convex hull of the vertices in the
 * triangle eye, bend, end. One step of gift wrapping finds the first of them.
 *
 *               bend
 *             /      \
 *           /  caught  \          Of the vertices in the triangle that the eye sees, it is the
 *         / . ' /#\ ` .  \        one whose direction is nearest to the bend's.
 *      eye     /###\     end */
typedef struct {
    pn_visitor visitor;
    const pn_mesh *mesh;
    pn_point eye, bend, end;
    int turn;
    uint32_t caught;
} wrapping;

static void try_to_catch(pn_visitor *visitor, uint32_t vertex) {
    wrapping *wrap = (wrapping *)visitor;
    pn_point point = wrap->mesh->vertices[vertex];
    pn_point to_beat = wrap->caught == PN_NONE ? wrap->end : wrap->mesh->vertices[wrap->caught];
    /* Inside the two sides that meet at the bend, and strictly past the best ray so far. */
    if (!pn_same_point(point, wrap->bend) &&
        pn_orient_in(wrap->mesh, wrap->eye, wrap->bend, point) != -wrap->turn &&
        pn_orient_in(wrap->mesh, wrap->bend, wrap->end, point) != -wrap->turn &&
        pn_orient_in(wrap->mesh, wrap->eye, to_beat, point) == -wrap->turn) {
        wrap->caught = vertex;
    }
}

/* Adds the bends that replace a loose one between the last of `loose` and `end`. */
static bool slip_off(const pn_boundary *boundary, pn_polyline *loose, pn_point bend, pn_point end) {
    while (!loose->failed) {
        pn_viewpoint eye = loose->items[loose->count - 1];
        wrapping wrap = {.visitor = {.meet = try_to_catch, .range = INFINITY},
                         .mesh = boundary->mesh,
                         .eye = eye.point,
                         .bend = bend,
                         .end = end,
                         .turn = pn_orient_in(boundary->mesh, eye.point, bend, end),
                         .caught = PN_NONE};
        if (wrap.turn != 0 && !pn_expand_around(boundary, eye, &wrap.visitor)) {
            return false;
        }
        if (wrap.caught == PN_NONE) {
            return true;
        }
        PN_SCRATCH_PUSH(*loose, pn_vertex_viewpoint(boundary, wrap.caught));
    }
    return false;
}

bool pn_pull_taut(const pn_boundary *boundary, pn_polyline *loose, pn_polyline *taut) {
    /* Every bend of `taut` is tight, but for its last point, which is judged once the next is
     * known. New bends go back to `loose`, so they and the bend before them are judged in turn. */
    bool complete = !loose->failed;
    while (complete && loose->count > 0) {
        pn_viewpoint next = loose->items[loose->count - 1];
        const pn_viewpoint *end = taut->items + taut->count;
        if (taut->count < 2 || is_tight(boundary, end[-2].point, end[-1], next.point)) {
            loose->count--;
            PN_SCRATCH_PUSH(*taut, next);
            complete = !taut->failed;
        } else {
            taut->count--;
            complete = slip_off(boundary, loose, end[-1].point, end[-2].point);
        }
    }
    return complete;
}
