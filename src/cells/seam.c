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
    job->doubled_area += (from.x - to.x) * (from.y + to.y);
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
 * Returns the least. */
static int sum_flows(laying *job, bool *is_even) {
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
    int least = 0;
    *is_even = true;
    for (size_t i = 0; i < count; i++) {
        least = stops[i].flow < least ? stops[i].flow : least;
        *is_even = *is_even && stops[i].flow == 0;
    }
    return least;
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
    bool is_even = false;
    int least = has_room ? sum_flows(&job, &is_even) : 0;
    /* A sliver that rounding has turned over is no hole in the world. */
    least -= is_even && (is_everywhere || (may_be_everywhere && job.doubled_area < -1e-9));
    for (size_t i = 0; has_room && i < job.stops.count; i++) {
        const stop *stops = job.stops.items;
        has_room = stops[i].flow == least ||
                   (PN_PUSH(laid->points, stops[i].point) &&
                    PN_PUSH(laid->points, stops[pn_after(i, job.stops.count)].point) &&
                    pn_ring_list_end(laid, 0));
    }
    free(job.stops.items);
    return has_room;
}
