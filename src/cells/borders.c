#include "cells/borders.h"

#include "base/leaders.h"
#include "mesh/outline.h"

/* In degrees. It is a sixth of the grain. */
#define PIN_WIDTH 1e-10

/* ---- The caller's coordinates ---- */

static pn_point in_turn(const pn_borders *borders, pn_point place) {
    double x = place.x - 360 * floor((place.x - borders->west) / 360);
    bool is_on_seam = x - borders->west < 1e-11 || x - borders->west > 360 - 1e-11;
    if (pn_is_pole(place)) {
        return (pn_point){borders->west, copysign(90, place.y)};
    }
    return (pn_point){is_on_seam ? borders->west : x, place.y};
}

/* Along an edge of the map, which meets a pole on a meridian. */
static pn_point place_between(const pn_borders *borders, pn_point from, pn_point to, double share) {
    from.x = pn_is_pole(from) ? to.x : from.x;
    to.x = pn_is_pole(to) ? from.x : pn_longitude_near(to.x, from.x);
    return in_turn(borders, pn_along((pn_segment){from, to}, share));
}

/* A peak (earth/strokes.h) goes back onto the shore, and a pin shrinks to a point. */
static void place_vertices(pn_borders *borders, uint32_t *after) {
    const pn_region *region = borders->map->region;
    const pn_mesh *mesh = &region->mesh;
    const pn_point *known = region->earth.places;
    for (uint32_t slot = 0; slot < 3 * mesh->triangle_count; slot++) {
        if (mesh->triangles[slot / 3].across[slot % 3] == PN_NONE) {
            after[pn_slot_vertex(mesh, slot, 0)] = pn_slot_vertex(mesh, slot, 1);
        }
    }
    for (uint32_t before = 0; before < mesh->vertex_count; before++) {
        uint32_t vertex = after[before];
        uint32_t next = after[vertex];
        pn_point place = known[vertex];
        if (isnan(place.x) && !isnan(known[before].x + known[next].x)) {
            place = place_between(borders, known[before], known[next], 0.5);
        } else if (isnan(place.x)) {
            uint32_t least = before < next ? before : next;
            uint32_t shown = after[next] == before && least < vertex ? least : vertex;
            place = pn_place_at(&region->earth.aspect, mesh->vertices[shown]);
        }
        borders->places[vertex] = in_turn(borders, place);
    }
}

pn_borders pn_borders_start(const pn_cells *map, double tolerance, double grain) {
    pn_borders borders = {.map = map, .tolerance = tolerance, .grain = grain};
    if (pn_are_on_earth(&borders)) {
        const pn_map *outline = map->region->earth.map;
        pn_box bounds = outline->mesh.bounds;
        borders.west =
            isnan(outline->seam) ? (bounds.low.x + bounds.high.x) / 2 - 180 : outline->seam;
        borders.places = PN_ALLOCATE(pn_point, pn_mesh_of(map)->vertex_count);
        uint32_t *after = PN_ALLOCATE_ZEROED(uint32_t, pn_mesh_of(map)->vertex_count);
        borders.status = borders.places && after ? PN_OK : PN_NO_MEMORY;
        if (borders.places && after) {
            place_vertices(&borders, after);
        }
        free(after);
    }
    return borders;
}

void pn_borders_free(pn_borders *borders) {
    free(borders->places);
    free(borders->steps.items);
    free(borders->points.items);
    free(borders->chains.items);
}

pn_station pn_station_at(const pn_borders *borders, pn_vector at) {
    const pn_space *space = &borders->map->generators.space;
    pn_point point = pn_is_curved(&space->chart)
                         ? pn_project(&space->chart, at)
                         : (pn_point){at.x + space->origin.x, at.y + space->origin.y};
    if (pn_are_on_earth(borders)) {
        point = in_turn(borders, pn_place_at(&borders->map->region->earth.aspect, point));
    }
    return (pn_station){at, point};
}

pn_station pn_station_along(const pn_borders *borders, const pn_transect *transect, double share) {
    pn_vector at = pn_stride_at(&borders->map->generators.space, &transect->stride, share);
    if (transect->slot == PN_NONE) {
        return pn_station_at(borders, at);
    }
    const pn_mesh *mesh = pn_mesh_of(borders->map);
    uint32_t from = pn_slot_vertex(mesh, transect->slot, 0);
    uint32_t to = pn_slot_vertex(mesh, transect->slot, 1);
    if (!pn_are_on_earth(borders)) {
        return (pn_station){
            at, pn_along((pn_segment){mesh->vertices[from], mesh->vertices[to]}, share)};
    }
    if (share == 0 || share == 1) {
        return (pn_station){at, borders->places[share == 0 ? from : to]};
    }
    return pn_slot_across(mesh, transect->slot) != PN_NONE
               ? pn_station_at(borders, at)
               : (pn_station){
                     at, place_between(borders, borders->places[from], borders->places[to], share)};
}

/* ---- Steps ---- */

