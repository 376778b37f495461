/* Lengths on the ground, near one point of a caller's coordinates. */
#ifndef PN_SHORES_METRIC_H
#define PN_SHORES_METRIC_H

#include "base/geometry.h"

/* The linear map (x, y) -> (along x + shear y, across y) takes a small step to one of its true
 * length, and keeps left and right. */
typedef struct {
    double along, shear, across;
} pn_metric;

static inline pn_point pn_to_ground(pn_metric metric, pn_point step) {
    return (pn_point){metric.along * step.x + metric.shear * step.y, metric.across * step.y};
}

static inline pn_point pn_from_ground(pn_metric metric, pn_point step) {
    double y = step.y / metric.across;
    return (pn_point){(step.x - metric.shear * y) / metric.along, y};
}

/* Half the sides of the box that holds a circle on the ground. */
static inline pn_point pn_reach_of(pn_metric metric, double radius) {
    return (pn_point){radius * hypot(1, metric.shear / metric.across) / metric.along,
                      radius / metric.across};
}

static inline bool pn_is_in_degrees(const pn_drawing *drawing) {
    return drawing->surface == PN_EARTH && !drawing->unproject;
}

/* Copies the caller's drawing. False if it cannot be used. */
bool pn_read_drawing(pn_drawing *ours, const pn_drawing *theirs);

/* A point that is off the map gets the metric of a plane. */
pn_status pn_metrics_at(const pn_drawing *drawing, const pn_point *points, size_t count,
                        pn_metric *metrics);

#endif
