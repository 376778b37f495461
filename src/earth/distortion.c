/* How untrue a projection is in a region, by branch and bound over the region's cover.
 *
 * The error at a point of the region is a lower bound on the worst, and samples on a patch's box
 * give an upper bound for the patch. A patch is split while its bound is well above the worst that
 * was seen. It takes O(n), and one callback for each of at most five levels. */
#include "base/ellipsoid.h"
#include "base/status.h"
#include "earth/cover.h"
#include "earth/place.h"
#include "earth/rings.h"

/* The first level has 8 by 8 patches. Each is probed at 3 by 3 points and at its witness, and a
 * probe is a step to either side on both axes. */
enum { FIRST_DEPTH = 3, LATTICE = 9, PROBES = LATTICE + 1, STENCIL = 4 };

/* A central difference over this many metres is off by (STEP / radius)^2, or 1e-10. A shorter one
 * would magnify the rounding of an arcsine near a pole, where 1e-16 becomes 0.1 mm at 64 m. */
#define STEP 64.0

/* For that, and for doubles in degrees, which resolve 3e-9 m: 2e-11 of the two steps. */
#define NOISE 1e-9

/* A bound within half a percent of the truth, or below a millimetre in 10 km, is close enough. */
#define CLOSE_SHARE 0.005
#define CLOSE_ERROR 1e-7

typedef struct {
    uint32_t patch;
    double bound;
} candidate;

typedef struct {
    pn_patch *patches;
    PN_ARRAY(candidate) open;
    PN_ARRAY(pn_point) points;
    double seen, bound; /* the worst error at a witness; the worst bound of a finished patch */
    bool has_place;
} search;

/* The ground, in metres in space, that one unit of the map covers between two places. */
static pn_vector ground_per_unit(pn_point from, pn_point to) {
    pn_vector step = pn_vector_minus(pn_direction_of(to), pn_direction_of(from));
    step.z *= 1 - PN_FLATTENING;
    return pn_vector_times(step, PN_EQUATOR_RADIUS / (2 * STEP));
}

/* The axes of Tissot's ellipse are the reciprocals of the singular values of the Jacobian (u, v).
 * Their squares are the eigenvalues of its Gram matrix. */
static double error_at(const pn_point places[STENCIL]) {
    for (int i = 0; i < STENCIL; i++) {
        if (!pn_is_place(places[i])) {
            return INFINITY;
        }
    }
    pn_vector u = ground_per_unit(places[0], places[1]);
    pn_vector v = ground_per_unit(places[2], places[3]);
    double uu = pn_vector_dot(u, u);
    double vv = pn_vector_dot(v, v);
    double mean = (uu + vv) / 2;
    double spread = hypot((uu - vv) / 2, pn_vector_dot(u, v));
    return mean > spread ? pn_max(1 / sqrt(mean - spread) - 1, 1 - 1 / sqrt(mean + spread))
                         : INFINITY;
}

/* Between samples, a function rises above them by at most an eighth of its second difference on
 * each axis. That is doubled, since the second derivative is itself only sampled. */
static double bound_of(const double errors[LATTICE]) {
    double most = 0;
    for (int i = 0; i < LATTICE; i++) {
        most = pn_max(most, errors[i]);
    }
    if (isinf(most)) {
        return most;
    }
    double across = 0;
    double up = 0;
    for (int i = 0; i < 3; i++) {
        across = pn_max(across, fabs(errors[3 * i] - 2 * errors[3 * i + 1] + errors[3 * i + 2]));
        up = pn_max(up, fabs(errors[i] - 2 * errors[i + 3] + errors[i + 6]));
    }
    return most + (across + up) / 4;
}