static void add_step(pn_borders *borders, pn_point from, pn_point to, pn_zone left, pn_zone right) {
    if (borders->status != PN_OK || pn_same_point(from, to)) {
        return;
    }
    /* Adding 0 turns -0 into 0, as pn_number_points needs. */
    pn_border_step step = {{{from.x + 0.0, from.y + 0.0}, {to.x + 0.0, to.y + 0.0}}, left, right};
    borders->status = borders->steps.count == PN_MOST_STEPS ? PN_TOO_LARGE
                      : PN_PUSH(borders->steps, step)       ? PN_OK
                                                            : PN_NO_MEMORY;
}

static pn_station station_between(const pn_borders *borders, pn_station from, pn_station to,
                                  double share) {
    pn_vector mean =
        pn_vector_plus(pn_vector_times(from.at, 1 - share), pn_vector_times(to.at, share));
    return pn_station_at(borders, pn_on_surface(&borders->map->generators.space, mean));
}

/* Whether the line that is straight in longitude and latitude strays from the true one. Two places
 * are tried, since across the equator it is an S. The share of its length keeps it in its own
 * triangle, and so off the shore. */
static bool strays(const pn_borders *borders, pn_station from, pn_station to) {
    double length = pn_gap_in(&borders->map->generators.space, from.at, to.at);
    double allowed = pn_max(pn_min(borders->tolerance / 8, length / 500), 100 * borders->grain);
    for (int i = 0; length > allowed && i < 2; i++) {
        pn_station ends[2] = {i ? to : from, i ? from : to};
        pn_point drawn = place_between(borders, pn_station_at(borders, ends[0].at).given,
                                       pn_station_at(borders, ends[1].at).given, 0.25);
        if (pn_straight_length(PN_EARTH, drawn,
                               station_between(borders, ends[0], ends[1], 0.25).given) >
            0.75 * allowed) {
            return true;
        }
    }
    return false;
}

/* NOLINTNEXTLINE(misc-no-recursion): it halves, down to the grain */
void pn_add_border(pn_borders *borders, pn_station from, pn_station to, pn_zone left,
                   pn_zone right) {
    if (pn_are_on_earth(borders) && right != PN_OUTSIDE_ZONE && strays(borders, from, to)) {
        pn_station middle = station_between(borders, from, to, 0.5);
        pn_add_border(borders, from, middle, left, right);
        pn_add_border(borders, middle, to, left, right);
    } else {
        add_step(borders, from.given, to.given, left, right);
    }
}

/* ---- Chains ---- */

/* The ends of step i are 2i and 2i + 1. */
typedef struct {
    pn_borders *borders;
    uint32_t *partners; /* by end: the other one at its point, if there is just one; else PN_NONE */
    bool *is_joined;    /* by step */
    double rounding;    /* of a point's distance from a line, in the caller's units */
} joining;

static pn_point point_of(const pn_borders *borders, uint32_t end) {
    pn_segment ends = borders->steps.items[end / 2].ends;
    return end % 2 ? ends.to : ends.from;
}

static pn_zone zone_beside(const pn_borders *borders, uint32_t start, bool on_left) {
    const pn_border_step *step = &borders->steps.items[start / 2];
    return on_left == (start % 2 == 0) ? step->left : step->right;
}

/* Returns how many distinct points there are, or PN_NONE if memory ran out. Both arrays have room
 * for every end, or are NULL. */
static uint32_t number_ends(const pn_borders *borders, pn_point *points, uint32_t *numbers) {
    uint32_t count = 2 * (uint32_t)borders->steps.count;
    for (uint32_t end = 0; points && end < count; end++) {
        points[end] = point_of(borders, end);
    }
    return points && numbers ? pn_number_points(points, count, numbers) : PN_NONE;
}

/* The edges from a pin's corners lie on one another, so a border crosses them at one point, which
 * each rounds in its own way. The steps between those points would go back and forth. */
static bool weld_steps(pn_borders *borders) {
    size_t count = borders->steps.count;
    pn_border_step *steps = borders->steps.items;
    pn_point *points = PN_ALLOCATE(pn_point, 2 * count);
    uint32_t *numbers = PN_ALLOCATE(uint32_t, 2 * count);
    uint32_t distinct = number_ends(borders, points, numbers);
    uint32_t *leaders = distinct == PN_NONE ? NULL : PN_ALLOCATE(uint32_t, distinct);
    for (uint32_t i = 0; leaders && i < distinct; i++) {
        leaders[i] = i;
    }
    for (size_t i = 0; leaders && i < count; i++) {
        if (pn_length(steps[i].ends.from, steps[i].ends.to) < PIN_WIDTH) {
            uint32_t from = pn_leader_of(leaders, numbers[2 * i]);
            uint32_t to = pn_leader_of(leaders, numbers[2 * i + 1]);
            bool is_to_on_seam = points[to].x == borders->west;
            leaders[is_to_on_seam ? from : to] = is_to_on_seam ? to : from;
        }
    }
    borders->steps.count = 0;
    for (size_t i = 0; leaders && i < count; i++) {
        pn_border_step step = steps[i];
        step.ends = (pn_segment){points[pn_leader_of(leaders, numbers[2 * i])],
                                 points[pn_leader_of(leaders, numbers[2 * i + 1])]};
        steps[borders->steps.count] = step;
        borders->steps.count += !pn_same_point(step.ends.from, step.ends.to);
    }
    bool has_room = leaders != NULL;
    free(points);
    free(numbers);
    free(leaders);
    return has_room;
}

