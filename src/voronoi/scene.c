#include "voronoi/scene.h"

#include "base/predicates.h"
#include "base/random.h"

pn_wall pn_wall_of_separator(const pn_stage *stage, uint32_t separator, pn_side near) {
    pn_gate gate = pn_gate_at(&stage->paths, separator);
    return (pn_wall){separator, near, pn_gate_point(&gate, PN_BOTTOM, PN_TREE_ROOT),
                     pn_gate_point(&gate, PN_TOP, PN_TREE_ROOT), 0};
}

/* Turns a vector that points up the wall to point across it. */
static pn_point turned_to_far(const pn_wall *wall, pn_point up) {
    return wall->near == PN_WEST ? (pn_point){up.y, -up.x} : (pn_point){-up.y, up.x};
}

pn_scene pn_scene_at(const pn_stage *stage, const pn_wall *wall, pn_work *work) {
    pn_scene scene = {.stage = stage,
                      .wall = *wall,
                      .normal = turned_to_far(wall, pn_unit_toward(wall->bottom, wall->top)),
                      .work = work};
    if (wall->separator != PN_NONE) {
        scene.gate = pn_gate_at(&stage->paths, wall->separator);
    }
    return scene;
}

/* A site at an end of the wall takes the wall's own direction for that chain. */
static pn_point chain_direction(const pn_scene *scene, const pn_funnel *funnel, pn_end end) {
    pn_point next = funnel->next[end] == PN_NONE
                        ? funnel->apex
                        : pn_gate_point(&scene->gate, end, funnel->next[end]);
    if (!pn_same_point(next, funnel->apex)) {
        return pn_unit_toward(funnel->apex, next);
    }
    return end == PN_TOP ? pn_unit_toward(scene->wall.bottom, scene->wall.top)
                         : pn_unit_toward(scene->wall.top, scene->wall.bottom);
}

/* Backing out of the funnel's mouth, in any direction within it, keeps both chains convex. The
 * direction is random too, since a step at right angles to the wall would not part equal sites on
 * it. If the mouth is a slit, or the site is behind it, the step only adds to the lead. */
static void set_back(const pn_scene *scene, pn_funnel *funnel, pn_random *random) {
    const double slit = 1e-4;
    double setback = PN_MOST_SETBACK * scene->stage->size * (1 + 6 * pn_random_unit(random)) / 8;
    if (funnel->first_bend == PN_NONE) {
        pn_point down = chain_direction(scene, funnel, PN_BOTTOM);
        pn_point up = chain_direction(scene, funnel, PN_TOP);
        if (pn_length(down, up) > slit) {
            pn_point middle = turned_to_far(&scene->wall, pn_unit_toward(down, up));
            pn_point forward =
                pn_step(middle, pn_minus(up, down), pn_random_unit(random) / 2 - 0.25);
            funnel->apex = pn_step(funnel->apex, forward, -setback);
            return;
        }
    }
    funnel->lead += setback;
}

pn_surface pn_surface_of(const pn_scene *scene, pn_resident site, uint64_t seed) {
    pn_random random = {pn_scramble(seed << 32 | site.slot)};
    pn_surface surface = {pn_spot_at(scene, site.place).funnel, site.slot};
    set_back(scene, &surface.funnel, &random);
    return surface;
}

pn_spot pn_spot_at(const pn_scene *scene, pn_ranked place) {
    if (pn_is_chord(scene)) {
        return pn_spot_in_sight(scene, place.point);
    }
    return (pn_spot){place.point, pn_funnel_of(&scene->stage->paths, scene->wall.separator,
                                               place.point, place.rank)};
}

bool pn_spot_locate(const pn_scene *scene, pn_point point, pn_spot *spot) {
    if (!pn_point_in_range(point)) {
        return false;
    }
    if (pn_is_chord(scene)) {
        *spot = pn_spot_in_sight(scene, point);
        return true;
    }
    uint32_t triangle = pn_locate(scene->stage->locator, point);
    if (triangle == PN_NONE) {
        return false;
    }
    const pn_decomposition *decomposition = &scene->stage->paths.decomposition;
    uint32_t separator = scene->wall.separator;
    uint32_t rank = decomposition->ranks[triangle];
    if (scene->stage->mesh.parts[pn_mesh_part_of(&scene->stage->mesh, triangle)].hole_count > 0 ||
        !pn_piece_holds(&decomposition->separators[separator], rank) ||
        pn_side_of(separator, rank) == scene->wall.near) {
        return false;
    }
    *spot = pn_spot_at(scene, (pn_ranked){point, rank});
    return true;
}

/* The gap between the lengths of two paths, up to where they leave their funnels. */
static double gap_at_tangents(const pn_gate *gate, const pn_funnel *first, pn_tangent first_exit,
                              const pn_funnel *second, pn_tangent second_exit) {
    pn_end end = first_exit.end;
    if (first_exit.node == PN_NONE || second_exit.node == PN_NONE || end != second_exit.end) {
        return pn_funnel_length(gate, first, first_exit) -
               pn_funnel_length(gate, second, second_exit);
    }
    pn_tangent wall_end = {pn_gate_point(gate, end, PN_TREE_ROOT), PN_TREE_ROOT, end};
    double gap_at_end =
        first->next[end] == second->next[end]
            ? first->lead - second->lead +
                  pn_length_gap(first->apex, second->apex,
                                pn_gate_point(gate, end, first->next[end]))
            : pn_funnel_length(gate, first, wall_end) - pn_funnel_length(gate, second, wall_end);
    const pn_tree_node *tree = gate->trees[end];
    return gap_at_end + (tree[second_exit.node].length - tree[first_exit.node].length);
}

double pn_height_gap(const pn_scene *scene, const pn_surface *first, const pn_surface *second,
                     const pn_spot *spot) {
    scene->work->evaluations += 2;
    if (pn_is_chord(scene)) {
        return pn_length_gap(first->funnel.apex, second->funnel.apex, spot->point);
    }
    pn_bridge one = pn_funnel_join(&scene->gate, &first->funnel, &spot->funnel);
    pn_bridge other = pn_funnel_join(&scene->gate, &second->funnel, &spot->funnel);
    double gap = one.length - other.length;
    const double rounding = 1e-12;
    if (fabs(gap) > rounding * (one.length + scene->stage->size) ||
        !pn_same_point(one.to.point, other.to.point)) {
        return gap;
    }
    return gap_at_tangents(&scene->gate, &first->funnel, one.from, &second->funnel, other.from) +
           pn_length_gap(one.from.point, other.from.point, one.to.point);
}

pn_wave pn_wave_at(const pn_scene *scene, const pn_surface *surface, const pn_spot *spot) {
    scene->work->evaluations++;
    if (pn_is_chord(scene)) {
        return (pn_wave){surface->funnel.apex, 0};
    }
    const pn_gate *gate = &scene->gate;
    const pn_funnel *far = &spot->funnel;
    pn_bridge bridge = pn_funnel_join(gate, &surface->funnel, far);
    if (far->first_bend == PN_NONE && bridge.to.node == PN_NONE) {
        return (pn_wave){bridge.from.point, pn_funnel_length(gate, &surface->funnel, bridge.from)};
    }
    pn_point source = far->first_bend != PN_NONE
                          ? pn_gate_point(gate, PN_BOTTOM, far->first_bend)
                          : pn_gate_point(gate, bridge.to.end, far->next[bridge.to.end]);
    return (pn_wave){source, bridge.length - pn_length(source, spot->point)};
}
