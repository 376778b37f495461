#include "sites/sites.h"

static pn_id_column ids_of(const pn_sites *sites) {
    const pn_site *slots = sites->slots.items;
    return (pn_id_column){slots ? (const char *)&slots->id : NULL, sizeof *slots};
}

void pn_sites_free(pn_sites *sites) {
    free(sites->slots.items);
    free(sites->by_id.buckets);
}

size_t pn_sites_bytes(const pn_sites *sites) {
    return PN_BYTES(sites->slots) + sites->by_id.bucket_count * sizeof *sites->by_id.buckets;
}

bool pn_sites_reserve(pn_sites *sites, size_t slot_count) {
    return PN_RESERVE(sites->slots, slot_count) &&
           pn_id_map_reserve(&sites->by_id, ids_of(sites), slot_count);
}

uint32_t pn_sites_find(const pn_sites *sites, int64_t id) {
    return pn_id_map_find(&sites->by_id, ids_of(sites), id);
}

static uint32_t take_slot(pn_sites *sites) {
    uint32_t slot = sites->first_free;
    if (slot == PN_NONE) {
        return (uint32_t)sites->slots.count++;
    }
    sites->first_free = sites->slots.items[slot].next;
    return slot;
}

uint32_t pn_sites_add(pn_sites *sites, int64_t id, pn_point point, const uint32_t *triangles,
                      size_t triangle_count) {
    uint32_t first = take_slot(sites);
    uint32_t slot = first;
    for (size_t wedge = 0; wedge < triangle_count; wedge++) {
        uint32_t next = wedge + 1 < triangle_count ? take_slot(sites) : first;
        sites->slots.items[slot] = (pn_site){point, id, triangles[wedge], next};
        slot = next;
    }
    pn_id_map_put(&sites->by_id, ids_of(sites), first);
    sites->count++;
    sites->used_slots += triangle_count;
    return first;
}

void pn_sites_remove(pn_sites *sites, int64_t id) {
    uint32_t first = pn_id_map_take(&sites->by_id, ids_of(sites), id);
    uint32_t slot = first;
    do {
        pn_site *site = &sites->slots.items[slot];
        uint32_t next = site->next;
        site->triangle = PN_NONE;
        site->next = sites->first_free;
        sites->first_free = slot;
        sites->used_slots--;
        slot = next;
    } while (slot != first);
    sites->count--;
}
