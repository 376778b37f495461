#include "visibility/expansion.h"

#include "base/scratch.h"

static inline pn_opening edge_opposite(const pn_triangle *triangle, unsigned corner) {
    return (pn_opening){triangle->corner[pn_next_corner(corner)],
                        triangle->corner[pn_previous_corner(corner)], triangle->across[corner]};
}

/* The third vertex behind a portal, and the portals to its right and left. */
static inline uint32_t step_through(const pn_mesh *mesh, pn_opening edge, pn_opening onward[2]) {
    const pn_triangle *here = &mesh->triangles[edge.behind];
    uint32_t tip = here->corner[0] ^ here->corner[1] ^ here->corner[2] ^ edge.right ^ edge.left;
    onward[PN_RIGHT] =
        (pn_opening){edge.right, tip, here->across[pn_corner_number(here, edge.left)]};
    onward[PN_LEFT] =
        (pn_opening){tip, edge.left, here->across[pn_corner_number(here, edge.right)]};
    return tip;
}

/* Whether the whole box lies strictly on one side of the limit: +1 for the left. */
static bool is_beside(const pn_mesh *mesh, pn_point eye, pn_limit limit, const pn_box *box,
                      int side) {
    pn_point through = mesh->vertices[limit.vertex];
    bool flip = limit.facing * side < 0;
    /* If the corner that reaches farthest to the other side does not get there, none does. */
    pn_point extreme = {(through.y > eye.y) != flip ? box->high.x : box->low.x,
                        (through.x > eye.x) != flip ? box->low.y : box->high.y};
    return pn_limit_side(mesh, eye, limit, extreme) == side;
}

/* The same in space, where a limit is a plane through the Earth's centre. Directions are a few
 * roundings off, which tilts that plane the more, the nearer the vertex is to the eye. */
static bool is_beside_in_space(const pn_mesh *mesh, pn_vector eye, pn_limit limit,
                               const pn_volume *volume, int side) {
    pn_vector step =
        pn_vector_minus(pn_lift(&mesh->chart, mesh->vertices[limit.vertex]).direction, eye);
    pn_vector normal = pn_vector_times(pn_vector_cross(eye, step), limit.facing * side);
    pn_vector extreme = {normal.x > 0 ? volume->low.x : volume->high.x,
                         normal.y > 0 ? volume->low.y : volume->high.y,
                         normal.z > 0 ? volume->low.z : volume->high.z};
    return pn_vector_dot(normal, extreme) > 64 * PN_ROUNDOFF;
}

bool pn_cone_may_meet(const pn_mesh *mesh, const pn_cone *cone, const pn_box *box,
                      const pn_volume *volume) {
    if (pn_is_globe(&mesh->chart)) {
        pn_vector eye = pn_lift(&mesh->chart, cone->eye).direction;
        return !is_beside_in_space(mesh, eye, cone->right, volume, -1) &&
               !is_beside_in_space(mesh, eye, cone->left, volume, 1);
    }
    return !is_beside(mesh, cone->eye, cone->right, box, -1) &&
           !is_beside(mesh, cone->eye, cone->left, box, 1);
}

typedef struct {
    const pn_mesh *mesh;
    pn_visitor *visitor;
    pn_point eye;
    pn_vector direction; /* of the eye, on a curved chart */
    PN_SCRATCH(pn_window, 64) pending;
} expansion;

static inline pn_limit toward(uint32_t vertex) { return (pn_limit){vertex, 1}; }

static inline bool is_far_in_chart(const expansion *work, pn_opening edge, double range) {
    pn_point right = pn_minus(work->mesh->vertices[edge.right], work->eye);
    pn_point left = pn_minus(work->mesh->vertices[edge.left], work->eye);
    if (range > 0 && pn_min(pn_dot(right, right), pn_dot(left, left)) <= range * range) {
        return false;
    }
    /* Both ends are too far. Only the foot of the perpendicular, if between them, is nearer. */
    pn_point along = pn_minus(left, right);
    return range <= 0 || pn_dot(along, right) * pn_dot(along, left) > 0 ||
           pn_cross(right, along) > range * sqrt(pn_dot(along, along));
}

