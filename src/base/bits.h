/* Arithmetic on the bits of a word. */
#ifndef PN_BASE_BITS_H
#define PN_BASE_BITS_H

#include <stdint.h>

/* The floor of log2, for a number that is not zero. */
static inline unsigned pn_top_bit(uint64_t bits) {
#if defined(__GNUC__)
    return 63U - (unsigned)__builtin_clzll(bits);
#else
    unsigned position = 0;
    while (bits >>= 1) {
        position++;
    }
    return position;
#endif
}

#endif
