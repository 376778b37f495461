/* Each vertex's depth: its distance from two landmarks at far ends of its part, which has no holes.
 *
 * By the triangle inequality no path is shorter than the difference in depth of its ends, as in
 * Goldberg and Harrelson's ALT. Unlike the straight line, that bound follows the boundary, and it
 * is tight along the main channel and into its inlets. O(m) space, built by three traversals.
 *
 * visibility/landmarks.h rests on the same inequality, but neither scheme can do the other's work.
 * Depths come from splitting funnels, which needs no visibility graph but fails round a hole. They
 * bound the distance to a whole box of sites, and every node of a site tree keeps them, so there
 * are only two, in fine units. The other scheme runs Dijkstra's algorithm on a stored visibility
 * graph. It bounds the distance from one node, where paths round holes call for many landmarks, and
 * so it packs them into coarse units of 16 bits that are compared all at once. */
#ifndef PN_PATHS_LANDMARKS_H
#define PN_PATHS_LANDMARKS_H

#include "paths/traversal.h"

enum { PN_DEPTH_LANDMARKS = 2 };

/* In whole units, rounded down. A unit is 2^-30 of the greatest depth or more, so an int32_t holds
 * a depth with room to add to it.
 *
 * Before it is rounded down, a depth is a sum of the k segments of a path. It is off by at most k +
 * 4 roundings: three in a segment's length, k - 1 in the sum, and two in the change of units. One
 * rounding is at most 2^-53 * 2^30 = 2^-23 units. So for paths of up to four million segments, the
 * difference of two stored depths is less than 2 units from the true one: one for rounding down,
 * and half for each sum. Longer paths keep to that unless their roundings nearly all go one way. */
typedef struct {
    int32_t from[PN_DEPTH_LANDMARKS];
} pn_depth;

typedef struct {
    pn_depth *of_vertex;
    double unit, per_unit;
} pn_depths;

/* The traversal has room for the largest part. The caller frees `of_vertex`, whatever the status.
 */
pn_status pn_depths_build(pn_depths *depths, pn_traversal *traversal);

/* No point of the box that is in the triangle is less deep. Such a point sees each corner of the
 * triangle, so its depth is at least the corner's, less the farthest that the box reaches from
 * it. No chart shortens that. */
static inline pn_depth pn_least_depth(const pn_depths *depths, const pn_mesh *mesh,
                                      uint32_t triangle, const pn_box *box) {
    double least[PN_DEPTH_LANDMARKS] = {0};
    for (unsigned corner = 0; corner < 3; corner++) {
        uint32_t vertex = mesh->triangles[triangle].corner[corner];
        pn_point at = mesh->vertices[vertex];
        pn_point reach = {pn_max(at.x - box->low.x, box->high.x - at.x),
                          pn_max(at.y - box->low.y, box->high.y - at.y)};
        double units = sqrt(pn_dot(reach, reach)) * depths->per_unit;
        for (unsigned landmark = 0; landmark < PN_DEPTH_LANDMARKS; landmark++) {
            least[landmark] =
                pn_max(least[landmark], depths->of_vertex[vertex].from[landmark] - units);
        }
    }
    return (pn_depth){{(int32_t)least[0], (int32_t)least[1]}};
}

#endif