static void place_probes(const pn_patch *patch, pn_point *points) {
    pn_point half = pn_minus(patch->box.high, patch->box.low);
    half = (pn_point){half.x / 2, half.y / 2};
    for (int i = 0; i < PROBES; i++, points += STENCIL) {
        int column = i % 3;
        int row = i / 3;
        pn_point at = {patch->box.low.x + column * half.x, patch->box.low.y + row * half.y};
        at = i < LATTICE ? at : patch->witness;
        points[0] = (pn_point){at.x - STEP, at.y};
        points[1] = (pn_point){at.x + STEP, at.y};
        points[2] = (pn_point){at.x, at.y - STEP};
        points[3] = (pn_point){at.x, at.y + STEP};
    }
}

/* Bounds the candidates from `first` on. */
static pn_status measure(search *state, size_t first, pn_unprojection unproject, void *context) {
    size_t count = state->open.count - first;
    candidate *level = state->open.items + first;
    if (!PN_RESERVE(state->points, count * PROBES * STENCIL)) {
        return PN_NO_MEMORY;
    }
    for (size_t i = 0; i < count; i++) {
        place_probes(&state->patches[level[i].patch], state->points.items + i * PROBES * STENCIL);
    }
    if (!unproject(context, state->points.items, count * PROBES * STENCIL)) {
        return PN_CANCELLED;
    }
    for (size_t i = 0; i < count; i++) {
        double errors[PROBES];
        for (size_t j = 0; j < PROBES; j++) {
            const pn_point *places = state->points.items + (i * PROBES + j) * STENCIL;
            errors[j] = error_at(places);
            state->has_place |= pn_is_place(places[0]);
        }
        state->seen = pn_max(state->seen, errors[LATTICE]);
        level[i].bound = bound_of(errors);
    }
    return PN_OK;
}

static bool open_patches(search *state, uint32_t first, uint32_t end) {
    for (uint32_t i = first; i < end; i++) {
        if (state->patches[i].is_used && !PN_PUSH(state->open, (candidate){i, 0})) {
            return false;
        }
    }
    return true;
}

static pn_status descend(search *state, pn_unprojection unproject, void *context) {
    if (!open_patches(state, pn_cover_level_start(FIRST_DEPTH),
                      pn_cover_level_start(FIRST_DEPTH + 1))) {
        return PN_NO_MEMORY;
    }
    for (size_t first = 0, depth = FIRST_DEPTH; first < state->open.count; depth++) {
        pn_status status = measure(state, first, unproject, context);
        if (status != PN_OK) {
            return status;
        }
        double close = state->seen * (1 + CLOSE_SHARE) + CLOSE_ERROR;
        for (size_t end = state->open.count; first < end; first++) {
            candidate next = state->open.items[first];
            if (next.bound <= close || depth == PN_COVER_DEPTH) {
                state->bound = pn_max(state->bound, next.bound);
            } else if (!open_patches(state, 4 * next.patch + 1, 4 * next.patch + 5)) {
                return PN_NO_MEMORY;
            }
        }
    }
    return PN_OK;
}

pn_status pn_projection_error(const pn_ring *rings, size_t ring_count, pn_unprojection unproject,
                              void *context, double *length_error, pn_error *error) {
    if (!unproject || !length_error) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    pn_box box;
    pn_status status = pn_rings_check(rings, ring_count, &box, error);
    if (status != PN_OK) {
        return status;
    }
    if (pn_min(box.high.x - box.low.x, box.high.y - box.low.y) < PN_MIN_COORDINATE) {
        return pn_fail(error, PN_BAD_REGION, 0, box.low, "the rings enclose nothing");
    }
    search state = {.patches = pn_cover_build(rings, ring_count, box)};
    status = state.patches ? descend(&state, unproject, context) : PN_NO_MEMORY;
    free(state.patches);
    free(state.open.items);
    free(state.points.items);
    if (status == PN_OK && !state.has_place) {
        pn_point vertex = rings->points[0];
        return pn_fail(error, PN_BAD_COORDINATE, 0, vertex,
                       "the region, at (%.15g, %.15g), is off the map of its projection", vertex.x,
                       vertex.y);
    }
    if (status == PN_OK) {
        *length_error = pn_max(state.bound, state.seen) + NOISE;
    }
    return pn_report(error, status);
}
