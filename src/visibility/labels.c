#include "visibility/labels.h"

void pn_labels_free(pn_labels *labels) {
    free(labels->spans);
    free(labels->entries.items);
    free(labels->parents);
    *labels = (pn_labels){0};
}

size_t pn_labels_bytes(const pn_labels *labels, const pn_boundary *boundary) {
    return labels->spans
               ? pn_node_count(boundary) * sizeof *labels->spans + PN_BYTES(labels->entries) +
                     labels->core_entries * sizeof *labels->parents
               : 0;
}

uint32_t pn_find_entry(const pn_labels *labels, uint32_t node, uint32_t hub) {
    pn_span span = labels->spans[node];
    for (uint32_t place = span.first; place < span.first + span.count; place++) {
        if (labels->entries.items[place].hub == hub) {
            return place;
        }
    }
    return PN_NONE;
}
