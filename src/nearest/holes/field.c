#include "nearest/holes/field.h"

#include "nearest/holes/pockets.h"

#include <string.h>

pn_field *pn_field_create(const pn_region *region, const pn_sites *sites) {
    pn_field *field = PN_ALLOCATE(pn_field, 1);
    if (!field) {
        return NULL;
    }
    size_t count = pn_node_count(&region->visibility.boundary);
    *field = (pn_field){.region = region,
                        .sites = sites,
                        .remaining = PN_ALLOCATE(double, count),
                        .owners = PN_ALLOCATE(uint32_t, count),
                        .in_sight = PN_ALLOCATE(double, count),
                        .seen = PN_ALLOCATE(uint32_t, count),
                        .pockets = pn_pockets_find(&region->mesh)};
    if (field->remaining && field->owners && field->in_sight && field->seen && field->pockets) {
        return field;
    }
    pn_field_destroy(field);
    return NULL;
}

void pn_field_destroy(pn_field *field) {
    if (field) {
        free(field->remaining);
        free(field->owners);
        free(field->in_sight);
        free(field->seen);
        free(field->pockets);
        free(field->changes.items);
        free(field);
    }
}

size_t pn_field_bytes(const pn_field *field) {
    return field ? sizeof *field + PN_BYTES(field->changes) + field->region->mesh.triangle_count +
                       pn_node_count(&field->region->visibility.boundary) * 2 *
                           (sizeof(double) + sizeof(uint32_t))
                 : 0;
}

bool pn_field_copy(pn_field *copy, const pn_field *field) {
    if (!PN_RESERVE(copy->changes, field->changes.count)) {
        return false;
    }
    size_t count = pn_node_count(&field->region->visibility.boundary);
    memcpy(copy->remaining, field->remaining, count * sizeof *copy->remaining);
    memcpy(copy->owners, field->owners, count * sizeof *copy->owners);
    memcpy(copy->in_sight, field->in_sight, count * sizeof *copy->in_sight);
    memcpy(copy->seen, field->seen, count * sizeof *copy->seen);
    memcpy(copy->changes.items, field->changes.items, field->changes.count);
    memcpy(copy->new_slots, field->new_slots, sizeof copy->new_slots);
    copy->changes.count = field->changes.count;
    copy->gone_count = field->gone_count;
    copy->new_count = field->new_count;
    copy->has_lost_track = field->has_lost_track;
    copy->extent = field->extent;
    return true;
}

static bool cover_slots(pn_field *field) {
    size_t count = field->sites->slots.count;
    if (!PN_RESERVE(field->changes, count)) {
        return false;
    }
    while (field->changes.count < count) {
        field->changes.items[field->changes.count++] = 0;
    }
    return true;
}

bool pn_field_clear_marks(pn_field *field) {
    field->changes.count = field->gone_count = field->new_count = 0;
    field->has_lost_track = false;
    return cover_slots(field);
}

bool pn_field_insert(pn_field *field, uint32_t slot) {
    if (slot >= field->changes.count && !cover_slots(field)) {
        return false;
    }
    field->changes.items[slot] |= PN_NEW;
    field->has_lost_track |= field->new_count >= PN_MOST_NEW;
    if (!field->has_lost_track) {
        field->new_slots[field->new_count] = slot;
    }
    field->new_count++;
    return true;
}

void pn_field_remove(pn_field *field, uint32_t slot) {
    uint8_t changes = field->changes.items[slot];
    /* A draft may have seen a new site too, so that one also counts as gone. */
    field->changes.items[slot] = PN_GONE;
    field->gone_count += !(changes & PN_GONE);
    if (changes & PN_NEW) {
        field->new_count--;
        for (size_t index = 0; !field->has_lost_track && index < field->new_count; index++) {
            if (field->new_slots[index] == slot) {
                field->new_slots[index] = field->new_slots[field->new_count];
            }
        }
    }
}

/* A node that a known site has a leg to is no farther from the nearest. */
static const char *validate_site(const pn_field *field, uint32_t slot) {
    const pn_visibility_graph *graph = &field->region->visibility.graph;
    pn_viewpoint site =
        pn_viewpoint_at(graph->boundary->mesh, pn_site_place(&field->sites->slots.items[slot]));
    pn_candidates legs;
    PN_SCRATCH_START(legs);
    pn_candidates_near(graph->boundary, site, INFINITY, &legs);
    const char *fault = NULL;
    for (size_t index = 0; index < legs.count; index++) {
        uint32_t node = pn_reverse(pn_candidate_node(legs.items[index]));
        double length =
            pn_leg_length(graph->boundary, site.point, pn_node_point(graph->boundary, node));
        if (field->in_sight[node] > length || field->remaining[node] > length) {
            fault = "the field is no lower bound";
        }
    }
    PN_SCRATCH_END(legs);
    return fault;
}

const char *pn_field_validate(const pn_field *field) {
    const pn_visibility *visibility = &field->region->visibility;
    const pn_site *sites = field->sites->slots.items;
    const char *fault = NULL;
    for (uint32_t slot = 0; !fault && slot < field->sites->slots.count; slot++) {
        if (sites[slot].triangle != PN_NONE &&
            pn_region_has_holes_at(field->region, sites[slot].triangle) &&
            !(field->changes.items[slot] & PN_NEW)) {
            fault = validate_site(field, slot);
        }
    }
    for (uint32_t node = 0; !fault && node < pn_node_count(&visibility->boundary); node++) {
        uint32_t owner = field->owners[node];
        double distance = 0;
        if (owner != PN_NONE && !pn_has_gone(field, owner)) {
            pn_viewpoint at = pn_vertex_viewpoint(&visibility->boundary, pn_node_vertex(node));
            pn_visibility_distance(visibility, (pn_located){at.point, at.triangle},
                                   pn_site_place(&sites[owner]), &distance);
        }
        if (field->remaining[node] < pn_clearly_shorter(&visibility->boundary, distance)) {
            fault = "the field is too low for a site that is there";
        }
    }
    return fault;
}
