#include "mesh/interior.h"

#include "base/memory.h"

#include <string.h>

#define UNSEEN PN_NONE
#define EXTERIOR (PN_NONE - 1)

typedef struct {
    const pn_dcel *dcel;
    pn_mesh *mesh;
    /* For each half-edge, its origin as a corner of the mesh: 3 * triangle + corner. */
    uint32_t *slots;
    /* Half-edges whose faces are still to be flooded. */
    PN_ARRAY(uint32_t) exterior, parts_ahead, this_part;
    PN_ARRAY(pn_part) parts;
    PN_ARRAY(pn_located) wedges;
} flood;

static bool is_boundary(const flood *work, uint32_t edge) {
    return work->dcel->edges[edge].segment != PN_NONE;
}

static uint32_t *corner_at(const flood *work, uint32_t edge) {
    return &work->mesh->triangles[work->slots[edge] / 3].corner[work->slots[edge] % 3];
}

static bool flood_exterior(flood *work) {
    while (work->exterior.count > 0) {
        uint32_t edge = work->exterior.items[--work->exterior.count];
        for (; work->slots[edge] == UNSEEN; edge = pn_edge_next(work->dcel, edge)) {
            work->slots[edge] = EXTERIOR;
            uint32_t twin = pn_twin(edge);
            if (work->slots[twin] == UNSEEN &&
                !(is_boundary(work, edge) ? PN_PUSH(work->parts_ahead, twin)
                                          : PN_PUSH(work->exterior, twin))) {
                return false;
            }
        }
    }
    return true;
}

/* Links the triangle to the neighbours that are there, and queues the others. */
static bool add_triangle(flood *work, uint32_t edge) {
    pn_triangle *triangles = work->mesh->triangles;
    uint32_t triangle = work->mesh->triangle_count++;
    triangles[triangle] = (pn_triangle){{PN_NONE, PN_NONE, PN_NONE}, {PN_NONE, PN_NONE, PN_NONE}};
    for (unsigned corner = 0; corner < 3; corner++, edge = pn_edge_next(work->dcel, edge)) {
        work->slots[edge] = 3 * triangle + corner;
        uint32_t twin = pn_twin(edge);
        uint32_t slot = work->slots[twin];
        if (is_boundary(work, edge)) {
            if (!PN_PUSH(work->exterior, twin)) {
                return false;
            }
        } else if (slot != UNSEEN) {
            triangles[triangle].across[pn_previous_corner(corner)] = slot / 3;
            triangles[slot / 3].across[pn_previous_corner(slot % 3)] = triangle;
        } else if (!PN_PUSH(work->this_part, twin)) {
            return false;
        }
    }
    return true;
}

/* Follows the boundary from `first` with the region on the left, and gives each wedge on the way a
 * vertex. At a pinch it keeps to the wedge that it is in. */
static bool number_loop(flood *work, uint32_t first) {
    const pn_dcel *dcel = work->dcel;
    pn_mesh *mesh = work->mesh;
    uint32_t edge = first;
    do {
        edge = pn_edge_next(dcel, edge);
        *corner_at(work, edge) = mesh->vertex_count;
        /* Swing through the wedge's fan of triangles, to the boundary edge that leaves it. */
        while (!is_boundary(work, edge)) {
            edge = pn_swing_right(dcel, edge);
            *corner_at(work, edge) = mesh->vertex_count;
        }
        pn_located wedge = {pn_edge_tail(dcel, edge), work->slots[edge] / 3};
        mesh->vertices[mesh->vertex_count++] = wedge.point;
        mesh->bounds = pn_box_with(mesh->bounds, wedge.point);
        if (pn_dcel_is_pinch(dcel, pn_edge_origin(dcel, edge)) && !PN_PUSH(work->wedges, wedge)) {
            return false;
        }
    } while (edge != first);
    return true;
}

