/* Checks each table against what can be found without it. It takes up to quadratic time. */
#include "visibility/methods.h"

static const char *validate_legs(const pn_visibility *visibility, uint32_t node) {
    const pn_boundary *boundary = &visibility->boundary;
    pn_legs legs = pn_stored_legs(&visibility->graph, node);
    for (size_t index = 0; index < legs.count; index++) {
        pn_leg leg = legs.items[index];
        uint32_t ends[] = {pn_node_vertex(node), pn_node_vertex(leg.node)};
        if (index > 0 && leg.angle < legs.items[index - 1].angle) {
            return "legs are not in the order of their angle";
        }
        if (!pn_sees(boundary, pn_vertex_viewpoint(boundary, ends[0]),
                     pn_vertex_viewpoint(boundary, ends[1]))) {
            return "a leg is out of sight";
        }
        pn_legs back = pn_stored_legs(&visibility->graph, pn_reverse(leg.node));
        while (back.count > 0 && back.items[back.count - 1].node != pn_reverse(node)) {
            back.count--;
        }
        if (back.count == 0) {
            return "a leg has no twin in the opposite direction";
        }
        for (size_t lane = 0; lane < (size_t)PN_LANES * visibility->landmarks.group_count; lane++) {
            const pn_landmark_vector *vectors =
                pn_landmark_group(&visibility->landmarks, (uint32_t)(lane / PN_LANES));
            int change =
                vectors[ends[0]].units[lane % PN_LANES] - vectors[ends[1]].units[lane % PN_LANES];
            /* Rounding down accounts for 1 unit, and the doubles for far less than 0.001. */
            if (change > leg.length * visibility->landmarks.units_per_length + 1.001) {
                return "a leg is shorter than a landmark says";
            }
        }
    }
    return NULL;
}

static bool has_candidate(const pn_candidates *candidates, uint32_t node) {
    for (size_t index = 0; index < candidates->count; index++) {
        if (pn_candidate_node(candidates->items[index]) == node) {
            return true;
        }
    }
    return false;
}

static const char *validate_views(const pn_visibility *visibility, pn_viewpoint at) {
    pn_candidates stored;
    pn_candidates seen;
    PN_SCRATCH_START(stored);
    PN_SCRATCH_START(seen);
    pn_candidates_from(&visibility->graph, at, &stored);
    pn_candidates_near(&visibility->boundary, at, INFINITY, &seen);
    const char *fault = NULL;
    for (size_t index = 0; index < seen.count; index++) {
        if (!has_candidate(&stored, pn_candidate_node(seen.items[index]))) {
            fault = "the views miss a leg";
        }
    }
    for (size_t index = 0; index < stored.count; index++) {
        if (pn_candidate_holds(&visibility->boundary, at, stored.items[index]) &&
            !has_candidate(&seen, pn_candidate_node(stored.items[index]))) {
            fault = "the views make up a leg";
        }
    }
    PN_SCRATCH_END(stored);
    PN_SCRATCH_END(seen);
    return fault;
}

static const char *validate_methods(const pn_visibility *visibility, pn_viewpoint from,
                                    pn_viewpoint to) {
    if (!visibility->hierarchy.spans ||
        pn_straight_if_seen(&visibility->boundary, from, to) < INFINITY) {
        return NULL;
    }
    pn_path_end ends[2];
    pn_path_end_open(&ends[0], visibility->boundary.mesh, (pn_located){from.point, from.triangle});
    pn_path_end_open(&ends[1], visibility->boundary.mesh, (pn_located){to.point, to.triangle});
    pn_polyline path;
    PN_SCRATCH_START(path);
    double searched = INFINITY;
    double climbed = INFINITY;
    double joined = INFINITY;
    bool complete = pn_path_end_list(&ends[0], &visibility->graph) &&
                    pn_path_end_list(&ends[1], &visibility->graph) &&
                    pn_astar(visibility, &ends[0], &ends[1], &searched, NULL) &&
                    pn_climb(visibility, &ends[0], &ends[1], &climbed, &path) &&
                    pn_climb(visibility, &ends[0], &ends[1], &joined, NULL);
    pn_path_end_close(&ends[0]);
    pn_path_end_close(&ends[1]);
    PN_SCRATCH_END(path);
    return !complete             ? "no memory to check the methods"
           : climbed != searched ? "the hierarchy misses a path"
           : joined != searched  ? "the labels miss a path"
                                 : NULL;
}

/* A point inside the triangle; or its first corner, if rounding leaves no room. */
static pn_viewpoint middle_of(const pn_mesh *mesh, uint32_t triangle) {
    pn_point a = pn_corner_point(mesh, triangle, 0);
    pn_point b = pn_corner_point(mesh, triangle, 1);
    pn_point c = pn_corner_point(mesh, triangle, 2);
    pn_point middle = {(a.x + b.x + 2 * c.x) / 4, (a.y + b.y + 2 * c.y) / 4};
    bool is_inside = pn_point_in_range(middle) && pn_orient_in(mesh, a, b, middle) > 0 &&
                     pn_orient_in(mesh, b, c, middle) > 0 && pn_orient_in(mesh, c, a, middle) > 0;
    return pn_viewpoint_at(mesh, (pn_located){is_inside ? middle : a, triangle});
}

static const char *validate_part(const pn_visibility *visibility, const pn_part *part) {
    const pn_mesh *mesh = visibility->boundary.mesh;
    const char *fault = NULL;
    for (uint32_t index = 0;
         !fault && visibility->graph.leg_starts && index < 2 * part->vertex_count; index++) {
        fault = validate_legs(visibility, 2 * part->first_vertex + index);
    }
    for (uint32_t index = 0; !fault && index < part->triangle_count; index++) {
        pn_viewpoint from = middle_of(mesh, part->first_triangle + index);
        /* Knuth's multiplicative hash scatters the partners over the part. */
        uint32_t other = (uint32_t)((index * UINT64_C(2654435761) + 1) % part->triangle_count);
        fault = validate_views(visibility, from);
        fault = fault ? fault
                      : validate_methods(visibility, from,
                                         middle_of(mesh, part->first_triangle + other));
    }
    return fault;
}

const char *pn_visibility_validate(const pn_visibility *visibility) {
    const pn_mesh *mesh = visibility->boundary.mesh;
    const char *fault = NULL;
    for (uint32_t part = 0; mesh && !fault && part < mesh->part_count; part++) {
        fault = !pn_is_simple(mesh, &mesh->parts[part])
                    ? validate_part(visibility, &mesh->parts[part])
                    : NULL;
    }
    return fault;
}
