#include "base/number.h"

#include <math.h>
#include <stdio.h>

/* Those that a double holds exactly. */
static const double powers_of_ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

/* Appends a run of digits to `*digits`, which may wrap, and returns its length. */
static size_t take_digits(const char **cursor, uint64_t *digits) {
    const char *start = *cursor, *c = start;
    for (; is_digit(*c); c++) {
        *digits = *digits * 10 + (uint64_t)(*c - '0');
    }
    *cursor = c;
    return (size_t)(c - start);
}

static const char *past_sign(const char *text) { return text + (*text == '-' || *text == '+'); }

bool number_parse(const char *text, char mark, double *value) {
    const char *c = past_sign(text);
    uint64_t digits = 0, exponent = 0;
    size_t whole = take_digits(&c, &digits), decimals = 0;
    if (*c == mark) {
        c++;
        decimals = take_digits(&c, &digits);
    }
    bool scientific = *c == 'e' || *c == 'E';
    if (scientific) {
        c = past_sign(c + 1);
        if (take_digits(&c, &exponent) == 0) {
            return false;
        }
    }
    size_t length = (size_t)(c - text);
    if (*c || whole + decimals == 0 || length > NUMBER_MAX_LENGTH) {
        return false;
    }

    /* The quotient of two exact doubles is rounded correctly (Clinger). */
    if (!scientific && whole + decimals <= 19 && digits <= (uint64_t)1 << 53) {
        *value = (*text == '-' ? -1 : 1) * ((double)digits / powers_of_ten[decimals]);
        return true;
    }
    char copy[NUMBER_MAX_LENGTH + 1];
    memcpy(copy, text, length + 1);
    char *at_mark = strchr(copy, mark);
    if (at_mark) {
        *at_mark = '.';
    }
    *value = strtod(copy, NULL);
    return isfinite(*value);
}

bool integer_parse(const char *text, int64_t *value) {
    const char *c = past_sign(text);
    while (c[0] == '0' && c[1]) {
        c++;
    }
    uint64_t size = 0, negative = *text == '-';
    size_t length = take_digits(&c, &size);
    if (*c || length == 0 || length > 19 || size > (uint64_t)INT64_MAX + negative) {
        return false;
    }
    *value = negative && size ? -(int64_t)(size - 1) - 1 : (int64_t)size;
    return true;
}

/* Writes digits / 10^decimals. Four digits at a time shortens the chain of divisions. */
static size_t write_decimal(bool negative, uint64_t digits, int decimals, char *text) {
    char room[NUMBER_ROOM];
    char *end = room + sizeof room, *first = end, *mark = end - decimals;
    do {
        unsigned high = (unsigned)(digits % 10000) / 100, low = (unsigned)(digits % 100);
        digits /= 10000;
        *--first = (char)('0' + low % 10);
        *--first = (char)('0' + low / 10);
        *--first = (char)('0' + high % 10);
        *--first = (char)('0' + high / 10);
    } while (digits || first >= mark);
    while (first < mark - 1 && *first == '0') {
        first++;
    }

    char *c = text;
    if (negative) {
        *c++ = '-';
    }
    while (first < mark) {
        *c++ = *first++;
    }
    if (decimals) {
        *c++ = '.';
        memcpy(c, mark, (size_t)decimals);
        c += decimals;
    }
    *c = '\0';
    return (size_t)(c - text);
}

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 wide;

/* For sizes in [2^-7, 2^52). Scales the interval of reals that round to `value` to integers of 17
 * digits or more, then drops digits while an integer is left in it, as in Adams's Ryu. In this
 * range the products fit 128 bits, and powers of two, whose interval is lopsided, are exact. */
static size_t format_ordinary(double value, char *text) {
    int exponent;
    uint64_t mantissa = (uint64_t)(frexp(fabs(value), &exponent) * 0x1p53);
    int magnitude = (exponent * 30103 + 300000) / 100000 - 3; /* floor(log10(2^exponent)) */
    int decimals = 17 - magnitude, shift = 54 - exponent;
    wide scale = (uint64_t)powers_of_ten[decimals], middle = scale * 2 * mantissa;
    uint64_t below = (uint64_t)((middle - scale) >> shift);
    uint64_t last = (uint64_t)((middle + scale - 1) >> shift);
    uint64_t doubled = (uint64_t)(middle >> (shift - 1));
    for (; decimals > 0 && below / 10 < last / 10; decimals--) {
        below /= 10;
        last /= 10;
        doubled /= 10;
    }
    return write_decimal(value < 0, (doubled + 1) / 2, decimals, text);
}
#endif

size_t number_format(double value, char text[NUMBER_ROOM]) {
    if (value == 0) {
        return write_decimal(false, 0, 0, text);
    }
#ifdef __SIZEOF_INT128__
    if (fabs(value) >= 0x1p-7 && fabs(value) < 0x1p52) {
        return format_ordinary(value, text);
    }
#endif
    for (int precision = 15;; precision++) {
        int length = snprintf(text, NUMBER_ROOM, "%.*g", precision, value);
        if (precision == 17 || strtod(text, NULL) == value) {
            return (size_t)length;
        }
    }
}

double round_number_below(double limit) {
    double power = pow(10, floor(log10(limit)));
    return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}

double roughly(double value) {
    double digit = value > 0 ? pow(10, floor(log10(value)) - 2) : 1;
    return digit * round(value / digit);
}

void buffer_add_number(buffer *text, double value) {
    text->count += number_format(value, buffer_room(text, NUMBER_ROOM));
}

void buffer_add_integer(buffer *text, int64_t value) {
    uint64_t size = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    text->count += write_decimal(value < 0, size, 0, buffer_room(text, NUMBER_ROOM));
}
