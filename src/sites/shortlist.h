/* The k nearest sites seen so far, within a radius: a heap in the caller's buffer, farthest first.
 */
#ifndef PN_SITES_SHORTLIST_H
#define PN_SITES_SHORTLIST_H

#include "base/geometry.h"

typedef struct {
    pn_neighbor *heap;
    size_t count, k; /* k > 0 */
    double radius;
    /* A search may skip sites that are known to be this far or farther. It is a little beyond the
     * radius, so that rounding in a bound loses no site on the rim. Once there are k sites it is a
     * little short of the last, so that a crowd of ties is not searched through. */
    double cutoff;
    double rounding; /* more than the absolute error of any bound */
} pn_shortlist;

/* Empties the list, for a search that knows of k sites within `distance`, or has that radius. */
static inline void pn_shortlist_restart(pn_shortlist *list, double distance) {
    list->count = 0;
    list->cutoff = distance * (1 + 1e-12) + list->rounding;
}

/* `scale` is the size of the region. */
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
