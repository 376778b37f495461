#include "base/clusters.h"

static inline bool comes_before(const pn_numbered_point *a, const pn_numbered_point *b, bool by_x) {
    double at_a = by_x ? a->point.x : a->point.y;
    double at_b = by_x ? b->point.x : b->point.y;
    return (at_a < at_b) | ((at_a == at_b) & (a->number < b->number));
}

static inline void swap_items(pn_numbered_point *a, pn_numbered_point *b) {
    pn_numbered_point held = *a;
    *a = *b;
    *b = held;
}

/* By quickselect. */
void pn_divide_points(pn_numbered_point *items, size_t count, size_t front, pn_random *random) {
    pn_box box = pn_box_empty();
    for (size_t index = 0; index < count; index++) {
        box = pn_box_with(box, items[index].point);
    }
    bool by_x = box.high.x - box.low.x >= box.high.y - box.low.y;
    for (size_t low = 0, high = count; low < front && front < high;) {
        swap_items(&items[low + (size_t)(pn_random_unit(random) * (double)(high - low - 1))],
                   &items[high - 1]);
        pn_numbered_point pivot = items[high - 1];
        size_t place = low;
        for (size_t index = low; index + 1 < high; index++) {
            bool is_before = comes_before(&items[index], &pivot, by_x);
            swap_items(&items[index], &items[place]);
            place += is_before;
        }
        swap_items(&items[place], &items[high - 1]);
        if (place < front) {
            low = place + 1;
        } else {
            high = place;
        }
    }
}

void pn_sort_into_clusters(pn_numbered_point *items, size_t count, size_t size) {
    pn_random random = {0};
    size_t run = size;
    while (run < count) {
        run *= 2;
    }
    for (; run > size; run /= 2) {
        for (size_t first = 0; first + run / 2 < count; first += run) {
            pn_divide_points(items + first, count - first < run ? count - first : run, run / 2,
                             &random);
        }
    }
}