static bool add_part(flood *work, uint32_t seed) {
    pn_mesh *mesh = work->mesh;
    pn_part part = {.first_triangle = mesh->triangle_count, .first_vertex = mesh->vertex_count};
    if (!add_triangle(work, seed)) {
        return false;
    }
    while (work->this_part.count > 0) {
        uint32_t edge = work->this_part.items[--work->this_part.count];
        if (work->slots[edge] == UNSEEN && !add_triangle(work, edge)) {
            return false;
        }
    }
    /* The exterior's queue was empty, so now it lists just the boundary of this part. */
    uint32_t loops = 0;
    for (size_t i = 0; i < work->exterior.count; i++) {
        uint32_t edge = pn_twin(work->exterior.items[i]);
        if (*corner_at(work, edge) == PN_NONE) {
            loops++;
            if (!number_loop(work, edge)) {
                return false;
            }
        }
    }
    part.triangle_count = mesh->triangle_count - part.first_triangle;
    part.vertex_count = mesh->vertex_count - part.first_vertex;
    /* One loop is the outer boundary, and each other goes round a hole. */
    part.hole_count = loops - 1;
    return PN_PUSH(work->parts, part);
}

static bool flood_all(flood *work) {
    if (!PN_PUSH(work->exterior, work->dcel->outside) || !flood_exterior(work)) {
        return false;
    }
    while (work->parts_ahead.count > 0) {
        uint32_t seed = work->parts_ahead.items[--work->parts_ahead.count];
        if (work->slots[seed] == UNSEEN && !(add_part(work, seed) && flood_exterior(work))) {
            return false;
        }
    }
    return true;
}

static int compare_wedges(const void *first, const void *second) {
    const pn_located *a = first;
    const pn_located *b = second;
    if (pn_same_point(a->point, b->point)) {
        return (a->triangle > b->triangle) - (a->triangle < b->triangle);
    }
    return pn_precedes(a->point, b->point) ? -1 : 1;
}

/* The mesh has one vertex for each boundary edge: the wedge where that edge starts. */
static size_t count_boundary_edges(const pn_dcel *dcel) {
    size_t ends = 0;
    for (uint32_t vertex = 0; vertex < dcel->vertex_count; vertex++) {
        ends += dcel->segment_counts[vertex];
    }
    return ends / 2;
}

pn_status pn_interior_extract(pn_mesh *mesh, const pn_dcel *dcel, uint32_t **faces) {
    /* By Euler's formula, a triangulation has fewer than two triangles for each vertex. */
    size_t triangle_room = 2 * (size_t)dcel->vertex_count;
    *mesh = (pn_mesh){.vertices = PN_ALLOCATE(pn_point, count_boundary_edges(dcel)),
                      .triangles = PN_ALLOCATE(pn_triangle, triangle_room),
                      .bounds = pn_box_empty(),
                      .chart = dcel->chart};
    flood work = {.dcel = dcel, .mesh = mesh, .slots = PN_ALLOCATE(uint32_t, dcel->edge_count)};
    bool done = mesh->vertices && mesh->triangles && work.slots;
    if (done) {
        memset(work.slots, 0xff, dcel->edge_count * sizeof *work.slots);
        done = flood_all(&work);
    }
    if (done) {
        pn_shrink(&mesh->triangles, &triangle_room, mesh->triangle_count, sizeof(pn_triangle));
        PN_TRIM(work.parts);
        PN_TRIM(work.wedges);
    }
    if (done && work.wedges.count > 0) {
        qsort(work.wedges.items, work.wedges.count, sizeof(pn_located), compare_wedges);
    }
    mesh->parts = work.parts.items;
    mesh->part_count = (uint32_t)work.parts.count;
    mesh->wedges = work.wedges.items;
    mesh->wedge_count = (uint32_t)work.wedges.count;
    for (uint32_t edge = 0; done && faces && edge < dcel->edge_count; edge++) {
        work.slots[edge] = work.slots[edge] < EXTERIOR ? work.slots[edge] / 3 : PN_NONE;
    }
    if (faces) {
        *faces = work.slots;
    } else {
        free(work.slots);
    }
    free(work.exterior.items);
    free(work.parts_ahead.items);
    free(work.this_part.items);
    return done ? PN_OK : PN_NO_MEMORY;
}
