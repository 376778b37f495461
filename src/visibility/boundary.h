/* The reflex vertices of the parts with holes, the nodes of the visibility graph, and the
 * tolerances that every search over them shares.
 *
 * A shortest path bends only at reflex vertices, where the region's angle is 180 degrees or more.
 * It passes one on a tangent, with the boundary on one hand. A reflex vertex and a hand are a
 * *node*, and a straight tangent stretch that starts or ends at one is a *leg*.
 *
 *     left hand <-- . .         . . --> right hand
 *                       ` . . '
 *                      . ' u ` .          Each node leaves u between one boundary edge
 *                  . '   /###\   ` .      and the extension of the other.
 *                previous#####next
 *
 * O(m) space, and O(m log m) time. */
#ifndef PN_VISIBILITY_BOUNDARY_H
#define PN_VISIBILITY_BOUNDARY_H

#include "base/predicates.h"
#include "mesh/mesh.h"

static inline unsigned pn_corner_number(const pn_triangle *triangle, uint32_t vertex) {
    return triangle->corner[2] == vertex ? 2 : triangle->corner[1] == vertex;
}

typedef enum { PN_RIGHT, PN_LEFT } pn_hand;

/* The next triangle around a corner, away from the boundary edge on this hand. */
static inline uint32_t pn_next_in_fan(const pn_triangle *triangle, unsigned corner, pn_hand hand) {
    return triangle->across[hand == PN_RIGHT ? pn_next_corner(corner) : pn_previous_corner(corner)];
}

static inline uint32_t pn_node(uint32_t vertex, pn_hand hand) { return 2 * vertex + hand; }
static inline uint32_t pn_node_vertex(uint32_t node) { return node / 2; }
static inline pn_hand pn_node_hand(uint32_t node) { return (pn_hand)(node % 2); }

/* The same vertex, passed in the opposite direction. */
static inline uint32_t pn_reverse(uint32_t node) { return node ^ 1; }

typedef struct {
    uint32_t neighbour[2]; /* by hand: the vertex that following the boundary leads to */
    uint32_t fan[2];       /* by hand: the triangle along that boundary edge */
    float clearance;       /* to the nearest far edge of its fan, in units of the margin */
    bool is_reflex;
} pn_boundary_vertex;

typedef struct {
    const pn_mesh *mesh;
    pn_boundary_vertex *vertices; /* all zeros in parts without holes */
    uint32_t reflex_count;
    double scale;   /* L below */
    double rounder; /* see pn_round_length */
    double margin;  /* see pn_clearly_shorter */
} pn_boundary;

bool pn_boundary_build(pn_boundary *boundary, const pn_mesh *mesh);
void pn_boundary_free(pn_boundary *boundary);

static inline size_t pn_node_count(const pn_boundary *boundary) {
    return 2 * (size_t)boundary->mesh->vertex_count;
}

static inline bool pn_is_among_holes(const pn_boundary *boundary, uint32_t vertex) {
    return boundary->vertices[vertex].neighbour[PN_RIGHT] !=
           boundary->vertices[vertex].neighbour[PN_LEFT];
}

static inline pn_point pn_node_point(const pn_boundary *boundary, uint32_t node) {
    return boundary->mesh->vertices[pn_node_vertex(node)];
}

/* The node on which a leg from `from` passes a vertex, or PN_NONE if it is no tangent there. */
uint32_t pn_tangent_node(const pn_boundary *boundary, pn_point from, uint32_t vertex);

/* Rounds a leg to a multiple of a quantum q. The scale L is the diagonal of the region's box, or
 * more, so that no shortest path is longer than 4 L, short of a thousand diagonals. Let
 * 2^e <= L < 2^(e+1). The rounder is 2^(e+2), and a leg is at most L, so their sum lies where
 * doubles are q = 2^(e-50) <= 2^-50 L apart. Taking the rounder away again is exact.
 *
 * Sums of legs are exact up to 2^53 q, which is more than 4 L. So a path has the same length
 * whichever table adds it up, and in whichever order. */
static inline double pn_round_length(const pn_boundary *boundary, double length) {
    return (length + boundary->rounder) - boundary->rounder;
}

static inline double pn_straight(const pn_boundary *boundary, pn_point from, pn_point to) {
    return pn_length_on(&boundary->mesh->chart, from, to);
}

static inline double pn_leg_length(const pn_boundary *boundary, pn_point from, pn_point to) {
    return pn_round_length(boundary, pn_straight(boundary, from, to));
}

