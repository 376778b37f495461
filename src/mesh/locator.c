#include "mesh/locator.h"

/* About the cost of asking the skewers. This only affects speed. */
enum { LONGEST_WALK = 24 };

pn_status pn_locator_build(pn_locator *locator, const pn_mesh *mesh) {
    *locator = (pn_locator){.mesh = mesh};
    pn_status status = pn_skewers_build(&locator->skewers, mesh);
    if (status == PN_OK) {
        status = pn_hints_build(&locator->hints, mesh);
    }
    if (status == PN_OK) {
        status = pn_clearance_build(&locator->clearance, mesh, &locator->skewers);
    }
    if (status != PN_OK) {
        pn_locator_free(locator);
    }
    return status;
}

void pn_locator_free(pn_locator *locator) {
    pn_hints_free(&locator->hints);
    pn_skewers_free(&locator->skewers);
    free(locator->clearance.moves);
    pn_globe_free(&locator->globe);
    *locator = (pn_locator){0};
}

size_t pn_locator_bytes(const pn_locator *locator) {
    if (locator->globe.hints) {
        return pn_globe_bytes(&locator->globe);
    }
    return (size_t)locator->hints.columns * locator->hints.rows * sizeof(uint32_t) +
           (size_t)locator->clearance.columns * (size_t)locator->clearance.rows +
           PN_BYTES(locator->skewers.nodes) +
           locator->mesh->triangle_count * sizeof(pn_skewer_entry);
}

/* Steps toward the point in rounded arithmetic, and returns the triangle where it stops. */
static inline uint32_t walk(const pn_mesh *mesh, uint32_t triangle, pn_point point) {
    for (unsigned step = 0; step < LONGEST_WALK; step++) {
        const pn_triangle *here = &mesh->triangles[triangle];
        pn_point a = pn_minus(mesh->vertices[here->corner[0]], point);
        pn_point b = pn_minus(mesh->vertices[here->corner[1]], point);
        pn_point c = pn_minus(mesh->vertices[here->corner[2]], point);
        /* All ones, which is PN_NONE, unless the point is beyond the edge. No branch to miss. */
        uint32_t exit_a = here->across[0] | -(uint32_t)(pn_cross(b, c) >= 0);
        uint32_t exit_b = here->across[1] | -(uint32_t)(pn_cross(c, a) >= 0);
        uint32_t exit_c = here->across[2] | -(uint32_t)(pn_cross(a, b) >= 0);
        uint32_t next = exit_a < exit_b ? exit_a : exit_b;
        next = next < exit_c ? next : exit_c;
        if (next == PN_NONE) {
            break;
        }
        triangle = next;
    }
    return triangle;
}

/* The boundary may part a point from its cell's centre, but seldom from all four centres around it.
 */
uint32_t pn_locate(const pn_locator *locator, pn_point point) {
    if (locator->globe.hints) {
        return pn_globe_locate(&locator->globe, point);
    }
    pn_point place = pn_hints_place(&locator->hints, point);
    uint32_t tried = PN_NONE;
    for (unsigned neighbour = 0; neighbour < 4; neighbour++) {
        uint32_t hint = pn_hint(&locator->hints, place, neighbour);
        if (hint == PN_NONE && neighbour == 0) {
            break;
        }
        if (hint != PN_NONE && hint != tried) {
            tried = hint;
            uint32_t triangle = walk(locator->mesh, hint, point);
            /* The walk is only a guess. This test is what makes the answer exact. */
            if (pn_triangle_holds(locator->mesh, triangle, point)) {
                return triangle;
            }
        }
    }
    return pn_is_far_outside(&locator->clearance, point)
               ? PN_NONE
               : pn_skewers_locate(&locator->skewers, locator->mesh, point);
}

/* The number of wedges before the point, with or without those at it. */
static uint32_t rank_among_wedges(const pn_mesh *mesh, pn_point point, bool inclusive) {
    uint32_t low = 0;
    uint32_t high = mesh->wedge_count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        pn_point there = mesh->wedges[middle].point;
        if (pn_precedes(there, point) || (inclusive && pn_same_point(there, point))) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

size_t pn_locate_wedges(const pn_locator *locator, pn_point point, uint32_t *triangles,
                        size_t capacity) {
    uint32_t first = rank_among_wedges(locator->mesh, point, false);
    size_t count = rank_among_wedges(locator->mesh, point, true) - first;
    if (count > 0) {
        for (size_t i = 0; i < count && i < capacity; i++) {
            triangles[i] = locator->mesh->wedges[first + i].triangle;
        }
        return count;
    }
    uint32_t triangle = pn_locate(locator, point);
    if (triangle != PN_NONE && capacity > 0) {
        triangles[0] = triangle;
    }
    return triangle != PN_NONE;
}