static bool is_far_on_earth(const expansion *work, pn_opening edge, double range) {
    const pn_mesh *mesh = work->mesh;
    return pn_gap_to_arc(work->direction,
                         pn_lift(&mesh->chart, mesh->vertices[edge.right]).direction,
                         pn_lift(&mesh->chart, mesh->vertices[edge.left]).direction) > range;
}

static inline bool is_out_of_range(const expansion *work, pn_opening edge) {
    const pn_mesh *mesh = work->mesh;
    double range = work->visitor->range;
    if (pn_is_globe(&mesh->chart)) {
        /* Past the antipode, the eye has come round behind the edge. */
        return pn_orient_in(mesh, work->eye, mesh->vertices[edge.right],
                            mesh->vertices[edge.left]) <= 0 ||
               (range < INFINITY && is_far_on_earth(work, edge, range));
    }
    /* A cap shortens nothing, so the cheap test comes first there too. */
    return range < INFINITY && is_far_in_chart(work, edge, range) &&
           (!pn_is_curved(&mesh->chart) || is_far_on_earth(work, edge, range));
}

static inline void enter(expansion *work, uint32_t triangle, pn_limit right, pn_limit left) {
    work->visitor->steps++;
    if (work->visitor->enter) {
        work->visitor->enter(work->visitor, triangle, &(pn_cone){work->eye, right, left});
    }
}

static inline void queue_window(expansion *work, pn_window next) {
    if (next.edge.behind != PN_NONE) {
        PN_SCRATCH_PUSH(work->pending, next);
    }
}

static inline bool is_in_focus(const expansion *work, pn_window cone) {
    const pn_extent *focus = work->visitor->focus;
    return !focus || pn_cone_may_meet(work->mesh, &(pn_cone){work->eye, cone.right, cone.left},
                                      &focus->box, &focus->volume);
}

static inline bool may_pass(const expansion *work, pn_window cone) {
    pn_visitor *visitor = work->visitor;
    return !visitor->gates ||
           !pn_is_gate(visitor->gates, pn_half_edge_behind(work->mesh, cone.edge)) ||
           visitor->pass(visitor, &cone);
}

/* Follows a cone until the boundary stops it, and queues the parts that split off. */
static void follow(expansion *work, pn_window cone) {
    const pn_mesh *mesh = work->mesh;
    bool is_wanted = is_in_focus(work, cone);
    while (is_wanted && cone.edge.behind != PN_NONE && !is_out_of_range(work, cone.edge) &&
           may_pass(work, cone)) {
        enter(work, cone.edge.behind, cone.right, cone.left);
        pn_opening onward[2];
        uint32_t tip = step_through(mesh, cone.edge, onward);
        pn_point point = mesh->vertices[tip];
        /* Each is positive if the tip is on the inner side of that limit. */
        int past_right = pn_limit_side(mesh, work->eye, cone.right, point);
        int past_left = past_right > 0 ? -pn_limit_side(mesh, work->eye, cone.left, point) : 1;
        if (past_right > 0 && past_left > 0) {
            work->visitor->meet(work->visitor, tip);
            queue_window(work, (pn_window){onward[PN_LEFT], toward(tip), cone.left});
            cone = (pn_window){onward[PN_RIGHT], cone.right, toward(tip)};
            is_wanted = cone.edge.behind != PN_NONE && is_in_focus(work, cone);
            continue;
        }
        /* A tip on a limit is hidden by the vertex that set the limit. But the extension of a
         * boundary edge has passed no vertex yet, so this tip is seen, and hides the next. */
        pn_limit *touched = past_right == 0 ? &cone.right : past_left == 0 ? &cone.left : NULL;
        if (touched && touched->facing < 0) {
            work->visitor->meet(work->visitor, tip);
            *touched = toward(tip);
        }
        /* The whole cone passes on one side of the tip. */
        cone.edge = onward[past_right <= 0];
    }
}

static void start_expansion(expansion *work, const pn_boundary *boundary, pn_point eye,
                            pn_visitor *visitor) {
    work->mesh = boundary->mesh;
    work->visitor = visitor;
    work->eye = eye;
    if (pn_is_curved(&work->mesh->chart)) {
        work->direction = pn_lift(&work->mesh->chart, eye).direction;
    }
    PN_SCRATCH_START(work->pending);
}

