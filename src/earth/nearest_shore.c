/* The nearest place of the shore, by lengths on the Earth. The map's tree of boxes leads to the
 * edges, and a long edge is halved as if it were more of that tree. */
#include "earth/earth.h"

#include "earth/strokes.h"

/* In degrees. Along so much of an edge, the squared length from a place is nearly a parabola. */
#define SHORT_STRETCH 0.25

typedef struct {
    pn_ruler ruler; /* in metres */
    const pn_earth *earth;
    const pn_locator *locator; /* NULL if any place of the map's boundary will do */
    pn_point place;
    pn_spot spot;
    double latitude_cosine;
    uint32_t edge; /* the best so far, or PN_NONE */
    double share;
} search;

static double haversine(double degrees) {
    double sine = pn_unit_at(degrees / 2).y;
    return sine * sine;
}

/* The law of haversines, with the least that each term can be in the box. No degree on the
 * ellipsoid is shorter than one along the meridian at the equator. */
static double gap_to_box(const pn_ruler *ruler, const pn_box *box) {
    const search *work = (const search *)ruler;
    double middle = (box->low.x + box->high.x) / 2;
    double across =
        fabs(pn_longitude_near(work->place.x, middle) - middle) - (box->high.x - middle);
    double up = pn_max(box->low.y - work->place.y, work->place.y - box->high.y);
    double narrowest = pn_unit_at(pn_min(pn_max(-box->low.y, box->high.y), 90)).x;
    double sum =
        haversine(pn_max(up, 0)) + work->latitude_cosine * narrowest * haversine(pn_max(across, 0));
    return 2 * asin(sqrt(pn_min(sum, 1))) * PN_EQUATOR_RADIUS * (1 - PN_SQUARED_ECCENTRICITY);
}

static double squared_gap_at(const search *work, pn_segment edge, double share) {
    pn_spot spot = pn_spot_at(pn_along(edge, share));
    return pn_squared_arc(&work->spot, &spot);
}

/* Fits a parabola to the stretch, and then to ever less of it round the lowest point. */
static double nearest_share(const search *work, pn_segment edge, double first, double last) {
    pn_point span = pn_minus(edge.to, edge.from);
    double degrees = pn_max(fabs(span.x), fabs(span.y));
    double share = (first + last) / 2;
    /* Closer together than a few metres, the rounding of the lengths would outweigh their shape. */
    double step = (last - first) / 2;
    for (;;) {
        double before = squared_gap_at(work, edge, share - step);
        double after = squared_gap_at(work, edge, share + step);
        double bend = before + after - 2 * squared_gap_at(work, edge, share);
        share += bend > 0 ? step * (before - after) / (2 * bend) : before < after ? -step : step;
        share = pn_min(pn_max(share, first), last);
        if (step * degrees < 1e-3) {
            return share;
        }
        step /= 25;
    }
}

static bool is_in_region(const pn_earth *earth, const pn_locator *locator, pn_point place) {
    pn_located at;
    return pn_earth_admit(earth, place, &at.point) == PN_OK &&
           (pn_locate(locator, at.point) != PN_NONE ||
            pn_earth_rescue(earth, locator, place, &at) == PN_OK);
}

static pn_point place_on_edge(const pn_map *map, uint32_t edge, double share) {
    return pn_nudge_inside(&map->locator, pn_edge_from(&map->snapper, edge), share);
}

static double gap_to_stretch(const search *work, pn_segment edge, double first, double last) {
    pn_point start = pn_along(edge, first);
    pn_box box = pn_box_with((pn_box){start, start}, pn_along(edge, last));
    return gap_to_box(&work->ruler, &box);
}

/* NOLINTNEXTLINE(misc-no-recursion): an edge is halved 13 times at most */
static void try_stretch(search *work, uint32_t number, double first, double last) {
    const pn_map *map = work->earth->map;
    pn_segment edge = pn_edge_from(&map->snapper, number);
    pn_point span = pn_minus(edge.to, edge.from);
    if (gap_to_stretch(work, edge, first, last) >= work->ruler.gap) {
        return;
    }
    if (pn_max(fabs(span.x), fabs(span.y)) * (last - first) > SHORT_STRETCH) {
        const double cuts[3] = {first, (first + last) / 2, last};
        size_t nearer =
            gap_to_stretch(work, edge, cuts[1], last) < gap_to_stretch(work, edge, first, cuts[1]);
        try_stretch(work, number, cuts[nearer], cuts[nearer + 1]);
        try_stretch(work, number, cuts[1 - nearer], cuts[2 - nearer]);
        return;
    }
    double share = nearest_share(work, edge, first, last);
    double gap = sqrt(squared_gap_at(work, edge, share));
    if (gap < work->ruler.gap &&
        (!work->locator ||
         is_in_region(work->earth, work->locator, place_on_edge(map, number, share)))) {
        work->ruler.gap = gap;
        work->edge = number;
        work->share = share;
    }
}

