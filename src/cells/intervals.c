#include "cells/intervals.h"

void pn_intervals_start(pn_intervals *intervals, const pn_generators *generators) {
    *intervals = (pn_intervals){.generators = generators, .first_free = PN_NONE};
    PN_SCRATCH_START(intervals->arrivals);
    PN_SCRATCH_START(intervals->sectors[0]);
    PN_SCRATCH_START(intervals->sectors[1]);
    PN_SCRATCH_START(intervals->won);
}

void pn_intervals_end(pn_intervals *intervals) {
    free(intervals->pool.items);
    PN_SCRATCH_END(intervals->arrivals);
    PN_SCRATCH_END(intervals->sectors[0]);
    PN_SCRATCH_END(intervals->sectors[1]);
    PN_SCRATCH_END(intervals->won);
}

pn_interval pn_interval_on(const pn_generators *generators, pn_bundle funnel,
                           const pn_stride *stride, pn_shares shares, uint32_t tag) {
    pn_interval interval = {.shares = shares, .next = PN_NONE, .tag = tag};
    pn_contact contacts[2];
    for (int end = 0; end < 2; end++) {
        pn_vector point = pn_stride_at(&generators->space, stride, end ? shares.high : shares.low);
        contacts[end] = pn_contact_for(generators, funnel, point);
        interval.lengths[end] = pn_generator_reach(generators, contacts[end].generator, point);
    }
    /* Paths may cross the stride either way, so the funnel tells which end is its left. */
    int64_t leftness[2];
    for (int end = 0; end < 2; end++) {
        leftness[end] = contacts[end].side *
                        (int64_t)pn_generator_at(generators, contacts[end].generator)->depth;
    }
    interval.funnel =
        pn_bundle_between(generators, funnel, contacts[0], contacts[1], leftness[0] > leftness[1]);
    return interval;
}

pn_bundle pn_bundle_beyond(const pn_generators *generators, const pn_interval *interval,
                           const pn_stride *stride, int left_end) {
    pn_contact contacts[2];
    for (int end = 0; end < 2; end++) {
        double share = end ? interval->shares.high : interval->shares.low;
        contacts[end] = pn_contact_for(generators, interval->funnel,
                                       pn_stride_at(&generators->space, stride, share));
    }
    return pn_bundle_between(generators, interval->funnel, contacts[0], contacts[1], left_end == 0);
}

static double length_at(const pn_generators *generators, const pn_interval *interval,
                        const pn_stride *stride, double share) {
    if (share == interval->shares.low || share == interval->shares.high) {
        return interval->lengths[share == interval->shares.high];
    }
    pn_vector point = pn_stride_at(&generators->space, stride, share);
    return pn_generator_reach(generators,
                              pn_contact_for(generators, interval->funnel, point).generator, point);
}

/* ---- Where a new interval wins ---- */

static void win(pn_intervals *intervals, double low, double high) {
    pn_shares_list *won = &intervals->won;
    if (won->count > 0 && won->items[won->count - 1].high == low) {
        won->items[won->count - 1].high = high;
    } else if (low < high) {
        PN_SCRATCH_PUSH(*won, (pn_shares){low, high});
    }
}

/* The lead is monotone here. An end with a tie goes with the other, so that no sliver is left, and
 * what ties throughout stays as it is. */
static void contest_monotone(pn_intervals *intervals, const pn_lead *lead, pn_shares shares,
                             const double leads[2], double tie) {
    bool wins[2] = {leads[0] < -tie, leads[1] < -tie};
    if (!wins[0] && !wins[1]) {
        return;
    }
    if (leads[0] <= tie && leads[1] <= tie) {
        win(intervals, shares.low, shares.high);
        return;
    }
    double root = pn_lead_root(lead, shares, leads[0], leads[1]);
    win(intervals, wins[0] ? shares.low : root, wins[0] ? root : shares.high);
}

