/* The shortest path map of some sites: for each edge of the mesh, the intervals that hold the
 * length from the nearest site. All that lies within a triangle follows from those of its edges.
 *
 * An edge is known by a *slot*: 3 * triangle + the corner opposite. Of its two slots, the lower
 * has its list, and its shares run with that slot's triangle on their left. An interval's tag is
 * the slot by which its paths leave a triangle. */
#ifndef PN_CELLS_MAP_H
#define PN_CELLS_MAP_H

#include "base/progress.h"
#include "cells/intervals.h"
#include "region/region.h"

/* A site in one triangle. At a pinch it is in several. */
typedef struct {
    uint32_t triangle, site;
    pn_point point;
} pn_seed;

struct pn_cells {
    const pn_region *region;
    double limit; /* lengths beyond it are not known */
    size_t site_count;
    int64_t *ids;                /* by site, rising */
    pn_vector *vertices;         /* by vertex */
    uint32_t *vertex_generators; /* likewise: the shortest, or PN_NONE */
    uint32_t *first_sources;     /* by triangle, and one more. Source i is generator i. */
    uint32_t *lists;             /* by slot */
    pn_generators generators;
    pn_intervals intervals;
};

static inline const pn_mesh *pn_mesh_of(const pn_cells *map) { return &map->region->mesh; }

/* The other slot of the edge, or PN_NONE on the shore. */
static inline uint32_t pn_slot_across(const pn_mesh *mesh, uint32_t slot) {
    const pn_triangle *own = &mesh->triangles[slot / 3];
    uint32_t other = own->across[slot % 3];
    if (other == PN_NONE) {
        return PN_NONE;
    }
    const uint32_t *corners = mesh->triangles[other].corner;
    uint32_t start = own->corner[pn_next_corner(slot % 3)];
    return 3 * other + (corners[0] == start ? 1 : corners[1] == start ? 2 : 0);
}

static inline uint32_t pn_lower_slot(const pn_mesh *mesh, uint32_t slot) {
    return mesh->triangles[slot / 3].across[slot % 3] < slot / 3 ? pn_slot_across(mesh, slot)
                                                                 : slot;
}

/* `end` is 0 for the vertex at which it starts, and 1 for the other. */
static inline uint32_t pn_slot_vertex(const pn_mesh *mesh, uint32_t slot, int end) {
    unsigned corner = end ? pn_previous_corner(slot % 3) : pn_next_corner(slot % 3);
    return mesh->triangles[slot / 3].corner[corner];
}

static inline pn_stride pn_slot_stride(const pn_cells *map, uint32_t slot) {
    return pn_stride_between(&map->generators.space,
                             map->vertices[pn_slot_vertex(pn_mesh_of(map), slot, 0)],
                             map->vertices[pn_slot_vertex(pn_mesh_of(map), slot, 1)]);
}

/* Fills a map that has its region, limit and ids, and must not move. The sources are in the order
 * of their triangles. */
pn_status pn_spread(pn_cells *map, const pn_seed *sources, size_t count, const pn_phase *phase);

/* For one that was given to pn_spread, whatever the status. */
void pn_spread_release(pn_cells *map);

#endif
