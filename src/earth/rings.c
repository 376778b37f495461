#include "earth/rings.h"

#include "base/predicates.h"
#include "base/status.h"

pn_status pn_rings_check(const pn_ring *rings, size_t ring_count, pn_box *box, pn_error *error) {
    if (!rings || ring_count == 0) {
        return pn_fail(error, PN_BAD_ARGUMENT, PN_NO_ITEM, PN_NOWHERE, "there are no rings");
    }
    pn_box around = pn_box_empty();
    for (size_t i = 0; i < ring_count; i++) {
        if (rings[i].count < 3) {
            return pn_fail(error, PN_BAD_REGION, i, PN_NOWHERE,
                           "a ring has fewer than three vertices");
        }
        if (!rings[i].points) {
            return pn_fail(error, PN_BAD_ARGUMENT, i, PN_NOWHERE, "a ring's points are NULL");
        }
        for (size_t j = 0; j < rings[i].count; j++) {
            pn_point point = rings[i].points[j];
            if (!(fabs(point.x) <= PN_MAX_COORDINATE && fabs(point.y) <= PN_MAX_COORDINATE)) {
                return pn_fail(error, PN_BAD_COORDINATE, i, point,
                               "the vertex (%.15g, %.15g) is out of range", point.x, point.y);
            }
            around = pn_box_with(around, point);
        }
    }
    *box = around;
    return PN_OK;
}
