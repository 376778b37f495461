/* One geometry for every chart. A point is a vector: on a flat chart it has z = 0, and on a curved
 * one it is a direction. Straight lines are then planes, and all is linear along an edge. Nothing
 * here is exact: the methods of this folder let rays overlap a little instead. */
#ifndef PN_CELLS_SPACE_H
#define PN_CELLS_SPACE_H

#include "mesh/mesh.h"

typedef struct {
    pn_chart chart;
    pn_point origin; /* of a flat chart that is far from its own */
    double size;     /* no straight line is longer */
    double pad;      /* rounding moves no point or ray so far */
} pn_space;

static inline pn_space pn_space_of(const pn_mesh *mesh) {
    pn_space space = {.chart = mesh->chart, .size = pn_mesh_diagonal(mesh)};
    pn_point middle = pn_along((pn_segment){mesh->bounds.low, mesh->bounds.high}, 0.5);
    if (!pn_is_curved(&mesh->chart) && sqrt(pn_dot(middle, middle)) > 2 * space.size) {
        space.origin = middle;
    }
    space.pad = 2e-14 * (pn_is_curved(&mesh->chart) ? PN_EQUATOR_RADIUS : space.size);
    return space;
}

static inline pn_vector pn_vector_at(const pn_space *space, pn_point point) {
    return pn_is_curved(&space->chart)
               ? pn_lift(&space->chart, point).direction
               : (pn_vector){point.x - space->origin.x, point.y - space->origin.y, 0};
}

/* Brings a mean of points back onto the surface. */
static inline pn_vector pn_on_surface(const pn_space *space, pn_vector mean) {
    return pn_is_curved(&space->chart) ? pn_vector_unit(mean) : mean;
}

static inline pn_vector pn_upward(const pn_space *space, pn_vector at) {
    return pn_is_curved(&space->chart) ? at : (pn_vector){0, 0, 1};
}

/* The length of a short step of 1. */
static inline double pn_unit_length(const pn_space *space) {
    return pn_is_curved(&space->chart) ? PN_EQUATOR_RADIUS : 1;
}

static inline double pn_gap_in(const pn_space *space, pn_vector a, pn_vector b) {
    if (!pn_is_curved(&space->chart)) {
        return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
    }
    pn_spot spots[2] = {pn_spot_of(&space->chart, a), pn_spot_of(&space->chart, b)};
    return pn_arc(&spots[0], &spots[1]);
}

/* A stretch of a straight line, with a share from 0 at its first end to 1 at the other. */
typedef struct {
    pn_vector ends[2];
    double speed; /* no share of it is longer than that share of this */
} pn_stride;

static inline pn_stride pn_stride_between(const pn_space *space, pn_vector from, pn_vector to) {
    double squared = pn_squared_chord(from, to);
    /* On a sphere, the middle of a chord runs fastest when it is brought to the surface. */
    double stretch = pn_is_curved(&space->chart) ? 1 / sqrt(1 - squared / 4) : 1;
    return (pn_stride){{from, to}, sqrt(squared) * stretch * pn_unit_length(space)};
}

/* It is exact at both ends. */
static inline pn_vector pn_stride_at(const pn_space *space, const pn_stride *stride, double share) {
    if (share == 0 || share == 1) {
        return stride->ends[share == 1];
    }
    pn_vector step = pn_vector_minus(stride->ends[1], stride->ends[0]);
    return pn_on_surface(space, pn_vector_along(stride->ends[0], step, share));
}

/* A directed line. One through two equal points has every point on it. */
typedef struct {
    pn_vector start, left;
} pn_ray;

static inline pn_ray pn_ray_along(const pn_space *space, pn_vector start, pn_vector step) {
    pn_vector left = pn_vector_unit(pn_vector_cross(pn_upward(space, start), step));
    return (pn_ray){start, pn_vector_times(left, pn_unit_length(space))};
}

/* Toward a share of a stride. That point is not rounded first, as it may be next to the start. */
static inline pn_ray pn_ray_toward(const pn_space *space, pn_vector start, const pn_stride *stride,
                                   double share) {
    int end = share > 0.5;
    pn_vector step =
        pn_vector_along(pn_vector_minus(stride->ends[end], start),
                        pn_vector_minus(stride->ends[1], stride->ends[0]), share - end);
    return pn_ray_along(space, start, step);
}

/* How far the point is to the left, as a length. */
static inline double pn_left_of(const pn_ray *ray, pn_vector point) {
    return pn_vector_dot(ray->left, pn_vector_minus(point, ray->start));
}

/* The share at which the line crosses that of the stride: NaN or infinite if it does not. */
static inline double pn_crossing_share(const pn_ray *ray, const pn_stride *stride) {
    double first = pn_left_of(ray, stride->ends[0]);
    return first / (first - pn_left_of(ray, stride->ends[1]));
}

/* Shares of a stride. It is empty unless `low` is below `high`. */
typedef struct {
    double low, high;
} pn_shares;

/* Keeps those at which a linear function is not negative, given its values at 0 and 1. */
static inline pn_shares pn_shares_where(pn_shares kept, double first, double last) {
    if (first < 0 && last < 0) {
        return (pn_shares){1, 0};
    }
    if (first < 0) {
        kept.low = pn_max(kept.low, first / (first - last));
    } else if (last < 0) {
        kept.high = pn_min(kept.high, first / (first - last));
    }
    return kept;
}

/* Keeps those that are on the ray's left (`side` is 1) or right (-1), or within `pad` of that. */
static inline pn_shares pn_shares_beside(pn_shares kept, const pn_stride *stride, const pn_ray *ray,
                                         int side, double pad) {
    return pn_shares_where(kept, side * pn_left_of(ray, stride->ends[0]) + pad,
                           side * pn_left_of(ray, stride->ends[1]) + pad);
}

#endif
