#include "visibility/hubs.h"

#include <string.h>

void pn_hubs_start(pn_hubs *hubs) {
    for (size_t hub = 0; hub < PN_TOP_HUBS; hub++) {
        hubs->top[hub] = INFINITY;
    }
    memset(hubs->filter, 0, sizeof hubs->filter);
    pn_distance_map_start(&hubs->others);
}

void pn_hubs_gather(pn_hubs *hubs, const pn_labels *labels, pn_leg path) {
    const pn_label *end = NULL;
    for (const pn_label *label = pn_label_of(labels, path.node, &end);
         label < end && label->angle <= path.onward; label++) {
        double distance = path.length + label->distance;
        if (label->hub < PN_TOP_HUBS) {
            hubs->top[label->hub] = pn_min(distance, hubs->top[label->hub]);
        } else {
            hubs->filter[label->hub / 64 % PN_FILTER_WORDS] |= UINT64_C(1) << label->hub % 64;
            pn_distance_map_lower(&hubs->others, (pn_reached){distance, label->hub, 0});
        }
    }
}

static inline double distance_to(const pn_hubs *hubs, uint32_t hub) {
    if (hub < PN_TOP_HUBS) {
        return hubs->top[hub];
    }
    return hubs->filter[hub / 64 % PN_FILTER_WORDS] >> hub % 64 & 1
               ? pn_distance_map_get(&hubs->others, hub)
               : INFINITY;
}

bool pn_hubs_cover(const pn_hubs *hubs, const pn_labels *labels, uint32_t node, double bound) {
    const pn_label *end = NULL;
    /* A rival comes from much the same way, so it is in the label that faces back. */
    for (const pn_label *label = pn_label_of(labels, pn_reverse(node), &end); label < end;
         label++) {
        if (label->distance + distance_to(hubs, label->hub) < bound ||
            (label->distance == 0 &&
             pn_parent_of(labels, (size_t)(label - labels->entries.items)) == PN_NONE)) {
            return true;
        }
    }
    return false;
}

pn_reached pn_hubs_reach(const pn_hubs *hubs, const pn_labels *labels, pn_leg path) {
    pn_reached best = {INFINITY, PN_NONE, 0};
    const pn_label *end = NULL;
    for (const pn_label *label = pn_label_of(labels, path.node, &end);
         label < end && label->angle <= path.onward; label++) {
        double distance = label->distance + distance_to(hubs, label->hub);
        if (distance < best.distance) {
            best = (pn_reached){distance, label->hub, 0};
        }
    }
    best.distance += path.length;
    return best;
}
