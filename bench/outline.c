#include "outline.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Noreturn void give_up(const char *subject, const char *reason) {
    fprintf(stderr, "polynear-bench: %s: %s\n", subject, reason);
    exit(1);
}

shape outline_from_rings(pn_point *points, const size_t *ring_sizes, size_t ring_count) {
    shape outline = {.points = points,
                     .rings = MUST_ALLOCATE(pn_ring, ring_count),
                     .ring_count = ring_count,
                     .low = {INFINITY, INFINITY},
                     .high = {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < ring_count; i++) {
        outline.rings[i] = (pn_ring){points + outline.count, ring_sizes[i]};
        outline.count += ring_sizes[i];
    }
    for (size_t i = 0; i < outline.count; i++) {
        pn_point p = points[i];
        outline.low = (pn_point){fmin(outline.low.x, p.x), fmin(outline.low.y, p.y)};
        outline.high = (pn_point){fmax(outline.high.x, p.x), fmax(outline.high.y, p.y)};
    }
    return outline;
}

static char *read_text(const char *file) {
    FILE *stream = fopen(file, "rb");
    long size = stream && fseek(stream, 0, SEEK_END) == 0 ? ftell(stream) : -1;
    if (size < 0 || size > INT32_MAX || fseek(stream, 0, SEEK_SET) != 0) {
        give_up(file, "cannot read this file");
    }
    char *text = MUST_ALLOCATE(char, (size_t)size + 1);
    text[fread(text, 1, (size_t)size, stream)] = '\0';
    fclose(stream);
    return text;
}

static char *skip_space(char *text) {
    while (isspace((unsigned char)*text)) {
        text++;
    }
    return text;
}

/* Each innermost pair of brackets in a POLYGON or MULTIPOLYGON is a ring. */
shape outline_read(const char *file) {
    char *text = read_text(file);
    size_t most = strlen(text) / 4 + 1; /* a point takes at least four characters */
    pn_point *all = MUST_ALLOCATE(pn_point, most);
    size_t *ring_sizes = MUST_ALLOCATE(size_t, most);
    size_t ring_count = 0;
    pn_point *points = all;
    for (char *at = strchr(text, '('); at; at = strchr(at + 1, '(')) {
        if (*skip_space(at + 1) == '(') {
            continue;
        }
        size_t count = 0;
        do {
            char *between = NULL;
            points[count].x = strtod(at + 1, &between);
            points[count++].y = strtod(between, &at);
            bool is_pair = at != between;
            at = skip_space(at);
            if (!is_pair || (*at != ',' && *at != ')')) {
                give_up(file, "expected WKT rings of X Y pairs");
            }
        } while (*at == ',');
        bool closed =
            count > 1 && points[0].x == points[count - 1].x && points[0].y == points[count - 1].y;
        ring_sizes[ring_count++] = count - closed;
        points += count - closed;
    }
    if (ring_count == 0) {
        give_up(file, "holds no WKT ring");
    }
    shape outline = outline_from_rings(all, ring_sizes, ring_count);
    free(ring_sizes);
    free(text);
    return outline;
}

void outline_write(const shape *outline, const char *file) {
    FILE *stream = fopen(file, "w");
    if (!stream) {
        give_up(file, "cannot write this file");
    }
    for (size_t r = 0; r < outline->ring_count; r++) {
        pn_ring ring = outline->rings[r];
        fputs(r == 0 ? "POLYGON ((" : "),(", stream);
        for (size_t i = 0; i < ring.count; i++) {
            fprintf(stream, "%.17g %.17g,", ring.points[i].x, ring.points[i].y);
        }
        fprintf(stream, "%.17g %.17g", ring.points[0].x, ring.points[0].y);
    }
    fputs("))\n", stream);
    if (ferror(stream) || fclose(stream) != 0) {
        give_up(file, "cannot write this file");
    }
}
