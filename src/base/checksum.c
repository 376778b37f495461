#include "base/checksum.h"

#define PRIME_1 UINT64_C(0x9E3779B185EBCA87)
#define PRIME_2 UINT64_C(0xC2B2AE3D27D4EB4F)
#define PRIME_3 UINT64_C(0x165667B19E3779F9)
#define PRIME_4 UINT64_C(0x85EBCA77C2B2AE63)
#define PRIME_5 UINT64_C(0x27D4EB2F165667C5)

enum { STRIPE = 32 };

static inline uint64_t rotate(uint64_t word, unsigned bits) {
    return word << bits | word >> (64 - bits);
}

static inline uint64_t absorb(uint64_t lane, uint64_t word) {
    return rotate(lane + word * PRIME_2, 31) * PRIME_1;
}

static inline uint64_t merge(uint64_t sum, uint64_t lane) {
    return (sum ^ absorb(0, lane)) * PRIME_1 + PRIME_4;
}

/* The four lanes are independent, so that their multiplications overlap. */
static uint64_t sum_stripes(const uint8_t *at, size_t stripes, uint64_t seed) {
    uint64_t a = seed + PRIME_1 + PRIME_2;
    uint64_t b = seed + PRIME_2;
    uint64_t c = seed;
    uint64_t d = seed - PRIME_1;
    for (; stripes > 0; stripes--, at += STRIPE) {
        a = absorb(a, pn_load_64(at));
        b = absorb(b, pn_load_64(at + 8));
        c = absorb(c, pn_load_64(at + 16));
        d = absorb(d, pn_load_64(at + 24));
    }
    uint64_t sum = rotate(a, 1) + rotate(b, 7) + rotate(c, 12) + rotate(d, 18);
    return merge(merge(merge(merge(sum, a), b), c), d);
}

uint64_t pn_checksum(const void *bytes, size_t count, uint64_t seed) {
    const uint8_t *all = bytes;
    uint64_t sum = count >= STRIPE ? sum_stripes(all, count / STRIPE, seed) : seed + PRIME_5;
    sum += count;
    size_t done = count - count % STRIPE;
    for (; count - done >= 8; done += 8) {
        sum = rotate(sum ^ absorb(0, pn_load_64(all + done)), 27) * PRIME_1 + PRIME_4;
    }
    if (count - done >= 4) {
        sum = rotate(sum ^ pn_load_32(all + done) * PRIME_1, 23) * PRIME_2 + PRIME_3;
        done += 4;
    }
    for (; done < count; done++) {
        sum = rotate(sum ^ all[done] * PRIME_5, 11) * PRIME_1;
    }
    sum = (sum ^ sum >> 33) * PRIME_2;
    sum = (sum ^ sum >> 29) * PRIME_3;
    return sum ^ sum >> 32;
}
