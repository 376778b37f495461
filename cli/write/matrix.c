#include "write/matrix.h"

/* The library sets up each column anew for each block, at the cost of some tens of cells. So a
 * block of very long rows may grow to have enough of them. A cell takes 8 bytes. */
enum { BLOCK_CELLS = 1 << 22, MOST_BLOCK_CELLS = 1 << 25, ENOUGH_ROWS = 256 };

static const size_t skipped = SIZE_MAX;

/* One side of the matrix. */
typedef struct {
    const point_list *list;
    point_array points; /* those that were not skipped */
    size_t *places;     /* for each row of the list, its place among them */
    size_t longest_name;
} matrix_axis;

typedef struct {
    matrix_axis from, to;
    size_t first_row, first_place; /* of the block, in `from` */
    double *distances;
} block;

static matrix_axis axis_of(const point_list *list) {
    matrix_axis side = {.list = list, .places = ALLOCATE(size_t, list->rows.count)};
    RESERVE(side.points, list->rows.count);
    for (size_t i = 0; i < list->rows.count; i++) {
        side.places[i] = list->rows.items[i].skipped ? skipped : side.points.count;
        size_t length = strlen(point_name(list, i));
        side.longest_name = length > side.longest_name ? length : side.longest_name;
        if (side.places[i] != skipped) {
            PUSH(side.points, list->rows.items[i].point);
        }
    }
    return side;
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* It does not depend on the threads, and so neither does the output. */
static size_t rows_per_block(size_t columns) {
    size_t cells = ENOUGH_ROWS * least(columns, MOST_BLOCK_CELLS / ENOUGH_ROWS);
    return 1 + (cells > BLOCK_CELLS ? cells : BLOCK_CELLS) / (columns > 0 ? columns : 1);
}

static double distance_at(const block *rows, size_t from_row, size_t to_row) {
    size_t i = rows->from.places[from_row], j = rows->to.places[to_row];
    return i == skipped || j == skipped
               ? NAN
               : rows->distances[(i - rows->first_place) * rows->to.points.count + j];
}

static void fill_wide_row(const void *context, size_t number, cell *cells) {
    const block *rows = context;
    size_t row = rows->first_row + number;
    cells[0] = TEXT_CELL(point_name(rows->from.list, row));
    for (size_t j = 0; j < rows->to.list->rows.count; j++) {
        cells[1 + j] = NUMBER_CELL(distance_at(rows, row, j));
    }
}

enum { PAIR_CELLS = 5 };

static void fill_pair(const void *context, size_t number, cell *cells) {
    const block *rows = context;
    const point_list *from = rows->from.list, *to = rows->to.list;
    size_t i = rows->first_row + number / to->rows.count, j = number % to->rows.count;
    cells[0] = TEXT_CELL(point_name(from, i));
    cells[1] = TEXT_CELL(point_name(to, j));
    cells[2] = NUMBER_CELL(distance_at(rows, i, j));
    cells[3] = NUMBER_CELL(from->rows.items[i].moved);
    cells[4] = NUMBER_CELL(to->rows.items[j].moved);
}

static void show_progress(const block *rows, size_t row) {
    progress_show("Distances", (double)row / (double)rows->from.list->rows.count, 0);
}

static void add_pairs_with_paths(table *results, const block *rows, size_t end_row) {
    const point_list *from = rows->from.list, *to = rows->to.list;
    shape path = {0};
    for (size_t i = rows->first_row, number = 0; i < end_row; i++) {
        for (size_t j = 0; j < to->rows.count; j++) {
            cell cells[PAIR_CELLS];
            fill_pair(rows, number++, cells);
            bool has_path = !isnan(cells[2].number);
            if (has_path) {
                shape_set_path(&path, results->lake->region, from->rows.items[i].point,
                               to->rows.items[j].point);
            }
            table_add(results, cells, has_path ? &path : NULL);
        }
        show_progress(rows, i + 1);
    }
    shape_free(&path);
}

void write_matrix(table *results, water *lake, const point_list *from, const point_list *to,
                  const settings *given) {
    block rows = {.from = axis_of(from)};
    rows.to = to == from ? rows.from : axis_of(to);
    size_t columns = rows.to.points.count, block_rows = rows_per_block(columns);
    rows.distances = ALLOCATE(double, least(block_rows, rows.from.points.count) * columns + 1);
    bool has_paths = results->layout.geometry != SHAPE_NONE;
    unsigned threads = settings_threads(given);
    row_source wide_rows = {fill_wide_row, &rows, 1 + to->rows.count, rows.from.longest_name};
    row_source pairs = {fill_pair, &rows, PAIR_CELLS,
                        rows.from.longest_name + rows.to.longest_name};

    while (rows.first_row < from->rows.count) {
        size_t end_row = least(rows.first_row + block_rows, from->rows.count), count = 0;
        for (size_t i = rows.first_row; i < end_row; i++) {
            count += rows.from.places[i] != skipped;
        }
        size_t left = rows.from.points.count - rows.first_place;
        water_prepare_for(lake, (pn_workload){.rows = left,
                                              .columns = columns,
                                              .pairs = has_paths ? left * columns : 0});
        require(pn_region_distance_matrix(lake->region, rows.from.points.items + rows.first_place,
                                          count, rows.to.points.items, columns, threads,
                                          rows.distances, NULL));
        size_t row_count = end_row - rows.first_row;
        if (given->wide) {
            table_add_many(results, &wide_rows, row_count, threads);
        } else if (has_paths) {
            add_pairs_with_paths(results, &rows, end_row);
        } else {
            table_add_many(results, &pairs, row_count * to->rows.count, threads);
        }
        show_progress(&rows, end_row);
        rows.first_row = end_row;
        rows.first_place += count;
    }
    if (to != from) {
        free(rows.to.points.items);
        free(rows.to.places);
    }
    free(rows.from.points.items);
    free(rows.from.places);
    free(rows.distances);
}
