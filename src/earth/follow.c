#include "earth/follow.h"

#include "base/ellipsoid.h"
#include "base/status.h"
#include "earth/place.h"

#include <string.h>

/* This many halvings take an edge round the Earth down to 2 micrometres. */
enum { MOST_ROUNDS = 44 };

/* The world's outline gains some 10^4 vertices. One that gains 10^7 is following noise. */
#define MOST_ADDED 10000000

/* A point off the map is moved toward the middle of the region by a share of the way that doubles,
 * from 2^-32 to 2^-20. On a map of the world, that is from 5 mm to 20 m. */
enum { LEAST_PULL = -32, MOST_PULL = -20 };

/* In degrees: the widest edge, well below the 180 at which its way round would be in doubt. */
#define WIDEST_EDGE 45.0

/* In degrees: the longest edge between two points of a map's rim that stands for the rim. It lets
 * an outline with a vertex at every fifth parallel pass. */
#define LONGEST_RIM_EDGE 5.5

/* In degrees, about a kilometre: a larger step in a projection is a tear, and not a joint between
 * the pieces of a table such as Robinson's. */
#define WIDEST_JOINT 0.01

static pn_point halfway(pn_point a, pn_point b) {
    return (pn_point){(a.x + b.x) / 2, (a.y + b.y) / 2};
}

pn_status pn_find_places(const pn_follower *follower, const pn_point *points, size_t count,
                         pn_point *places) {
    memcpy(places, points, count * sizeof *places);
    if (!follower->unproject(follower->context, places, count)) {
        return PN_CANCELLED;
    }
    pn_point middle = halfway(follower->box.low, follower->box.high);
    PN_ARRAY(pn_point) pulled = {0};
    pn_status status = PN_OK;
    for (int pull = LEAST_PULL; status == PN_OK && pull <= MOST_PULL; pull++) {
        pulled.count = 0;
        for (size_t i = 0; status == PN_OK && i < count; i++) {
            pn_point way = pn_minus(middle, points[i]);
            if (!pn_is_place(places[i]) &&
                !PN_PUSH(pulled, (pn_point){points[i].x + ldexp(way.x, pull),
                                            points[i].y + ldexp(way.y, pull)})) {
                status = PN_NO_MEMORY;
            }
        }
        if (status != PN_OK || pulled.count == 0) {
            break;
        }
        if (!follower->unproject(follower->context, pulled.items, pulled.count)) {
            status = PN_CANCELLED;
        }
        for (size_t i = 0, next = 0; i < count && next < pulled.count; i++) {
            places[i] = pn_is_place(places[i]) ? places[i] : pulled.items[next++];
        }
    }
    free(pulled.items);
    return status;
}

/* Longitude means nothing within the tolerance of a pole, so all of that is the pole. */
static pn_status settle(const pn_follower *follower, pn_point point, size_t ring, pn_point *place) {
    if (!pn_is_place(*place)) {
        return pn_fail(follower->error, PN_BAD_COORDINATE, ring, point,
                       "the boundary at (%.15g, %.15g) is off the map of its projection", point.x,
                       point.y);
    }
    if (90 - fabs(place->y) <= pn_max(follower->tolerance, PN_POLE_SLACK)) {
        place->y = copysign(90, place->y);
    }
    return PN_OK;
}

/* The step in longitude and latitude. To or from a pole, it runs along a meridian. */
static pn_point step_between(pn_point from, pn_point to) {
    double east = pn_is_pole(from) || pn_is_pole(to) ? 0 : pn_longitude_near(to.x - from.x, 0);
    return (pn_point){east, to.y - from.y};
}

/* Whether the edge from `a` to `b` strays from the curve that has `middle` halfway. */
static bool bends(double tolerance, pn_point a, pn_point middle, pn_point b) {
    /* Measure from the end that is farther from a pole, whichever way the edge runs. */
    if (fabs(a.y) != fabs(b.y) ? fabs(a.y) > fabs(b.y) : a.y != b.y ? a.y > b.y : a.x > b.x) {
        pn_point other = a;
        a = b;
        b = other;
    }
    pn_point whole = step_between(a, b);
    pn_point half = step_between(a, middle);
    if (pn_max(fabs(whole.x), fabs(half.x)) > WIDEST_EDGE) {
        return true;
    }
    double angle = pn_max(fabs(whole.x), fabs(whole.y)) * PN_DEGREE;
    double narrowing = pn_unit_at(pn_min(fabs(a.y), fabs(middle.y))).x;
    whole.x *= narrowing;
    half.x *= narrowing;
    double squared = pn_dot(whole, whole);
    /* A curve like an S meets the edge halfway, and strays elsewhere. With a third derivative of
     * k angle^2 length, that is by k / 125 of the product. This allows for k up to 4. */
    if (sqrt(squared) * angle * angle > 16 * tolerance) {
        return true;
    }
    /* Half of the tolerance goes to that, and half to the bow. */
    double share = squared > 0 ? pn_max(0, pn_min(1, pn_dot(half, whole) / squared)) : 0;
    return pn_length(half, (pn_point){share * whole.x, share * whole.y}) > tolerance / 2;
}

/* The rim of an oval map is curved, so a file can only give points on it. The slivers between it
 * and their chords would be a wall from pole to pole. */