static bool find_partners(joining *job) {
    const pn_borders *borders = job->borders;
    uint32_t count = 2 * (uint32_t)borders->steps.count;
    pn_point *points = PN_ALLOCATE(pn_point, count);
    uint32_t *numbers = PN_ALLOCATE(uint32_t, count);
    uint32_t distinct = number_ends(borders, points, numbers);
    free(points);
    struct {
        uint32_t count, sum;
    } *meetings = distinct == PN_NONE ? NULL : pn_allocate_zeroed(distinct, sizeof *meetings);
    for (uint32_t end = 0; meetings && end < count; end++) {
        meetings[numbers[end]].count++;
        meetings[numbers[end]].sum += end;
    }
    for (uint32_t end = 0; meetings && end < count; end++) {
        uint32_t other = meetings[numbers[end]].sum - end;
        bool goes_on = meetings[numbers[end]].count == 2 &&
                       zone_beside(borders, end, true) == zone_beside(borders, other, false) &&
                       zone_beside(borders, end, false) == zone_beside(borders, other, true);
        job->partners[end] = goes_on ? other : PN_NONE;
    }
    bool has_room = meetings != NULL;
    free(meetings);
    free(numbers);
    return has_room;
}

/* On the plane the shore stays as the mesh has it. On the Earth that mesh takes in a little land,
 * where no border may go. */
static bool is_needless(const joining *job, bool is_shore, pn_point before, pn_point point,
                        pn_point after) {
    const pn_borders *borders = job->borders;
    const pn_map *outline = borders->map->region->earth.map;
    if (is_shore && !outline) {
        return false;
    }
    if (outline && pn_is_glued(outline, point)) {
        return false;
    }
    pn_point in = pn_minus(point, before);
    pn_point out = pn_minus(after, point);
    bool is_straight =
        pn_dot(in, out) > 0 &&
        fabs(pn_cross(in, out)) <= job->rounding * pn_length(before, after) &&
        !(outline && (fabs(after.x - before.x) > 90 || pn_is_pole(before) || pn_is_pole(after)));
    return is_straight || (!is_shore && outline && !pn_map_holds(outline, point));
}

static bool join_from(joining *job, uint32_t start) {
    pn_borders *borders = job->borders;
    pn_border chain = {borders->points.count, 0, zone_beside(borders, start, true),
                       zone_beside(borders, start, false)};
    bool is_shore = chain.left == PN_OUTSIDE_ZONE || chain.right == PN_OUTSIDE_ZONE;
    pn_point last = point_of(borders, start);
    bool has_room = PN_PUSH(borders->points, last);
    for (uint32_t at = start; has_room && at != PN_NONE;) {
        job->is_joined[at / 2] = true;
        pn_point point = point_of(borders, at ^ 1);
        at = job->partners[at ^ 1] == start ? PN_NONE : job->partners[at ^ 1];
        if (at == PN_NONE || !is_needless(job, is_shore, last, point, point_of(borders, at ^ 1))) {
            has_room = PN_PUSH(borders->points, point);
            last = point;
        }
    }
    chain.end = borders->points.count;
    return has_room && PN_PUSH(borders->chains, chain);
}

void pn_join_borders(pn_borders *borders) {
    const pn_space *space = &borders->map->generators.space;
    if (pn_are_on_earth(borders) && borders->steps.count > 0 && !weld_steps(borders)) {
        borders->status = PN_NO_MEMORY;
        return;
    }
    size_t count = borders->steps.count;
    joining job = {borders, PN_ALLOCATE(uint32_t, 2 * count), PN_ALLOCATE_ZEROED(bool, count),
                   pn_are_on_earth(borders)
                       ? 1e-13
                       : space->pad + 4 * PN_ROUNDOFF * sqrt(pn_dot(space->origin, space->origin))};
    bool has_room = job.partners && job.is_joined && (count == 0 || find_partners(&job));
    /* First from where several meet, and then round the rings that meet none. */
    for (int round = 0; round < 2; round++) {
        for (uint32_t end = 0; has_room && end < 2 * count; end++) {
            if (!job.is_joined[end / 2] && (round == 1 || job.partners[end] == PN_NONE)) {
                has_room = join_from(&job, end);
            }
        }
    }
    borders->status = has_room ? borders->status : PN_NO_MEMORY;
    free(job.partners);
    free(job.is_joined);
}
