#include "base/parallel.h"

#include "base/tasks.h"

/* The sizes of blocks only affect speed. */
enum { MOST_ROWS = 1 << 17, LEAST_BLOCKS = 16 };

typedef struct {
    pn_status status;
    size_t row;
} failure;

typedef struct {
    pn_row_work work;
    void *context;
    size_t first, end, block_rows;
    failure failures[PN_MOST_THREADS]; /* by worker, which stops at its first */
} job;

static pn_status do_block(void *context, size_t worker, size_t block) {
    job *all = context;
    size_t row = all->first + block * all->block_rows;
    pn_status status =
        all->work(all->context, &row,
                  all->first + pn_task_end(block, all->block_rows, all->end - all->first));
    if (status != PN_OK) {
        all->failures[worker] = (failure){status, row};
    }
    return status;
}

static size_t useful_threads(unsigned threads, size_t rows, size_t least_rows) {
    size_t blocks = rows / least_rows;
    if (blocks < 2) {
        return 1;
    }
    size_t count = pn_thread_count(threads);
    return count < blocks ? count : blocks;
}

/* Enough blocks to keep the threads even, and otherwise large ones, which the work may sort. */
static size_t block_rows_for(size_t threads, size_t rows, size_t least_rows) {
    size_t blocks = 4 * threads > LEAST_BLOCKS ? 4 * threads : LEAST_BLOCKS;
    size_t each = rows / blocks + 1;
    return each < least_rows ? least_rows : each < MOST_ROWS ? each : MOST_ROWS;
}

pn_status pn_parallel(pn_row_work work, void *context, size_t *row, size_t end, size_t least_rows,
                      unsigned threads) {
    size_t rows = end - *row;
    if (rows <= least_rows) {
        return work(context, row, end);
    }
    size_t workers = useful_threads(threads, rows, least_rows);
    job all = {work, context, *row, end, .block_rows = block_rows_for(workers, rows, least_rows)};
    pn_run_tasks(do_block, &all, pn_task_count(rows, all.block_rows), workers, NULL);
    /* Blocks are taken in order and always finished, so no row before a failure was skipped. */
    failure first = {PN_OK, end};
    for (const failure *each = all.failures; each < all.failures + workers; each++) {
        first = each->status != PN_OK && each->row < first.row ? *each : first;
    }
    *row = first.row;
    return first.status;
}
