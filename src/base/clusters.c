#include "base/clusters.h"

#include <stdlib.h>

static int compare(double a, double b, size_t a_number, size_t b_number) {
    return a != b ? (a > b) - (a < b) : (a_number > b_number) - (a_number < b_number);
}

static int by_x(const void *first, const void *second) {
    const pn_numbered_point *a = first;
    const pn_numbered_point *b = second;
    return compare(a->point.x, b->point.x, a->number, b->number);
}

static int by_y(const void *first, const void *second) {
    const pn_numbered_point *a = first;
    const pn_numbered_point *b = second;
    return compare(a->point.y, b->point.y, a->number, b->number);
}

static void sort_lengthwise(pn_numbered_point *items, size_t count) {
    pn_box box = pn_box_empty();
    for (size_t index = 0; index < count; index++) {
        box = pn_box_with(box, items[index].point);
    }
    qsort(items, count, sizeof *items,
          box.high.x - box.low.x > box.high.y - box.low.y ? by_x : by_y);
}

void pn_sort_into_clusters(pn_numbered_point *items, size_t count, size_t size) {
    size_t run = size;
    while (run < count) {
        run *= 2;
    }
    /* Sorting a run divides it into its two halves. */
    for (; run > size; run /= 2) {
        for (size_t first = 0; first + run / 2 < count; first += run) {
            sort_lengthwise(items + first, count - first < run ? count - first : run);
        }
    }
}
