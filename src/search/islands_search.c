#include "search/islands_search.h"

#include "routes/frontier.h"

/* A list up to this long is scanned when a site turns up by a second way. */
enum { SHORT_LIST = 32 };

typedef struct {
    pn_observer observer;
    const pn_berths *berths;
    const pn_field *field;
    const pn_shore *shore;
    pn_query *query;
    pn_point eye;
    pn_way way;     /* to the eye */
    uint16_t sweep; /* the most with which it may go on */
    pn_frontier frontier;
    pn_ways met; /* by slot, for a longer list */
} hunter;

/* The length of the way to the eye, and then straight on for `gap`. */
static inline double length_beyond(const hunter *work, double gap) {
    return work->way.item == PN_NO_HEADING ? gap
                                           : work->way.distance + pn_round_length(work->shore, gap);
}

static void update_range(hunter *work) {
    work->observer.range = work->query->found.cutoff - work->way.distance;
}

static void offer(hunter *work, uint32_t slot, double distance) {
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
static void offer_shortest_ways(hunter *work) {
    pn_shortlist_restart(&work->query->found, pn_shortlist_reach(&work->query->found));
    for (size_t index = 0; index < work->met.capacity; index++) {
        pn_way site = work->met.items[index];
        if (site.item != PN_NONE) {
            pn_query_offer(work->query, site.item, site.distance);
        }
    }
}

static void scan_berth(hunter *work, uint32_t root, const pn_cone *cone) {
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
    hunter *work = (hunter *)observer;
    if (work->berths->roots[triangle]) {
        scan_berth(work, work->berths->roots[triangle], cone);
    }
}

static void scan_vertex(pn_observer *observer, uint32_t vertex) {
    hunter *work = (hunter *)observer;
    uint32_t root = pn_berth_at_vertex(work->berths, vertex);
    if (root) {
        scan_berth(work, root, &(pn_cone){.eye = work->eye});
    }
}

static void take_leg(hunter *work, uint32_t heading, double length) {
    double distance = work->way.distance + length;
    double key = distance + (work->field ? work->field->remaining[heading] : 0);
    if (key < work->query->found.cutoff) {
        pn_frontier_reach(&work->frontier, (pn_way){distance, heading, work->way.item}, key);
    }
}

static void scan_and_pass_vertex(pn_observer *observer, uint32_t vertex) {
    hunter *work = (hunter *)observer;
    const pn_shore *shore = work->shore;
    scan_vertex(observer, vertex);
    pn_point point = shore->mesh->vertices[vertex];
    double length = pn_leg_length(shore, work->eye, point);
    uint32_t heading =
        length <= observer->range ? pn_shore_passing(shore, work->eye, vertex) : PN_NONE;
    if (heading != PN_NONE &&
        (work->way.item == PN_NO_HEADING ||
         pn_sweep_of(shore, work->way.item, pn_minus(point, work->eye)) <= work->sweep)) {
        take_leg(work, heading, length);
    }
}

/* From now on, looks are only for sites, and legs come from the network. */
static void focus_on_sites(hunter *work) {
    work->observer.meet = scan_vertex;
    work->observer.focus = &work->field->box;
}

static bool look_from_query(hunter *work, pn_station from) {
    update_range(work);
    if (from.vertex != PN_NONE) {
        scan_vertex(&work->observer, from.vertex);
    }
    return pn_look_around(work->shore, from, &work->observer);
}

static bool take_first_legs(hunter *work, pn_station from) {
    pn_prospects prospects;
    PN_SCRATCH_START(prospects);
    pn_prospects_from(&work->query->region->routes.network, from, &prospects);
    for (size_t index = 0; index < prospects.count; index++) {
        uint32_t heading = pn_prospect_heading(prospects.items[index]);
        if (pn_prospect_holds(work->shore, from, prospects.items[index])) {
            take_leg(
                work, heading,
                pn_leg_length(work->shore, from.point, pn_heading_point(work->shore, heading)));
        }
    }
    PN_SCRATCH_END(prospects);
    return !prospects.failed;
}

static bool go_on_from_corner(hunter *work) {
    const pn_network *network = &work->query->region->routes.network;
    uint32_t heading = work->way.item;
    work->eye = pn_heading_point(work->shore, heading);
    work->sweep = pn_frontier_sweep(&work->frontier, work->way, work->query->place.point);
    update_range(work);
    if (!work->field) {
        return pn_look_along(work->shore, heading, &work->observer);
    }
    bool complete = work->field->in_sight[heading] > work->observer.range ||
                    pn_look_along(work->shore, heading, &work->observer);
    pn_legs legs = pn_legs_onward(network, heading, work->sweep, &work->frontier.scout);
    for (size_t index = 0; index < legs.count; index++) {
        take_leg(work, legs.items[index].heading, legs.items[index].length);
    }
    return complete;
}

static void start_hunter(hunter *work, const pn_hunt *hunt) {
    work->observer = (pn_observer){.enter = scan_triangle, .meet = scan_and_pass_vertex};
    work->berths = hunt->berths;
    work->field = hunt->field;
    work->shore = &hunt->query->region->routes.shore;
    work->query = hunt->query;
    work->eye = hunt->from.point;
    work->way = (pn_way){.item = PN_NO_HEADING};
    pn_frontier_start(&work->frontier, work->shore);
    pn_ways_start(&work->met);
}

static pn_status end_hunter(hunter *work, pn_hunt *hunt, bool complete) {
    if (work->met.count > 0) {
        offer_shortest_ways(work);
    }
    hunt->steps += work->observer.steps + work->frontier.scout.steps;
    PN_SCRATCH_END(work->met);
    return pn_frontier_end(&work->frontier) && complete && !work->met.failed ? PN_OK : PN_NO_MEMORY;
}

pn_status pn_hunt_everywhere(pn_hunt *hunt) {
    hunter work;
    start_hunter(&work, hunt);
    /* Among the sites a look soon ends, and it finds the legs on its way. */
    bool is_afar = work.field && pn_box_squared_gap(&work.field->box, work.eye) > 0;
    if (is_afar) {
        focus_on_sites(&work);
    }
    bool complete =
        look_from_query(&work, hunt->from) && (!is_afar || take_first_legs(&work, hunt->from));
    if (work.field) {
        focus_on_sites(&work);
    }
    while (complete && pn_frontier_next(&work.frontier, work.query->found.cutoff, &work.way)) {
        complete = go_on_from_corner(&work);
    }
    return end_hunter(&work, hunt, complete);
}

pn_status pn_hunt_in_sight(pn_hunt *hunt) {
    hunter work;
    start_hunter(&work, hunt);
    focus_on_sites(&work);
    return end_hunter(&work, hunt, look_from_query(&work, hunt->from));
}
