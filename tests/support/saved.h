/* Saved regions in memory, and the means to alter them. */
#ifndef SUPPORT_SAVED_H
#define SUPPORT_SAVED_H

#include "support/shape.h"

/* All zeros is an empty file. Release `bytes` with free(). */
typedef struct {
    uint8_t *bytes;
    size_t count, capacity;
    size_t position; /* of the reader */
} saved_file;

/* A pn_writer and a pn_reader, whose context is the file. */
bool saved_write(void *context, const void *bytes, size_t count);
size_t saved_read(void *context, void *bytes, size_t count);

/* A region of this shape, prepared or not, with short texts. A failure ends the program. */
saved_file saved_shape(const shape *outline, bool is_prepared);
saved_file saved_region(const pn_region *region, const shape *outline);
saved_file saved_copy(const uint8_t *bytes, size_t count);

/* From the start of the file. */
pn_status saved_load(saved_file *file, bool defer_preparation, pn_region **region, pn_error *error);

typedef struct {
    size_t start, length; /* of the contents */
} saved_block;

/* Steps to the next whole block, or from zeros to the first. */
bool saved_next_block(const saved_file *file, saved_block *block);

/* A block of a section, both counted from 0. */
enum { SAVED_HEAD, SAVED_RINGS, SAVED_TEXTS, SAVED_TABLES };
saved_block saved_find(const saved_file *file, unsigned section, unsigned index);

/* Makes every checksum right, as a forger would. */
void saved_reseal(saved_file *file);

/* Asks a region all kinds of questions at the vertices and between the vertices of `outline`. It
 * judges no answer: this is for regions that may be wrong, but must be safe. */
void saved_exercise(pn_region *region, const shape *outline, uint64_t seed);

#endif
