#include "search/islands_search.h"

#include "routes/frontier.h"

/* A list up to this long is scanned when a site turns up by a second way. */
enum { SHORT_LIST = 32 };

typedef struct {
    pn_observer observer;
    const pn_berths *berths;
    const pn_shore *shore;
    pn_query *query;
    pn_point eye;
    pn_way way; /* to the eye */
    pn_frontier frontier;
    pn_ways met; /* by slot, for a longer list */
} hunt;

/* The length of the way to the eye, and then straight on for `gap`. */
static inline double length_beyond(const hunt *work, double gap) {
    return work->way.item == PN_NO_HEADING ? gap
                                           : work->way.distance + pn_round_length(work->shore, gap);
}

static void update_range(hunt *work) {
    work->observer.range = work->query->found.cutoff - work->way.distance;
}

static void offer(hunt *work, uint32_t slot, double distance) {
    pn_query *query = work->query;
    if (query->found.k <= SHORT_LIST) {
        pn_shortlist_offer_again(&query->found, (pn_neighbor){query->sites[slot].id, distance});
    } else {
        size_t known = work->met.count;
        pn_ways_improve(&work->met, (pn_way){distance, slot, 0});
        if (work->met.count > known) {
            pn_query_offer(query, slot, distance);
        }
    }
    query->evaluations++;
    update_range(work);
}

/* A long list has heard only of the first way to each site, which served to set the cutoff. */
static void offer_shortest_ways(hunt *work) {
    pn_shortlist_restart(&work->query->found, pn_shortlist_reach(&work->query->found));
    for (size_t index = 0; index < work->met.capacity; index++) {
        pn_way site = work->met.items[index];
        if (site.item != PN_NONE) {
            pn_query_offer(work->query, site.item, site.distance);
        }
    }
}

static void scan_berth(hunt *work, uint32_t root, const pn_cone *cone) {
    const pn_berths *berths = work->berths;
    const pn_mesh *mesh = work->shore->mesh;
    uint32_t pending[PN_BERTH_DEPTH + 1];
    size_t count = 0;
    for (pending[count++] = root; count > 0;) {
        uint32_t subtree = pending[--count];
        pn_box box = pn_berth_box(berths, subtree);
        double distance = length_beyond(work, sqrt(pn_box_squared_gap(&box, work->eye)));
        work->observer.steps++;
        if (distance >= work->query->found.cutoff) {
            continue;
        }
        if (pn_berth_is_leaf(subtree)) {
            if (pn_cone_holds(mesh, cone, box.low)) {
                offer(work, pn_berth_slot(subtree), distance);
            }
        } else if (pn_cone_may_meet(mesh, cone, &box)) {
            const uint32_t *child = pn_berth_node_of(berths, subtree)->child;
            pn_box first = pn_berth_box(berths, child[0]);
            pn_box second = pn_berth_box(berths, child[1]);
            bool nearer =
                pn_box_squared_gap(&second, work->eye) < pn_box_squared_gap(&first, work->eye);
            pending[count++] = child[!nearer];
            pending[count++] = child[nearer];
        }
    }
}

static void scan_triangle(pn_observer *observer, uint32_t triangle, const pn_cone *cone) {
    hunt *work = (hunt *)observer;
    if (work->berths->roots[triangle]) {
        scan_berth(work, work->berths->roots[triangle], cone);
    }
}

static void scan_vertex(pn_observer *observer, uint32_t vertex) {
    hunt *work = (hunt *)observer;
    uint32_t root = pn_berth_at_vertex(work->berths, vertex);
    if (root) {
        scan_berth(work, root, &(pn_cone){.eye = work->eye});
    }
}

static void scan_and_pass_vertex(pn_observer *observer, uint32_t vertex) {
    hunt *work = (hunt *)observer;
    scan_vertex(observer, vertex);
    double distance = work->way.distance +
                      pn_leg_length(work->shore, work->eye, work->shore->mesh->vertices[vertex]);
    uint32_t heading = distance < work->query->found.cutoff
                           ? pn_shore_passing(work->shore, work->eye, vertex)
                           : PN_NONE;
    if (heading != PN_NONE) {
        pn_frontier_reach(&work->frontier, (pn_way){distance, heading, work->way.item}, distance);
    }
}

static bool look_from_query(hunt *work) {
    pn_station station = pn_station_at(work->shore->mesh, work->query->place);
    work->eye = station.point;
    work->way = (pn_way){.item = PN_NO_HEADING};
    update_range(work);
    if (station.vertex != PN_NONE) {
        scan_vertex(&work->observer, station.vertex);
    }
    return pn_look_around(work->shore, station, &work->observer);
}

static bool look_from_corner(hunt *work) {
    work->eye = pn_heading_point(work->shore, work->way.item);
    update_range(work);
    return pn_look_along(work->shore, work->way.item, &work->observer);
}

pn_status pn_islands_search(const pn_berths *berths, pn_query *query) {
    hunt work;
    work.observer = (pn_observer){.enter = scan_triangle, .meet = scan_and_pass_vertex};
    work.berths = berths;
    work.shore = &query->region->routes.shore;
    work.query = query;
    pn_frontier_start(&work.frontier, work.shore);
    pn_ways_start(&work.met);
    bool complete = look_from_query(&work);
    while (complete && pn_frontier_next(&work.frontier, query->found.cutoff, &work.way)) {
        complete = look_from_corner(&work);
    }
    if (work.met.count > 0) {
        offer_shortest_ways(&work);
    }
    PN_SCRATCH_END(work.met);
    return pn_frontier_end(&work.frontier) && complete && !work.met.failed ? PN_OK : PN_NO_MEMORY;
}
