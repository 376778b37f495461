/* Where results go: standard output, or a file that appears only once it is complete.
 *
 * A file is written under a temporary name in its folder and renamed at the end, so a failed run
 * leaves nothing behind and keeps an older file. One file may be open at a time. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "base/array.h"
#include "base/settings.h"

typedef struct {
    buffer text;      /* add to this, then call output_drain */
    const char *path; /* NULL for standard output */
    buffer target, temporary;
    int descriptor;
    const char *const *sidecars;
} output;

/* NULL and "-" are standard output. */
output output_open(const char *path);

/* The absolute path at which GDAL should create the file, instead of writing through `text`.
 * `sidecars` has the endings of files that readers would take to belong to it, and then NULL. Those
 * of an older file go with that. */
const char *output_hand_over(output *out, const char *const *sidecars);

void output_flush(output *out);

/* Flushes, and then writes `more` and empties it. */
void output_write(output *out, buffer *more);

static inline void output_drain(output *out) {
    if (out->text.count >= 1 << 16) {
        output_flush(out);
    }
}

void output_finish(output *out);

/* Fails if -o names one of the input files. */
void output_spare_inputs(const settings *given);

/* Fails with the cause in errno, or without a word if the reader of a pipe has gone. */
_Noreturn void fail_to_write(const char *path);

#endif
