/* Bounds round some points. A box of a curved chart says little about lengths, and on the globe
 * nothing, so there the points are also boxed in space. Each function takes O(1) time. */
#ifndef PN_BASE_EXTENT_H
#define PN_BASE_EXTENT_H

#include "base/chart.h"

typedef struct {
    pn_box box;
    pn_volume volume; /* of their directions, if the chart is curved */
} pn_extent;

static inline pn_extent pn_extent_empty(void) {
    return (pn_extent){pn_box_empty(), pn_volume_empty()};
}

static inline void pn_extend(const pn_chart *chart, pn_extent *extent, pn_point point) {
    extent->box = pn_box_with(extent->box, point);
    if (pn_is_curved(chart)) {
        extent->volume = pn_volume_with(extent->volume, pn_lift(chart, point).direction);
    }
}

/* None of them is nearer to the point. */
static inline double pn_extent_gap(const pn_chart *chart, const pn_extent *extent, pn_point point) {
    if (pn_is_curved(chart)) {
        pn_spot spot = pn_lift(chart, point);
        return pn_gap_to_volume(chart, &spot, &extent->volume);
    }
    return sqrt(pn_box_squared_gap(&extent->box, point));
}

#endif
