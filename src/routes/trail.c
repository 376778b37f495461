#include "routes/trail.h"

/* Whether both walls of the corner lie inside the turn. */
static bool is_tight(const pn_shore *shore, pn_point before, pn_station at, pn_point after) {
    int turn = pn_orient(before, at.point, after);
    bool tight = turn != 0;
    for (pn_hand hand = PN_RIGHT; tight && hand <= PN_LEFT; hand++) {
        pn_point wall = shore->mesh->vertices[shore->vertices[at.vertex].wall[hand]];
        tight =
            pn_orient(before, at.point, wall) != -turn && pn_orient(at.point, after, wall) != -turn;
    }
    return tight;
}

/* Finds the first vertex that a string from the eye catches on, as it slips off the bend. */
typedef struct {
    pn_observer observer;
    const pn_point *points;
    pn_point eye, bend, end;
    int turn;
    uint32_t caught;
} string;

static void try_to_catch(pn_observer *observer, uint32_t vertex) {
    string *line = (string *)observer;
    pn_point point = line->points[vertex];
    pn_point to_beat = line->caught == PN_NONE ? line->end : line->points[line->caught];
    if (!pn_same_point(point, line->bend) &&
        pn_orient(line->eye, line->bend, point) != -line->turn &&
        pn_orient(line->bend, line->end, point) != -line->turn &&
        pn_orient(line->eye, to_beat, point) == -line->turn) {
        line->caught = vertex;
    }
}

/* Adds the bends that replace a loose one between the last of `loose` and `end`. */
static bool slip_off(const pn_shore *shore, pn_trail *loose, pn_point bend, pn_point end) {
    while (!loose->failed) {
        pn_station eye = loose->items[loose->count - 1];
        string line = {.observer = {.meet = try_to_catch, .range = INFINITY},
                       .points = shore->mesh->vertices,
                       .eye = eye.point,
                       .bend = bend,
                       .end = end,
                       .turn = pn_orient(eye.point, bend, end),
                       .caught = PN_NONE};
        if (line.turn != 0 && !pn_look_around(shore, eye, &line.observer)) {
            return false;
        }
        if (line.caught == PN_NONE) {
            return true;
        }
        PN_SCRATCH_PUSH(*loose, pn_vertex_station(shore, line.caught));
    }
    return false;
}

bool pn_trail_tighten(const pn_shore *shore, pn_trail *loose, pn_trail *taut) {
    bool complete = !loose->failed;
    while (complete && loose->count > 0) {
        pn_station next = loose->items[loose->count - 1];
        const pn_station *end = taut->items + taut->count;
        if (taut->count < 2 || is_tight(shore, end[-2].point, end[-1], next.point)) {
            loose->count--;
            PN_SCRATCH_PUSH(*taut, next);
            complete = !taut->failed;
        } else {
            taut->count--;
            complete = slip_off(shore, loose, end[-1].point, end[-2].point);
        }
    }
    return complete;
}
