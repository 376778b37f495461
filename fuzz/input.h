/* Reads a fuzzer's bytes as rings on a small grid, where touching, crossing and ties are common. */
#ifndef FUZZ_INPUT_H
#define FUZZ_INPUT_H

#include "support/shape.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define EXPECT(holds) ((holds) ? (void)0 : fail_at(__LINE__, #holds))

static inline _Noreturn void fail_at(int line, const char *claim) {
    (void)fprintf(stderr, "line %d: not true: %s\n", line, claim);
    abort();
}

typedef struct {
    const uint8_t *data;
    size_t left;
    double scale, shift;
} input;

/* Zeros after the end. */
static inline uint8_t next_byte(input *bytes) {
    if (bytes->left == 0) {
        return 0;
    }
    bytes->left--;
    return *bytes->data++;
}

/* The first byte picks a scale and a shift, some of which round the grid. */
static inline input input_open(const uint8_t *data, size_t size) {
    static const double scales[] = {1, 0.1, 1e-9, 1e12};
    static const double shifts[] = {1, 0, -7.5, 3e6};
    input bytes = {data, size, 1, 0};
    uint8_t choice = next_byte(&bytes);
    bytes.scale = scales[choice & 3];
    bytes.shift = shifts[choice >> 2 & 3] * bytes.scale;
    return bytes;
}

/* Four bits of grid, two of quarter steps, and two that may add or take an ulp. */
static inline double next_coordinate(input *bytes) {
    uint8_t byte = next_byte(bytes);
    double value = bytes->shift + bytes->scale * ((byte & 15) + (byte >> 4 & 3) / 4.0);
    return byte < 128 || value == 0 ? value : nextafter(value, byte & 64 ? INFINITY : -INFINITY);
}

static inline pn_point next_point(input *bytes) {
    double x = next_coordinate(bytes);
    return (pn_point){x, next_coordinate(bytes)};
}

/* Up to four rings of up to 31 points. */
static inline shape next_shape(input *bytes) {
    shape outline = {.name = "fuzzed"};
    for (unsigned rings = 1U + next_byte(bytes) % 4; rings > 0; rings--) {
        pn_point points[32];
        size_t count = 3U + next_byte(bytes) % 29;
        for (size_t index = 0; index < count; index++) {
            points[index] = next_point(bytes);
        }
        shape_add_ring(&outline, points, count);
    }
    return outline;
}

#endif
