#include "timing.h"

#include <math.h>
#include <time.h>

static const double round_seconds = 0.1;

/* A shorter round is too brief to time well, and a processor can learn its branches by heart. */
enum { FEWEST_TO_COMPARE = 10000 };

typedef struct {
    task work;
    size_t count, operations;
    double best, seconds;
    pn_status status;
} runner;

static double read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double seconds_now(void) { return read_clock(CLOCK_MONOTONIC); }
double processor_seconds(void) { return read_clock(CLOCK_PROCESS_CPUTIME_ID); }

/* Seconds for one operation. */
static double run_round(runner *one) {
    double start = seconds_now();
    one->status = one->work.run(one->work.context, one->count);
    double elapsed = seconds_now() - start;
    one->seconds += elapsed;
    one->operations += one->count;
    return elapsed / (double)one->count;
}

/* Warms up with ever longer rounds, and settles on a length. */
static runner start_runner(task work) {
    runner one = {.work = work, .count = work.least, .best = INFINITY};
    for (;;) {
        double each = run_round(&one);
        double fitting = fmin(round_seconds / each, (double)work.most);
        if (one.status != PN_OK || fitting <= 4 * (double)one.count) {
            one.best = work.least == work.most ? each : INFINITY;
            one.count = (size_t)fmax(fitting, (double)work.least);
            return one;
        }
        one.count *= 4;
    }
}

static timing result_of(const runner *one) {
    return (timing){one->best, one->seconds / (double)one->operations, one->operations};
}

pn_status time_tasks(unsigned rounds, task ours, timing *our_time, const task *other,
                     timing *other_time) {
    runner first = start_runner(ours);
    runner second = {0};
    if (other && first.status == PN_OK) {
        task matched = *other;
        size_t enough = first.count > FEWEST_TO_COMPARE ? first.count : FEWEST_TO_COMPARE;
        matched.most = enough < matched.most ? enough : matched.most;
        second = start_runner(matched);
    }
    for (unsigned i = 0; i < rounds && first.status == PN_OK && second.status == PN_OK; i++) {
        if (first.seconds + second.seconds > rounds && isfinite(first.best + second.best)) {
            break;
        }
        first.best = fmin(first.best, run_round(&first));
        second.best = other ? fmin(second.best, run_round(&second)) : 0;
    }
    *our_time = result_of(&first);
    if (other) {
        *other_time = result_of(&second);
    }
    return first.status != PN_OK ? first.status : second.status;
}
