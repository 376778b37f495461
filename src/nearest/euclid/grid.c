#include "nearest/euclid/grid.h"

#include <string.h>

/* A region that fills little of its bounding box gets larger cells, to bound the memory. */
enum { MOST_CELLS_PER_SITE = 4 };

/* The budget of a query does not reach sites that are more cells away. Like the
 * budget, this only affects speed: a query that gives up is answered by other means. */
enum { FARTHEST_CELLS = 3 };

void pn_grid_free(pn_grid *grid) {
    free(grid->cells);
    free(grid->links.items);
}

size_t pn_grid_bytes(const pn_grid *grid) {
    return (size_t)grid->columns * (size_t)grid->rows * sizeof *grid->cells + PN_BYTES(grid->links);
}

static uint32_t *cell_of(const pn_grid *grid, uint32_t slot) {
    pn_point position = pn_grid_position(
        grid, pn_shadow(&grid->region->mesh.chart, grid->sites->slots.items[slot].point));
    return &grid->cells[(size_t)position.y * (size_t)grid->columns + (size_t)position.x];
}

static bool fit(pn_grid *grid, size_t count) {
    const pn_box *bounds = &grid->region->shadow;
    pn_point extent = pn_minus(bounds->high, bounds->low);
    double area = pn_max(grid->region->area, extent.x * extent.y / MOST_CELLS_PER_SITE);
    pn_grid fitted = *grid;
    fitted.fitted_count = count;
    fitted.occupied = pn_extent_empty();
    /* The second term serves a thin region: no row or column has more cells than there are sites.
     */
    fitted.cell_size =
        pn_max(sqrt(area / (double)count), pn_max(extent.x, extent.y) / (double)count);
    fitted.cells_per_unit = 1 / fitted.cell_size;
    /* Rounding is monotone, so no point of the region has a position beyond this one. */
    pn_point far_corner = pn_grid_position(&fitted, bounds->high);
    fitted.columns = (int32_t)far_corner.x + 1;
    fitted.rows = (int32_t)far_corner.y + 1;
    size_t cell_count = (size_t)fitted.columns * (size_t)fitted.rows;
    fitted.cells = PN_ALLOCATE(uint32_t, cell_count);
    if (!fitted.cells) {
        return false;
    }
    memset(fitted.cells, 0xff, cell_count * sizeof *fitted.cells);
    free(grid->cells);
    *grid = fitted;
    for (uint32_t slot = 0; slot < grid->sites->slots.count; slot++) {
        if (grid->sites->slots.items[slot].triangle != PN_NONE) {
            pn_grid_insert(grid, slot);
        }
    }
    return true;
}

/* A refit waits until the sites have grown by half, which pays for it. */
bool pn_grid_reserve(pn_grid *grid, size_t slot_count) {
    return PN_RESERVE(grid->links, slot_count) &&
           (slot_count <= grid->fitted_count + grid->fitted_count / 2 || fit(grid, slot_count));
}

void pn_grid_relax(pn_grid *grid) {
    size_t count = grid->sites->used_slots;
    /* Refitting visits every slot ever used, so enough sites must have gone to pay for that. */
    size_t gone = count < grid->fitted_count ? grid->fitted_count - count : 0;
    if (count > 0 && gone > 2 * count && gone > grid->sites->slots.count / 64) {
        fit(grid, count);
    }
}

void pn_grid_insert(pn_grid *grid, uint32_t slot) {
    uint32_t *first = cell_of(grid, slot);
    pn_extend(&grid->region->mesh.chart, &grid->occupied, grid->sites->slots.items[slot].point);
    grid->links.items[slot] = (pn_grid_link){*first, PN_NONE};
    if (*first != PN_NONE) {
        grid->links.items[*first].previous = slot;
    }
    *first = slot;
}

void pn_grid_remove(pn_grid *grid, uint32_t slot) {
    pn_grid_link *links = grid->links.items;
    pn_grid_link link = links[slot];
    if (link.next != PN_NONE) {
        links[link.next].previous = link.previous;
    }
    *(link.previous == PN_NONE ? cell_of(grid, slot) : &links[link.previous].next) = link.next;
}

/* ---- The nearest sites in a straight line --------------------------------------------------- */

typedef struct {
    const pn_grid *grid;
    pn_point shadow; /* on a flat chart, that is the point itself */
    pn_spot spot;    /* on a curved one */
    uint32_t *slots; /* in order */
    double squared_gaps[PN_GRID_MOST];
    size_t count, wanted;
    double squared_cutoff;
    size_t budget; /* of cells and sites to look at */
} gathering;

