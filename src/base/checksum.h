/* Little-endian bytes, and Yann Collet's hash XXH64. Both are the same on every machine. */
#ifndef PN_BASE_CHECKSUM_H
#define PN_BASE_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

/* Compilers make each of these one move where the machine is little-endian. */
static inline uint32_t pn_load_32(const uint8_t *at) {
    return (uint32_t)at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

static inline uint64_t pn_load_64(const uint8_t *at) {
    return pn_load_32(at) | (uint64_t)pn_load_32(at + 4) << 32;
}

static inline void pn_store_32(uint8_t *at, uint32_t value) {
    at[0] = (uint8_t)value;
    at[1] = (uint8_t)(value >> 8);
    at[2] = (uint8_t)(value >> 16);
    at[3] = (uint8_t)(value >> 24);
}

static inline void pn_store_64(uint8_t *at, uint64_t value) {
    pn_store_32(at, (uint32_t)value);
    pn_store_32(at + 4, (uint32_t)(value >> 32));
}

/* It finds accidents, at about the speed of memory. It is no defence against forgery. */
uint64_t pn_checksum(const void *bytes, size_t count, uint64_t seed);

#endif
