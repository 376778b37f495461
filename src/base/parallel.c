#include "base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

/* The sizes of blocks only affect speed. */
enum { MOST_ROWS = 1 << 17, LEAST_BLOCKS = 16 };

typedef struct {
    pn_row_work work;
    void *context;
    size_t end, block_rows;
    atomic_size_t next_row;
    atomic_bool failed;
} shared_job;

typedef struct {
    shared_job *job;
    pthread_t thread;
    pn_status status;
    size_t failed_row;
} worker;

/* Blocks are handed out in order and always finished, so no row before a failure is skipped. */
static void *take_blocks(void *argument) {
    worker *self = argument;
    shared_job *job = self->job;
    while (!atomic_load(&job->failed)) {
        size_t row = atomic_fetch_add(&job->next_row, job->block_rows);
        if (row >= job->end) {
            break;
        }
        pn_status status =
            job->work(job->context, &row,
                      job->end - row < job->block_rows ? job->end : row + job->block_rows);
        if (status != PN_OK) {
            self->status = status;
            self->failed_row = row;
            atomic_store(&job->failed, true);
        }
    }
    return NULL;
}

size_t pn_thread_count(size_t threads) {
    long processors = threads > 0 ? 1 : sysconf(_SC_NPROCESSORS_ONLN);
    size_t count = threads > 0 ? threads : processors > 1 ? (size_t)processors : 1;
    return count < PN_MOST_THREADS ? count : PN_MOST_THREADS;
}

static size_t useful_threads(unsigned threads, size_t rows, size_t least_rows) {
    size_t blocks = rows / least_rows;
    size_t count = blocks < 2 ? 1 : pn_thread_count(threads);
    return blocks < 2 || count < blocks ? count : blocks;
}

/* Enough blocks to keep the threads even, and otherwise large ones, which the work may sort. */
static size_t block_rows_for(size_t threads, size_t rows, size_t least_rows) {
    size_t blocks = 4 * threads > LEAST_BLOCKS ? 4 * threads : LEAST_BLOCKS;
    size_t each = rows / blocks + 1;
    return each < least_rows ? least_rows : each < MOST_ROWS ? each : MOST_ROWS;
}

pn_status pn_parallel(pn_row_work work, void *context, size_t *row, size_t end, size_t least_rows,
                      unsigned threads) {
    size_t wanted = useful_threads(threads, end - *row, least_rows);
    if (end - *row <= least_rows) {
        return work(context, row, end);
    }
    shared_job job = {work, context, end, block_rows_for(wanted, end - *row, least_rows),
                      *row, false};
    worker workers[PN_MOST_THREADS];
    workers[0] = (worker){.job = &job};
    size_t started = 1;
    for (; started < wanted; started++) {
        workers[started] = (worker){.job = &job};
        if (pthread_create(&workers[started].thread, NULL, take_blocks, &workers[started]) != 0) {
            break;
        }
    }
    take_blocks(&workers[0]);
    pn_status status = PN_OK;
    *row = end;
    for (size_t index = 0; index < started; index++) {
        if (index > 0) {
            pthread_join(workers[index].thread, NULL);
        }
        if (workers[index].status != PN_OK && workers[index].failed_row < *row) {
            *row = workers[index].failed_row;
            status = workers[index].status;
        }
    }
    return status;
}
