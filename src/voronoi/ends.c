/* The two ends of a bisector. Each is the one tie on a segment: the wall, or an edge of the rim. */
#include "voronoi/bisector.h"

#include "base/predicates.h"

bool pn_corner_at(const pn_scene *scene, const pn_surface *const *surfaces, size_t count,
                  pn_spot spot, pn_corner *corner) {
    double low = INFINITY;
    double high = 0;
    for (size_t index = 0; index < count; index++) {
        double height = pn_height(scene, surfaces[index], &spot);
        low = pn_min(low, height);
        high = pn_max(high, height);
    }
    *corner = (pn_corner){spot, high * (1 + 8 * PN_ROUNDOFF)};
    return high - low <= 1e-12 * scene->stage->size + 1e-14 * high;
}

/* The lower site is nearer at `from`, and the upper at `to`. */
typedef struct {
    pn_point from, to;
    int far_side;  /* the orientation of the far piece's points */
    uint32_t rank; /* of the triangle along it; PN_NONE for the wall */
} segment;

/* Rounding may put the point behind the segment, where funnels do not apply. */
static pn_spot spot_along(const pn_scene *scene, const segment *line, double share) {
    pn_point point = pn_step(line->from, pn_minus(line->to, line->from), share);
    if (pn_is_chord(scene)) {
        return pn_spot_in_sight(scene, point);
    }
    double nudge =
        line->far_side * PN_ROUNDOFF * (fabs(point.x) + fabs(point.y) + PN_MIN_COORDINATE);
    while (pn_orient(line->from, line->to, point) == -line->far_side) {
        pn_point along = pn_unit_toward(line->from, line->to);
        point = pn_step(point, (pn_point){-along.y, along.x}, nudge);
        nudge *= 2;
    }
    return line->rank == PN_NONE ? pn_spot_in_sight(scene, point)
                                 : pn_spot_at(scene, (pn_ranked){point, line->rank});
}

/* Finds the two waves at a point, and jumps to where they tie. If the same waves are found there,
 * and do tie, that is the answer. Every third step halves the bracket instead, which bounds the
 * steps by the digits of a double. */
static bool find_tie(const pn_scene *scene, const pn_bisector *bisector, const segment *line,
                     pn_corner *tie) {
    double low = 0;
    double high = 1;
    double share = 0.5;
    bool jumped = false;
    pn_wave lower = {0};
    pn_wave upper = {0};
    pn_spot spot = spot_along(scene, line, share);
    for (unsigned step = 1; high - low > 2 * PN_ROUNDOFF; step++) {
        pn_wave next_lower = pn_wave_at(scene, bisector->lower, &spot);
        pn_wave next_upper = pn_wave_at(scene, bisector->upper, &spot);
        double gap = pn_height_gap(scene, bisector->lower, bisector->upper, &spot);
        if (jumped && fabs(gap) <= 64 * PN_ROUNDOFF * (scene->stage->size + lower.offset) &&
            pn_same_point(lower.source, next_lower.source) &&
            pn_same_point(upper.source, next_upper.source)) {
            break;
        }
        lower = next_lower;
        upper = next_upper;
        *(gap > 0 ? &high : &low) = share;
        share = pn_waves_tie_on_line(lower, upper, line->from, line->to);
        jumped = step % 3 != 0 && share >= low && share <= high;
        share = jumped ? share : (low + high) / 2;
        spot = spot_along(scene, line, share);
    }
    const pn_surface *pair[2] = {bisector->lower, bisector->upper};
    return pn_corner_at(scene, pair, 2, spot, tie);
}

bool pn_bisector_find_entry(const pn_scene *scene, pn_bisector *bisector) {
    const pn_wall *wall = &scene->wall;
    segment line = {wall->bottom, wall->top, wall->near == PN_WEST ? -1 : 1, PN_NONE};
    return find_tie(scene, bisector, &line, &bisector->entry);
}

static segment root_edge_of_rectangle(const pn_scene *scene, const pn_bisector *bisector) {
    const pn_wall *wall = &scene->wall;
    const pn_point rim[4] = {wall->bottom, pn_step(wall->bottom, scene->normal, wall->depth),
                             pn_step(wall->top, scene->normal, wall->depth), wall->top};
    size_t end = 1;
    for (; end < 3; end++) {
        pn_spot spot = pn_spot_in_sight(scene, rim[end]);
        if (pn_is_above(scene, bisector->lower, bisector->upper, &spot)) {
            break;
        }
    }
    return (segment){rim[end - 1], rim[end], 0, PN_NONE};
}

/* The stretch of the rim that holds the root. Vertices are numbered counterclockwise, and unsigned
 * arithmetic keeps their cyclic order. */
typedef struct {
    uint32_t below, above;
    bool counterclockwise;
} stretch;

static void narrow(const pn_scene *scene, const pn_bisector *bisector, uint32_t vertex,
                   uint32_t triangle, stretch *rim) {
    uint32_t start = rim->counterclockwise ? rim->below : rim->above;
    uint32_t end = rim->counterclockwise ? rim->above : rim->below;
    if (vertex - start - 1 < end - start - 1) {
        const pn_stage *stage = scene->stage;
        pn_spot spot = pn_spot_at(scene, (pn_ranked){stage->mesh.vertices[vertex],
                                                     stage->paths.decomposition.ranks[triangle]});
        *(pn_is_above(scene, bisector->lower, bisector->upper, &spot) ? &rim->above : &rim->below) =
            vertex;
    }
}

/* A binary search of the rim, by the separators of the far piece. */
static segment root_edge_of_piece(const pn_scene *scene, const pn_bisector *bisector) {
    const pn_mesh *mesh = &scene->stage->mesh;
    const pn_decomposition *decomposition = &scene->stage->paths.decomposition;
    const pn_separator *separator = &decomposition->separators[scene->wall.separator];
    pn_side side = pn_other_side(scene->wall.near);
    stretch rim = {pn_separator_vertex(mesh, separator, PN_BOTTOM),
                   pn_separator_vertex(mesh, separator, PN_TOP), side == PN_EAST};
    while (separator->child[side] != PN_NONE) {
        separator = &decomposition->separators[separator->child[side]];
        uint32_t bottom = pn_separator_vertex(mesh, separator, PN_BOTTOM);
        uint32_t top = pn_separator_vertex(mesh, separator, PN_TOP);
        narrow(scene, bisector, bottom, separator->east_triangle, &rim);
        narrow(scene, bisector, top, separator->east_triangle, &rim);
        uint32_t start = rim.counterclockwise ? rim.below : rim.above;
        side = start - bottom < top - bottom ? PN_EAST : PN_WEST;
    }
    uint32_t triangle = pn_separator_triangle(mesh, separator, side);
    for (unsigned corner = 0; corner < 3; corner++) {
        narrow(scene, bisector, mesh->triangles[triangle].corner[corner], triangle, &rim);
    }
    return (segment){mesh->vertices[rim.below], mesh->vertices[rim.above],
                     rim.counterclockwise ? 1 : -1, decomposition->ranks[triangle]};
}

bool pn_bisector_find_root(const pn_scene *scene, pn_bisector *bisector) {
    segment edge = pn_is_chord(scene) ? root_edge_of_rectangle(scene, bisector)
                                      : root_edge_of_piece(scene, bisector);
    return find_tie(scene, bisector, &edge, &bisector->root);
}
