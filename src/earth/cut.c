#include "earth/cut.h"

#include "base/ellipsoid.h"
#include "earth/place.h"

/* Counterclockwise from the south-west corner. A side starts at the corner of the same number. */
enum { SOUTH, EAST, NORTH, WEST, SIDES };

typedef struct {
    pn_point at, inward; /* the end, and the chain's vertex next to it */
    int side;
    size_t number; /* twice the chain's, and one more for its last end */
} chain_end;

/* Near a pole a little slack spans any longitude. This keeps it from folding an edge over. */
#define WIDEST_SLACK 5.0

bool pn_is_on_cut(const pn_cut *cut, pn_point place) {
    double off = fabs(pn_longitude_near(place.x, cut->west) - cut->west);
    return off <= WIDEST_SLACK && off * pn_unit_at(place.y).x <= cut->slack;
}

/* A place on the cut goes to the west side for now. */
static pn_point in_rectangle(const pn_cut *cut, pn_point place) {
    return (pn_point){pn_is_on_cut(cut, place) ? cut->west
                                               : pn_longitude_near(place.x, cut->west + 180),
                      pn_is_pole(place) ? copysign(90, place.y) : place.y};
}

static bool is_on_perimeter(const pn_cut *cut, pn_point point) {
    return point.x == cut->west || fabs(point.y) == 90;
}

/* Makes `path` the ring in the rectangle, with a vertex wherever it crosses the cut. */
static bool lay_out(const pn_cut *cut, pn_ring ring, pn_ring_list *path) {
    path->points.count = 0;
    pn_point from = in_rectangle(cut, ring.points[ring.count - 1]);
    for (size_t i = 0; i < ring.count; i++) {
        pn_point to = in_rectangle(cut, ring.points[i]);
        if (fabs(to.x - from.x) > 180 && !is_on_perimeter(cut, from) && !is_on_perimeter(cut, to)) {
            /* Always from the same end, so that the direction changes no bit. */
            pn_point a = from.x < to.x ? from : to;
            pn_point b = from.x < to.x ? to : from;
            double share = (a.x - cut->west) / (a.x - b.x + 360);
            if (!PN_PUSH(path->points, (pn_point){cut->west, a.y + share * (b.y - a.y)})) {
                return false;
            }
        }
        if (!PN_PUSH(path->points, to)) {
            return false;
        }
        from = to;
    }
    return true;
}

/* Where on the perimeter a chain ends that comes from `inward`. */
static pn_point landing(const pn_cut *cut, pn_point end, pn_point inward) {
    if (fabs(end.y) == 90) {
        return (pn_point){inward.x, end.y};
    }
    return (pn_point){inward.x > cut->west + 180 ? cut->west + 360 : cut->west, end.y};
}

/* Adds a ring that keeps off the perimeter to `out`, or else its chains to `chains`. */
static bool split(const pn_cut *cut, pn_ring path, size_t source, pn_ring_list *chains,
                  pn_ring_list *out) {
    size_t at = 0;
    while (at < path.count && !is_on_perimeter(cut, path.points[at])) {
        at++;
    }
    bool ok = true;
    if (at == path.count) {
        for (size_t i = 0; ok && path.count > 0 && i <= path.count; i++) {
            ok = PN_PUSH(out->points, path.points[i < path.count ? i : 0]);
        }
        return ok && pn_ring_list_end(out, source);
    }
    for (size_t i = 0; ok && i < path.count; i++) {
        pn_point from = path.points[at];
        at = pn_after(at, path.count);
        pn_point to = path.points[at];
        if (!is_on_perimeter(cut, to)) {
            ok = (!is_on_perimeter(cut, from) || PN_PUSH(chains->points, landing(cut, from, to))) &&
                 PN_PUSH(chains->points, to);
        } else if (!is_on_perimeter(cut, from)) {
            ok =
                PN_PUSH(chains->points, landing(cut, to, from)) && pn_ring_list_end(chains, source);
        }
    }
    return ok;
}

/* Whether a way from `place` south to the pole, and west to the corner, crosses an odd number of
 * the lines. The second leg crosses the chains that end on it. */
static bool is_parted_from_corner(const pn_ring_list *lines, size_t first, pn_point place) {
    bool is_odd = false;
    for (size_t i = first; i < lines->ends.count; i++) {
        pn_ring line = pn_ring_list_at(lines, i);
        for (size_t j = 0; j < line.count; j++) {
            pn_point a = line.points[j];
            pn_point b = line.points[j ? j - 1 : 0];
            is_odd ^= a.y == -90 && a.x <= place.x;
            is_odd ^= (a.x <= place.x) != (b.x <= place.x) &&
                      a.y + (place.x - a.x) / (b.x - a.x) * (b.y - a.y) < place.y;
        }
    }
    return is_odd;
}

static bool holds_corner(const pn_cut *cut, const pn_ring_list *chains, const pn_ring_list *whole,
                         size_t first_whole) {
    int votes = 0;
    for (size_t i = 0; i < cut->witness_count; i++) {
        pn_point place = in_rectangle(cut, cut->witnesses[i]);
        bool is_parted = is_parted_from_corner(chains, 0, place) !=
                         is_parted_from_corner(whole, first_whole, place);
        votes += is_parted ? -1 : 1;
    }
    return votes ? votes > 0 : cut->holds_corner;
}

