#include "earth/earth.h"

#include "base/status.h"
#include "earth/crowding.h"
#include "earth/outline.h"

static pn_status triangulate(const pn_earth *earth, pn_outline *outline, pn_mesh *mesh,
                             pn_locator *locator, pn_error *error) {
    pn_error fault = {0};
    pn_status status = PN_OK;
    if (pn_is_globe(&outline->chart)) {
        locator->mesh = mesh;
        status = pn_globe_build(&locator->globe, mesh, outline, &fault);
    } else {
        status = pn_mesh_from_outline(mesh, outline, &fault);
    }
    /* The map was sound, so this comes from gluing. */
    return status == PN_BAD_REGION
               ? pn_fail_overlapping(error, pn_place_at(&earth->aspect, fault.where))
               : pn_report(error, status);
}

static pn_status build_mesh(pn_earth *earth, const pn_strokes *strokes, pn_mesh *mesh,
                            pn_locator *locator, pn_error *error) {
    pn_outline outline = {0};
    pn_lattice *lattice = PN_ALLOCATE(pn_lattice, 1);
    pn_status status = PN_NO_MEMORY;
    if (lattice) {
        pn_place_pins(earth->map, &earth->aspect, strokes, lattice);
        earth->pin_count = lattice->pin_count;
        status = pn_join_strokes(&earth->aspect.chart, strokes, lattice, &outline);
    }
    free(lattice);
    status = status == PN_OK ? triangulate(earth, &outline, mesh, locator, error)
             : status == PN_BAD_REGION
                 ? pn_fail(error, status, PN_NO_ITEM, earth->map->mesh.vertices[0],
                           "the region has no area on the Earth")
                 : pn_report(error, status);
    pn_outline_free(&outline);
    return status;
}

static bool keep_strokes(pn_earth *earth, const pn_strokes *strokes) {
    uint32_t edge_count = earth->map->mesh.vertex_count;
    earth->first_strokes = PN_ALLOCATE_ZEROED(uint32_t, (size_t)edge_count + 1);
    earth->strokes = PN_ALLOCATE(pn_segment, strokes->count);
    if (!earth->first_strokes || !earth->strokes) {
        return false;
    }
    for (size_t index = 0; index < strokes->count; index++) {
        earth->strokes[index] = strokes->items[index].points;
        earth->first_strokes[strokes->items[index].shore.edge + 1]++;
    }
    for (uint32_t edge = 0; edge < edge_count; edge++) {
        earth->first_strokes[edge + 1] += earth->first_strokes[edge];
    }
    return true;
}

/* The starts of the strokes are numbered first, so a vertex with such a number has their place. */
static bool keep_places(pn_earth *earth, const pn_strokes *strokes, const pn_mesh *mesh) {
    uint32_t known = (uint32_t)strokes->count;
    uint32_t count = known + mesh->vertex_count;
    pn_point *points = PN_ALLOCATE(pn_point, count);
    uint32_t *numbers = PN_ALLOCATE(uint32_t, count);
    earth->places = PN_ALLOCATE(pn_point, mesh->vertex_count);
    bool complete = points && numbers && earth->places;
    for (uint32_t index = 0; complete && index < count; index++) {
        points[index] =
            index < known ? strokes->items[index].points.from : mesh->vertices[index - known];
    }
    complete = complete && pn_number_points(points, count, numbers) != PN_NONE;
    uint32_t named = 0;
    for (uint32_t index = 0; complete && index < count; index++) {
        if (index >= known) {
            earth->places[index - known] =
                numbers[index] < named ? points[numbers[index]] : PN_NOWHERE;
        } else if (numbers[index] == named) {
            points[named++] = strokes->items[index].shore.places.from;
        }
    }
    free(points);
    free(numbers);
    return complete;
}

pn_status pn_earth_build(pn_earth *earth, const pn_aspect *flat, pn_mesh *mesh, pn_locator *locator,
                         pn_error *error) {
    pn_shore shore = {0};
    pn_strokes strokes = {0};
    bool complete = pn_glue(earth->map, &shore);
    if (complete) {
        earth->aspect = flat ? *flat : pn_aspect_for(earth->map, &shore);
        complete = pn_draw_strokes(&earth->aspect, &shore, &strokes);
    }
    free(shore.items);
    pn_status status = complete && pn_ease_crowding(&earth->aspect, &strokes)
                           ? build_mesh(earth, &strokes, mesh, locator, error)
                           : pn_report(error, PN_NO_MEMORY);
    if (status == PN_OK && !(keep_strokes(earth, &strokes) && keep_places(earth, &strokes, mesh))) {
        status = pn_report(error, PN_NO_MEMORY);
    }
    free(strokes.items);
    return status;
}

void pn_earth_free(pn_earth *earth) {
    if (earth->own_map) {
        pn_map_free(earth->own_map);
    }
    free(earth->own_map);
    free(earth->first_strokes);
    free(earth->strokes);
    free(earth->places);
}

size_t pn_earth_bytes(const pn_earth *earth, const pn_mesh *mesh) {

    size_t edge_count = earth->map->mesh.vertex_count;
    return (earth->own_map ? pn_map_bytes(earth->map) : 0) +
           (edge_count + 1) * sizeof *earth->first_strokes +
           earth->first_strokes[edge_count] * sizeof *earth->strokes +
           mesh->vertex_count * sizeof *earth->places;
}

pn_point pn_earth_place(const pn_earth *earth, const pn_locator *locator, pn_point point) {
    pn_located at = {point, pn_locate(locator, point)};
    pn_point place = PN_NOWHERE;
    for (unsigned corner = 0; at.triangle != PN_NONE && corner < 3; corner++) {
        uint32_t vertex = locator->mesh->triangles[at.triangle].corner[corner];
        place =
            pn_same_point(point, locator->mesh->vertices[vertex]) ? earth->places[vertex] : place;
    }
    if (isnan(place.x)) {
        return pn_place_at(&earth->aspect, point);
    }
    /* A place partway along an edge is rounded, and may have come to lie just outside. */
    return pn_is_glued(earth->map, place) || !pn_point_in_range(place)
               ? place
               : pn_snap(&earth->map->snapper, place);
}
