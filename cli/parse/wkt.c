#include "parse/wkt.h"

#include "base/number.h"

#include <ctype.h>

typedef struct {
    size_t line, depth;
    size_t numbers;   /* in the vertex being read */
    size_t dimension; /* of the list's first vertex, or 0 */
} position;

static bool is_number(const char *word, size_t length) {
    char copy[NUMBER_MAX_LENGTH + 1] = {0};
    double value;
    return length <= NUMBER_MAX_LENGTH && number_parse(memcpy(copy, word, length), '.', &value);
}

/* NULL, or what is wrong. */
static const char *take_punctuation(position *at, char mark) {
    if (at->numbers == 1 || (at->numbers && at->dimension && at->numbers != at->dimension)) {
        return "a vertex has too few or too many numbers; is a comma missing or misplaced?";
    }
    at->dimension = mark == ',' ? at->numbers : 0;
    at->numbers = 0;
    if (mark == '(' && ++at->depth > WKT_MAX_DEPTH) {
        return "brackets nest more than 32 deep";
    }
    if (mark == ')' && at->depth-- == 0) {
        return "a closing bracket has no opening one";
    }
    return NULL;
}

bool wkt_check(const char *text, buffer *fault) {
    position at = {.line = 1};
    for (const char *c = text; *c;) {
        size_t length = strcspn(c, " \t\n(),");
        if (length == 0) {
            const char *wrong = strchr("(),", *c) ? take_punctuation(&at, *c) : NULL;
            if (wrong) {
                buffer_format(fault, "line %zu: %s", at.line, wrong);
                return false;
            }
            at.line += *c++ == '\n';
            continue;
        }
        /* No keyword starts like NaN or infinity. */
        bool keyword = isalpha((unsigned char)*c) && !strchr("nNiI", *c);
        if (at.depth > 0 && (!keyword || at.numbers || at.dimension)) {
            if (!is_number(c, length)) {
                buffer_format(fault, "line %zu: `%.*s` is not a finite number", at.line,
                              length < 40 ? (int)length : 40, c);
                return false;
            }
            at.numbers++;
        }
        c += length;
    }
    if (at.depth > 0) {
        buffer_add_text(fault, "at its end: a bracket is still open; is the file cut short?");
    }
    return at.depth == 0;
}