static void contest_generators(pn_intervals *intervals, const pn_lead *lead, pn_shares shares,
                               const double leads[2], double tie) {
    double turn = lead->generator == lead->other ? NAN : pn_lead_turn(lead);
    if (shares.low < turn && turn < shares.high) {
        double at_turn = pn_lead_at(lead, turn);
        contest_monotone(intervals, lead, (pn_shares){shares.low, turn},
                         (double[]){leads[0], at_turn}, tie);
        contest_monotone(intervals, lead, (pn_shares){turn, shares.high},
                         (double[]){at_turn, leads[1]}, tie);
    } else {
        contest_monotone(intervals, lead, shares, leads, tie);
    }
}

static void contest(pn_intervals *intervals, const pn_stride *stride, const pn_interval *added,
                    const pn_interval *old, pn_shares shares) {
    const pn_generators *generators = intervals->generators;
    double last = length_at(generators, added, stride, shares.high) -
                  length_at(generators, old, stride, shares.high);
    double leads[2] = {length_at(generators, added, stride, shares.low) -
                           length_at(generators, old, stride, shares.low),
                       last};
    double tie = pn_tie(&generators->space, old->lengths[0]);
    /* Neither length changes faster than the stride runs. */
    if (fabs(leads[0] + last) > 2 * ((shares.high - shares.low) * stride->speed + tie)) {
        win(intervals, shares.low, last < 0 ? shares.high : shares.low);
        return;
    }
    pn_list_sectors(generators, added->funnel, stride, shares, &intervals->sectors[0]);
    pn_list_sectors(generators, old->funnel, stride, shares, &intervals->sectors[1]);
    const pn_sector *mine = intervals->sectors[0].items;
    const pn_sector *theirs = intervals->sectors[1].items;
    for (double low = shares.low; low < shares.high;) {
        while (mine->end <= low) {
            mine++;
        }
        while (theirs->end <= low) {
            theirs++;
        }
        double high = pn_min(mine->end, theirs->end);
        pn_lead lead = {generators, stride, mine->generator, theirs->generator, 0};
        leads[1] = high == shares.high ? last : pn_lead_at(&lead, high);
        contest_generators(intervals, &lead, (pn_shares){low, high}, leads, tie);
        leads[0] = leads[1];
        low = high;
    }
}

/* `at` is the first interval that ends beyond the new one's start. */
static void find_wins(pn_intervals *intervals, uint32_t at, const pn_stride *stride,
                      const pn_interval *added) {
    intervals->won.count = 0;
    double reached = added->shares.low;
    for (; at != PN_NONE && intervals->pool.items[at].shares.low < added->shares.high;
         at = intervals->pool.items[at].next) {
        const pn_interval *old = &intervals->pool.items[at];
        pn_shares both = {pn_max(reached, old->shares.low),
                          pn_min(added->shares.high, old->shares.high)};
        win(intervals, reached, both.low);
        contest(intervals, stride, added, old, both);
        reached = both.high;
    }
    win(intervals, reached, added->shares.high);
}

/* ---- Changing a list ---- */

/* There is room. */
static uint32_t place(pn_intervals *intervals, pn_interval interval) {
    uint32_t at = intervals->first_free;
    if (at == PN_NONE) {
        at = (uint32_t)intervals->pool.count++;
    } else {
        intervals->first_free = intervals->pool.items[at].next;
    }
    intervals->pool.items[at] = interval;
    if (interval.is_waiting) {
        PN_SCRATCH_PUSH(intervals->arrivals, at);
    }
    return at;
}

static void release(pn_intervals *intervals, uint32_t at) {
    pn_interval *interval = &intervals->pool.items[at];
    interval->shares = (pn_shares){1, 0};
    if (!interval->is_waiting) {
        interval->next = intervals->first_free;
        intervals->first_free = at;
    }
}

void pn_intervals_drop(pn_intervals *intervals, uint32_t list) {
    while (list != PN_NONE) {
        uint32_t next = intervals->pool.items[list].next;
        release(intervals, list);
        list = next;
    }
}

