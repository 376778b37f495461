#include "nearest/holes/onlookers.h"

#include "visibility/mesh_paths.h"

typedef struct {
    const pn_boundary *boundary;
    const pn_views *views;
    bool *has_triangle, *has_node;
    PN_SCRATCH(uint32_t, 64) pending; /* triangles */
    uint64_t views_read;
} survey;

static void add_triangle(survey *work, uint32_t triangle) {
    if (triangle != PN_NONE && !work->has_triangle[triangle]) {
        work->has_triangle[triangle] = true;
        PN_SCRATCH_PUSH(work->pending, triangle);
    }
}

static void read_gate(survey *work, uint32_t half_edge) {
    const pn_view_block *blocks = work->views->blocks;
    const uint32_t *starts = work->views->starts + half_edge;
    for (const pn_view_block *block = blocks + starts[0]; block < blocks + starts[1]; block++) {
        for (size_t index = 0; index < PN_BLOCK_VIEWS; index++) {
            work->has_node[pn_reverse(pn_candidate_node(block->candidates[index]))] = true;
        }
    }
    work->views_read += (uint64_t)(starts[1] - starts[0]) * PN_BLOCK_VIEWS;
}

static void flood_patches(survey *work) {
    while (work->pending.count > 0) {
        uint32_t triangle = work->pending.items[--work->pending.count];
        const pn_triangle *here = &work->boundary->mesh->triangles[triangle];
        for (unsigned corner = 0; corner < 3; corner++) {
            work->has_node[pn_node(here->corner[corner], PN_RIGHT)] = true;
            work->has_node[pn_node(here->corner[corner], PN_LEFT)] = true;
            if (pn_is_gate(work->views->gates, pn_half_edge(triangle, corner))) {
                read_gate(work, pn_half_edge(triangle, corner));
            } else {
                add_triangle(work, here->across[corner]);
            }
        }
    }
}

/* A site at a vertex or on an edge lies in other triangles too, maybe of other patches. */
static void add_site(survey *work, const pn_site *site) {
    const pn_mesh *mesh = work->boundary->mesh;
    uint32_t vertex = pn_viewpoint_at(mesh, pn_site_place(site)).vertex;
    add_triangle(work, site->triangle);
    if (vertex != PN_NONE) {
        for (pn_fan fan = pn_fan_start(work->boundary, vertex); fan.triangle != PN_NONE;
             pn_fan_next(&fan)) {
            add_triangle(work, fan.triangle);
        }
        return;
    }
    for (unsigned corner = 0; corner < 3; corner++) {
        if (pn_is_gate(work->views->gates, pn_half_edge(site->triangle, corner)) &&
            pn_orient_in(mesh, pn_corner_point(mesh, site->triangle, pn_next_corner(corner)),
                         pn_corner_point(mesh, site->triangle, pn_previous_corner(corner)),
                         site->point) == 0) {
            add_triangle(work, mesh->triangles[site->triangle].across[corner]);
        }
    }
}

bool pn_list_onlookers(const pn_region *region, const pn_sites *sites, const pn_node_list *slots,
                       pn_node_list *nodes, uint64_t *steps) {
    const pn_boundary *boundary = &region->visibility.boundary;
    size_t count = pn_node_count(boundary);
    survey work = {boundary, &region->visibility.graph.views,
                   PN_ALLOCATE_ZEROED(bool, region->mesh.triangle_count),
                   .has_node = PN_ALLOCATE_ZEROED(bool, count)};
    PN_SCRATCH_START(work.pending);
    bool complete = work.has_triangle && work.has_node;
    for (size_t index = 0; complete && index < slots->count; index++) {
        add_site(&work, &sites->slots.items[slots->items[index]]);
        flood_patches(&work);
    }
    for (uint32_t node = 0; complete && node < count; node++) {
        if (work.has_node[node] && boundary->vertices[pn_node_vertex(node)].is_reflex) {
            complete = PN_PUSH(*nodes, node);
        }
    }
    *steps += slots->count + (count + work.views_read) / 16;
    free(work.has_triangle);
    free(work.has_node);
    PN_SCRATCH_END(work.pending);
    return complete && !work.pending.failed;
}
