#include "nearest/holes/pockets.h"

/* A byte has a bit for each edge that is closed, and above those a bit for the mouth. */
enum { CLOSED = 7, MOUTH_SHIFT = 3 };

/* The corner opposite the one edge in a set. */
static inline unsigned corner_of(unsigned edge) { return edge / 2; }

/* The edges that lead to a triangle that is in no pocket yet, a bit for each. */
static unsigned ways_out(const uint8_t *pockets, const pn_triangle *triangle) {
    unsigned edges = 0;
    for (unsigned corner = 0; corner < 3; corner++) {
        uint32_t next = triangle->across[corner];
        edges |= (unsigned)(next != PN_NONE && pockets[next] == 0) << corner;
    }
    return edges;
}

uint8_t *pn_pockets_find(const pn_mesh *mesh) {
    uint8_t *pockets = PN_ALLOCATE_ZEROED(uint8_t, mesh->triangle_count);
    for (uint32_t first = 0; pockets && first < mesh->triangle_count; first++) {
        /* A triangle with one way out is peeled off, which may leave the next with only one. */
        for (uint32_t triangle = first; pockets[triangle] == 0;) {
            unsigned edges = ways_out(pockets, &mesh->triangles[triangle]);
            if (edges == 0 || (edges & (edges - 1)) != 0) {
                break;
            }
            pockets[triangle] = (uint8_t)(edges << MOUTH_SHIFT);
            triangle = mesh->triangles[triangle].across[corner_of(edges)];
        }
    }
    return pockets;
}

void pn_pockets_close(uint8_t *pockets, const pn_mesh *mesh, const pn_sites *sites) {
    for (size_t triangle = 0, count = mesh->triangle_count; triangle < count; triangle++) {
        pockets[triangle] |= pockets[triangle] >> MOUTH_SHIFT;
    }
    /* One triangle serves for a site at a vertex too: either all its triangles are in a pocket, or
     * it is an end of the mouth, and an expansion meets it from outside. */
    for (size_t slot = 0; slot < sites->slots.count; slot++) {
        uint32_t triangle = sites->slots.items[slot].triangle;
        while (triangle != PN_NONE && pockets[triangle] & CLOSED) {
            unsigned mouth = pockets[triangle] & CLOSED;
            pockets[triangle] &= (uint8_t)~CLOSED;
            triangle = mesh->triangles[triangle].across[corner_of(mouth)];
        }
    }
}
