/* Runs independent rows of work on several threads. */
#ifndef PN_BASE_PARALLEL_H
#define PN_BASE_PARALLEL_H

#include "polynear.h"

/* Does the rows from `*row` to `end`. On failure it leaves `*row` at the row that failed. */
typedef pn_status (*pn_row_work)(void *context, size_t *row, size_t end);

/* Does the rows from `*row` to `end` in blocks of at least `least_rows`, on the calling thread and
 * up to `threads` - 1 others; 0 asks for every processor. A thread that cannot start leaves its
 * share to the rest. On failure `*row` is the first row that failed, whatever the timing. */
pn_status pn_parallel(pn_row_work work, void *context, size_t *row, size_t end, size_t least_rows,
                      unsigned threads);

#endif
