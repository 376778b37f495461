#include "search/islands_field.h"

/* In steps: the prospects of a site, and the legs of a heading if they are stored or must be
 * looked for. */
enum { SITE_PRICE = 200, STORED_PRICE = 4, LOOK_PRICE = 80 };

/* Distances spread backward from the sites, so a leg that arrives on one heading serves its
 * reverse. */
typedef struct {
    pn_field *field;
    const pn_network *network;
    pn_scout scout;
    pn_prospects prospects;
} wave;

static void start_wave(wave *work, pn_field *field) {
    work->field = field;
    work->network = &field->region->routes.network;
    PN_SCRATCH_START(work->prospects);
    pn_scout_start(&work->scout);
}

static inline void lower(wave *work, uint32_t heading, double distance, pn_owner owner) {
    if (distance < work->field->remaining[heading]) {
        work->field->remaining[heading] = distance;
        work->field->owners[heading] = owner;
        pn_agenda_lower(&work->field->agenda, distance, heading);
    }
}

static void seed(wave *work, uint32_t slot) {
    pn_field *field = work->field;
    const pn_shore *shore = work->network->shore;
    pn_station site = pn_station_at(shore->mesh, pn_site_place(&field->sites->slots.items[slot]));
    field->box = pn_box_with(field->box, site.point);
    work->prospects.count = 0;
    pn_prospects_from(work->network, site, &work->prospects);
    work->scout.steps += work->prospects.count;
    for (size_t index = 0; index < work->prospects.count; index++) {
        uint32_t prospect = work->prospects.items[index];
        uint32_t heading = pn_reverse(pn_prospect_heading(prospect));
        double length = pn_leg_length(shore, site.point, pn_heading_point(shore, heading));
        if (length < field->in_sight[heading] && pn_prospect_holds(shore, site, prospect)) {
            field->in_sight[heading] = length;
            lower(work, heading, length, (pn_owner){slot, field->tenancies.items[slot]});
        }
    }
}

/* It takes legs that are not taut too: the way to a site that is not the nearest may need them. */
static bool finish_wave(wave *work) {
    pn_field *field = work->field;
    while (field->agenda.count > 0) {
        pn_queued next = pn_agenda_pop(&field->agenda);
        pn_legs legs =
            pn_legs_onward(work->network, pn_reverse(next.item), PN_FULL_SWEEP, &work->scout);
        for (size_t index = 0; index < legs.count; index++) {
            lower(work, pn_reverse(legs.items[index].heading), next.key + legs.items[index].length,
                  field->owners[next.item]);
        }
    }
    PN_SCRATCH_END(work->prospects);
    return pn_scout_end(&work->scout) && !work->prospects.failed;
}

static bool cover_slots(pn_field *field) {
    size_t count = field->sites->slots.count;
    if (!PN_RESERVE(field->tenancies, count)) {
        return false;
    }
    while (field->tenancies.count < count) {
        field->tenancies.items[field->tenancies.count++] = 0;
    }
    return true;
}

static bool fill(pn_field *field, size_t heading_count) {
    for (size_t heading = 0; heading < heading_count; heading++) {
        field->remaining[heading] = field->in_sight[heading] = INFINITY;
    }
    wave work;
    start_wave(&work, field);
    for (uint32_t slot = 0; slot < field->sites->slots.count; slot++) {
        uint32_t triangle = field->sites->slots.items[slot].triangle;
        if (triangle != PN_NONE && pn_region_has_holes_at(field->region, triangle)) {
            seed(&work, slot);
        }
    }
    return finish_wave(&work);
}

pn_field *pn_field_create(const pn_region *region, const pn_sites *sites) {
    pn_field *field = PN_ALLOCATE(pn_field, 1);
    if (!field) {
        return NULL;
    }
    size_t count = pn_heading_count(&region->routes.shore);
    *field = (pn_field){.region = region,
                        .sites = sites,
                        .remaining = PN_ALLOCATE(double, count),
                        .in_sight = PN_ALLOCATE(double, count),
                        .owners = PN_ALLOCATE(pn_owner, count),
                        .box = pn_box_empty(),
                        .is_exact = true};
    if (field->remaining && field->in_sight && field->owners &&
        pn_agenda_init(&field->agenda, count) && cover_slots(field) && fill(field, count)) {
        return field;
    }
    pn_field_destroy(field);
    return NULL;
}

void pn_field_destroy(pn_field *field) {
    if (field) {
        free(field->remaining);
        free(field->in_sight);
        free(field->owners);
        pn_agenda_free(&field->agenda);
        free(field->tenancies.items);
        free(field);
    }
}

size_t pn_field_bytes(const pn_field *field) {
    return field ? sizeof *field + PN_BYTES(field->tenancies) +
                       pn_heading_count(&field->region->routes.shore) *
                           (2 * sizeof(double) + sizeof(pn_owner) + sizeof(pn_queued) +
                            sizeof(uint32_t))
                 : 0;
}

uint64_t pn_field_price(const pn_region *region, const pn_sites *sites) {
    const pn_network *network = &region->routes.network;
    uint64_t headings = 2 * (uint64_t)network->shore->corner_count;
    return SITE_PRICE * (uint64_t)sites->used_slots + network->legs.count / 2 +
           headings * (network->leg_starts ? STORED_PRICE : LOOK_PRICE);
}

bool pn_field_insert(pn_field *field, uint32_t slot, uint64_t *steps) {
    if (!cover_slots(field)) {
        return false;
    }
    wave work;
    start_wave(&work, field);
    seed(&work, slot);
    bool complete = finish_wave(&work);
    *steps += work.scout.steps;
    return complete;
}

bool pn_field_remove(pn_field *field, uint32_t slot) {
    field->is_exact = false;
    return ++field->tenancies.items[slot] != 0;
}

const char *pn_field_validate(const pn_field *field) {
    pn_field *fresh = pn_field_create(field->region, field->sites);
    const char *fault = fresh ? NULL : "no memory to check the field";
    size_t count = pn_heading_count(&field->region->routes.shore);
    for (uint32_t heading = 0; !fault && heading < count; heading++) {
        if (field->remaining[heading] > fresh->remaining[heading] ||
            field->in_sight[heading] > fresh->in_sight[heading]) {
            fault = "the field is no lower bound";
        } else if (field->remaining[heading] < fresh->remaining[heading] &&
                   (field->is_exact || pn_field_owner(field, heading) != PN_NONE)) {
            fault = "the field is too low for a site that is there";
        }
    }
    pn_field_destroy(fresh);
    return fault;
}