static void try_edge(pn_ruler *ruler, uint32_t edge) {
    search *work = (search *)ruler;
    if (work->earth->first_strokes[edge] < work->earth->first_strokes[edge + 1]) {
        try_stretch(work, edge, 0, 1);
    }
}

static search find_nearest(const pn_earth *earth, const pn_locator *locator, pn_point place,
                           double reach) {
    place.x = remainder(place.x, 360);
    search work = {{gap_to_box, try_edge, reach}, earth,   locator, place, pn_spot_at(place),
                   fabs(pn_unit_at(place.y).x),   PN_NONE, 0};
    pn_search_edges(&earth->map->snapper, &work.ruler);
    return work;
}

pn_point pn_earth_snap(const pn_earth *earth, const pn_locator *locator, pn_point place) {
    search found = find_nearest(earth, NULL, place, INFINITY);
    /* That edge may bound a sliver which gluing or welding has closed. Then each is checked. */
    if (found.edge != PN_NONE &&
        !is_in_region(earth, locator, place_on_edge(earth->map, found.edge, found.share))) {
        found = find_nearest(earth, locator, place, INFINITY);
    }
    if (found.edge == PN_NONE) {
        return pn_earth_place(earth, locator, locator->mesh->vertices[0]);
    }
    /* In the caller's own turn of longitude, unless rounding puts that ashore. */
    pn_point nearest = place_on_edge(earth->map, found.edge, found.share);
    pn_point turned = {pn_longitude_near(nearest.x, place.x), nearest.y};
    return turned.x == nearest.x || is_in_region(earth, locator, turned) ? turned : nearest;
}

/* The nearest point of a stroke, in space. */
typedef struct {
    pn_vector raised, inward;
    pn_point nearer_end;
    double squared_gap;
} foot;

static foot foot_on(const pn_chart *chart, pn_segment stroke, pn_vector raised) {
    pn_raised_line line = pn_raise_line(chart, stroke);
    pn_point at = pn_beside(&line, raised);
    pn_point end = at.x < 0.5 ? stroke.from : stroke.to;
    /* A long stroke is well below the surface, so the foot is reached from the point. */
    bool is_beside =
        at.x > 0 && at.x < 1 && pn_squared_chord(line.start, raised) < line.squared_length;
    pn_vector nearest =
        is_beside ? pn_vector_along(raised, line.left, -at.y) : pn_raise(chart, end);
    return (foot){nearest, line.left, end, pn_squared_chord(nearest, raised)};
}

pn_status pn_earth_rescue(const pn_earth *earth, const pn_locator *locator, pn_point place,
                          pn_located *located) {
    const pn_chart *chart = &earth->aspect.chart;
    /* Besides the bulges, there is what gluing has moved. */
    double reach =
        2 * pn_negligible_bulge(&earth->aspect) +
        (pn_is_glued(earth->map, place) ? PN_SEAM_SLACK * PN_DEGREE * PN_EQUATOR_RADIUS : 0);
    uint32_t edge =
        pn_map_holds(earth->map, place) ? find_nearest(earth, NULL, place, reach).edge : PN_NONE;
    if (edge == PN_NONE) {
        return PN_OUTSIDE;
    }
    pn_vector raised = pn_raise(chart, located->point);
    foot best = {.squared_gap = INFINITY};
    for (uint32_t index = earth->first_strokes[edge]; index < earth->first_strokes[edge + 1];
         index++) {
        foot tried = foot_on(chart, earth->strokes[index], raised);
        best = tried.squared_gap < best.squared_gap ? tried : best;
    }
    /* The foot is rounded by a nanometre or so, to either side. In a sharp corner, only the vertex
     * is sure to be in the region. */
    for (unsigned step = 0; step <= 8 && best.squared_gap < INFINITY; step++) {
        located->point =
            step < 8
                ? pn_lower(chart, pn_vector_along(best.raised, best.inward, 1e-9 * (1U << step)))
                : best.nearer_end;
        located->triangle = pn_locate(locator, located->point);
        if (located->triangle != PN_NONE &&
            pn_squared_chord(pn_raise(chart, located->point), raised) <= reach * reach) {
            return PN_OK;
        }
    }
    return PN_OUTSIDE;
}
