#include "parse/operation.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>

/* `arguments` has a letter for each: i(d), x, y, r(adius), and k, which may be left out. */
static const struct {
    const char *word, *arguments, *usage;
} forms[] = {
    [OPERATION_INSERT] = {"insert", "ixy", "ID X Y"},
    [OPERATION_MOVE] = {"move", "ixy", "ID X Y"},
    [OPERATION_DELETE] = {"delete", "i", "ID"},
    [OPERATION_NEAREST] = {"nearest", "xyk", "X Y [K]"},
    [OPERATION_WITHIN] = {"within", "xyr", "X Y RADIUS"},
    [OPERATION_DISTANCE] = {"distance", "xyxy", "X1 Y1 X2 Y2"},
    [OPERATION_PATH] = {"path", "xyxy", "X1 Y1 X2 Y2"},
};

static const char *next_word(char **cursor) {
    char *word = *cursor + strspn(*cursor, " \t"), *end = word + strcspn(word, " \t");
    *cursor = end + (*end != '\0');
    *end = '\0';
    return *word ? word : NULL;
}

/* NULL, or what the word should have been. */
static const char *take_argument(char letter, const char *word, operation *parsed) {
    switch (letter) {
    case 'i':
        return integer_parse(word, &parsed->id) ? NULL : "an id (a whole number of 64 bits)";
    case 'k':
        return integer_parse(word, &parsed->k) && parsed->k > 0 ? NULL : "a count of 1 or more";
    case 'r':
        if (strcmp(word, "inf") == 0) {
            return NULL;
        }
        return number_parse(word, '.', &parsed->radius) && parsed->radius >= 0
                   ? NULL
                   : "a radius of 0 or more";
    default: {
        pn_point *point = &parsed->points[parsed->point_count];
        parsed->point_count += letter == 'y';
        return number_parse(word, '.', letter == 'x' ? &point->x : &point->y) ? NULL
                                                                              : "a finite number";
    }
    }
}

bool operation_parse(char *line, operation *parsed, char fault[OPERATION_FAULT_ROOM]) {
    *parsed = (operation){.k = 1, .radius = INFINITY};
    const char *word = next_word(&line);
    if (!word || *word == '#') {
        return true;
    }
    for (size_t kind = OPERATION_INSERT; kind < COUNT_OF(forms); kind++) {
        if (strcmp(word, forms[kind].word) == 0) {
            parsed->kind = (operation_kind)kind;
        }
    }
    if (parsed->kind == OPERATION_NONE) {
        (void)snprintf(fault, OPERATION_FAULT_ROOM,
                       "`%.40s` is not insert, move, delete, nearest, within, distance or path",
                       word);
        return false;
    }

    const char *letter = forms[parsed->kind].arguments;
    for (word = next_word(&line); word && *letter; word = next_word(&line), letter++) {
        const char *wanted = take_argument(*letter, word, parsed);
        if (wanted) {
            (void)snprintf(fault, OPERATION_FAULT_ROOM, "`%.40s` is not %s", word, wanted);
            return false;
        }
    }
    if (!word && (!*letter || *letter == 'k')) {
        return true;
    }
    (void)snprintf(fault, OPERATION_FAULT_ROOM, "too %s values: expected `%s %s`",
                   word ? "many" : "few", forms[parsed->kind].word, forms[parsed->kind].usage);
    return false;
}
