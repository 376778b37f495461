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

static inline unsigned pn_corner_number(const pn_triangle *triangle, uint32_t vertex) {
    return triangle->corner[2] == vertex ? 2 : triangle->corner[1] == vertex;
}

typedef enum { PN_RIGHT, PN_LEFT } pn_hand;

static inline uint32_t pn_heading(uint32_t vertex, pn_hand hand) { return 2 * vertex + hand; }
static inline uint32_t pn_heading_vertex(uint32_t heading) { return heading / 2; }
static inline pn_hand pn_heading_hand(uint32_t heading) { return (pn_hand)(heading % 2); }

/* The same corner, passed the other way. */
static inline uint32_t pn_reverse(uint32_t heading) { return heading ^ 1; }

typedef struct {
    uint32_t wall[2]; /* by hand: the vertex that following the wall leads to */
    uint32_t fan[2];  /* by hand: the triangle along that wall */
    float clearance;  /* no other wall is nearer, in units of the margin */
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

/* A way is ruled out only by another that is shorter than this. Near ties all stay in the running,
 * since rounding could favour one that has no tangent continuation. */
static inline double pn_clearly_shorter(const pn_shore *shore, double length) {
    return length * (1 - 1e-12) - shore->margin;
}

/* How far a direction on a heading is from its wall: 0 along the wall, and PN_FULL_SWEEP straight
 * back. A taut path leaves a corner with no more sweep than it arrived with. */
enum { PN_FULL_SWEEP = UINT16_MAX };

static inline uint16_t pn_sweep_of(const pn_shore *shore, uint32_t heading, pn_point direction) {
    uint32_t wall = shore->vertices[pn_heading_vertex(heading)].wall[pn_heading_hand(heading)];
    pn_point along = pn_minus(shore->mesh->vertices[wall], pn_heading_point(shore, heading));
    double ahead = pn_dot(along, direction);
    double aside = fabs(pn_cross(along, direction));
    return (uint16_t)((1 - ahead / (fabs(ahead) + aside)) * (PN_FULL_SWEEP / 2.0));
}

/* The most sweep with which a path that comes straight from `from` may go on. It allows for
 * rounding: cutting short a turn of t radians away from the wall, r before and after the corner,
 * saves about r t^2 / 4, and only a saving above the margin rules a path out. */
static inline uint16_t pn_sweep_allowed(const pn_shore *shore, uint32_t heading, pn_point from,
                                        double length) {
    double room =
        pn_min(shore->vertices[pn_heading_vertex(heading)].clearance, length / shore->margin);
    double sweep = pn_sweep_of(shore, heading, pn_minus(pn_heading_point(shore, heading), from));
    return (uint16_t)pn_min(sweep + 2 + 1.25 * PN_FULL_SWEEP / sqrt(room), PN_FULL_SWEEP);
}

#endif
