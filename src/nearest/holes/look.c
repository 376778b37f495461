#include "nearest/holes/look.h"

#include "nearest/holes/site_scan.h"

typedef struct {
    pn_site_scan scan;
    const pn_field *field;
    uint32_t slot;
} looker;

static void keep_nearest(pn_site_scan *scan, uint32_t slot, double distance) {
    looker *work = (looker *)scan;
    /* Queries measure the new sites themselves. If those are too many to skip, the field is of no
     * use to queries anyway. */
    if (work->field->has_lost_track || !(work->field->changes.items[slot] & PN_NEW)) {
        work->slot = slot;
        pn_site_scan_limit(scan, distance);
    }
}

bool pn_look(pn_field *field, const pn_site_tree *tree, uint32_t node, uint64_t *steps) {
    const pn_boundary *boundary = &field->region->visibility.boundary;
    looker work = {{.visitor = {.enter = pn_scan_triangle, .meet = pn_scan_vertex},
                    .tree = tree,
                    .eye = pn_node_point(boundary, node),
                    .bends = true,
                    .find = keep_nearest},
                   field,
                   PN_NONE};
    pn_site_scan_aim(&work.scan, field);
    /* An expansion goes depth first, and may stray far before it finds a site nearby. So a node
     * that saw one first looks a little farther than that. */
    double guess = field->in_sight[node] > 0 ? 1.5 * field->in_sight[node] : INFINITY;
    pn_site_scan_limit(&work.scan, guess);
    bool complete = pn_expand_along(boundary, node, &work.scan.visitor);
    if (work.slot == PN_NONE && guess < INFINITY) {
        pn_site_scan_limit(&work.scan, INFINITY);
        complete &= pn_expand_along(boundary, node, &work.scan.visitor);
    }
    field->in_sight[node] = work.scan.cutoff;
    field->seen[node] = work.slot;
    *steps += work.scan.visitor.steps + 2;
    return complete;
}
