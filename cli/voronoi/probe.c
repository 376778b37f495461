#include "voronoi/probe.h"

/* The share of the tolerance that a border may use up at the places where it is checked. The rest
 * covers the stretches between them. */
static const double border_share = 1.0 / 8;

enum { MAX_DEPTH = 64 };

static pn_point inside(const prober *asker, pn_point point) {
    if (!pn_region_contains(asker->region, point)) {
        require(pn_region_snap(asker->region, point, &point));
    }
    return point;
}

probe probe_at(prober *asker, pn_point point) {
    pn_point query = inside(asker, point);
    size_t found;
    for (size_t k = 2;; k *= 2) {
        RESERVE(asker->neighbors, k);
        require(pn_index_nearest(asker->index, query, k, asker->neighbors.items, &found));
        if (found < k || asker->neighbors.items[k - 1].distance >
                             asker->neighbors.items->distance + asker->tie) {
            break;
        }
    }
    if (found == 0) {
        return (probe){point, NO_OWNER, INFINITY, INFINITY};
    }
    const pn_neighbor *nearest = asker->neighbors.items;
    probe result = {point, nearest->id, nearest->distance,
                    found > 1 ? nearest[1].distance - nearest->distance : INFINITY};
    for (size_t i = 1; i < found && nearest[i].distance <= nearest->distance + asker->tie; i++) {
        result.owner = nearest[i].id < result.owner ? nearest[i].id : result.owner;
    }
    return result;
}

bool has_one_owner(prober *asker, pn_point centre, double radius, int64_t *owner) {
    if (!pn_region_contains(asker->region, centre)) {
        return false;
    }
    probe *anchor = &asker->anchor;
    double away = pn_straight_length(asker->surface, anchor->point, centre);
    if (2 * (away + radius) < anchor->lead) {
        require(pn_region_distance(asker->region, anchor->point, centre, &away));
    }
    if (!(2 * (away + radius) < anchor->lead)) {
        *anchor = probe_at(asker, centre);
    }
    *owner = anchor->owner;
    return 2 * radius < anchor->lead;
}

/* Two pieces that share a vertical or horizontal side find its handover separately. Rounding to
 * the grain nearly always gives them the same point. */
static pn_point settle(const prober *asker, pn_point point, pn_point from, pn_point to) {
    if (length_between(point, from) < 2 * asker->grain) {
        return from;
    }
    if (length_between(point, to) < 2 * asker->grain) {
        return to;
    }
    if (from.x == to.x) {
        point.y = asker->grain * round(point.y / asker->grain);
    }
    if (from.y == to.y) {
        point.x = asker->grain * round(point.x / asker->grain);
    }
    return point;
}

/* Where to look next between probes with different owners. Their leads fall to zero at the border,
 * so interpolating them lands near it; stepping a little past brackets it from the far side. */
static double share_towards_border(probe a, probe b) {
    double share = a.lead / (a.lead + b.lead);
    if (!(share >= 0 && share <= 1)) {
        return 0.5;
    }
    return share < 0.5 ? fmin(0.5, fmax(1.25 * share, 1.0 / 64))
                       : 1 - fmin(0.5, fmax(1.25 * (1 - share), 1.0 / 64));
}

void find_handovers(prober *asker, probe from, probe to, handover_array *found) {
    probe ahead[MAX_DEPTH] = {to}, here = from;
    for (int top = 0, steps = 0; top >= 0;) {
        probe next = ahead[top];
        double length = greatest_length(asker->surface, here.point, next.point);
        bool same = here.owner == next.owner;
        bool is_settled = same ? length - (here.lead + next.lead) / 2 <= asker->tolerance
                               : length_between(here.point, next.point) <= asker->grain / 64;
        if (!is_settled && top + 1 < MAX_DEPTH) {
            /* Plain halving now and then bounds the work where the leads mislead. */
            double share = same || ++steps % 4 == 0 ? 0.5 : share_towards_border(here, next);
            pn_point between = point_along(here.point, next.point, share);
            if (!same_point(between, here.point) && !same_point(between, next.point)) {
                ahead[++top] = probe_at(asker, between);
                continue;
            }
        }
        if (!same) {
            PUSH(*found, (handover){settle(asker, next.point, from.point, to.point), next.owner});
        }
        here = ahead[top--];
    }
}

static bool is_near_border(prober *asker, pn_point point, int64_t one, int64_t other) {
    double allowed = border_share * asker->tolerance;
    probe nearest = probe_at(asker, point);
    if (nearest.owner == NO_OWNER || nearest.lead > allowed) {
        return false;
    }
    /* The probe has found at least two neighbours, and as a rule they are these two. */
    for (int side = 0; side < 2; side++) {
        int64_t site = side ? other : one;
        double distance = INFINITY;
        if (asker->neighbors.items[0].id == site || asker->neighbors.items[1].id == site) {
            continue;
        }
        if (site != NO_OWNER) {
            require(pn_region_distance(asker->region, inside(asker, point),
                                       asker->sites[site].point, &distance));
        }
        if (distance > nearest.distance + allowed) {
            return false;
        }
    }
    return true;
}

bool follows_border(prober *asker, pn_point from, pn_point to, int64_t one, int64_t other) {
    if (!is_near_border(asker, point_along(from, to, 0.5), one,
                        other)) { /* the likeliest to fail */
        return false;
    }
    size_t steps = 1 + (size_t)(greatest_length(asker->surface, from, to) /
                                ((1 - border_share) * asker->tolerance));
    for (size_t i = 1; i <= steps; i++) { /* `from` is a handover, and so on the border */
        if (!is_near_border(asker, point_along(from, to, (double)i / (double)steps), one, other)) {
            return false;
        }
    }
    return true;
}

/* How the distance from `bend` grows with each coordinate of `point`. */
static pn_point slope_from(pn_surface_kind surface, pn_point bend, pn_point point) {
    if (surface == PN_EARTH) { /* a geodesic is straight in degrees only for a short way */
        bend = pn_straight_point(surface, point, bend, 1e-3);
    }
    pn_point units = greatest_units(surface, (box){point, point});
    double length = length_in(units, bend, point);
    return (pn_point){units.x * units.x * (point.x - bend.x) / length,
                      units.y * units.y * (point.y - bend.y) / length};
}

pn_point step_towards_junction(prober *asker, pn_point point, const int64_t owners[3]) {
    double distance[3];
    pn_point slope[3];
    shape path = {0};
    point = inside(asker, point);
    for (int i = 0; i < 3; i++) {
        if (owners[i] != NO_OWNER) {
            shape_set_path(&path, asker->region, point, asker->sites[owners[i]].point);
        }
        if (owners[i] == NO_OWNER || path.parts.count == 0) {
            shape_free(&path);
            return (pn_point){NAN, NAN};
        }
        const pn_point *bends = path.points.items;
        slope[i] = slope_from(asker->surface, bends[1], bends[0]);
        distance[i] = 0;
        for (size_t j = 1; j < path.points.count; j++) {
            distance[i] += pn_straight_length(asker->surface, bends[j - 1], bends[j]);
        }
    }
    shape_free(&path);
    pn_point u = {slope[1].x - slope[0].x, slope[1].y - slope[0].y};
    pn_point v = {slope[2].x - slope[0].x, slope[2].y - slope[0].y};
    double a = distance[0] - distance[1], b = distance[0] - distance[2];
    double determinant = u.x * v.y - u.y * v.x;
    return (pn_point){point.x + (a * v.y - b * u.y) / determinant,
                      point.y + (b * u.x - a * v.x) / determinant};
}
