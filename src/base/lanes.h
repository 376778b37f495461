/* Sixteen unsigned 16-bit numbers at a time, each operation in O(1). Compilers do not vectorize
 * such short loops reliably, so SSE2 is spelt out. The plain version gives the same results. Sums
 * and differences saturate: they stop at UINT16_MAX and at 0. */
#ifndef PN_BASE_LANES_H
#define PN_BASE_LANES_H

#include "base/compiler.h"

#include <stddef.h>
#include <stdint.h>

enum { PN_LANES = 16 };

#if PN_HAS_SSE2
#include <emmintrin.h>

typedef struct {
    __m128i low, high;
} pn_lanes;

static inline pn_lanes pn_lanes_load(const uint16_t *numbers) {
    const __m128i *halves = (const void *)numbers;
    return (pn_lanes){_mm_loadu_si128(halves), _mm_loadu_si128(halves + 1)};
}

static inline pn_lanes pn_lanes_all(uint16_t number) {
    return (pn_lanes){_mm_set1_epi16((int16_t)number), _mm_set1_epi16((int16_t)number)};
}

#define PN_LANEWISE(name, instruction, expression)                                                 \
    static inline pn_lanes name(pn_lanes a, pn_lanes b) {                                          \
        return (pn_lanes){instruction(a.low, b.low), instruction(a.high, b.high)};                 \
    }

/* SSE2 has these only for signed numbers. */
static inline __m128i pn_half_min(__m128i a, __m128i b) {
    return _mm_sub_epi16(a, _mm_subs_epu16(a, b));
}
static inline __m128i pn_half_max(__m128i a, __m128i b) {
    return _mm_add_epi16(b, _mm_subs_epu16(a, b));
}

static inline uint16_t pn_lanes_largest(pn_lanes lanes) {
    /* Flipping the top bit turns the unsigned order into the signed one. */
    __m128i most = _mm_xor_si128(pn_half_max(lanes.low, lanes.high), _mm_set1_epi16(INT16_MIN));
    /* Each step folds the upper lanes onto the lower: 8 to 4, to 2, to 1. */
    most = _mm_max_epi16(most, _mm_shuffle_epi32(most, 0x0e));
    most = _mm_max_epi16(most, _mm_shufflelo_epi16(most, 0x0e));
    most = _mm_max_epi16(most, _mm_shufflelo_epi16(most, 0x01));
    return (uint16_t)(_mm_cvtsi128_si32(most) ^ 0x8000);
}

#else
typedef struct {
    uint16_t lane[PN_LANES];
} pn_lanes;

static inline pn_lanes pn_lanes_load(const uint16_t *numbers) {
    pn_lanes lanes;
    for (size_t index = 0; index < PN_LANES; index++) {
        lanes.lane[index] = numbers[index];
    }
    return lanes;
}

static inline pn_lanes pn_lanes_all(uint16_t number) {
    pn_lanes lanes;
    for (size_t index = 0; index < PN_LANES; index++) {
        lanes.lane[index] = number;
    }
    return lanes;
}

#define PN_LANEWISE(name, instruction, expression)                                                 \
    static inline pn_lanes name(pn_lanes first, pn_lanes second) {                                 \
        for (size_t index = 0; index < PN_LANES; index++) {                                        \
            uint16_t a = first.lane[index];                                                        \
            uint16_t b = second.lane[index];                                                       \
            first.lane[index] = (uint16_t)(expression);                                            \
        }                                                                                          \
        return first;                                                                              \
    }

static inline uint16_t pn_lanes_largest(pn_lanes lanes) {
    uint16_t most = 0;
    for (size_t index = 0; index < PN_LANES; index++) {
        most = lanes.lane[index] > most ? lanes.lane[index] : most;
    }
    return most;
}

#endif

PN_LANEWISE(pn_lanes_plus, _mm_adds_epu16, a + b < UINT16_MAX ? a + b : UINT16_MAX)
PN_LANEWISE(pn_lanes_minus, _mm_subs_epu16, a > b ? a - b : 0)
PN_LANEWISE(pn_lanes_min, pn_half_min, a < b ? a : b)
PN_LANEWISE(pn_lanes_max, pn_half_max, a > b ? a : b)

#endif
