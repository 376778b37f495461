#include "cells/banks.h"

void pn_add_shore(pn_banks *banks, const pn_borders *borders, const pn_transect *edge,
                  const pn_changes *changes) {
    pn_station from = pn_station_along(borders, edge, 0);
    for (size_t i = edge->first; i < edge->end; i++) {
        pn_shares shares = {changes->items[i].share,
                            i + 1 < edge->end ? changes->items[i + 1].share : 1};
        pn_station to = pn_station_along(borders, edge, shares.high);
        pn_add_bank(
            banks,
            (pn_bank){
                edge->number, true, shares, {from, to}, changes->items[i].zone, PN_OUTSIDE_ZONE});
        from = to;
    }
}

static int by_line_side_and_share(const void *a, const void *b) {
    const pn_bank *first = a;
    const pn_bank *second = b;
    if (first->line != second->line) {
        return first->line > second->line ? 1 : -1;
    }
    return first->is_right != second->is_right ? first->is_right - second->is_right
                                               : (first->shares.low > second->shares.low) -
                                                     (first->shares.low < second->shares.low);
}

/* Those of one side of a transect that are still to come. */
typedef struct {
    pn_bank *next, *end;
} queue;

static double start_of(const queue *side) {
    return side->next < side->end ? side->next->shares.low : INFINITY;
}

/* Takes the banks that start first, up to where either side next changes. The result has the
 * right's zone as `on_line`. */
static pn_bank take_stretch(queue sides[2]) {
    const pn_bank *first = sides[start_of(&sides[1]) < start_of(&sides[0])].next;
    pn_bank taken = *first;
    pn_zone zones[2] = {first->on_line, first->on_line};
    for (const queue *side = sides; side < sides + 2; side++) {
        bool has_begun = start_of(side) == taken.shares.low;
        double change = has_begun ? side->next->shares.high : start_of(side);
        if (change < taken.shares.high) {
            taken.shares.high = change;
            taken.ends[1] = side->next->ends[has_begun];
        }
    }
    for (int i = 0; i < 2; i++) {
        if (start_of(&sides[i]) == taken.shares.low) {
            pn_bank *bank = sides[i].next;
            zones[i] = bank->zone;
            bank->shares.low = taken.shares.high;
            bank->ends[0] = taken.ends[1];
            sides[i].next += bank->shares.high <= taken.shares.high;
        }
    }
    taken.zone = zones[0];
    taken.on_line = zones[1];
    return taken;
}

static void draw(pn_borders *borders, const pn_bank *stretch) {
    if (stretch->zone != stretch->on_line) {
        pn_add_border(borders, stretch->ends[0], stretch->ends[1], stretch->zone, stretch->on_line);
    }
}

static void join_line(pn_borders *borders, queue sides[2]) {
    pn_bank held = take_stretch(sides);
    while (sides[0].next < sides[0].end || sides[1].next < sides[1].end) {
        pn_bank next = take_stretch(sides);
        if (next.shares.low == held.shares.high && next.zone == held.zone &&
            next.on_line == held.on_line) {
            held.shares.high = next.shares.high;
            held.ends[1] = next.ends[1];
        } else {
            draw(borders, &held);
            held = next;
        }
    }
    draw(borders, &held);
}

void pn_join_banks(pn_banks *banks, pn_borders *borders) {
    if (banks->list.count == 0) {
        return;
    }
    pn_bank *end = banks->list.items + banks->list.count;
    if (banks->list.count > 1) {
        qsort(banks->list.items, banks->list.count, sizeof *end, by_line_side_and_share);
    }
    for (pn_bank *at = banks->list.items; at < end;) {
        uint64_t line = at->line;
        queue sides[2];
        for (int i = 0; i < 2; i++) {
            sides[i].next = at;
            while (at < end && at->line == line && at->is_right == (i == 1)) {
                at++;
            }
            sides[i].end = at;
        }
        join_line(borders, sides);
    }
    banks->list.count = 0;
}
