#include "support/saved.h"

#include "base/checksum.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

enum { SIGNATURE_SIZE = 8, LENGTH_SIZE = 4, SUM_SIZE = 8 };

bool saved_write(void *context, const void *bytes, size_t count) {
    saved_file *file = context;
    if (count > file->capacity - file->count) {
        uint8_t *grown = realloc(file->bytes, 2 * (file->count + count));
        if (!grown) {
            return false;
        }
        file->bytes = grown;
        file->capacity = 2 * (file->count + count);
    }
    memcpy(file->bytes + file->count, bytes, count);
    file->count += count;
    return true;
}

size_t saved_read(void *context, void *bytes, size_t count) {
    saved_file *file = context;
    count = count < file->count - file->position ? count : file->count - file->position;
    memcpy(bytes, file->bytes + file->position, count);
    file->position += count;
    return count;
}

saved_file saved_region(const pn_region *region, const shape *outline) {
    pn_region_source source = {sizeof source, outline->rings, outline->ring_count,
                               "user",        "plane",        "name=value\n"};
    saved_file file = {0};
    if (pn_region_save(region, &source, saved_write, &file, NULL) != PN_OK) {
        abort();
    }
    return file;
}

saved_file saved_shape(const shape *outline, bool is_prepared) {
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = !is_prepared;
    pn_region *region = NULL;
    if (pn_region_create(outline->rings, outline->ring_count, &options, &region, NULL) != PN_OK) {
        abort();
    }
    saved_file file = saved_region(region, outline);
    pn_region_destroy(region);
    return file;
}

saved_file saved_copy(const uint8_t *bytes, size_t count) {
    saved_file file = {MUST_ALLOCATE(uint8_t, count + 1), count, count, 0};
    memcpy(file.bytes, bytes, count);
    return file;
}

pn_status saved_load(saved_file *file, bool defer_preparation, pn_region **region,
                     pn_error *error) {
    pn_region_options options = pn_region_defaults();
    options.defer_preparation = defer_preparation;
    options.threads = 1;
    file->position = 0;
    return pn_region_load(saved_read, file, &options, region, error);
}

bool saved_next_block(const saved_file *file, saved_block *block) {
    size_t start =
        (block->start ? block->start + block->length + SUM_SIZE : SIGNATURE_SIZE) + LENGTH_SIZE;
    if (start + SUM_SIZE > file->count) {
        return false;
    }
    *block = (saved_block){start, pn_load_32(file->bytes + start - LENGTH_SIZE)};
    return block->length <= file->count - start - SUM_SIZE;
}

saved_block saved_find(const saved_file *file, unsigned section, unsigned index) {
    for (saved_block block = {0}; saved_next_block(file, &block);) {
        if (section == 0 && index-- == 0) {
            return block;
        }
        section -= block.length == 0;
    }
    abort();
}

void saved_reseal(saved_file *file) {
    uint64_t sum = 0;
    for (saved_block block = {0}; saved_next_block(file, &block);) {
        sum = pn_checksum(file->bytes + block.start, block.length, sum);
        pn_store_64(file->bytes + block.start + block.length, sum);
    }
}

enum { POINTS = 8, MOST_BENDS = 64 };

static void exercise_index(const pn_region *region, pn_engine engine, const pn_point *points) {
    pn_index_options options = pn_index_defaults();
    options.engine = engine;
    pn_index *index = NULL;
    if (pn_index_create(region, &options, &index) != PN_OK) {
        return;
    }
    pn_neighbor neighbors[3];
    size_t found = 0;
    for (int64_t i = 0; i < 2 * POINTS; i++) {
        pn_index_remove(index, (i + 1) % 5);
        pn_index_insert(index, i % 5, points[i % POINTS]);
        pn_index_nearest(index, points[(i + 3) % POINTS], 1 + (size_t)i % 3, neighbors, &found);
    }
    pn_index_destroy(index);
}

void saved_exercise(pn_region *region, const shape *outline, uint64_t seed) {
    pn_random random = {seed};
    pn_point points[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        pn_point a = outline->points[pn_random_below(&random, (uint32_t)outline->count)];
        pn_point b = outline->points[pn_random_below(&random, (uint32_t)outline->count)];
        points[i] = i % 3 == 0 ? a : (pn_point){0.3 * a.x + 0.7 * b.x, 0.3 * a.y + 0.7 * b.y};
        pn_region_snap(region, points[i], &points[i]);
    }
    double distances[POINTS * POINTS];
    pn_point path[MOST_BENDS];
    size_t count = 0;
    /* The second round has the tables around holes, whether or not the first had. */
    for (unsigned round = 0; round < 2; round++) {
        for (size_t i = 0; i < POINTS; i++) {
            pn_region_distance(region, points[i], points[(i + 1) % POINTS], distances);
            pn_region_path(region, points[i], points[(i + 2) % POINTS], path, MOST_BENDS, &count);
        }
        pn_region_distance_matrix(region, points, POINTS, points, POINTS, 1, distances, NULL);
        exercise_index(region, PN_ENGINE_AUTO, points);
        pn_region_prepare(region, NULL, NULL);
    }
    exercise_index(region, seed % 2 ? PN_ENGINE_GROUPS : PN_ENGINE_CUTTING, points);
}
