/* The least length along a stride, as a list of *intervals* (Mitchell, Mount and Papadimitriou):
 * the shares at which the paths of one funnel are the shortest that are known.
 *
 * Intervals are in order and do not overlap. Adding one takes time in proportion to those before
 * it, and to the generators of those that it contests. */
#ifndef PN_CELLS_INTERVALS_H
#define PN_CELLS_INTERVALS_H

#include "cells/generators.h"

typedef struct {
    pn_shares shares;
    double lengths[2]; /* at its ends */
    pn_bundle funnel;
    uint32_t next;
    uint32_t tag;    /* for the owner of the list */
    bool is_waiting; /* in the queue, which keeps it from being used again when it is beaten */
} pn_interval;

typedef PN_SCRATCH(pn_shares, 8) pn_shares_list;

/* Holds any number of lists, each known by its first interval or PN_NONE. It must not move. */
typedef struct {
    const pn_generators *generators;
    PN_ARRAY(pn_interval) pool;
    uint32_t first_free;
    PN_SCRATCH(uint32_t, 8) arrivals; /* intervals that wait, for the owner to queue */
    pn_sectors sectors[2];
    pn_shares_list won;
    bool failed;
} pn_intervals;

void pn_intervals_start(pn_intervals *intervals, const pn_generators *generators);
void pn_intervals_end(pn_intervals *intervals);

/* If memory ran out, the lists are sound but wrong. */
static inline bool pn_intervals_failed(const pn_intervals *intervals) {
    return intervals->failed || intervals->arrivals.failed || intervals->sectors[0].failed ||
           intervals->sectors[1].failed || intervals->won.failed;
}

/* Two lengths are the same if they differ by no more than this. */
static inline double pn_tie(const pn_space *space, double length) {
    return space->pad + 1e-14 * length;
}

/* With the lengths, and only as much of the funnel as it needs. */
pn_interval pn_interval_on(const pn_generators *generators, pn_bundle funnel,
                           const pn_stride *stride, pn_shares shares, uint32_t tag);

/* Its funnel for the triangle that it goes into, from which `left_end` is on the left. A generator
 * at one of its ends is the only one if the paths turn round it. */
pn_bundle pn_bundle_beyond(const pn_generators *generators, const pn_interval *interval,
                           const pn_stride *stride, int left_end);

/* The end of the stride from which its paths run along that, or -1. On the plane, only this tells
 * that they turn there, if the triangle beyond is flat and leads back along a thin wall. */
static inline int pn_grazed_end(const pn_space *space, const pn_interval *interval,
                                const pn_stride *stride) {
    int end = interval->lengths[1] < interval->lengths[0];
    double width = (interval->shares.high - interval->shares.low) * stride->speed;
    bool grazes = !pn_is_curved(&space->chart) &&
                  (end ? interval->shares.high == 1 : interval->shares.low == 0) &&
                  interval->lengths[!end] - interval->lengths[end] >= width - space->pad / 4;
    return grazes ? end : -1;
}

/* No length in it is less. */
static inline double pn_interval_least(const pn_interval *interval, const pn_stride *stride) {
    double width = (interval->shares.high - interval->shares.low) * stride->speed;
    return (interval->lengths[0] + interval->lengths[1] - width) / 2;
}

/* Adds the parts of the interval that are shorter than the list, or fill its gaps. */
void pn_intervals_add(pn_intervals *intervals, uint32_t *list, const pn_stride *stride,
                      pn_interval added);

/* Makes a list of `count` intervals that may overlap, by merging halves. An empty one is passed
 * over. */
uint32_t pn_intervals_of(pn_intervals *intervals, const pn_stride *stride, const pn_interval *given,
                         size_t count);

/* Adds another list, and frees it. */
void pn_intervals_merge(pn_intervals *intervals, uint32_t *list, const pn_stride *stride,
                        uint32_t other);

/* Frees a list in which none waits. */
void pn_intervals_drop(pn_intervals *intervals, uint32_t list);

/* For one that has left the queue. False if it was beaten meanwhile, and is now gone. */
bool pn_intervals_take(pn_intervals *intervals, uint32_t interval);

#endif
