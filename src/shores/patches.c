#include "shores/patches.h"

#include "base/predicates.h"

static int by_place(const void *a, const void *b) {
    pn_point first = *(const pn_point *)a;
    pn_point second = *(const pn_point *)b;
    return pn_precedes(second, first) - pn_precedes(first, second);
}

bool pn_patches_end(pn_patches *list, uint32_t polygon, uint32_t other) {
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
    pn_patch patch = {{polygon < other ? polygon : other, polygon < other ? other : polygon},
                      list->rings.ends.count};
    return pn_ring_list_end(&list->rings, 0) && PN_PUSH(list->patches, patch);
}

static int by_pair(const pn_patch *first, const pn_patch *second) {
    int at = first->polygons[0] == second->polygons[0];
    return (first->polygons[at] > second->polygons[at]) -
           (first->polygons[at] < second->polygons[at]);
}

static int by_pair_and_ring(const void *a, const void *b) {
    const pn_patch *first = a;
    const pn_patch *second = b;
    int order = by_pair(first, second);
    return order ? order : (first->ring > second->ring) - (first->ring < second->ring);
}

bool pn_patches_hand_over(pn_patches *list, const pn_drawing *drawing) {
    const pn_patch *patches = list->patches.items;
    if (!patches) {
        return true;
    }
    qsort(list->patches.items, list->patches.count, sizeof *patches, by_pair_and_ring);
    bool goes_on = true;
    for (size_t i = 0, pair = 0; goes_on && i < list->patches.count; i++) {
        pair += i > 0 && by_pair(&patches[i - 1], &patches[i]) != 0;
        goes_on =
            drawing->take(drawing->context, pn_ring_list_at(&list->rings, patches[i].ring), pair);
    }
    return goes_on;
}

void pn_patches_free(pn_patches *list) {
    free(list->corners.items);
    pn_ring_list_free(&list->rings);
    free(list->patches.items);
}
