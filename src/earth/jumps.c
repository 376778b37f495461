#include "earth/jumps.h"

#include "earth/cut.h"
#include "earth/place.h"

/* In degrees. Files have 179.9999999 and 180.0000000000002 for the antimeridian. */
#define SAME 1e-6

/* The other way round must be shorter than this for a jump. People do draw level edges and boxes
 * from -170 to 170, but hardly a slanting edge over three quarters of the world. */
#define LEVEL_JUMP 20.0
#define SLANTING_JUMP 90.0

/* A ring round a pole has three steps or more. Its jump is one of them, so it is at most twice as
 * long as the longest other, or else under a degree. */
#define WIDEST_CAP_STEP 120.0
#define SMALL_CAP_STEP 1.0

static bool is_polar(pn_point a, pn_point b) {
    return pn_is_pole(a) && pn_is_pole(b) && (a.y > 0) == (b.y > 0);
}

/* The turns that the longitudes gain from `b` on, if the edge is a jump. */
static double turns_at(pn_point a, pn_point b) {
    return fabs(b.x - a.x) > 180 && !is_polar(a, b) ? (b.x < a.x ? 1 : -1) : 0;
}

/* The first other point from vertex `i` on, in steps of 1 or of count - 1. */
static pn_point neighbour(pn_ring ring, size_t i, size_t step) {
    size_t at = (i + step) % ring.count;
    while (at != i && pn_same_point(ring.points[at], ring.points[i])) {
        at = (at + step) % ring.count;
    }
    return ring.points[at];
}

typedef struct {
    double turns;      /* that the jumps would add up to */
    double jump, step; /* the longest other way of a long edge; the longest other edge */
    double height;     /* the integral of latitude over longitude, with the jumps */
    double along_pole; /* the longitude that short edges cover there */
    size_t pole;       /* a vertex at which the ring leaves a pole, or SIZE_MAX */
    bool has_short_way, doubles_back, has_box_side, spans_world;
} evidence;

static void weigh_long_edge(pn_ring ring, size_t i, evidence *found) {
    size_t j = pn_after(i, ring.count);
    pn_point before = neighbour(ring, i, ring.count - 1);
    pn_point a = ring.points[i];
    pn_point b = ring.points[j];
    pn_point after = neighbour(ring, j, 1);
    double other_way = 360 - fabs(b.x - a.x);
    bool is_level = a.y == b.y;
    bool is_box_side = fabs(before.x - a.x) <= SAME && fabs(after.x - b.x) <= SAME &&
                       (before.y - a.y) * (after.y - b.y) > 0;
    found->jump = pn_max(found->jump, other_way);
    found->has_box_side |= is_box_side;
    found->spans_world |= other_way < -SAME || (is_box_side && other_way <= SAME);
    found->has_short_way |= other_way < (is_level || is_box_side ? LEVEL_JUMP : SLANTING_JUMP);
    /* As written, such an edge lies on its neighbour, which no valid ring does. */
    found->doubles_back |= is_level && ((before.y == a.y && (before.x - a.x) * (b.x - a.x) > 0) ||
                                        (after.y == b.y && (after.x - b.x) * (a.x - b.x) > 0));
}

static evidence weigh(pn_ring ring) {
    evidence found = {.pole = SIZE_MAX};
    for (size_t i = 0; i < ring.count; i++) {
        pn_point a = ring.points[i];
        pn_point b = ring.points[pn_after(i, ring.count)];
        double turns = turns_at(a, b);
        if (turns != 0) {
            weigh_long_edge(ring, i, &found);
        } else if (!is_polar(a, b)) {
            found.step = pn_max(found.step, fabs(b.x - a.x));
        } else if (fabs(b.x - a.x) <= 180) {
            found.along_pole += fabs(b.x - a.x);
        }
        found.turns += turns;
        found.height += (b.x - a.x + 360 * turns) * (a.y + b.y) / 2;
        found.pole = pn_is_pole(a) && !pn_is_pole(b) ? i : found.pole;
    }
    return found;
}

static bool has_jumps(const evidence *found) {
    if (found->spans_world || found->doubles_back) {
        return !found->spans_world;
    }
    if (found->turns == 0) {
        return found->has_short_way;
    }
    /* A sector closes along its pole, where its vertices may show that it goes the long way. */
    if (found->pole != SIZE_MAX && found->step < found->jump) {
        return found->has_short_way && found->along_pole < 180;
    }
    return found->has_short_way && !found->has_box_side && found->step <= WIDEST_CAP_STEP &&
           found->jump <= pn_max(2 * found->step, SMALL_CAP_STEP);
}

/* Makes `line` the ring with continuous longitudes. Jumps only ever add turns, so that a ring from
 * 179 to -179 ends at 181 whichever way it runs. */
