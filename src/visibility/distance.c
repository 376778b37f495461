/* Distances and paths between two points, by the best method that the tables allow. */
#include "visibility/methods.h"

double pn_straight_if_seen(const pn_boundary *boundary, pn_viewpoint one, pn_viewpoint other) {
    /* A line of sight through a vertex may hold in one direction only. The length is the same but
     * for its last bit, which a fixed direction keeps symmetric. */
    bool sees = pn_precedes(one.point, other.point) ? pn_sees(boundary, one, other)
                                                    : pn_sees(boundary, other, one);
    return sees ? pn_straight(boundary, one.point, other.point) : INFINITY;
}

static bool find_bends(const pn_visibility *visibility, pn_path_end *from, pn_path_end *to,
                       double *distance, pn_polyline *backward) {
    if (!pn_path_end_list(from, &visibility->graph) || !pn_path_end_list(to, &visibility->graph)) {
        return false;
    }
    return (visibility->hierarchy.spans ? pn_climb : pn_astar)(visibility, from, to, distance,
                                                               backward);
}

pn_status pn_visibility_reach(const pn_visibility *visibility, pn_path_end *from, pn_located to,
                              double *distance) {
    pn_path_end finish;
    pn_path_end_open(&finish, visibility->boundary.mesh, to);
    double straight = pn_straight_if_seen(&visibility->boundary, from->viewpoint, finish.viewpoint);
    *distance = pn_min(straight, *distance);
    bool complete = pn_is_shortest(&visibility->boundary, straight) ||
                    find_bends(visibility, from, &finish, distance, NULL);
    pn_path_end_close(&finish);
    return complete ? PN_OK : PN_NO_MEMORY;
}

pn_status pn_visibility_distance(const pn_visibility *visibility, pn_located from, pn_located to,
                                 double *distance) {
    pn_path_end start;
    pn_path_end_open(&start, visibility->boundary.mesh, from);
    *distance = INFINITY;
    pn_status status = pn_visibility_reach(visibility, &start, to, distance);
    pn_path_end_close(&start);
    return status;
}

static bool find_loose_path(const pn_visibility *visibility, pn_located from, pn_located to,
                            pn_polyline *backward) {
    pn_path_end ends[2];
    pn_path_end_open(&ends[0], visibility->boundary.mesh, from);
    pn_path_end_open(&ends[1], visibility->boundary.mesh, to);
    double distance =
        pn_straight_if_seen(&visibility->boundary, ends[0].viewpoint, ends[1].viewpoint);
    bool complete = pn_is_shortest(&visibility->boundary, distance) ||
                    find_bends(visibility, &ends[0], &ends[1], &distance, backward);
    if (backward->count == 0 && distance < INFINITY) {
        PN_SCRATCH_PUSH(*backward, ends[1].viewpoint);
        PN_SCRATCH_PUSH(*backward, ends[0].viewpoint);
    }
    pn_path_end_close(&ends[0]);
    pn_path_end_close(&ends[1]);
    return complete;
}

pn_status pn_visibility_path(const pn_visibility *visibility, pn_located from, pn_located to,
                             pn_point *points, size_t capacity, size_t *count) {
    pn_polyline backward;
    pn_polyline path;
    PN_SCRATCH_START(backward);
    PN_SCRATCH_START(path);
    bool complete = find_loose_path(visibility, from, to, &backward) &&
                    pn_pull_taut(&visibility->boundary, &backward, &path);
    *count = complete ? path.count : 0;
    for (size_t index = 0; index < *count && index < capacity; index++) {
        points[index] = path.items[index].point;
    }
    PN_SCRATCH_END(backward);
    PN_SCRATCH_END(path);
    return complete ? PN_OK : PN_NO_MEMORY;
}
