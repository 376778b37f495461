/* Seeded pseudo-random numbers (Steele, Lea and Flood's SplitMix64), so that runs repeat. */
#ifndef PN_BASE_RANDOM_H
#define PN_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} pn_random;

/* A bijection that spreads every input bit over the output. */
static inline uint64_t pn_scramble(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline uint64_t pn_random_bits(pn_random *random) {
    random->state += 0x9e3779b97f4a7c15U;
    return pn_scramble(random->state);
}

static inline uint32_t pn_random_below(pn_random *random, uint32_t limit) {
    return (uint32_t)(((pn_random_bits(random) >> 32) * limit) >> 32);
}

/* In [0, 1). */
static inline double pn_random_unit(pn_random *random) {
    return (double)(pn_random_bits(random) >> 11) * 0x1p-53;
}

#endif
