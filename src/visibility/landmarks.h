/* Lower bounds from landmarks, after Goldberg and Harrelson. Each vertex knows how far it is from
 * some outlying vertices of its part, along legs and mesh edges. No leg changes such a distance by
 * more than its own length, so a chain of legs is at least as long as the change it makes.
 *
 * The bound is tight for a path that heads for a landmark. So there may be several *groups* of
 * landmarks, and a search takes the one that has a landmark most nearly beyond its goal.
 *
 * Distances are in whole units, rounded down. The two coordinates go with them, as they change no
 * faster. O(m) space, and a run of Dijkstra's algorithm for each landmark.
 *
 * The depths in paths/landmarks.h rest on the same inequality, but share no step with these:
 * - They are true geodesic distances, from a traversal of funnels, which needs a part without
 *   holes. These are distances in a graph, and bound only chains of legs.
 * - They bound a box of sites through the corners of its triangle. Here a point is bounded through
 *   its legs.
 * - Without holes, two landmarks serve, in 32 bits. Around holes a path may head any way, so there
 *   are 14 to a group, in 16 bits, and one vector of lanes tries them all. */
#ifndef PN_VISIBILITY_LANDMARKS_H
#define PN_VISIBILITY_LANDMARKS_H

#include "base/lanes.h"
#include "visibility/graph.h"

/* The box of the parts with holes has a diagonal of at most PN_MOST_UNITS. */
enum { PN_MOST_UNITS = 65000 };

typedef struct {
    uint16_t units[PN_LANES]; /* its coordinates, and then the distance from each landmark */
} pn_landmark_vector;

typedef struct {
    pn_landmark_vector *vectors; /* by group, and then by vertex; NULL if there are no landmarks */
    uint32_t group_count, vertex_count;
    pn_vector origin;
    double units_per_length;
    const pn_mesh *mesh;
} pn_landmarks;

/* On a curved chart they are its position in space, so a group has one landmark less. */
static inline pn_vector pn_coordinates_of(const pn_chart *chart, pn_point point) {
    if (pn_is_curved(chart)) {
        pn_spot spot = pn_lift(chart, point);
        return pn_position(chart, &spot);
    }
    return (pn_vector){point.x, point.y, 0};
}

/* The graph must have its legs stored. On failure, free the landmarks. */
pn_status pn_landmarks_build(pn_landmarks *landmarks, const pn_visibility_graph *graph,
                             uint32_t group_count, size_t workers, const pn_phase *phase);
void pn_landmarks_free(pn_landmarks *landmarks);

static inline size_t pn_landmarks_bytes(const pn_landmarks *landmarks) {
    return (size_t)landmarks->group_count * landmarks->vertex_count * sizeof(pn_landmark_vector);
}

static inline const pn_landmark_vector *pn_landmark_group(const pn_landmarks *landmarks,
                                                          uint32_t group) {
    return landmarks->vectors + (size_t)group * landmarks->vertex_count;
}

/* Cutting a number off at the limit makes no leg change it more. */
static inline uint16_t pn_units_in(const pn_landmarks *landmarks, double length) {
    return (uint16_t)pn_min(fabs(length) * landmarks->units_per_length, PN_MOST_UNITS);
}

/* Where a point lies among the landmarks of a group. Let D be the distance from one of them. A path
 * from a vertex v whose last leg leaves c, and has length l, is at least l + |D(c) - D(v)| long. So
 * with
 *
 *     plus = the least D(c) + l,   minus = the greatest D(c) - l
 *
 * over the point's legs, every such path is at least plus - D(v) and D(v) - minus long. A candidate
 * that is no leg can only lower these, and so can saturation. */
typedef struct {
    pn_lanes plus, minus;
    float x, y, z;
    float curvature; /* the square of that of the poles, in units; 0 on a flat chart */
    const pn_landmark_vector *group;
} pn_landmark_bounds;

/* Without candidates, it serves only for the straight distance. */
pn_landmark_bounds pn_landmark_bounds_of(const pn_landmarks *landmarks, uint32_t group,
                                         pn_point point, const pn_candidates *candidates);

/* At most the straight distance from a vertex to the point. The vertex is taken at the middle of
 * its square of one unit, which is within 0.71 of it. The floats add less than 0.03. */
static inline float pn_units_straight(const pn_landmark_vector *vertex,
                                      const pn_landmark_bounds *bounds) {
    float across = (float)vertex->units[0] - bounds->x;
    float along = (float)vertex->units[1] - bounds->y;
    float squared = across * across + along * along;
    if (bounds->curvature == 0) {
        return sqrtf(squared) - 0.75F;
    }
    /* A cube of one unit reaches 0.87. The ellipsoid is nowhere flatter than at its poles, and the
     * series of that circle's arc is cut short. */
    float up = (float)vertex->units[2] - bounds->z;
    float chord = sqrtf(squared + up * up) - 0.91F;
    float share = chord * chord * bounds->curvature;
    return chord + chord * share *
                       (1.0F / 24 +
                        share * (3.0F / 640 + share * (5.0F / 7168 + share * (35.0F / 294912))));
}

/* No path from the node to the point has fewer units. Rounding down changes D(c) - D(v) by less
 * than 1. The 0.05 is for the rounding of the doubles that D came from, and of this float. */
static inline float pn_units_between(uint32_t node, const pn_landmark_bounds *bounds) {
    const pn_landmark_vector *vertex = &bounds->group[pn_node_vertex(node)];
    pn_lanes units = pn_lanes_load(vertex->units);
    float by_landmarks =
        (float)pn_lanes_largest(pn_lanes_max(pn_lanes_minus(bounds->plus, units),
                                             pn_lanes_minus(units, bounds->minus))) -
        1.05F;
    float straight = pn_units_straight(vertex, bounds);
    return by_landmarks > straight ? by_landmarks : straight;
}

/* The group with a landmark most nearly behind `goal`, as seen from `start`, both being vertices.
 * `*units` is how much nearer the goal is to that landmark. */
uint32_t pn_group_beyond(const pn_landmarks *landmarks, uint32_t start, uint32_t goal,
                         uint16_t *units);

#endif