static bool stands_for_rim(const pn_follower *follower, const pn_point flat[2], pn_point a,
                           pn_point b) {
    /* An edge from one side of the map to the other has both ends on the seam too. */
    double width = follower->box.high.x - follower->box.low.x;
    double middle = follower->box.low.x + width / 2;
    bool has_pole = pn_is_pole(a) || pn_is_pole(b);
    return follower->seam && fabs(a.y - b.y) <= LONGEST_RIM_EDGE &&
           (has_pole || (flat[0].x < middle) == (flat[1].x < middle)) &&
           (pn_is_pole(a) || pn_is_on_cut(follower->seam, a)) &&
           (pn_is_pole(b) || pn_is_on_cut(follower->seam, b));
}

/* A vertex in a linked ring, so that a round costs only what its open edges do. */
typedef struct {
    pn_point flat, place;
    size_t next, ring;
} node;

typedef struct {
    PN_ARRAY(node) nodes;
    PN_ARRAY(size_t) open; /* each edge to be tested, by its first node, round after round */
    PN_ARRAY(pn_point) middles;
} work;

static pn_status link_rings(const pn_follower *follower, const pn_ring_list *flat,
                            const pn_point *places, work *state) {
    node *nodes = state->nodes.items = PN_ALLOCATE(node, flat->points.count);
    if (!nodes) {
        return PN_NO_MEMORY;
    }
    state->nodes.capacity = flat->points.count;
    for (size_t ring = 0, i = 0; ring < flat->ends.count; ring++) {
        for (size_t start = i, end = flat->ends.items[ring].end; i < end; i++) {
            nodes[i] = (node){flat->points.items[i], places[i], i + 1 < end ? i + 1 : start, ring};
            pn_status status = settle(follower, nodes[i].flat, ring, &nodes[i].place);
            if (status != PN_OK) {
                return status;
            }
            state->nodes.count++;
        }
    }
    for (size_t i = 0; i < state->nodes.count; i++) {
        const node *to = &nodes[nodes[i].next];
        if (!stands_for_rim(follower, (pn_point[]){nodes[i].flat, to->flat}, nodes[i].place,
                            to->place) &&
            !PN_PUSH(state->open, i)) {
            return PN_NO_MEMORY;
        }
    }
    return PN_OK;
}

/* Tests the open edges from `first` on, and opens the halves of those that bend. */
static pn_status halve(const pn_follower *follower, work *state, size_t first, bool is_last) {
    size_t count = state->open.count - first;
    if (!PN_RESERVE(state->middles, 2 * count)) {
        return PN_NO_MEMORY;
    }
    pn_point *middles = state->middles.items;
    pn_point *places = middles + count;
    for (size_t i = 0; i < count; i++) {
        const node *from = &state->nodes.items[state->open.items[first + i]];
        middles[i] = halfway(from->flat, state->nodes.items[from->next].flat);
    }
    pn_status status = pn_find_places(follower, middles, count, places);
    for (size_t i = 0; status == PN_OK && i < count; i++) {
        size_t edge = state->open.items[first + i];
        node from = state->nodes.items[edge];
        pn_point to = state->nodes.items[from.next].place;
        status = settle(follower, middles[i], from.ring, &places[i]);
        if (status != PN_OK || !bends(follower->tolerance, from.place, places[i], to)) {
            continue;
        }
        if (is_last) {
            double gap = pn_squared_chord(pn_direction_of(from.place), pn_direction_of(to));
            if (sqrt(gap) > WIDEST_JOINT * PN_DEGREE) {
                return pn_fail(follower->error, PN_BAD_COORDINATE, from.ring, from.flat,
                               "an edge crosses a tear in the map at (%.15g, %.15g)", from.flat.x,
                               from.flat.y);
            }
            continue;
        }
        size_t added = state->nodes.count;
        if (!PN_PUSH(state->nodes, (node){middles[i], places[i], from.next, from.ring}) ||
            !PN_PUSH(state->open, edge) || !PN_PUSH(state->open, added)) {
            return PN_NO_MEMORY;
        }
        state->nodes.items[edge].next = added;
    }
    return status;
}

static bool unlink_rings(const work *state, const pn_ring_list *flat, pn_ring_list *out) {
    bool ok = PN_RESERVE(out->points, state->nodes.count);
    for (size_t ring = 0; ok && ring < flat->ends.count; ring++) {
        size_t start = ring ? flat->ends.items[ring - 1].end : 0;
        size_t at = start;
        do {
            out->points.items[out->points.count++] = state->nodes.items[at].place;
            at = state->nodes.items[at].next;
        } while (at != start);
        ok = pn_ring_list_end(out, flat->ends.items[ring].source);
    }
    return ok;
}

pn_status pn_follow(const pn_follower *follower, const pn_ring_list *flat, const pn_point *places,
                    pn_ring_list *out) {
    work state = {0};
    pn_status status = link_rings(follower, flat, places, &state);
    for (size_t first = 0, round = 0; status == PN_OK && first < state.open.count; round++) {
        size_t end = state.open.count;
        status = state.nodes.count - flat->points.count > MOST_ADDED
                     ? PN_TOO_LARGE
                     : halve(follower, &state, first, round == MOST_ROUNDS);
        first = end;
    }
    if (status == PN_OK && !unlink_rings(&state, flat, out)) {
        status = PN_NO_MEMORY;
    }
    free(state.nodes.items);
    free(state.open.items);
    free(state.middles.items);
    return status;
}
