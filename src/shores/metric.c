#include "shores/metric.h"

#include "base/memory.h"
#include "base/versioned.h"

static const pn_metric plane = {1, 0, 1};

bool pn_read_drawing(pn_drawing *ours, const pn_drawing *theirs) {
    *ours = (pn_drawing){0};
    return pn_read_options(ours, sizeof *ours, PN_FIRST_DRAWING_SIZE, theirs) && ours->take &&
           (size_t)ours->surface <= PN_EARTH && ours->unused == 0;
}

/* From the places of a point, and of those a step from it in x and in y. The law of cosines gives
 * the angle between the steps. */
static pn_metric metric_of(const pn_point places[3], double step) {
    double x = pn_straight_length(PN_EARTH, places[0], places[1]) / step;
    double y = pn_straight_length(PN_EARTH, places[0], places[2]) / step;
    double third = pn_straight_length(PN_EARTH, places[1], places[2]) / step;
    double shear = (x * x + y * y - third * third) / (2 * x);
    pn_metric metric = {x, shear, sqrt(y * y - shear * shear)};
    double error = pn_max(fabs(shear), pn_max(fabs(x - 1), fabs(metric.across - 1)));
    return metric.along > 0 && metric.across > 0 && error > PN_TRUE_ENOUGH ? metric : plane;
}

pn_status pn_metrics_at(const pn_drawing *drawing, const pn_point *points, size_t count,
                        pn_metric *metrics) {
    if (drawing->surface == PN_PLANE) {
        for (size_t i = 0; i < count; i++) {
            metrics[i] = plane;
        }
        return PN_OK;
    }
    pn_point *places = PN_ALLOCATE(pn_point, 3 * count);
    if (!places) {
        return PN_NO_MEMORY;
    }
    /* About a metre: rounding spoils a billionth of it, and curvature a millionth. */
    double step = pn_is_in_degrees(drawing) ? 1e-5 : 1;
    for (size_t i = 0; i < count; i++) {
        pn_point at = points[i];
        if (pn_is_in_degrees(drawing)) { /* longitude has no length at a pole */
            at.y = pn_max(-89.99, pn_min(at.y, 89.99));
        }
        places[3 * i] = at;
        places[3 * i + 1] = (pn_point){at.x + step, at.y};
        places[3 * i + 2] = (pn_point){at.x, at.y + step};
    }
    bool goes_on = !drawing->unproject || drawing->unproject(drawing->context, places, 3 * count);
    for (size_t i = 0; goes_on && i < count; i++) {
        metrics[i] = metric_of(places + 3 * i, step);
    }
    free(places);
    return goes_on ? PN_OK : PN_CANCELLED;
}
