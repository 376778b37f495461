#include "sites/shortlist.h"

static bool is_nearer(pn_neighbor a, pn_neighbor b) {
    return a.distance < b.distance || (a.distance == b.distance && a.id < b.id);
}

static void sink(pn_neighbor *heap, size_t count, size_t hole, pn_neighbor site) {
    for (size_t child = 2 * hole + 1; child < count; child = 2 * hole + 1) {
        child += child + 1 < count && is_nearer(heap[child], heap[child + 1]);
        if (!is_nearer(site, heap[child])) {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = site;
}

static void tighten(pn_shortlist *list) {
    if (list->count == list->k) {
        list->cutoff = pn_min(list->cutoff, list->heap[0].distance * (1 - 1e-13));
    }
}

void pn_shortlist_offer(pn_shortlist *list, pn_neighbor site) {
    pn_neighbor *heap = list->heap;
    if (site.distance > list->radius) {
        return;
    }
    if (list->count < list->k) {
        size_t hole = list->count++;
        for (; hole > 0 && is_nearer(heap[(hole - 1) / 2], site); hole = (hole - 1) / 2) {
            heap[hole] = heap[(hole - 1) / 2];
        }
        heap[hole] = site;
    } else if (is_nearer(site, heap[0])) {
        sink(heap, list->count, 0, site);
    }
    tighten(list);
}

void pn_shortlist_offer_again(pn_shortlist *list, pn_neighbor site) {
    for (size_t position = 0; position < list->count; position++) {
        if (list->heap[position].id == site.id) {
            if (is_nearer(site, list->heap[position])) {
                sink(list->heap, list->count, position, site);
                tighten(list);
            }
            return;
        }
    }
    pn_shortlist_offer(list, site);
}

void pn_shortlist_sort(pn_shortlist *list) {
    for (size_t count = list->count; count > 1; count--) {
        pn_neighbor last = list->heap[count - 1];
        list->heap[count - 1] = list->heap[0];
        sink(list->heap, count - 1, 0, last);
    }
}