bool pn_intervals_take(pn_intervals *intervals, uint32_t interval) {
    pn_interval *taken = &intervals->pool.items[interval];
    taken->is_waiting = false;
    bool is_beaten = taken->shares.low > taken->shares.high;
    if (is_beaten) {
        release(intervals, interval);
    }
    return !is_beaten;
}

static pn_interval part_of(const pn_intervals *intervals, const pn_stride *stride,
                           pn_interval whole, pn_shares shares) {
    if (shares.low == whole.shares.low && shares.high == whole.shares.high) {
        return whole;
    }
    pn_interval part =
        pn_interval_on(intervals->generators, whole.funnel, stride, shares, whole.tag);
    part.next = whole.next;
    part.is_waiting = whole.is_waiting;
    return part;
}

/* Puts the interval in the list, from `link` on, in place of what was there. Returns its link. */
static uint32_t *put(pn_intervals *intervals, uint32_t *link, const pn_stride *stride,
                     pn_interval added) {
    pn_interval *pool = intervals->pool.items;
    while (*link != PN_NONE && pool[*link].shares.low < added.shares.high) {
        uint32_t at = *link;
        pn_interval old = pool[at];
        pn_shares before = {old.shares.low, pn_min(old.shares.high, added.shares.low)};
        pn_shares after = {added.shares.high, old.shares.high};
        if (before.low < before.high) {
            pool[at] = part_of(intervals, stride, old, before);
            link = &pool[at].next;
            if (after.low < after.high) {
                *link = place(intervals, part_of(intervals, stride, old, after));
            }
        } else if (after.low < after.high) {
            pool[at] = part_of(intervals, stride, old, after);
        } else {
            *link = old.next;
            release(intervals, at);
        }
    }
    added.next = *link;
    *link = place(intervals, added);
    return &pool[*link].next;
}

/* Starts after the interval `before`, or at the head for PN_NONE. Returns the same for any interval
 * that lies farther on. */
static uint32_t add_after(pn_intervals *intervals, uint32_t *list, uint32_t before,
                          const pn_stride *stride, const pn_interval *added) {
    uint32_t at = before == PN_NONE ? *list : intervals->pool.items[before].next;
    while (at != PN_NONE && intervals->pool.items[at].shares.high <= added->shares.low) {
        before = at;
        at = intervals->pool.items[at].next;
    }
    find_wins(intervals, at, stride, added);
    /* Each part may also split an old interval. */
    size_t needed = intervals->pool.count + 2 * intervals->won.count;
    if (needed >= PN_NONE || !PN_RESERVE(intervals->pool, needed)) {
        intervals->failed = true;
        return before;
    }
    uint32_t *link = before == PN_NONE ? list : &intervals->pool.items[before].next;
    for (size_t i = 0; i < intervals->won.count; i++) {
        link = put(intervals, link, stride,
                   part_of(intervals, stride, *added, intervals->won.items[i]));
    }
    return before;
}

void pn_intervals_add(pn_intervals *intervals, uint32_t *list, const pn_stride *stride,
                      pn_interval added) {
    add_after(intervals, list, PN_NONE, stride, &added);
}

void pn_intervals_merge(pn_intervals *intervals, uint32_t *list, const pn_stride *stride,
                        uint32_t other) {
    for (uint32_t before = PN_NONE; other != PN_NONE;) {
        pn_interval added = intervals->pool.items[other];
        release(intervals, other);
        other = added.next;
        before = add_after(intervals, list, before, stride, &added);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): it halves */
uint32_t pn_intervals_of(pn_intervals *intervals, const pn_stride *stride, const pn_interval *given,
                         size_t count) {
    uint32_t list = PN_NONE;
    if (count > 8) {
        list = pn_intervals_of(intervals, stride, given, count / 2);
        pn_intervals_merge(
            intervals, &list, stride,
            pn_intervals_of(intervals, stride, given + count / 2, count - count / 2));
        return list;
    }
    for (size_t i = 0; i < count; i++) {
        if (given[i].shares.low < given[i].shares.high) {
            pn_intervals_add(intervals, &list, stride, given[i]);
        }
    }
    return list;
}
