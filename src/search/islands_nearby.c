#include "search/islands_nearby.h"

typedef struct {
    const pn_grid *grid;
    pn_point point;
    uint32_t *slots;
    double squared_gaps[PN_MOST_NEARBY];
    double squared_cutoff;
    size_t count, wanted;
    int64_t budget;
} shortlist;

static inline void consider(shortlist *list, uint32_t slot, double squared_gap) {
    size_t hole = list->count < list->wanted ? list->count++ : list->count - 1;
    for (; hole > 0 && list->squared_gaps[hole - 1] > squared_gap; hole--) {
        list->squared_gaps[hole] = list->squared_gaps[hole - 1];
        list->slots[hole] = list->slots[hole - 1];
    }
    list->squared_gaps[hole] = squared_gap;
    list->slots[hole] = slot;
    if (list->count == list->wanted) {
        list->squared_cutoff = list->squared_gaps[list->count - 1];
    }
}

/* Scans `length` cells, `stride` apart. */
static inline void scan_line(shortlist *list, const uint32_t *cell, int32_t length, size_t stride) {
    const pn_grid *grid = list->grid;
    list->budget -= length;
    for (size_t index = 0; index < (size_t)length; index++) {
        for (uint32_t slot = cell[index * stride]; slot != PN_NONE && --list->budget >= 0;
             slot = grid->links.items[slot].next) {
            double squared_gap =
                pn_squared_length(list->point, grid->sites->slots.items[slot].point);
            if (squared_gap < list->squared_cutoff) {
                consider(list, slot, squared_gap);
            }
        }
    }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the list writes the slots */
bool pn_grid_nearest(const pn_grid *grid, pn_point point, double cutoff, size_t wanted,
                     uint32_t *slots, size_t *count) {
    shortlist list;
    list.grid = grid, list.point = point, list.slots = slots, list.count = 0, list.wanted = wanted;
    list.squared_cutoff = cutoff * cutoff;
    list.budget = 64 + 8 * (int64_t)wanted;
    pn_point at = pn_grid_position(grid, point);
    size_t columns = (size_t)grid->columns;
    int32_t west = (int32_t)at.x, east = west + 1, south = (int32_t)at.y, north = south + 1;
    scan_line(&list, grid->cells + (size_t)south * columns + west, 1, 1);
    /* The block of scanned cells grows on the side whose edge is nearest. */
    while (list.budget >= 0) {
        double to_west = west > 0 ? at.x - west : INFINITY;
        double to_east = east < grid->columns ? east - at.x : INFINITY;
        double to_south = south > 0 ? at.y - south : INFINITY;
        double to_north = north < grid->rows ? north - at.y : INFINITY;
        double across = pn_min(to_west, to_east);
        double along = pn_min(to_south, to_north);
        double gap = pn_min(across, along) * grid->cell_size;
        if (gap * gap >= list.squared_cutoff) {
            *count = list.count;
            return true;
        }
        if (across < along) {
            int32_t column = to_west < to_east ? --west : east++;
            scan_line(&list, grid->cells + (size_t)south * columns + column, north - south,
                      columns);
        } else {
            int32_t row = to_south < to_north ? --south : north++;
            scan_line(&list, grid->cells + (size_t)row * columns + west, east - west, 1);
        }
    }
    return false;
}
