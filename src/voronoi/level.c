/* Runs Lee's iteration, and keeps what its last round met, numbered afresh. */
#include "voronoi/level.h"

#include "voronoi/lee.h"

#include <string.h>

/* The new numbers, by the old. */
typedef struct {
    uint32_t *corners, *edges, *faces;
} numbering;

static pn_corner wall_corner(const pn_scene *scene, const pn_surface *ceiling, pn_point point) {
    pn_corner corner;
    pn_corner_at(scene, &ceiling, 1, pn_spot_in_sight(scene, point), &corner);
    return corner;
}

static void keep_faces(pn_level *level, const pn_lee *lee, const numbering *numbers) {
    for (uint32_t face = 0; face != PN_NONE; face = lee->faces.items[face].next) {
        numbers->faces[face] = (uint32_t)level->ceilings.count;
        level->ceilings.items[level->ceilings.count++] =
            (uint32_t)(lee->faces.items[face].ceiling - level->surfaces);
    }
    const pn_wall *wall = &lee->scene->wall;
    const uint32_t *ceilings = level->ceilings.items;
    level->corners.items[PN_BOTTOM_CORNER] =
        wall_corner(lee->scene, &level->surfaces[ceilings[0]], wall->bottom);
    level->corners.items[PN_TOP_CORNER] =
        wall_corner(lee->scene, &level->surfaces[ceilings[level->ceilings.count - 1]], wall->top);
    level->corners.count = 2;
}

static uint32_t keep_corner(pn_level *level, const pn_lee *lee, const numbering *numbers,
                            uint32_t corner) {
    if (corner != PN_NONE && numbers->corners[corner] == PN_NONE) {
        numbers->corners[corner] = (uint32_t)level->corners.count;
        level->corners.items[level->corners.count++] = lee->corners.items[corner];
    }
    return corner == PN_NONE ? PN_NONE : numbers->corners[corner];
}

static void keep_edges(pn_level *level, const pn_lee *lee, const numbering *numbers) {
    for (uint32_t index = 0; index < lee->met.count; index++) {
        pn_level_edge edge = lee->edges.items[lee->met.items[index]].edge;
        edge.from = keep_corner(level, lee, numbers, edge.from);
        edge.to = keep_corner(level, lee, numbers, edge.to);
        edge.faces[PN_BOTTOM] = numbers->faces[edge.faces[PN_BOTTOM]];
        edge.faces[PN_TOP] = numbers->faces[edge.faces[PN_TOP]];
        numbers->edges[lee->met.items[index]] = index;
        level->edges.items[level->edges.count++] = edge;
    }
    for (uint32_t old = lee->lowest_edge; old != PN_NONE;
         old = lee->edges.items[old].beside[PN_TOP]) {
        pn_level_edge *edge = &level->edges.items[numbers->edges[old]];
        edge->to = (uint32_t)level->corners.count;
        level->corners.items[level->corners.count++] = level->bisectors.items[edge->bisector].root;
        level->root_count++;
    }
}

static void keep_cells(pn_level *level, const pn_lee *lee, const numbering *numbers) {
    for (size_t index = 0; index < lee->cells.count; index++) {
        pn_level_cell cell = lee->cells.items[index];
        cell.face = numbers->faces[cell.face];
        for (pn_end end = PN_BOTTOM; end <= PN_TOP; end++) {
            cell.edges[end] =
                cell.edges[end] == PN_NONE ? PN_NONE : numbers->edges[cell.edges[end]];
        }
        level->cells.items[level->cells.count++] = cell;
    }
}

static bool keep_last_round(pn_level *level, const pn_lee *lee) {
    size_t count = lee->corners.count + lee->edges.count + lee->faces.count;
    uint32_t *room = PN_ALLOCATE(uint32_t, count);
    bool allocated = room && PN_RESERVE(level->corners, 2 + 2 * lee->met.count) &&
                     PN_RESERVE(level->edges, lee->met.count) &&
                     PN_RESERVE(level->cells, lee->cells.count) &&
                     PN_RESERVE(level->ceilings, lee->faces.count);
    if (allocated) {
        memset(room, 0xff, count * sizeof *room);
        numbering numbers = {room, room + lee->corners.count,
                             room + lee->corners.count + lee->edges.count};
        keep_faces(level, lee, &numbers);
        keep_edges(level, lee, &numbers);
        keep_cells(level, lee, &numbers);
    }
    free(room);
    return allocated;
}

