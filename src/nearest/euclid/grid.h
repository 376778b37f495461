/* The shadows of the sites in a uniform grid that ignores the boundary, about one to a cell if they
 * fill the region evenly. It serves only the Euclidean restriction, and gives up on a query where
 * cells are crowded or empty, so uneven sites cost a query O(k) at most. Updates take O(1)
 * amortized time. */
#ifndef PN_NEAREST_EUCLID_GRID_H
#define PN_NEAREST_EUCLID_GRID_H

#include "base/extent.h"
#include "region/region.h"
#include "sites/sites.h"

typedef struct {
    uint32_t next, previous;
} pn_grid_link;

typedef struct {
    const pn_region *region;
    const pn_sites *sites;
    uint32_t *cells; /* the first slot of each, row by row; NULL until there are sites */
    PN_ARRAY(pn_grid_link) links; /* by slot */
    int32_t columns, rows;
    double cell_size, cells_per_unit;
    pn_extent occupied;  /* holds every site */
    size_t fitted_count; /* the number of sites that the cells were sized for */
} pn_grid;

void pn_grid_free(pn_grid *grid);
size_t pn_grid_bytes(const pn_grid *grid);

/* Makes room for the slots below `slot_count`, and resizes the cells if they do not suit that many
 * sites. After it, updates cannot fail. */
bool pn_grid_reserve(pn_grid *grid, size_t slot_count);

/* Enlarges the cells if most sites have gone, and if there is memory to do so. */
void pn_grid_relax(pn_grid *grid);

void pn_grid_insert(pn_grid *grid, uint32_t slot);
void pn_grid_remove(pn_grid *grid, uint32_t slot);

/* The longest list. It is kept by insertion sort, on the stack; only speed depends on it. */
enum { PN_GRID_MOST = 36 };

/* The slots of up to `wanted` sites that are nearer than `cutoff` in a straight line, nearest
 * first. `wanted` is at most PN_GRID_MOST, and the point is in the region. False if that would
 * take more than O(wanted) cells and sites. */
bool pn_grid_nearest(const pn_grid *grid, pn_point point, double cutoff, size_t wanted,
                     uint32_t *slots, size_t *count);

/* A shadow, in cells from the grid's corner. On a curved chart, one may fall a little beyond those
 * of all the vertices, and is taken in. */
static inline pn_point pn_grid_position(const pn_grid *grid, pn_point shadow) {
    const pn_box *bounds = &grid->region->shadow;
    pn_point within = {pn_min(pn_max(shadow.x, bounds->low.x), bounds->high.x),
                       pn_min(pn_max(shadow.y, bounds->low.y), bounds->high.y)};
    pn_point offset = pn_minus(within, bounds->low);
    return (pn_point){offset.x * grid->cells_per_unit, offset.y * grid->cells_per_unit};
}

#endif
