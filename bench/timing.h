/* A stopwatch for two tasks at a time. They take turns, so that a slow spell of the machine hits
 * both, and the best round of each counts. */
#ifndef BENCH_TIMING_H
#define BENCH_TIMING_H

#include "polynear.h"

typedef struct {
    /* Does `count` operations. A query task asks its first `count` questions each time. */
    pn_status (*run)(void *context, size_t count);
    void *context;
    size_t least, most; /* operations in a round */
} task;

typedef struct {
    double best; /* seconds for one operation in the best round */
    double mean; /* over all operations, warming up included */
    size_t operations;
} timing;

double seconds_now(void);
double processor_seconds(void); /* of all threads together */

/* Sizes a round to about a tenth of a second, and runs `rounds` of them; fewer if they are long.
 * `other` may be NULL. */
pn_status time_tasks(unsigned rounds, task ours, timing *our_time, const task *other,
                     timing *other_time);

#endif