static chain_end end_of(const pn_cut *cut, const pn_ring_list *chains, size_t number) {
    pn_ring chain = pn_ring_list_at(chains, number / 2);
    pn_point at = chain.points[number % 2 ? chain.count - 1 : 0];
    int side = at.y == -90 ? SOUTH : at.y == 90 ? NORTH : at.x == cut->west ? WEST : EAST;
    return (chain_end){at, chain.points[number % 2 ? chain.count - 2 : 1], side, number};
}

static int compare_ends(const void *left, const void *right) {
    const chain_end *a = left;
    const chain_end *b = right;
    if (a->side != b->side) {
        return a->side - b->side;
    }
    /* On one side, only one coordinate differs. */
    double ahead = (a->at.x - b->at.x) + (a->at.y - b->at.y);
    if (ahead != 0) {
        return (ahead > 0) == (a->side < NORTH) ? 1 : -1;
    }
    /* Ends at one point go in the order in which a walk just inside would meet their chains. */
    int turn = pn_orient(a->at, a->inward, b->inward);
    return turn ? turn : (a->number > b->number) - (a->number < b->number);
}

/* Adds a point to the ring that starts at `start`, unless it is there already. */
static bool extend(pn_ring_list *out, size_t start, pn_point point) {
    size_t count = out->points.count;
    return (count > start && pn_same_point(out->points.items[count - 1], point)) ||
           PN_PUSH(out->points, point);
}

static pn_point corner(const pn_cut *cut, int number) {
    number %= SIDES;
    return (pn_point){number == EAST || number == NORTH ? cut->west + 360 : cut->west,
                      number < NORTH ? -90 : 90};
}

typedef struct {
    chain_end *ends; /* in their order round the perimeter */
    size_t *ranks;   /* each end's place in that order, or SIZE_MAX once its chain is used */
    size_t count;
    bool holds_corner;
} perimeter;

/* Runs along chains and stretches in turn, from the end `first` until it is back there. */
static bool join_ring(const pn_cut *cut, const pn_ring_list *chains, perimeter *round, size_t first,
                      pn_ring_list *out) {
    size_t start = out->points.count;
    size_t number = first;
    bool ok = true;
    do {
        pn_ring chain = pn_ring_list_at(chains, number / 2);
        for (size_t i = 0; ok && i < chain.count; i++) {
            ok = extend(out, start, chain.points[number % 2 ? chain.count - 1 - i : i]);
        }
        size_t from = round->ranks[number ^ 1];
        round->ranks[number] = round->ranks[number ^ 1] = SIZE_MAX;
        /* The stretch before the first end holds the corner, and from there they alternate. */
        bool is_forward = (from % 2 == 1) == round->holds_corner;
        size_t to = is_forward ? pn_after(from, round->count) : (from ? from : round->count) - 1;
        size_t earlier = is_forward ? from : to;
        size_t later = is_forward ? to : from;
        int low = round->ends[earlier].side;
        int high = round->ends[later].side + (later < earlier ? SIDES : 0);
        for (int i = 0; ok && i < high - low; i++) {
            ok = extend(out, start, corner(cut, is_forward ? low + 1 + i : high - i));
        }
        number = round->ends[to].number;
    } while (ok && number != first);
    return ok && extend(out, start, end_of(cut, chains, first).at) &&
           pn_ring_list_end(out, SIZE_MAX);
}

static bool join(const pn_cut *cut, const pn_ring_list *chains, bool has_corner,
                 pn_ring_list *out) {
    size_t count = 2 * chains->ends.count;
    bool ok = true;
    if (count == 0) {
        for (int i = 0; ok && has_corner && i <= SIDES; i++) {
            ok = PN_PUSH(out->points, corner(cut, i));
        }
        return ok && (!has_corner || pn_ring_list_end(out, SIZE_MAX));
    }
    perimeter round = {PN_ALLOCATE(chain_end, count), PN_ALLOCATE(size_t, count), count,
                       has_corner};
    ok = round.ends && round.ranks;
    if (ok) {
        for (size_t i = 0; i < count; i++) {
            round.ends[i] = end_of(cut, chains, i);
        }
        qsort(round.ends, count, sizeof *round.ends, compare_ends);
        for (size_t i = 0; i < count; i++) {
            round.ranks[round.ends[i].number] = i;
        }
    }
    for (size_t i = 0; ok && i < count; i += 2) {
        ok = round.ranks[i] == SIZE_MAX || join_ring(cut, chains, &round, i, out);
    }
    free(round.ends);
    free(round.ranks);
    return ok;
}

bool pn_cut_open(const pn_cut *cut, const pn_ring_list *rings, pn_ring_list *out) {
    pn_ring_list path = {0};
    pn_ring_list chains = {0};
    size_t first_whole = out->ends.count;
    bool ok = true;
    for (size_t i = 0; ok && i < rings->ends.count; i++) {
        ok = lay_out(cut, pn_ring_list_at(rings, i), &path) &&
             split(cut, (pn_ring){path.points.items, path.points.count},
                   rings->ends.items[i].source, &chains, out);
    }
    ok = ok && join(cut, &chains, holds_corner(cut, &chains, out, first_whole), out);
    pn_ring_list_free(&path);
    pn_ring_list_free(&chains);
    return ok;
}
