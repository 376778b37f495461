/* The k nearest sites seen so far, within a radius, and the cutoff that they give a search.
 *
 * It is a binary heap, but not that of base/heap.h: it lives in the caller's buffer, so that a
 * query allocates nothing; its entries are the pn_neighbor records that the caller gets back; the
 * farthest is on top; and ties go by id. */
#ifndef PN_SITES_SHORTLIST_H
#define PN_SITES_SHORTLIST_H

#include "base/geometry.h"

typedef struct {
    pn_neighbor *heap;
    size_t count, k; /* k > 0 */
    double radius;
    /* A search may skip sites that are known to be this far or farther. It is a little beyond the
     * radius, so that rounding in a bound loses no site at the radius. Once there are k sites it is
     * a little short of the last, so that a crowd of ties is not searched through. */
    double cutoff;
    double rounding; /* the absolute part of the allowance for rounding */
} pn_shortlist;

/* Empties the list, for a search that knows of k sites within `distance`, or has that radius.
 *
 * A site at that very distance must still be found, though a tight lower bound for it and its
 * measured distance are rounded differently. With u = 2^-53 and L the region's scale:
 *
 * - A straight length is off by 3u of itself at most, and each addition adds u of the sum. The
 *   relative allowance, 1e-12, is 9000u.
 * - Some steps subtract numbers as large as a few L, however short the result: a distance to a
 *   separator, a position in the grid, a stretch of a funnel's chain. Each rounding there costs
 *   about uL. A leg around holes is rounded by up to 4uL. The absolute allowance, 1e-14 L, is 90uL.
 *
 * So the allowance covers a bound's own few steps many times over. The errors of a path's bends
 * could in principle outgrow it, if hundreds of them lie within L / 100 and all round one way. */
static inline void pn_shortlist_restart(pn_shortlist *list, double distance) {
    list->count = 0;
    list->cutoff = distance * (1 + 1e-12) + list->rounding;
}

/* `scale` is the region's. */
static inline pn_shortlist pn_shortlist_start(pn_neighbor *buffer, size_t k, double radius,
                                              double scale) {
    pn_shortlist list = {.heap = buffer, .k = k, .radius = radius, .rounding = 1e-14 * scale};
    pn_shortlist_restart(&list, radius);
    return list;
}

/* No more sites than the list holds are nearer than this. */
static inline double pn_shortlist_reach(const pn_shortlist *list) {
    return list->count == list->k ? list->heap[0].distance : list->radius;
}

/* Offers a site that the list has not been offered before. O(log k). */
void pn_shortlist_offer(pn_shortlist *list, pn_neighbor site);

/* Offers a site that may be on the list already, and keeps its smaller distance. O(k). */
void pn_shortlist_offer_again(pn_shortlist *list, pn_neighbor site);

/* Sorts the buffer, nearest first and then by id. This ends the list's use. */
void pn_shortlist_sort(pn_shortlist *list);

#endif