static bool unwrap(pn_ring ring, const evidence *found, pn_ring_list *line) {
    /* From a pole, the turns that are left over at the end fall on the edge along it. */
    bool closes_at_pole = found->turns != 0 && found->pole != SIZE_MAX;
    size_t start = closes_at_pole ? found->pole : 0;
    double turns = 0;
    double least = 0;
    for (size_t i = 0, at = start; i < ring.count; i++, at = pn_after(at, ring.count)) {
        turns += turns_at(ring.points[at], ring.points[pn_after(at, ring.count)]);
        least = pn_min(least, turns);
    }
    turns = -least;
    size_t at = start;
    for (size_t i = 0; i < ring.count + closes_at_pole; i++, at = pn_after(at, ring.count)) {
        pn_point point = ring.points[at];
        pn_point next = ring.points[pn_after(at, ring.count)];
        bool is_passed = closes_at_pole && i > 0 && i < ring.count && is_polar(point, next) &&
                         is_polar(point, ring.points[(at ? at : ring.count) - 1]);
        bool is_start = closes_at_pole && i == ring.count;
        double x = point.x + 360 * (is_start ? -least : turns);
        if (!is_passed && !PN_PUSH(line->points, (pn_point){x, point.y})) {
            return false;
        }
        /* A lone vertex at the pole becomes both ends of the edge along it. */
        if (i + 1 == ring.count && closes_at_pole && !is_polar(point, next) &&
            !PN_PUSH(line->points, (pn_point){next.x + 360 * (found->turns - least), next.y})) {
            return false;
        }
        turns += turns_at(point, next);
    }
    return true;
}

/* Moves a hole by whole turns to its shell. True if it then lies across the shell's glued sides. */
static bool move_to_shell(pn_point *points, size_t count, pn_box shell) {
    pn_box box = pn_box_of_ring((pn_ring){points, count});
    double middle = (box.low.x + box.high.x) / 2;
    double shift = 0;
    if (middle < shell.low.x || middle > shell.high.x) {
        shift = 360 * round(((shell.low.x + shell.high.x) / 2 - middle) / 360);
        for (size_t i = 0; i < count; i++) {
            points[i].x += shift;
        }
    }
    return fabs(shell.high.x - shell.low.x - 360) <= SAME &&
           (box.low.x + shift < shell.low.x - SAME || box.high.x + shift > shell.high.x + SAME);
}

/* Gives a hole with continuous longitudes the short edges that cutting needs, and finds whether it
 * lies along the south pole at the cut. */
static bool cut_hole(const pn_ring_list *line, pn_cut cut, pn_ring_list *out) {
    pn_ring_list fine = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < line->points.count; i++) {
        pn_point a = line->points.items[i];
        pn_point b = line->points.items[pn_after(i, line->points.count)];
        cut.holds_corner ^=
            is_polar(a, b) && a.y < 0 &&
            floor((a.x - cut.west - SAME) / 360) != floor((b.x - cut.west - SAME) / 360);
        int pieces = fabs(b.x - a.x) < 180 ? 1 : 4;
        for (int j = 0; ok && j < pieces; j++) {
            ok = PN_PUSH(fine.points, (pn_point){a.x + (b.x - a.x) * j / pieces,
                                                 a.y + (b.y - a.y) * j / pieces});
        }
    }
    ok = ok && pn_ring_list_end(&fine, 0) && pn_cut_open(&cut, &fine, out);
    pn_ring_list_free(&fine);
    return ok;
}

static bool add_points(pn_ring_list *list, const pn_point *points, size_t count) {
    bool ok = PN_RESERVE(list->points, list->points.count + count);
    for (size_t i = 0; ok && i < count; i++) {
        list->points.items[list->points.count++] = points[i];
    }
    return ok && pn_ring_list_end(list, 0);
}

/* `shell` is the box of what came of the shell, or NULL for the shell itself. */
static bool mend(pn_ring ring, const pn_box *shell, pn_ring_list *line, pn_ring_list *out) {
    evidence found = weigh(ring);
    bool jumps = has_jumps(&found);
    line->points.count = line->ends.count = 0;
    if (jumps && found.turns != 0 && found.pole == SIZE_MAX) {
        /* The mean latitude is height / (360 turns), and its sign tells the nearer pole. */
        pn_cut cut = {.slack = SAME, .holds_corner = found.height * found.turns < 0};
        cut.west = shell ? shell->low.x : pn_box_of_ring(ring).low.x < 0 ? -180 : 0;
        return add_points(line, ring.points, ring.count) && pn_cut_open(&cut, line, out);
    }
    if (!(jumps ? unwrap(ring, &found, line) : add_points(line, ring.points, ring.count))) {
        return false;
    }
    if (shell && move_to_shell(line->points.items, line->points.count, *shell)) {
        return cut_hole(line, (pn_cut){.west = shell->low.x, .slack = SAME}, out);
    }
    return add_points(out, line->points.items, line->points.count);
}

bool pn_mend_jumps(const pn_ring *rings, size_t ring_count, pn_ring_list *out) {
    pn_ring_list line = {0};
    pn_box shell = pn_box_empty();
    bool ok = true;
    for (size_t i = 0; ok && i < ring_count; i++) {
        size_t first = out->ends.count;
        ok = mend(rings[i], first ? &shell : NULL, &line, out);
        for (size_t j = first; j < out->ends.count; j++) {
            out->ends.items[j].source = i;
        }
        shell = first ? shell : pn_box_of_ring((pn_ring){out->points.items, out->points.count});
    }
    pn_ring_list_free(&line);
    return ok;
}
