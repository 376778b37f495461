#include "search/grid.h"

#include <string.h>

/* A region that fills little of its bounding box gets larger cells, to bound the memory. */
enum { MOST_CELLS_PER_SITE = 4 };

void pn_grid_free(pn_grid *grid) {
    free(grid->cells);
    free(grid->links.items);
}

size_t pn_grid_bytes(const pn_grid *grid) {
    return (size_t)grid->columns * (size_t)grid->rows * sizeof *grid->cells + PN_BYTES(grid->links);
}

static uint32_t *cell_of(const pn_grid *grid, uint32_t slot) {
    pn_point position = pn_grid_position(grid, grid->sites->slots.items[slot].point);
    return &grid->cells[(size_t)position.y * (size_t)grid->columns + (size_t)position.x];
}

static bool fit(pn_grid *grid, size_t count) {
    const pn_box *bounds = &grid->region->mesh.bounds;
    pn_point extent = pn_minus(bounds->high, bounds->low);
    double area = pn_max(grid->region->area, extent.x * extent.y / MOST_CELLS_PER_SITE);
    pn_grid fitted = *grid;
    fitted.fitted_count = count;
    fitted.cell_size =
        pn_max(sqrt(area / (double)count), pn_max(extent.x, extent.y) / (double)count);
    fitted.cells_per_unit = 1 / fitted.cell_size;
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
