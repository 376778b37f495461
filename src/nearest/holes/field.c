#include "nearest/holes/field.h"

/* Estimates in steps, which only affect speed: for the candidates of a site, and for the legs of a
 * node if they are stored or need a triangular expansion. */
enum { SITE_PRICE = 200, STORED_PRICE = 4, EXPANSION_PRICE = 80 };

/* A run of Dijkstra's algorithm from the sites. It follows paths backward, and a path that has the
 * boundary on one hand has it on the other when reversed. So a leg that arrives on a node gives a
 * distance to the reverse of that node. */
typedef struct {
    pn_field *field;
    const pn_visibility_graph *graph;
    pn_leg_buffer buffer;
    pn_candidates candidates;
} propagation;

static void start_propagation(propagation *work, pn_field *field) {
    work->field = field;
    work->graph = &field->region->visibility.graph;
    PN_SCRATCH_START(work->candidates);
    pn_leg_buffer_start(&work->buffer);
}

static inline void lower(propagation *work, uint32_t node, double distance, pn_owner owner) {
    if (distance < work->field->remaining[node]) {
        work->field->remaining[node] = distance;
        work->field->owners[node] = owner;
        pn_indexed_heap_lower(&work->field->heap, distance, node);
    }
}

/* Starts the paths whose last leg ends at this site. */
static void seed(propagation *work, uint32_t slot) {
    pn_field *field = work->field;
    const pn_boundary *boundary = work->graph->boundary;
    pn_viewpoint site =
        pn_viewpoint_at(boundary->mesh, pn_site_place(&field->sites->slots.items[slot]));
    field->box = pn_box_with(field->box, site.point);
    work->candidates.count = 0;
    pn_candidates_from(work->graph, site, &work->candidates);
    work->buffer.steps += work->candidates.count;
    for (size_t index = 0; index < work->candidates.count; index++) {
        uint32_t candidate = work->candidates.items[index];
        uint32_t node = pn_reverse(pn_candidate_node(candidate));
        double length = pn_leg_length(boundary, site.point, pn_node_point(boundary, node));
        /* `remaining` is at most `in_sight`, so a leg that fails this test lowers neither. */
        if (length < field->in_sight[node] && pn_candidate_holds(boundary, site, candidate)) {
            field->in_sight[node] = length;
            lower(work, node, length, (pn_owner){slot, field->generations.items[slot]});
        }
    }
}

/* It takes all legs of a node, not only those that continue its shortest path tautly. The node
 * keeps one distance, but that must also bound the paths to other sites, which leave it at other
 * angles. False if memory ran out. */
static bool propagate(propagation *work) {
    pn_field *field = work->field;
    while (field->heap.count > 0) {
        pn_heap_entry next = pn_indexed_heap_pop(&field->heap);
        pn_legs legs =
            pn_legs_onward(work->graph, pn_reverse(next.item), PN_STRAIGHT_ANGLE, &work->buffer);
        for (size_t index = 0; index < legs.count; index++) {
            lower(work, pn_reverse(legs.items[index].node), next.key + legs.items[index].length,
                  field->owners[next.item]);
        }
    }
    PN_SCRATCH_END(work->candidates);
    return pn_leg_buffer_end(&work->buffer) && !work->candidates.failed;
}

static bool cover_slots(pn_field *field) {
    size_t count = field->sites->slots.count;
    if (!PN_RESERVE(field->generations, count)) {
        return false;
    }
    while (field->generations.count < count) {
        field->generations.items[field->generations.count++] = 0;
    }
    return true;
}

static bool fill(pn_field *field, size_t node_count) {
    for (size_t node = 0; node < node_count; node++) {
        field->remaining[node] = field->in_sight[node] = INFINITY;
    }
    propagation work;
    start_propagation(&work, field);
    for (uint32_t slot = 0; slot < field->sites->slots.count; slot++) {
        uint32_t triangle = field->sites->slots.items[slot].triangle;
        if (triangle != PN_NONE && pn_region_has_holes_at(field->region, triangle)) {
            seed(&work, slot);
        }
    }
    return propagate(&work);
}

pn_field *pn_field_create(const pn_region *region, const pn_sites *sites) {
    pn_field *field = PN_ALLOCATE(pn_field, 1);
    if (!field) {
        return NULL;
    }
    size_t count = pn_node_count(&region->visibility.boundary);
    *field = (pn_field){.region = region,
                        .sites = sites,
                        .remaining = PN_ALLOCATE(double, count),
                        .in_sight = PN_ALLOCATE(double, count),
                        .owners = PN_ALLOCATE(pn_owner, count),
                        .box = pn_box_empty(),
                        .is_exact = true};
    if (field->remaining && field->in_sight && field->owners &&
        pn_indexed_heap_init(&field->heap, count) && cover_slots(field) && fill(field, count)) {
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
        pn_indexed_heap_free(&field->heap);
        free(field->generations.items);
        free(field);
    }
}

size_t pn_field_bytes(const pn_field *field) {
    return field ? sizeof *field + PN_BYTES(field->generations) +
                       pn_node_count(&field->region->visibility.boundary) *
                           (2 * sizeof(double) + sizeof(pn_owner) + sizeof(pn_heap_entry) +
                            sizeof(uint32_t))
                 : 0;
}

uint64_t pn_field_price(const pn_region *region, const pn_sites *sites) {
    const pn_visibility_graph *graph = &region->visibility.graph;
    uint64_t nodes = 2 * (uint64_t)graph->boundary->reflex_count;
    return SITE_PRICE * (uint64_t)sites->used_slots + pn_leg_count(graph) / 2 +
           nodes * (graph->leg_starts ? STORED_PRICE : EXPANSION_PRICE);
}

bool pn_field_insert(pn_field *field, uint32_t slot, uint64_t *steps) {
    if (!cover_slots(field)) {
        return false;
    }
    propagation work;
    start_propagation(&work, field);
    seed(&work, slot);
    bool complete = propagate(&work);
    *steps += work.buffer.steps;
    return complete;
}

bool pn_field_remove(pn_field *field, uint32_t slot) {
    field->is_exact = false;
    /* If the count wrapped around, an owner that has gone could pass for a new site. */
    return ++field->generations.items[slot] != 0;
}

const char *pn_field_validate(const pn_field *field) {
    pn_field *fresh = pn_field_create(field->region, field->sites);
    const char *fault = fresh ? NULL : "no memory to check the field";
    size_t count = pn_node_count(&field->region->visibility.boundary);
    for (uint32_t node = 0; !fault && node < count; node++) {
        if (field->remaining[node] > fresh->remaining[node] ||
            field->in_sight[node] > fresh->in_sight[node]) {
            fault = "the field is no lower bound";
        } else if (field->remaining[node] < fresh->remaining[node] &&
                   (field->is_exact || pn_field_owner(field, node) != PN_NONE)) {
            fault = "the field is too low for a site that is there";
        }
    }
    pn_field_destroy(fresh);
    return fault;
}