static inline void consider(gathering *list, uint32_t slot, double squared_gap) {
    size_t vacant = list->count < list->wanted ? list->count++ : list->count - 1;
    for (; vacant > 0 && list->squared_gaps[vacant - 1] > squared_gap; vacant--) {
        list->squared_gaps[vacant] = list->squared_gaps[vacant - 1];
        list->slots[vacant] = list->slots[vacant - 1];
    }
    list->squared_gaps[vacant] = squared_gap;
    list->slots[vacant] = slot;
    if (list->count == list->wanted) {
        list->squared_cutoff = list->squared_gaps[list->count - 1];
    }
}

static double squared_arc_to(const gathering *list, pn_point point) {
    pn_spot spot = pn_lift(&list->grid->region->mesh.chart, point);
    return pn_squared_arc(&list->spot, &spot);
}

PN_ALWAYS_INLINE bool scan_cell(gathering *list, bool is_curved, int32_t column, int32_t row) {
    const pn_grid *grid = list->grid;
    const pn_site *sites = grid->sites->slots.items;
    uint32_t slot = grid->cells[(size_t)row * (size_t)grid->columns + (size_t)column];
    for (; slot != PN_NONE; slot = grid->links.items[slot].next) {
        if (list->budget-- == 0) {
            return false;
        }
        double squared_gap = is_curved ? squared_arc_to(list, sites[slot].point)
                                       : pn_squared_length(list->shadow, sites[slot].point);
        if (squared_gap < list->squared_cutoff) {
            consider(list, slot, squared_gap);
        }
    }
    return true;
}

/* Grows a block of cells around the point, always on the side whose edge is nearest, until no
 * edge is within the cutoff. False if the budget ran out first. Any site that is not yet seen is
 * beyond one of the four edges. An edge at the end of the grid is infinitely far away. */
PN_ALWAYS_INLINE bool scan_outward(gathering *list, bool is_curved) {
    const pn_grid *grid = list->grid;
    pn_point position = pn_grid_position(grid, list->shadow);
    const double at[2] = {position.x, position.y};
    const int32_t last[2] = {grid->columns - 1, grid->rows - 1};
    int32_t block[2][2]; /* by axis: its lowest and highest cell */
    double gaps[4];      /* to its left, right, lower and upper edge, in cells */
    for (size_t axis = 0; axis < 2; axis++) {
        int32_t cell = (int32_t)at[axis];
        block[axis][0] = block[axis][1] = cell;
        gaps[2 * axis] = cell > 0 ? at[axis] - cell : INFINITY;
        gaps[2 * axis + 1] = cell < last[axis] ? cell + 1 - at[axis] : INFINITY;
    }
    bool in_budget = scan_cell(list, is_curved, block[0][0], block[1][0]);
    while (in_budget) {
        size_t in_x = gaps[1] < gaps[0];
        size_t in_y = 2 + (size_t)(gaps[3] < gaps[2]);
        size_t edge = gaps[in_y] < gaps[in_x] ? in_y : in_x;
        double gap = gaps[edge] * grid->cell_size;
        if (gap * gap >= list->squared_cutoff) {
            return true;
        }
        size_t axis = edge / 2;
        int32_t line = block[axis][edge % 2] += edge % 2 ? 1 : -1;
        gaps[edge] = line > 0 && line < last[axis] ? gaps[edge] + 1 : INFINITY;
        for (int32_t cell = block[1 - axis][0]; in_budget && cell <= block[1 - axis][1]; cell++) {
            in_budget = list->budget-- > 0 &&
                        scan_cell(list, is_curved, axis ? cell : line, axis ? line : cell);
        }
    }
    return false;
}

bool pn_grid_nearest(const pn_grid *grid, pn_point point, double cutoff, size_t wanted,
                     uint32_t *slots, size_t *count) {
    const pn_chart *chart = &grid->region->mesh.chart;
    gathering list;
    list.shadow = point;
    list.spot = (pn_spot){0};
    double squared_gap = pn_box_squared_gap(&grid->occupied.box, point);
    bool is_curved = pn_is_curved(chart);
    if (is_curved) {
        list.spot = pn_lift(chart, point);
        list.shadow = pn_shadow_of(&list.spot);
        pn_vector step = pn_step_to_volume(&grid->occupied.volume, list.spot.direction);
        squared_gap = pn_vector_dot(step, step) * (PN_POLAR_RADIUS * PN_POLAR_RADIUS);
    }
    *count = 0;
    if (wanted == 0 ||
        squared_gap > FARTHEST_CELLS * FARTHEST_CELLS * grid->cell_size * grid->cell_size) {
        return wanted == 0 || squared_gap >= cutoff * cutoff;
    }
    list.grid = grid;
    list.slots = slots;
    list.count = 0;
    list.wanted = wanted;
    list.squared_cutoff = cutoff * cutoff;
    list.budget = 32 + 8 * wanted;
    bool complete = is_curved ? scan_outward(&list, true) : scan_outward(&list, false);
    *count = list.count;
    return complete;
}
