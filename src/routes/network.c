/* Filling the network's tables. */
#include "routes/network.h"

enum { HEADINGS_PER_REPORT = 1024, STEPS_PER_VIEW = 4, POLL_STRIDE = 61 };

typedef struct {
    pn_observer observer;
    pn_network *network;
    uint32_t heading;
    PN_ARRAY(pn_view) views;
    bool failed;
} survey;

static void note_view(pn_observer *observer, uint32_t triangle, const pn_cone *cone) {
    survey *work = (survey *)observer;
    work->failed |= !PN_PUSH(work->views, pn_view_of(work->network->shore->mesh, triangle, cone,
                                                     pn_reverse(work->heading)));
}

static void note_leg(pn_observer *observer, uint32_t vertex) {
    survey *work = (survey *)observer;
    pn_network *network = work->network;
    pn_leg leg;
    if (network->leg_starts && pn_leg_between(network->shore, work->heading, vertex, &leg)) {
        work->failed |= !PN_PUSH(network->legs, leg);
    }
}

static int compare_sweeps(const void *first, const void *second) {
    const pn_leg *a = first;
    const pn_leg *b = second;
    return a->sweep != b->sweep ? a->sweep - b->sweep
                                : (a->heading > b->heading) - (a->heading < b->heading);
}

static void survey_heading(survey *work, uint32_t heading) {
    pn_network *network = work->network;
    size_t first = network->legs.count;
    work->heading = heading;
    if (network->shore->vertices[pn_heading_vertex(heading)].is_corner) {
        bool complete = pn_look_along(network->shore, heading, &work->observer);
        work->failed |= !complete;
    }
    if (network->legs.count > first + 1) {
        qsort(network->legs.items + first, network->legs.count - first, sizeof(pn_leg),
              compare_sweeps);
    }
    if (network->leg_starts) {
        network->leg_starts[heading + 1] = network->legs.count;
    }
}

static void drop_legs(pn_network *network) {
    free(network->leg_starts);
    free(network->legs.items);
    network->leg_starts = NULL;
    network->legs.items = NULL;
    network->legs.count = network->legs.capacity = 0;
}

/* Tries a few headings, so that a table far beyond its budget is not even begun. */
static void poll_headings(survey *work, uint64_t most_legs, uint64_t most_views) {
    pn_network *network = work->network;
    uint64_t legs = 0;
    uint64_t most_steps = STEPS_PER_VIEW * most_views / POLL_STRIDE;
    size_t count = pn_heading_count(network->shore);
    work->observer.enter = NULL;
    for (uint32_t heading = 0; heading < count && work->observer.steps <= most_steps;
         heading += POLL_STRIDE) {
        survey_heading(work, heading);
        legs += network->legs.count;
        network->legs.count = 0;
    }
    if (legs > most_legs / POLL_STRIDE || work->observer.steps > most_steps) {
        drop_legs(network);
    }
    work->observer.enter = work->observer.steps <= most_views / POLL_STRIDE ? note_view : NULL;
    work->observer.steps = 0;
}

pn_status pn_network_build(pn_network *network, uint64_t most_legs, uint64_t most_views,
                           const pn_stage_of_work *stage) {
    size_t count = pn_heading_count(network->shore);
    survey work = {.observer = {.meet = note_leg, .range = INFINITY}, .network = network};
    network->leg_starts = PN_ALLOCATE_ZEROED(size_t, count + 1);
    pn_status status = network->leg_starts && PN_RESERVE(network->legs, 1) ? PN_OK : PN_NO_MEMORY;
    if (status == PN_OK) {
        poll_headings(&work, most_legs, most_views);
        status = work.failed ? PN_NO_MEMORY : PN_OK;
    }
    for (uint32_t heading = 0;
         status == PN_OK && heading < count && (network->leg_starts || work.observer.enter);
         heading++) {
        survey_heading(&work, heading);
        if (work.views.count > most_views) {
            work.observer.enter = NULL;
        }
        if (network->legs.count > most_legs || work.observer.steps > STEPS_PER_VIEW * most_views) {
            drop_legs(network);
        }
        if (work.failed) {
            status = PN_NO_MEMORY;
        } else if (heading % HEADINGS_PER_REPORT == 0) {
            status = pn_stage_report(stage, heading / (double)count);
        }
    }
    PN_TRIM(network->legs);
    if (status == PN_OK && work.observer.enter &&
        !pn_views_build(&network->views, network->shore->mesh, work.views.items,
                        work.views.count)) {
        status = PN_NO_MEMORY;
    }
    free(work.views.items);
    return status;
}

void pn_network_free(pn_network *network) {
    drop_legs(network);
    pn_views_free(&network->views);
}

size_t pn_network_bytes(const pn_network *network) {
    size_t starts = network->leg_starts ? pn_heading_count(network->shore) + 1 : 0;
    return starts * sizeof(size_t) + PN_BYTES(network->legs) + network->views.bytes;
}
