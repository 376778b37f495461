/* A border may run along a transect: that of two sites in mirror image, or a chord that cuts off
 * the tip of a cell. The faces on its two sides then draw it in different stretches, or one draws
 * it on the shore. So each says only which zone is on its *bank*, and those are joined at the end.
 * O(n log n). */
#ifndef PN_CELLS_BANKS_H
#define PN_CELLS_BANKS_H

#include "cells/borders.h"

typedef struct {
    uint64_t line; /* the transect's number */
    bool is_right;
    pn_shares shares;
    pn_station ends[2];
    pn_zone on_line, zone; /* as the transect has it, and as the bank does */
} pn_bank;

/* All zeros is empty. */
typedef struct {
    PN_ARRAY(pn_bank) list;
    bool failed;
} pn_banks;

static inline void pn_add_bank(pn_banks *banks, pn_bank bank) {
    banks->failed = banks->failed || !PN_PUSH(banks->list, bank);
}

/* An edge of the shore has the outside on its right bank. */
void pn_add_shore(pn_banks *banks, const pn_borders *borders, const pn_transect *edge,
                  const pn_changes *changes);

/* Adds a step wherever two banks differ, and empties the list. */
void pn_join_banks(pn_banks *banks, pn_borders *borders);

#endif