pn_outcome pn_level_build(pn_level *level, const pn_scene *scene, pn_sample sample,
                          uint32_t index) {
    *level = (pn_level){.surfaces = sample.surfaces};
    pn_stretches *wall = PN_ALLOCATE_ZEROED(pn_stretches, (size_t)index + 1);
    if (!wall) {
        return PN_OUT_OF_MEMORY;
    }
    pn_lee lee = {.scene = scene, .bisectors = &level->bisectors};
    pn_outcome outcome = pn_scan_wall(scene, sample, index, wall, &level->bisectors);
    while (outcome == PN_BUILT && lee.order <= index) {
        outcome = pn_lee_round(&lee, &wall[lee.order]);
    }
    if (outcome == PN_BUILT) {
        level->entry_count = (uint32_t)wall[index].count - 1;
        outcome = pn_built_if(keep_last_round(level, &lee));
    }
    scene->work->retries += outcome == PN_UNCERTIFIED;
    scene->work->forests += outcome == PN_BUILT;
    for (uint32_t round = 0; round <= index; round++) {
        free(wall[round].items);
    }
    free(wall);
    pn_lee_free(&lee);
    return outcome;
}

void pn_level_free(pn_level *level) {
    free(level->bisectors.items);
    free(level->corners.items);
    free(level->edges.items);
    free(level->cells.items);
    free(level->ceilings.items);
    *level = (pn_level){0};
}

void pn_level_cell_corners(const pn_level *level, const pn_level_cell *cell, uint32_t corners[4]) {
    for (size_t end = PN_BOTTOM; end <= PN_TOP; end++) {
        uint32_t wall_end = end == PN_TOP ? PN_TOP_CORNER : PN_BOTTOM_CORNER;
        uint32_t edge = cell->edges[end];
        corners[2 * end] = edge == PN_NONE ? wall_end : level->edges.items[edge].from;
        corners[2 * end + 1] = edge == PN_NONE ? wall_end : level->edges.items[edge].to;
    }
}

static bool is_on_level(const pn_scene *scene, pn_sample sample, uint32_t index,
                        const pn_corner *corner) {
    double slack = 2e-12 * scene->stage->size + 2e-14 * corner->height;
    uint32_t under = 0;
    uint32_t not_over = 0;
    for (uint32_t member = 0; member < sample.count; member++) {
        const pn_surface *surface = &sample.surfaces[pn_sample_member(sample, member)];
        double height = pn_height(scene, surface, &corner->spot);
        under += height < corner->height - slack;
        not_over += height <= corner->height + slack;
    }
    return under <= index && index < not_over;
}

static bool is_bounded_by(const pn_level *level, uint32_t face, const pn_surface *surface) {
    return &level->surfaces[level->ceilings.items[face]] == surface;
}

const char *pn_level_validate(const pn_level *level, const pn_scene *scene, pn_sample sample,
                              uint32_t index) {
    for (size_t corner = 0; corner < level->corners.count; corner++) {
        if (!is_on_level(scene, sample, index, &level->corners.items[corner])) {
            return "a corner is not on the level";
        }
    }
    for (size_t number = 0; number < level->edges.count; number++) {
        const pn_level_edge *edge = &level->edges.items[number];
        const pn_bisector *bisector = &level->bisectors.items[edge->bisector];
        pn_end lower_end = edge->order > index ? PN_BOTTOM : PN_TOP;
        if (edge->faces[PN_BOTTOM] >= edge->faces[PN_TOP]) {
            return "the faces are not numbered upward";
        }
        if (!is_bounded_by(level, edge->faces[lower_end], bisector->lower) ||
            !is_bounded_by(level, edge->faces[PN_TOP - lower_end], bisector->upper)) {
            return "an edge does not part the ceilings of its faces";
        }
        if (number > 0 && edge->x < edge[-1].x) {
            return "the edges are not in order of x";
        }
    }
    return NULL;
}