static bool finish_expansion(expansion *work) {
    while (work->pending.count > 0) {
        follow(work, work->pending.items[--work->pending.count]);
    }
    PN_SCRATCH_END(work->pending);
    return !work->pending.failed;
}

static void queue_portal(expansion *work, pn_opening edge) {
    queue_window(work, (pn_window){edge, toward(edge.right), toward(edge.left)});
}

/* Starts a cone in each triangle around a vertex, from the boundary edge on the node's hand, as far
 * as the limit or the other boundary edge. `first` and `second` are the ends of each far edge, in
 * the order in which they are passed. */
static void open_fan(expansion *work, const pn_boundary *boundary, uint32_t node, pn_limit end) {
    const pn_mesh *mesh = work->mesh;
    uint32_t vertex = pn_node_vertex(node);
    pn_hand hand = pn_node_hand(node);
    int inside = hand == PN_RIGHT ? -1 : 1;
    uint32_t first = boundary->vertices[vertex].neighbour[hand];
    int first_side =
        end.facing ? pn_limit_side(mesh, work->eye, end, mesh->vertices[first]) : inside;
    work->visitor->meet(work->visitor, first);
    for (uint32_t triangle = boundary->vertices[vertex].fan[hand]; triangle != PN_NONE;) {
        const pn_triangle *here = &mesh->triangles[triangle];
        unsigned corner = pn_corner_number(here, vertex);
        pn_opening edge = edge_opposite(here, corner);
        uint32_t second = edge.right ^ edge.left ^ first;
        int side =
            end.facing ? pn_limit_side(mesh, work->eye, end, mesh->vertices[second]) : inside;
        bool is_cut = side == -inside;
        pn_window cone = {edge, toward(edge.right), toward(edge.left)};
        if (is_cut) {
            *(hand == PN_RIGHT ? &cone.left : &cone.right) = end;
        }
        enter(work, triangle, cone.right, cone.left);
        /* If the first end is on the limit, the cone has no width, and that vertex stops it. */
        if (first_side == inside) {
            queue_window(work, cone);
        }
        if (is_cut) {
            return;
        }
        work->visitor->meet(work->visitor, second);
        first = second;
        first_side = side;
        triangle = pn_next_in_fan(here, corner, hand);
    }
}

/* Starts a cone through each edge around an eye that is no vertex. */
static void open_triangle(expansion *work, uint32_t triangle) {
    const pn_mesh *mesh = work->mesh;
    const pn_triangle *here = &mesh->triangles[triangle];
    const pn_limit none = {0, 0};
    enter(work, triangle, none, none);
    for (unsigned corner = 0; corner < 3; corner++) {
        work->visitor->meet(work->visitor, here->corner[corner]);
        pn_opening edge = edge_opposite(here, corner);
        if (edge.behind == PN_NONE || pn_orient_in(mesh, mesh->vertices[edge.right],
                                                   mesh->vertices[edge.left], work->eye) > 0) {
            queue_portal(work, edge);
            continue;
        }
        /* The eye is on this edge, so it is in the next triangle too. */
        pn_opening onward[2];
        enter(work, edge.behind, none, none);
        work->visitor->meet(work->visitor, step_through(mesh, edge, onward));
        queue_portal(work, onward[PN_RIGHT]);
        queue_portal(work, onward[PN_LEFT]);
    }
}

bool pn_expand_around(const pn_boundary *boundary, pn_viewpoint eye, pn_visitor *visitor) {
    expansion work;
    start_expansion(&work, boundary, eye.point, visitor);
    if (eye.vertex != PN_NONE) {
        open_fan(&work, boundary, pn_node(eye.vertex, PN_RIGHT), (pn_limit){0, 0});
    } else {
        open_triangle(&work, eye.triangle);
    }
    return finish_expansion(&work);
}

bool pn_expand_along(const pn_boundary *boundary, uint32_t node, pn_visitor *visitor) {
    expansion work;
    start_expansion(&work, boundary, pn_node_point(boundary, node), visitor);
    /* A tangent leaves no farther round than the extension of the other boundary edge. */
    uint32_t behind =
        boundary->vertices[pn_node_vertex(node)].neighbour[pn_node_hand(pn_reverse(node))];
    open_fan(&work, boundary, node, (pn_limit){behind, -1});
    return finish_expansion(&work);
}
