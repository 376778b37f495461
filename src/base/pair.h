/* Two doubles at once, for the distances to boxes and for sweeps. Every x86-64 processor has the
 * instructions, and elsewhere plain arithmetic gives the same bits. */
#ifndef PN_BASE_PAIR_H
#define PN_BASE_PAIR_H

#include "base/compiler.h"
#include "base/geometry.h"

#if PN_HAS_SSE2
#include <emmintrin.h>

typedef __m128d pn_pair;

static inline pn_pair pn_pair_at(const pn_point *point) { return _mm_loadu_pd(&point->x); }
static inline pn_pair pn_pair_load(const double *numbers) { return _mm_loadu_pd(numbers); }
static inline void pn_pair_store(double *numbers, pn_pair pair) { _mm_storeu_pd(numbers, pair); }
static inline pn_pair pn_pair_all(double number) { return _mm_set1_pd(number); }
static inline pn_pair pn_pair_plus(pn_pair a, pn_pair b) { return _mm_add_pd(a, b); }
static inline pn_pair pn_pair_minus(pn_pair a, pn_pair b) { return _mm_sub_pd(a, b); }
static inline pn_pair pn_pair_min(pn_pair a, pn_pair b) { return _mm_min_pd(a, b); }
static inline pn_pair pn_pair_max(pn_pair a, pn_pair b) { return _mm_max_pd(a, b); }

/* Bit i is set if number i of the first is below that of the second. */
static inline unsigned pn_pair_below(pn_pair a, pn_pair b) {
    return (unsigned)_mm_movemask_pd(_mm_cmplt_pd(a, b));
}

static inline double pn_pair_squared_length(pn_pair pair) {
    pn_pair squares = _mm_mul_pd(pair, pair);
    return _mm_cvtsd_f64(squares) + _mm_cvtsd_f64(_mm_unpackhi_pd(squares, squares));
}

#else
typedef pn_point pn_pair;

static inline pn_pair pn_pair_at(const pn_point *point) { return *point; }
static inline pn_pair pn_pair_minus(pn_pair a, pn_pair b) { return pn_minus(a, b); }
static inline pn_pair pn_pair_load(const double *numbers) {
    return (pn_pair){numbers[0], numbers[1]};
}
static inline pn_pair pn_pair_all(double number) { return (pn_pair){number, number}; }
static inline pn_pair pn_pair_plus(pn_pair a, pn_pair b) { return (pn_pair){a.x + b.x, a.y + b.y}; }

static inline void pn_pair_store(double *numbers, pn_pair pair) {
    numbers[0] = pair.x;
    numbers[1] = pair.y;
}

static inline unsigned pn_pair_below(pn_pair a, pn_pair b) {
    return (unsigned)(a.x < b.x) | (unsigned)(a.y < b.y) << 1;
}

static inline double pn_pair_squared_length(pn_pair pair) { return pn_dot(pair, pair); }

static inline pn_pair pn_pair_min(pn_pair a, pn_pair b) {
    return (pn_pair){pn_min(a.x, b.x), pn_min(a.y, b.y)};
}

static inline pn_pair pn_pair_max(pn_pair a, pn_pair b) {
    return (pn_pair){pn_max(a.x, b.x), pn_max(a.y, b.y)};
}
#endif

/* Between two boxes, given by their corners. */
static inline double pn_pair_squared_gap(pn_pair low, pn_pair high, pn_pair other_low,
                                         pn_pair other_high) {
    /* On each axis the boxes overlap from `start` to `end`. If those are reversed, that is the
     * gap. */
    pn_pair start = pn_pair_max(low, other_low);
    pn_pair end = pn_pair_min(high, other_high);
    return pn_pair_squared_length(pn_pair_minus(start, pn_pair_min(start, end)));
}

static inline double pn_pair_length(pn_pair pair) { return sqrt(pn_pair_squared_length(pair)); }

#endif
