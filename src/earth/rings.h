/* Rings on their way to the Earth: checking those that come in, and a list of those that go out. */
#ifndef PN_EARTH_RINGS_H
#define PN_EARTH_RINGS_H

#include "base/geometry.h"
#include "base/memory.h"

/* Checks that there are rings, each of three or more finite points, and finds their box. O(n). */
pn_status pn_rings_check(const pn_ring *rings, size_t ring_count, pn_box *box, pn_error *error);

static inline pn_box pn_box_of_ring(pn_ring ring) {
    pn_box box = pn_box_empty();
    for (size_t i = 0; i < ring.count; i++) {
        box = pn_box_with(box, ring.points[i]);
    }
    return box;
}

typedef struct {
    size_t end, source;
} pn_ring_end;

/* Push a ring's points, and then end it. All zeros is an empty list. */
typedef struct {
    PN_ARRAY(pn_point) points;
    PN_ARRAY(pn_ring_end) ends;
} pn_ring_list;

static inline bool pn_ring_list_end(pn_ring_list *list, size_t source) {
    return PN_PUSH(list->ends, (pn_ring_end){list->points.count, source});
}

static inline pn_ring pn_ring_list_at(const pn_ring_list *list, size_t i) {
    size_t start = i ? list->ends.items[i - 1].end : 0;
    return (pn_ring){list->points.items + start, list->ends.items[i].end - start};
}

static inline void pn_ring_list_free(pn_ring_list *list) {
    free(list->points.items);
    free(list->ends.items);
}

/* The index after `i` in a cycle of `count`. */
static inline size_t pn_after(size_t i, size_t count) { return i + 1 < count ? i + 1 : 0; }

#endif
