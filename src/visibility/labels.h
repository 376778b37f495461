/* Hub labels (Cohen, Halperin, Kaplan and Zwick). A node lists some reflex vertices, its *hubs*,
 * with its distance to each. For every shortest path, the nodes at its two ends, facing each other,
 * share a hub that lies on it. So a distance is a scan of a few lists.
 *
 *     from ---> a ~~~~~~> hub <~~~~~~ b <--- to       the hub is in the labels of a and b
 *
 * Any shared hub gives the length of a real path, taut or not, so the least sum is the distance.
 *
 * The core is labelled first. If there is room, the nodes below inherit labels from it. If there is
 * too little, only some of the core's vertices become hubs: the labels then hold the paths that
 * pass one of those, and a search finds the others. */
#ifndef PN_VISIBILITY_LABELS_H
#define PN_VISIBILITY_LABELS_H

#include "visibility/hierarchy.h"

typedef struct {
    double distance;
    uint32_t hub;   /* its place from the top of the hierarchy */
    uint32_t angle; /* with which the path to it starts */
} pn_label;

typedef struct {
    pn_span *spans;             /* by node */
    PN_ARRAY(pn_label) entries; /* the core's first; those of a node are by rising angle */
    /* For each of the core's entries, on the path from the hub: the node that has an arc to the
     * reverse of the entry's node. PN_NONE at the hub itself. */
    uint32_t *parents;
    uint32_t core_entries;
    uint32_t hub_count; /* in the core */
} pn_labels;

/* The most entries, below 2^31, and the most steps of the searches. */
typedef struct {
    uint64_t entries, steps;
} pn_label_budget;

/* Labels the core, and may reorder it in the hierarchy. It makes hubs for as long as the
 * budget lasts. On failure, free the labels. */
pn_status pn_label_core(pn_labels *labels, const pn_boundary *boundary, pn_contraction *hierarchy,
                        const pn_label_budget *budget, size_t workers, const pn_phase *phase);

/* Once every vertex of the core is a hub, labels all other nodes too, unless that would make more
 * entries than so many. */
pn_status pn_inherit_labels(pn_labels *labels, const pn_boundary *boundary,
                            const pn_contraction *hierarchy, uint64_t most_entries, size_t workers,
                            const pn_phase *phase);

void pn_labels_free(pn_labels *labels);
size_t pn_labels_bytes(const pn_labels *labels, const pn_boundary *boundary);

static inline bool pn_labels_are_everywhere(const pn_labels *labels) {
    return labels->entries.count > labels->core_entries;
}

/* The first entry of a node, and in `*end` the one after its last. */
static inline const pn_label *pn_label_of(const pn_labels *labels, uint32_t node,
                                          const pn_label **end) {
    const pn_label *first = labels->entries.items + labels->spans[node].first;
    *end = first + labels->spans[node].count;
    return first;
}

static inline uint32_t pn_parent_of(const pn_labels *labels, size_t entry) {
    return entry < labels->core_entries ? labels->parents[entry] : PN_NONE;
}

/* The node's entry for a hub, or PN_NONE. */
uint32_t pn_find_entry(const pn_labels *labels, uint32_t node, uint32_t hub);

#endif
