/* Rounded arithmetic in space. */
#ifndef PN_BASE_VECTOR_H
#define PN_BASE_VECTOR_H

#include "base/geometry.h"

typedef struct {
    double x, y, z;
} pn_vector;

static inline pn_vector pn_vector_plus(pn_vector a, pn_vector b) {
    return (pn_vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline pn_vector pn_vector_minus(pn_vector a, pn_vector b) {
    return (pn_vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline pn_vector pn_vector_times(pn_vector a, double factor) {
    return (pn_vector){a.x * factor, a.y * factor, a.z * factor};
}

/* a + times * step */
static inline pn_vector pn_vector_along(pn_vector a, pn_vector step, double times) {
    return pn_vector_plus(a, pn_vector_times(step, times));
}

static inline double pn_vector_dot(pn_vector a, pn_vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline pn_vector pn_vector_cross(pn_vector a, pn_vector b) {
    return (pn_vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double pn_vector_norm(pn_vector a) { return sqrt(pn_vector_dot(a, a)); }

/* The zero vector stays as it is. */
static inline pn_vector pn_vector_unit(pn_vector a) {
    double norm = pn_vector_norm(a);
    return norm > 0 ? pn_vector_times(a, 1 / norm) : a;
}

static inline double pn_squared_chord(pn_vector a, pn_vector b) {
    pn_vector step = pn_vector_minus(b, a);
    return pn_vector_dot(step, step);
}

/* A box in space. */
typedef struct {
    pn_vector low, high;
} pn_volume;

static inline pn_volume pn_volume_empty(void) {
    return (pn_volume){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline pn_volume pn_volume_union(pn_volume a, pn_volume b) {
    return (pn_volume){
        {pn_min(a.low.x, b.low.x), pn_min(a.low.y, b.low.y), pn_min(a.low.z, b.low.z)},
        {pn_max(a.high.x, b.high.x), pn_max(a.high.y, b.high.y), pn_max(a.high.z, b.high.z)}};
}

static inline pn_volume pn_volume_with(pn_volume volume, pn_vector point) {
    return pn_volume_union(volume, (pn_volume){point, point});
}

static inline pn_volume pn_volume_widened(pn_volume volume, double margin) {
    pn_vector all = {margin, margin, margin};
    return (pn_volume){pn_vector_minus(volume.low, all), pn_vector_plus(volume.high, all)};
}

static inline pn_vector pn_volume_middle(const pn_volume *volume) {
    return pn_vector_times(pn_vector_plus(volume->low, volume->high), 0.5);
}

static inline double pn_volumes_squared_gap(const pn_volume *a, const pn_volume *b) {
    pn_vector gap = {pn_max(pn_max(a->low.x - b->high.x, b->low.x - a->high.x), 0),
                     pn_max(pn_max(a->low.y - b->high.y, b->low.y - a->high.y), 0),
                     pn_max(pn_max(a->low.z - b->high.z, b->low.z - a->high.z), 0)};
    return pn_vector_dot(gap, gap);
}

/* From a point to the nearest of the volume. */
static inline pn_vector pn_step_to_volume(const pn_volume *volume, pn_vector point) {
    pn_vector nearest = {pn_min(pn_max(point.x, volume->low.x), volume->high.x),
                         pn_min(pn_max(point.y, volume->low.y), volume->high.y),
                         pn_min(pn_max(point.z, volume->low.z), volume->high.z)};
    return pn_vector_minus(nearest, point);
}

#endif
