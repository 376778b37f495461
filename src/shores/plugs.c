#include "shores/plugs.h"

#include "base/predicates.h"

static int by_place(const void *a, const void *b) {
    pn_point first = *(const pn_point *)a;
    pn_point second = *(const pn_point *)b;
    return pn_precedes(second, first) - pn_precedes(first, second);
}

bool pn_plugs_end(pn_plugs *list, uint32_t polygon, uint32_t other) {
    const pn_point *corners = list->corners.items;
    size_t count = list->corners.count;
    list->corners.count = 0;
    if (!PN_RESERVE(list->rings.points, list->rings.points.count + 2 * count)) {
        return false;
    }
    qsort(list->corners.items, count, sizeof *corners, by_place);
    /* Andrew's monotone chain: along the bottom, and back along the top to the start. */
    pn_point *hull = list->rings.points.items + list->rings.points.count;
    size_t length = 0;
    for (size_t i = 0, fixed = 1; i + 1 < 2 * count; i++) {
        pn_point next = corners[i < count ? i : 2 * count - 2 - i];
        fixed = i == count ? length : fixed;
        while (length > fixed && pn_orient(hull[length - 2], hull[length - 1], next) <= 0) {
            length--;
        }
        hull[length++] = next;
    }
    if (length < 4) {
        return true;
    }
    list->rings.points.count += length;
    pn_plug plug = {{polygon < other ? polygon : other, polygon < other ? other : polygon},
                    list->rings.ends.count};
    return pn_ring_list_end(&list->rings, 0) && PN_PUSH(list->plugs, plug);
}

static int by_pair(const pn_plug *first, const pn_plug *second) {
    int at = first->polygons[0] == second->polygons[0];
    return (first->polygons[at] > second->polygons[at]) -
           (first->polygons[at] < second->polygons[at]);
}

static int by_pair_and_ring(const void *a, const void *b) {
    const pn_plug *first = a;
    const pn_plug *second = b;
    int order = by_pair(first, second);
    return order ? order : (first->ring > second->ring) - (first->ring < second->ring);
}

bool pn_plugs_hand_over(pn_plugs *list, const pn_drawing *drawing) {
    const pn_plug *plugs = list->plugs.items;
    if (!plugs) {
        return true;
    }
    qsort(list->plugs.items, list->plugs.count, sizeof *plugs, by_pair_and_ring);
    bool goes_on = true;
    for (size_t i = 0, pair = 0; goes_on && i < list->plugs.count; i++) {
        pair += i > 0 && by_pair(&plugs[i - 1], &plugs[i]) != 0;
        goes_on =
            drawing->take(drawing->context, pn_ring_list_at(&list->rings, plugs[i].ring), pair);
    }
    return goes_on;
}

void pn_plugs_free(pn_plugs *list) {
    free(list->corners.items);
    pn_ring_list_free(&list->rings);
    free(list->plugs.items);
}
