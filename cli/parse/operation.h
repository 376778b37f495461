/* One line of the input of `polynear run`. */
#ifndef CLI_OPERATION_H
#define CLI_OPERATION_H

#include "polynear.h"

typedef enum {
    OPERATION_NONE, /* a blank line, a comment, or an unknown word */
    OPERATION_INSERT,
    OPERATION_MOVE,
    OPERATION_DELETE,
    OPERATION_NEAREST,
    OPERATION_WITHIN,
    OPERATION_DISTANCE,
    OPERATION_PATH
} operation_kind;

typedef struct {
    operation_kind kind;
    int64_t id, k;
    double radius;
    pn_point points[2];
    size_t point_count;
} operation;

enum { OPERATION_FAULT_ROOM = 200 };

/* Cuts `line` into words. On failure `fault` says why, and `kind` is still set if the first word
 * is known, because a bad question needs an answer too. */
bool operation_parse(char *line, operation *parsed, char fault[OPERATION_FAULT_ROOM]);

static inline bool is_question(operation_kind kind) { return kind >= OPERATION_NEAREST; }

#endif