/* A path to a vertex is ruled out only by another that is shorter than this. Near ties all stay,
 * since rounding could favour one that has no tangent continuation.
 *
 * The slack must exceed the rounding in the difference of two lengths, to which only the legs that
 * the paths do not share contribute:
 * - A leg is off by q / 2 <= 2^-51 L. The margin, 1e-12 L, covers 2,250 legs that all err in the
 *   worst direction, or millions whose errors are independent.
 * - pn_length is off by 3 roundoffs. The factor covers 9,000.
 * So 1e-12 is a chosen tolerance, not a bound for paths of any number of legs. A larger one would
 * only keep more paths. */
static inline double pn_clearly_shorter(const pn_boundary *boundary, double length) {
    return length * (1 - 1e-12) - boundary->margin;
}

/* The *angle* of a direction on a node is how far it is turned from the boundary edge on that hand:
 * 0 along the edge, and PN_STRAIGHT_ANGLE straight back. A taut path bends toward the boundary, so
 * it leaves a vertex with no more angle than it arrived with. */
enum { PN_STRAIGHT_ANGLE = UINT16_MAX };

/* A pseudo-angle. With S = PN_STRAIGHT_ANGLE, t radians give
 * (1 - cos t / (|cos t| + sin t)) S / 2. Its slope is S / (2 (|cos t| + sin t)^2), so it rises by
 * between S / 4 and S / 2 for each radian. */
static inline double pn_pseudo_angle(double ahead, double aside) {
    return (1 - ahead / (fabs(ahead) + aside)) * (PN_STRAIGHT_ANGLE / 2.0);
}

/* On a curved chart, for the direction to a point (`way` = 1) or away from it (-1).
 *
 * Great circles decide what is taut, but geodesics give the lengths. Where the two differ, a path
 * that turns a little away from the boundary may be the shorter, and a search that keeps one path
 * to each node must allow for it. So a leg that leaves has the deviation taken off its angle, and
 * one that arrives has it added. */
double pn_curved_angle(const pn_boundary *boundary, uint32_t node, pn_point point, int way);

static inline double pn_angle_by(const pn_boundary *boundary, uint32_t node, pn_point point,
                                 int way) {
    if (pn_is_curved(&boundary->mesh->chart)) {
        return pn_curved_angle(boundary, node, point, way);
    }
    uint32_t neighbour = boundary->vertices[pn_node_vertex(node)].neighbour[pn_node_hand(node)];
    pn_point along = pn_minus(boundary->mesh->vertices[neighbour], pn_node_point(boundary, node));
    pn_point direction = pn_minus(point, pn_node_point(boundary, node));
    return pn_pseudo_angle(way * pn_dot(along, direction), fabs(pn_cross(along, direction)));
}

/* The angle of a leg that leaves the node for a point, rounded down. */
static inline uint16_t pn_angle_of(const pn_boundary *boundary, uint32_t node, pn_point to) {
    return (uint16_t)pn_angle_by(boundary, node, to, 1);
}

/* The most angle with which a path may go on, after a leg of this length from `from`.
 *
 * A search keeps one path to each node, and rounding may have preferred it to the true shortest. It
 * must still be allowed the shortest path's next leg, even if that turns a little away from the
 * boundary. So a turn is refused only if cutting it short saves more than the margin, which no path
 * within rounding of the shortest can do.
 *
 *     from ` .                 . '
 *              a . . . . . . b            The path turns by t at the vertex u.
 *                ` .     . '              a and b lie on it, each r from u.
 *                     u
 *                    /#\
 *
 * Let r be the lesser of the leg's length and the clearance, and room = r / margin. The next leg
 * ends at a vertex, so it is no shorter than r, and ab stays in the fan of u. It saves
 * 2 r (1 - cos(t / 2)) = 4 r sin^2(t / 4).
 *
 * - Of the 2, one unit is for rounding the angle down, and one for the arithmetic before that.
 * - A refused leg therefore has over 1.25 S / sqrt(room) more angle. At no more than S / 2 for each
 *   radian, t > 2.5 / sqrt(room).
 * - Nothing is refused unless that bound is below 2, and up to there 4 sin^2(t / 4) > 0.229 t^2. So
 *   the saving exceeds 0.229 * 2.5^2 = 1.43 margins. A factor of 1.05 would give one margin.
 *   The rest of the 1.25 is spare, and covers the rounding of the clearance. */
static inline uint16_t pn_angle_allowed(const pn_boundary *boundary, uint32_t node, pn_point from,
                                        double length) {
    double room =
        pn_min(boundary->vertices[pn_node_vertex(node)].clearance, length / boundary->margin);
    double angle = (uint16_t)pn_angle_by(boundary, node, from, -1);
    return (uint16_t)pn_min(angle + 2 + 1.25 * PN_STRAIGHT_ANGLE / sqrt(room), PN_STRAIGHT_ANGLE);
}

#endif
