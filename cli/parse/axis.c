#include "parse/axis.h"

#include "base/number.h"
#include "parse/angle.h"

#include <math.h>
#include <strings.h>

#define REFUSE(...) (buffer_format(fault, __VA_ARGS__), false)

bool looks_numeric(const char *field) {
    double value;
    return number_parse(field, '.', &value) || number_parse(field, ',', &value);
}

bool looks_like_coordinate(const char *field) {
    return looks_numeric(field) || !angle_parse(field, &(angle){0});
}

bool is_missing(const char *field) {
    static const char *const words[] = {"", "NA", "N/A", "#N/A", "NaN", "NULL"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(field, words[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* Whether the comma could group thousands, as in 12,345. */
static bool could_be_grouped(const char *number) {
    number += *number == '-' || *number == '+';
    size_t before = strcspn(number, ",");
    return before >= 1 && before <= 3 && *number != '0' && number[before] &&
           strlen(number + before + 1) == 3;
}

static bool fits_axis(const axis *self, char hemisphere) {
    return hemisphere && strchr(self->is_y ? "NS" : "EW", hemisphere);
}

void axis_take_sample(const axis *self, const csv_reader *csv, axis_sample *seen) {
    const char *field = csv_field(csv, self->column);
    angle parsed;
    if (!looks_like_coordinate(field)) {
        return;
    }
    seen->values++;
    seen->negatives += *field == '-';
    seen->hemispheres += fits_axis(self, hemisphere_named(csv_field(csv, self->column + 1)));
    seen->has_angles |= !angle_parse(field, &parsed) && parsed.is_marked;
    seen->has_decimal_comma |=
        strchr(field, ',') && looks_numeric(field) && !could_be_grouped(field);
}

/* Sets `*is_signed` if the angle names its hemisphere. */
static bool read_angle(const axis *self, const char *field, double *value, bool *is_signed,
                       buffer *fault) {
    angle parsed = {0};
    const char *wrong = angle_parse(field, &parsed);
    if (wrong ? !*wrong : !parsed.is_marked && !self->in_degrees) {
        wrong = self->in_degrees ? "is not a plain decimal number, nor degrees and minutes"
                                 : "is not a plain decimal number";
    } else if (!wrong && !self->in_degrees) {
        wrong = "is an angle, unlike the rows above; if all are, call the columns lon and lat";
    } else if (!wrong && parsed.hemisphere && !fits_axis(self, parsed.hemisphere)) {
        wrong = self->is_y ? "is a longitude, where the latitude should be; name the columns with "
                             "--x and --y"
                           : "is a latitude, where the longitude should be; name the columns with "
                             "--x and --y";
    }
    *value = parsed.degrees;
    *is_signed = parsed.hemisphere != 0;
    return !wrong || REFUSE("`%.60s` in column %zu %s", field, self->column + 1, wrong);
}

/* For a number that does not have the file's decimal mark, if that is known. */
static bool learn_mark(notation *numbers, const char *field, const char *at_mark, buffer *fault) {
    if (!at_mark) {
        return true;
    }
    bool is_comma = *at_mark == ',';
    if (numbers->mark) {
        return REFUSE("`%.60s` has a %s, but the file's decimal mark is a %s", field,
                      is_comma ? "comma" : "point", is_comma ? "point" : "comma");
    }
    if (is_comma && !numbers->commas_are_decimal && could_be_grouped(field)) {
        return REFUSE("the comma in `%s` could be a decimal mark or group thousands; give "
                      "--decimal-comma, or save the numbers without groups",
                      field);
    }
    numbers->mark = *at_mark;
    return true;
}

/* For a column whose sign stands in its header or in the next column. */
static bool add_sign(const axis *self, const csv_reader *csv, double *value, buffer *fault) {
    const char *field = csv_field(csv, self->column), *next = csv_field(csv, self->column + 1);
    char hemisphere = hemisphere_named(next);
    if (self->has_hemisphere && !fits_axis(self, hemisphere)) {
        return REFUSE("`%.60s` in column %zu is not %s, as it is in the rows above", next,
                      self->column + 2, self->is_y ? "N or S" : "E or W");
    }
    if (self->has_hemisphere && hemisphere != 'S' && hemisphere != 'W') {
        return *value >= 0 || REFUSE("`%.60s` has a minus, but `%.9s` beside it", field, next);
    }
    if (*value < 0 && !self->has_hemisphere) {
        return REFUSE("`%.60s` has a minus, in a column that counts %s", field,
                      self->is_y ? "south" : "west");
    }
    *value = -fabs(*value);
    return true;
}

bool axis_read(const axis *self, notation *numbers, const csv_reader *csv, double *value,
               buffer *fault) {
    const char *field = csv_field(csv, self->column);
    bool is_signed = !self->is_backward && !self->has_hemisphere, names_hemisphere = false;
    if (!numbers->mark || !number_parse(field, numbers->mark, value)) {
        if (is_missing(field)) {
            *value = NAN;
            return true;
        }
        const char *at_mark = strpbrk(field, ".,");
        if (number_parse(field, (char)(at_mark ? *at_mark : '.'), value)
                ? !learn_mark(numbers, field, at_mark, fault)
                : !read_angle(self, field, value, &names_hemisphere, fault)) {
            return false;
        }
    }
    return is_signed || names_hemisphere || add_sign(self, csv, value, fault);
}
