#include "nearest/holes/site_scan.h"

/* The length of the path to the eye, and then straight on for `gap`. Rounding is monotone, so the
 * gap to a box bounds the sites in it. */
static inline double length_beyond(const pn_site_scan *work, double gap) {
    return work->bends
               ? work->so_far + pn_round_length(&work->tree->region->visibility.boundary, gap)
               : gap;
}

static inline double length_to(const pn_site_scan *work, pn_point point) {
    if (work->tree->volumes) {
        pn_spot spot = pn_lift(&work->tree->region->mesh.chart, point);
        return pn_arc(&work->spot, &spot);
    }
    return pn_length(work->eye, point);
}

static inline void scan_leaf(pn_site_scan *work, const pn_site_node *leaf, const pn_cone *cone) {
    work->visitor.steps += leaf->count;
    for (uint32_t slot = leaf->first_slot; slot != PN_NONE;
         slot = work->tree->links.items[slot].next) {
        pn_point point = work->tree->sites->slots.items[slot].point;
        double distance = length_beyond(work, length_to(work, point));
        if (distance < work->cutoff && pn_cone_holds(&work->tree->region->mesh, cone, point)) {
            work->find(work, slot, distance);
        }
    }
}

/* No site below the node is nearer to the eye, but for rounding that the cutoff allows for. */
static inline double gap_to_node(const pn_site_scan *work, uint32_t index) {
    const pn_site_node *node = &work->tree->nodes.items[index];
    if (work->tree->volumes) {
        return pn_gap_to_volume(&work->tree->region->mesh.chart, &work->spot,
                                &work->tree->volumes[index]);
    }
    double gap = sqrt(pn_box_squared_gap(&node->box, work->eye));
    if (node->slant == PN_NO_STRIP) {
        return gap;
    }
    pn_strip_axis axis = pn_strip_axis_of(&node->box, (pn_slant)node->slant);
    return pn_max(
        gap, pn_strip_gap(&work->tree->strips[index], axis.step, pn_minus(work->eye, axis.start)));
}

/* Offers the sites under a root that the cone holds. The nearer child goes first, so that the
 * cutoff may rule out the other. */
static void scan_tree(pn_site_scan *work, uint32_t root, const pn_cone *cone) {
    const pn_site_node *nodes = work->tree->nodes.items;
    const pn_volume *volumes = work->tree->volumes;
    uint32_t pending[PN_TREE_HEIGHT + 1];
    size_t count = 0;
    if (volumes) {
        work->spot = pn_lift(&work->tree->region->mesh.chart, work->eye);
    }
    for (pending[count++] = root; count > 0;) {
        uint32_t index = pending[--count];
        const pn_site_node *node = &nodes[index];
        /* The box of one site would only repeat the tests of the site itself. */
        if (node->key != PN_LEAF || node->count > 1) {
            double gap = gap_to_node(work, index);
            work->visitor.steps++;
            if (length_beyond(work, gap) >= work->cutoff ||
                !pn_cone_may_meet(&work->tree->region->mesh, cone, &node->box,
                                  volumes ? &volumes[index] : NULL)) {
                continue;
            }
        }
        if (node->key == PN_LEAF) {
            scan_leaf(work, node, cone);
        } else {
            bool nearer = gap_to_node(work, node->child[1]) < gap_to_node(work, node->child[0]);
            pending[count++] = node->child[!nearer];
            pending[count++] = node->child[nearer];
        }
    }
}

void pn_scan_triangle(pn_visitor *visitor, uint32_t triangle, const pn_cone *cone) {
    pn_site_scan *work = (pn_site_scan *)visitor;
    uint32_t root = work->tree->triangle_roots[triangle];
    if (root != PN_NONE) {
        scan_tree(work, root, cone);
    }
}

void pn_scan_vertex(pn_visitor *visitor, uint32_t vertex) {
    pn_site_scan *work = (pn_site_scan *)visitor;
    uint32_t root = work->tree->vertex_roots[vertex];
    if (root != PN_NONE) {
        scan_tree(work, root, &(pn_cone){.eye = work->eye});
    }
}

static bool never_pass(pn_visitor *visitor, const pn_window *window) {
    (void)window;
    /* It has loaded the triangle by now, which is most of a step. */
    visitor->steps++;
    return false;
}

void pn_site_scan_aim(pn_site_scan *scan, const pn_field *field) {
    /* From inside the box every cone meets it, and the test would be wasted. */
    scan->visitor.focus = pn_extent_gap(&field->region->mesh.chart, &field->extent, scan->eye) > 0
                              ? &field->extent
                              : NULL;
    scan->visitor.gates = field->pockets;
    scan->visitor.pass = never_pass;
}
