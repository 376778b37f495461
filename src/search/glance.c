#include "search/glance.h"

enum { LARGEST_K = 32, SPARE_CANDIDATES = 3 };

typedef struct {
    double squared_gap;
    uint32_t slot;
} candidate;

/* The nearest sites in a straight line, in order. */
typedef struct {
    candidate nearest[LARGEST_K + SPARE_CANDIDATES + 1];
    size_t count, wanted;
    double squared_cutoff;
    size_t budget; /* of sites to look at */
} candidates;

static inline void consider(candidates *list, candidate site) {
    size_t hole = list->count < list->wanted ? list->count++ : list->count - 1;
    for (; hole > 0 && list->nearest[hole - 1].squared_gap > site.squared_gap; hole--) {
        list->nearest[hole] = list->nearest[hole - 1];
    }
    list->nearest[hole] = site;
    if (list->count == list->wanted) {
        list->squared_cutoff = list->nearest[list->count - 1].squared_gap;
    }
}

static inline bool scan_cell(const pn_grid *grid, int32_t column, int32_t row, pn_point point,
                             candidates *list) {
    const pn_site *sites = grid->sites->slots.items;
    uint32_t slot = grid->cells[(size_t)row * (size_t)grid->columns + (size_t)column];
    for (; slot != PN_NONE; slot = grid->links.items[slot].next) {
        if (list->budget-- == 0) {
            return false;
        }
        double squared_gap = pn_squared_length(point, sites[slot].point);
        if (squared_gap < list->squared_cutoff) {
            consider(list, (candidate){squared_gap, slot});
        }
    }
    return true;
}

/* Grows a block of cells around the point, always on the side whose edge is nearest, until no
 * edge is within the cutoff. False if the budget ran out first. */
static bool gather(const pn_grid *grid, pn_point point, candidates *list) {
    pn_point position = pn_grid_position(grid, point);
    const double at[2] = {position.x, position.y};
    const int32_t last[2] = {grid->columns - 1, grid->rows - 1};
    int32_t block[2][2]; /* by axis: its lowest and highest cell */
    double gaps[4];      /* to the block's edges, in cells */
    for (size_t axis = 0; axis < 2; axis++) {
        int32_t cell = (int32_t)at[axis];
        block[axis][0] = block[axis][1] = cell;
        gaps[2 * axis] = cell > 0 ? at[axis] - cell : INFINITY;
        gaps[2 * axis + 1] = cell < last[axis] ? cell + 1 - at[axis] : INFINITY;
    }
    bool in_budget = scan_cell(grid, block[0][0], block[1][0], point, list);
    while (in_budget) {
        size_t across = gaps[1] < gaps[0];
        size_t along = 2 + (size_t)(gaps[3] < gaps[2]);
        size_t edge = gaps[along] < gaps[across] ? along : across;
        double gap = gaps[edge] * grid->cell_size;
        if (gap * gap >= list->squared_cutoff) {
            return true;
        }
        size_t axis = edge / 2;
        int32_t line = block[axis][edge % 2] += edge % 2 ? 1 : -1;
        gaps[edge] = line > 0 && line < last[axis] ? gaps[edge] + 1 : INFINITY;
        for (int32_t cell = block[1 - axis][0]; in_budget && cell <= block[1 - axis][1]; cell++) {
            in_budget = list->budget-- > 0 &&
                        scan_cell(grid, axis ? cell : line, axis ? line : cell, point, list);
        }
    }
    return false;
}

static bool gather_within_cutoff(const pn_grid *grid, const pn_query *query, size_t wanted,
                                 candidates *list) {
    list->count = 0;
    list->wanted = wanted;
    list->squared_cutoff = query->found.cutoff * query->found.cutoff;
    list->budget = 32 + 8 * wanted;
    return gather(grid, query->place.point, list);
}

static void measure(pn_query *query, uint32_t slot) {
    if (pn_region_part(query->region, query->sites[slot].triangle) == query->source.part) {
        pn_query_try(query, slot);
    }
}

/* Whether the list holds every site that could still compete. */
static bool is_exhaustive(const candidates *list, const pn_query *query) {
    return list->count < list->wanted ||
           list->squared_cutoff >= query->found.cutoff * query->found.cutoff;
}

static bool is_among(const candidates *list, uint32_t slot) {
    for (size_t index = 0; index < list->count; index++) {
        if (list->nearest[index].slot == slot) {
            return true;
        }
    }
    return false;
}

/* After a short detour, a few more sites may settle it. */
static bool glance_again(const pn_grid *grid, pn_query *query, const candidates *measured) {
    candidates more;
    if (query->found.cutoff * query->found.cutoff > 4 * measured->squared_cutoff ||
        !gather_within_cutoff(grid, query, measured->wanted + SPARE_CANDIDATES + 1, &more)) {
        return false;
    }
    for (size_t index = 0; index < more.count; index++) {
        candidate site = more.nearest[index];
        if (site.squared_gap < query->found.cutoff * query->found.cutoff &&
            !is_among(measured, site.slot)) {
            measure(query, site.slot);
        }
    }
    return is_exhaustive(&more, query);
}

bool pn_glance(const pn_grid *grid, pn_query *query) {
    size_t k = query->found.k;
    candidates nearest;
    if ((k > LARGEST_K && query->found.radius > 3 * grid->cell_size) ||
        !gather_within_cutoff(grid, query, k < LARGEST_K ? k : LARGEST_K, &nearest)) {
        return false;
    }
    for (size_t index = 0; index < nearest.count; index++) {
        measure(query, nearest.nearest[index].slot);
    }
    if (is_exhaustive(&nearest, query) || glance_again(grid, query, &nearest)) {
        return true;
    }
    pn_shortlist_restart(&query->found, pn_shortlist_reach(&query->found));
    return false;
}
