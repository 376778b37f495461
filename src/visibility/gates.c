#include "visibility/gates.h"

#include "base/leaders.h"
#include "base/memory.h"

typedef struct {
    double length;
    uint32_t triangle, corner;
} inner_edge;

static int longer_first(const void *first, const void *second) {
    const inner_edge *a = first;
    const inner_edge *b = second;
    if (a->length != b->length) {
        return a->length > b->length ? -1 : 1;
    }
    return pn_half_edge(a->triangle, a->corner) < pn_half_edge(b->triangle, b->corner) ? -1 : 1;
}

static size_t list_edges(const pn_mesh *mesh, const pn_part *part, inner_edge *edges) {
    size_t count = 0;
    for (uint32_t index = 0; index < part->triangle_count; index++) {
        uint32_t triangle = part->first_triangle + index;
        for (unsigned corner = 0; corner < 3; corner++) {
            /* This takes each edge once, and none on the boundary, as PN_NONE is the largest. */
            if (mesh->triangles[triangle].across[corner] < triangle) {
                double length = pn_length_on(
                    &mesh->chart, pn_corner_point(mesh, triangle, pn_next_corner(corner)),
                    pn_corner_point(mesh, triangle, pn_previous_corner(corner)));
                edges[count++] = (inner_edge){length, triangle, corner};
            }
        }
    }
    return count;
}

static void make_gate(const pn_mesh *mesh, uint8_t *gates, inner_edge edge) {
    uint32_t other = mesh->triangles[edge.triangle].across[edge.corner];
    gates[edge.triangle] |= (uint8_t)(1U << edge.corner);
    for (unsigned corner = 0; corner < 3; corner++) {
        gates[other] |=
            (uint8_t)((mesh->triangles[other].across[corner] == edge.triangle) << corner);
    }
}

static void grow_patches(const pn_mesh *mesh, uint32_t most_triangles, inner_edge *edges,
                         uint32_t *leaders, uint32_t *sizes, uint8_t *gates) {
    size_t count = 0;
    for (const pn_part *part = mesh->parts; part < mesh->parts + mesh->part_count; part++) {
        count += pn_is_simple(mesh, part) ? 0 : list_edges(mesh, part, edges + count);
    }
    qsort(edges, count, sizeof *edges, longer_first);
    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        leaders[triangle] = triangle;
        sizes[triangle] = 1;
    }
    for (const inner_edge *edge = edges; edge < edges + count; edge++) {
        uint32_t one = pn_leader_of(leaders, edge->triangle);
        uint32_t other =
            pn_leader_of(leaders, mesh->triangles[edge->triangle].across[edge->corner]);
        /* Patches only grow, so two that are too large to join now stay apart. */
        if (one != other && sizes[one] + sizes[other] > most_triangles) {
            make_gate(mesh, gates, *edge);
        } else if (one != other) {
            leaders[other] = one;
            sizes[one] += sizes[other];
        }
    }
}

uint8_t *pn_choose_gates(const pn_mesh *mesh, uint32_t most_triangles) {
    uint8_t *gates = PN_ALLOCATE_ZEROED(uint8_t, mesh->triangle_count);
    inner_edge *edges = PN_ALLOCATE(inner_edge, 3 * (size_t)mesh->triangle_count / 2);
    uint32_t *leaders = PN_ALLOCATE(uint32_t, mesh->triangle_count);
    uint32_t *sizes = PN_ALLOCATE(uint32_t, mesh->triangle_count);
    if (gates && edges && leaders && sizes) {
        grow_patches(mesh, most_triangles, edges, leaders, sizes, gates);
    } else {
        free(gates);
        gates = NULL;
    }
    free(edges);
    free(leaders);
    free(sizes);
    return gates;
}
