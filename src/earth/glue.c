#include "earth/glue.h"

/* Where edges start or end along a meridian. */
typedef struct {
    pn_point at; /* with a longitude that is the same in every turn */
    int32_t
        flow; /* the edges that run north from here to the next mark, less those that run south */
} mark;

typedef struct {
    const pn_map *map;
    pn_point *places; /* by vertex of the map */
    PN_ARRAY(mark) marks;
} gluing;

static pn_segment edge_of(const gluing *work, uint32_t vertex) {
    return (pn_segment){work->places[vertex],
                        work->places[pn_vertex_after(&work->map->snapper, vertex)]};
}

/* ---- Onto the poles and the seam ---- */

static void move_onto_seam(gluing *work, uint32_t vertex, double seam, double inward) {
    pn_segment edge = pn_edge_from(&work->map->snapper, vertex);
    double gaps[2] = {(edge.from.x - seam) * inward, (edge.to.x - seam) * inward};
    /* A shore that comes near the seam stays where it is, unless it follows it as a cut does. */
    bool is_cut = pn_max(gaps[0], gaps[1]) <= PN_SEAM_SLACK &&
                  fabs(gaps[0] - gaps[1]) <= 1e-3 * fabs(edge.from.y - edge.to.y);
    if (is_cut || gaps[0] <= PN_POLE_SLACK) {
        work->places[vertex].x = seam;
    }
    if (is_cut) {
        work->places[pn_vertex_after(&work->map->snapper, vertex)].x = seam;
    }
}

static void move_vertices(gluing *work) {
    const pn_map *map = work->map;
    for (uint32_t vertex = 0; vertex < map->mesh.vertex_count; vertex++) {
        pn_point place = map->mesh.vertices[vertex];
        work->places[vertex] =
            (pn_point){place.x, pn_is_pole(place) ? copysign(90, place.y) : place.y};
    }
    for (uint32_t vertex = 0; !isnan(map->seam) && vertex < map->mesh.vertex_count; vertex++) {
        move_onto_seam(work, vertex, map->seam, 1);
        move_onto_seam(work, vertex, map->seam + 360, -1);
    }
}

/* ---- Along meridians ---- */

static bool may_cancel(const gluing *work, pn_segment edge) {
    const pn_box *bounds = &work->map->mesh.bounds;
    return edge.from.x == edge.to.x && bounds->high.x - bounds->low.x >= 360 - 2 * PN_SEAM_SLACK;
}

static pn_point in_every_turn(const gluing *work, pn_point place) {
    double longitude = remainder(place.x == work->map->seam + 360 ? work->map->seam : place.x, 360);
    return (pn_point){longitude == 180 ? -180 : longitude, place.y};
}

static int compare_marks(const void *first, const void *second) {
    const mark *a = first;
    const mark *b = second;
    return pn_precedes(b->at, a->at) - pn_precedes(a->at, b->at);
}

static bool set_marks(gluing *work) {
    for (uint32_t vertex = 0; vertex < work->map->mesh.vertex_count; vertex++) {
        pn_segment edge = edge_of(work, vertex);
        /* Whichever way it runs, the flow north of its start is greater by one, and that north of
         * its end is less by one. */
        if (may_cancel(work, edge) &&
            !(PN_PUSH(work->marks, (mark){in_every_turn(work, edge.from), 1}) &&
              PN_PUSH(work->marks, (mark){in_every_turn(work, edge.to), -1}))) {
            return false;
        }
    }
    if (work->marks.count == 0) {
        return true;
    }
    mark *marks = work->marks.items;
    qsort(marks, work->marks.count, sizeof *marks, compare_marks);
    size_t last = 0;
    for (size_t index = 1; index < work->marks.count; index++) {
        mark summed = {marks[index].at, marks[last].flow + marks[index].flow};
        last += !pn_same_point(marks[last].at, summed.at);
        marks[last] = summed;
    }
    work->marks.count = last + 1;
    return true;
}

/* Adds the stretches of an edge that carry the flow, and takes that away for any other edge. */
static bool add_uncancelled(gluing *work, uint32_t vertex, pn_segment edge, pn_shore *shore) {
    int32_t way = edge.to.y > edge.from.y ? 1 : -1;
    mark key = {in_every_turn(work, edge.from), 0};
    mark *here = bsearch(&key, work->marks.items, work->marks.count, sizeof key, compare_marks);
    for (bool goes_on = false; here && here->at.y != edge.to.y; here += way) {
        mark *south = way > 0 ? here : here - 1;
        pn_segment places = {{edge.from.x, here->at.y}, {edge.from.x, here[way].at.y}};
        bool stays = south->flow * way > 0;
        south->flow -= stays ? way : 0;
        if (stays && goes_on) {
            shore->items[shore->count - 1].places.to = places.to;
        } else if (stays && !PN_PUSH(*shore, (pn_shore_edge){places, vertex})) {
            return false;
        }
        goes_on = stays;
    }
    return true;
}

bool pn_glue(const pn_map *map, pn_shore *shore) {
    gluing work = {.map = map, .places = PN_ALLOCATE(pn_point, map->mesh.vertex_count)};
    bool complete = work.places && PN_RESERVE(*shore, map->mesh.vertex_count);
    if (complete) {
        move_vertices(&work);
        complete = set_marks(&work);
    }
    for (uint32_t vertex = 0; complete && vertex < map->mesh.vertex_count; vertex++) {
        pn_segment edge = edge_of(&work, vertex);
        if (may_cancel(&work, edge)) {
            complete = add_uncancelled(&work, vertex, edge, shore);
        } else if (edge.from.y != edge.to.y || !pn_is_pole(edge.from)) {
            complete = PN_PUSH(*shore, (pn_shore_edge){edge, vertex});
        }
    }
    free(work.places);
    free(work.marks.items);
    return complete;
}
