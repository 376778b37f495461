#include "cells/seam.h"

#include "earth/place.h"

/* A point on the map's sides, at which `flow` more lines end than start. */
typedef struct {
    pn_point point;
    int side;     /* from the bottom, counterclockwise */
    double along; /* rises in the same sense */
    int flow;
} stop;

typedef struct {
    double west, east;
    pn_ring_list *laid;
    PN_ARRAY(stop) stops;
    double doubled_area;
} laying;

/* Doubled, and above 0 for a step to the west in the north. */
static double area_under(pn_point from, pn_point to) { return (from.x - to.x) * (from.y + to.y); }

static bool is_on_side(const laying *job, pn_point point) {
    return point.x == job->west || point.x == job->east || fabs(point.y) == 90;
}

static bool add_stop(laying *job, pn_point point, int flow) {
    int side = point.y == -90 ? 0 : point.x == job->east ? 1 : point.y == 90 ? 2 : 3;
    double along = (side % 2 ? point.y : point.x) * (side < 2 ? 1 : -1);
    return !is_on_side(job, point) || PN_PUSH(job->stops, (stop){point, side, along, flow});
}

static bool add_step(laying *job, pn_point from, pn_point to, bool is_last) {
    pn_ring_list *laid = job->laid;
    size_t start = laid->ends.count > 0 ? laid->ends.items[laid->ends.count - 1].end : 0;
    job->doubled_area += area_under(from, to);
    return (laid->points.count > start ||
            (PN_PUSH(laid->points, from) && add_stop(job, from, -1))) &&
           PN_PUSH(laid->points, to) && add_stop(job, to, 1) &&
           (!(is_last || is_on_side(job, to)) || pn_ring_list_end(laid, 0));
}

static bool lay_step(laying *job, pn_point from, pn_point to, bool is_last) {
    from.x = pn_is_pole(from) ? to.x : from.x;
    to.x = pn_is_pole(to) ? from.x : to.x;
    double middle = job->west + 180;
    if (from.x == job->west && to.x == job->west) { /* going north, the zone is to the west */
        from.x = to.x = to.y > from.y ? job->east : job->west;
    } else if (from.x == job->west || to.x == job->west) {
        pn_point *on_seam = from.x == job->west ? &from : &to;
        on_seam->x = pn_max(from.x, to.x) > middle ? job->east : job->west;
    } else if (fabs(to.x - from.x) > 180) {
        /* From east to west whichever way it goes, so that the zone beyond gets the same point. */
        bool leaves_east = from.x > to.x;
        pn_point east = leaves_east ? from : to;
        pn_point west = leaves_east ? to : from;
        double share = (job->east - east.x) / (job->east - east.x + (west.x - job->west));
        double y = east.y + share * (west.y - east.y);
        return add_step(job, from, (pn_point){leaves_east ? job->east : job->west, y}, true) &&
               add_step(job, (pn_point){leaves_east ? job->west : job->east, y}, to, is_last);
    }
    return add_step(job, from, to, is_last);
}

static int by_side_and_along(const void *a, const void *b) {
    const stop *first = a;
    const stop *second = b;
    return first->side != second->side
               ? first->side - second->side
               : (first->along > second->along) - (first->along < second->along);
}

/* Leaves one stop at each point, with the flow along the sides from there on, less some constant.
 */
static void sum_flows(laying *job) {
    stop *stops = job->stops.items;
    qsort(stops, job->stops.count, sizeof *stops, by_side_and_along);
    size_t count = 0;
    for (size_t i = 0; i < job->stops.count; i++) {
        stop next = stops[i];
        next.flow += count > 0 ? stops[count - 1].flow : 0;
        count -= count > 0 && pn_same_point(next.point, stops[count - 1].point);
        stops[count++] = next;
    }
    job->stops.count = count;
    for (size_t i = 0; i < count; i++) {
        job->doubled_area +=
            stops[i].flow * area_under(stops[i].point, stops[pn_after(i, count)].point);
    }
}

/* Each further round of the sides adds the whole map to the area, so only one number of them gives
 * an area that the map can hold. That stays true where rounding has made lines cross. */
static int missing_rounds(const laying *job, bool may_be_everywhere) {
    double doubled_map = 2 * 360 * 180;
    /* A sliver that rounding has turned over is no hole in the world. */
    double sliver = may_be_everywhere ? 1e-9 : doubled_map / 100;
    return (int)ceil(-(job->doubled_area + sliver) / doubled_map);
}

static bool add_side(laying *job, size_t number, int flow) {
    pn_point ends[2] = {job->stops.items[number].point,
                        job->stops.items[pn_after(number, job->stops.count)].point};
    bool has_room = true;
    for (int i = 0; has_room && i < abs(flow); i++) {
        has_room = PN_PUSH(job->laid->points, ends[flow < 0]) &&
                   PN_PUSH(job->laid->points, ends[flow > 0]) && pn_ring_list_end(job->laid, 0);
    }
    return has_room;
}

bool pn_lay_on_map(const pn_ring_list *lines, double west, bool may_be_everywhere,
                   bool is_everywhere, pn_ring_list *laid) {
    laying job = {.west = west, .east = west + 360, .laid = laid};
    laid->points.count = laid->ends.count = 0;
    bool has_room = true;
    for (size_t i = 0; i < lines->ends.count; i++) {
        pn_ring line = pn_ring_list_at(lines, i);
        for (size_t j = 1; has_room && j < line.count; j++) {
            has_room = lay_step(&job, line.points[j - 1], line.points[j], j + 1 == line.count);
        }
    }
    for (int i = 0; has_room && i < 4; i++) {
        has_room = add_stop(&job, (pn_point){i % 2 ? job.east : west, i / 2 ? 90 : -90}, 0);
    }
    if (has_room) {
        sum_flows(&job);
    }
    int rounds = is_everywhere ? 1 : missing_rounds(&job, may_be_everywhere);
    for (size_t i = 0; has_room && i < job.stops.count; i++) {
        has_room = add_side(&job, i, job.stops.items[i].flow + rounds);
    }
    free(job.stops.items);
    return has_room;
}
