/* The base case that the paper leaves out: the sites of one triangle, which may be all there are.
 *
 * A crowded plot is halved by a level or upright chord, and its two sides are kept like those of a
 * separator. A plot is split afresh when one side has over three quarters of its sites, so the
 * depth is O(log n), and each site takes part in O(log n) amortized rebuilds of each side. */
#ifndef PN_ENGINES_PLOT_H
#define PN_ENGINES_PLOT_H

#include "engines/half.h"

/* All zeros is an empty plot. */
typedef struct pn_plot {
    struct pn_chord *chord;   /* NULL in a leaf */
    PN_ARRAY(uint32_t) slots; /* in a leaf */
} pn_plot;

/* Sites are ordered by one coordinate and then by slot. Those up to `last` are on the west. */
typedef struct pn_chord {
    pn_half halves[2];
    pn_plot plots[2];
    bool parts_by_y;
    pn_resident last;
} pn_chord;

/* A query on the chord could go either way. */
static inline pn_side pn_chord_side(const pn_chord *chord, pn_resident site) {
    double own = chord->parts_by_y ? site.place.point.y : site.place.point.x;
    double limit = chord->parts_by_y ? chord->last.place.point.y : chord->last.place.point.x;
    return own > limit || (own == limit && site.slot > chord->last.slot) ? PN_EAST : PN_WEST;
}

/* Reorders a change's sites, and gives the part of it on each side. */
typedef pn_side (*pn_side_test)(const void *context, pn_resident site);
void pn_change_split(const pn_change *change, pn_side_test side_of, const void *context,
                     pn_change sides[2]);

/* False if memory ran out. The plot can then only be freed. */
bool pn_plot_update(pn_plot *plot, const pn_pass *pass, const pn_change *change);
void pn_plot_free(pn_plot *plot, const pn_keeper *keeper);
size_t pn_plot_bytes(const pn_plot *plot, const pn_keeper *keeper);

static inline size_t pn_plot_count(const pn_plot *plot) {
    return plot->chord
               ? (size_t)plot->chord->halves[PN_WEST].count + plot->chord->halves[PN_EAST].count
               : plot->slots.count;
}

/* Writes its sites that still stand from `to` on, and returns their end. */
pn_resident *pn_plot_list(const pn_plot *plot, const pn_pass *pass, pn_resident *to);

/* NULL if every invariant holds, else the one that is broken. */
const char *pn_plot_validate(const pn_plot *plot, const pn_pass *pass);

#endif
