/* The corners of the parts with holes, and the two ways to pass each.
 *
 * A shortest path bends only at corners: vertices where the region's angle is 180 degrees or more.
 * It passes a corner on a tangent, with the wall on one hand. A corner and a hand are a *heading*,
 * and a straight stretch that starts or ends at one is a *leg*.
 *
 *     left hand <-- . .         . . --> right hand
 *                       ` . . '
 *                      . ' u ` .          Each heading leaves u between one wall and the
 *                  . '   /###\   ` .      extension of the other.
 *                previous#####next
 *
 * O(m) space and time. */
#ifndef PN_ROUTES_SHORE_H
#define PN_ROUTES_SHORE_H

#include "base/predicates.h"
#include "mesh/mesh.h"

typedef enum { PN_RIGHT, PN_LEFT } pn_hand;

static inline uint32_t pn_heading(uint32_t vertex, pn_hand hand) { return 2 * vertex + hand; }
static inline uint32_t pn_heading_vertex(uint32_t heading) { return heading / 2; }
static inline pn_hand pn_heading_hand(uint32_t heading) { return (pn_hand)(heading % 2); }

/* The same corner, passed the other way. */
static inline uint32_t pn_reverse(uint32_t heading) { return heading ^ 1; }

typedef struct {
    uint32_t wall[2]; /* by hand: the vertex that following the wall leads to */
    uint32_t fan[2];  /* by hand: the triangle along that wall */
    bool is_corner;
} pn_shore_vertex;

typedef struct {
    const pn_mesh *mesh;
    pn_shore_vertex *vertices; /* all zeros in parts without holes */
    uint32_t corner_count;
    double rounder; /* see pn_round_length */
    double margin;  /* far more than the rounding in the length of a path */
} pn_shore;

bool pn_shore_build(pn_shore *shore, const pn_mesh *mesh);
void pn_shore_free(pn_shore *shore);

static inline size_t pn_heading_count(const pn_shore *shore) {
    return 2 * (size_t)shore->mesh->vertex_count;
}

static inline pn_point pn_heading_point(const pn_shore *shore, uint32_t heading) {
    return shore->mesh->vertices[pn_heading_vertex(heading)];
}

/* The heading on which a leg from `from` passes a vertex, or PN_NONE if it is no tangent there. */
uint32_t pn_shore_passing(const pn_shore *shore, pn_point from, uint32_t vertex);

/* Legs are rounded to multiples of about 2^-50 of the region's size. Their sums are then exact, so
 * a path has the same length whichever structure adds it up, and in whichever order. */
static inline double pn_round_length(const pn_shore *shore, double length) {
    return (length + shore->rounder) - shore->rounder;
}

static inline double pn_leg_length(const pn_shore *shore, pn_point from, pn_point to) {
    return pn_round_length(shore, pn_length(from, to));
}

/* Whether a way of this length is no shortest path, given another way to the same place. Near ties
 * all stay in the running: rounding could favour one that has no tangent continuation. */
static inline bool pn_clearly_longer(const pn_shore *shore, double length, double other) {
    return length * (1 - 1e-12) - shore->margin > other;
}

#endif
