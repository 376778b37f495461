/* Four floats at a time, each operation in O(1). Compilers do not vectorize such short loops
 * reliably, so SSE2 is spelt out. The plain version gives the same results. */
#ifndef PN_BASE_QUAD_H
#define PN_BASE_QUAD_H

#include "base/compiler.h"

#include <math.h>
#include <stdint.h>

#if PN_HAS_SSE2
#include <emmintrin.h>

typedef __m128 pn_quad;

static inline pn_quad pn_quad_load(const float *numbers) { return _mm_loadu_ps(numbers); }
static inline pn_quad pn_quad_all(float number) { return _mm_set1_ps(number); }

static inline pn_quad pn_quad_widen(const uint16_t *numbers) {
    __m128i narrow = _mm_loadl_epi64((const void *)numbers);
    return _mm_cvtepi32_ps(_mm_unpacklo_epi16(narrow, _mm_setzero_si128()));
}

/* Bit i is set if lane i of the first is below that of the second. */
static inline unsigned pn_quad_below(pn_quad a, pn_quad b) {
    return (unsigned)_mm_movemask_ps(_mm_cmplt_ps(a, b));
}

static inline __m128 pn_flip_lanes(__m128 a, __m128 b) {
    return _mm_xor_ps(a, _mm_and_ps(b, _mm_set1_ps(-0.0F)));
}

#define PN_QUADWISE(name, instruction, expression)                                                 \
    static inline pn_quad name(pn_quad a, pn_quad b) { return instruction(a, b); }
#else
typedef struct {
    float lane[4];
} pn_quad;

static inline pn_quad pn_quad_load(const float *numbers) {
    return (pn_quad){{numbers[0], numbers[1], numbers[2], numbers[3]}};
}

static inline pn_quad pn_quad_all(float number) {
    return (pn_quad){{number, number, number, number}};
}

static inline pn_quad pn_quad_widen(const uint16_t *numbers) {
    return (pn_quad){{numbers[0], numbers[1], numbers[2], numbers[3]}};
}

static inline unsigned pn_quad_below(pn_quad a, pn_quad b) {
    unsigned bits = 0;
    for (unsigned index = 0; index < 4; index++) {
        bits |= (unsigned)(a.lane[index] < b.lane[index]) << index;
    }
    return bits;
}

#define PN_QUADWISE(name, instruction, expression)                                                 \
    static inline pn_quad name(pn_quad first, pn_quad second) {                                    \
        for (unsigned index = 0; index < 4; index++) {                                             \
            float a = first.lane[index];                                                           \
            float b = second.lane[index];                                                          \
            first.lane[index] = (expression);                                                      \
        }                                                                                          \
        return first;                                                                              \
    }
#endif

PN_QUADWISE(pn_quad_plus, _mm_add_ps, a + b)
PN_QUADWISE(pn_quad_minus, _mm_sub_ps, a - b)
PN_QUADWISE(pn_quad_times, _mm_mul_ps, (a) * (b))
PN_QUADWISE(pn_quad_min, _mm_min_ps, a < b ? a : b)
PN_QUADWISE(pn_quad_max, _mm_max_ps, a > b ? a : b)
/* The first, negated where the second has its sign bit set. */
PN_QUADWISE(pn_quad_flip, pn_flip_lanes, signbit(b) ? -a : a)

static inline pn_quad pn_quad_size(pn_quad a) { return pn_quad_flip(a, a); }

#endif
