#include "parse/csv.h"

#include <ctype.h>

static csv_result refuse(csv_reader *csv, size_t line, const char *fault) {
    csv->line = line;
    csv->fault = fault;
    return CSV_FAILED;
}

static csv_result read_line(csv_reader *csv, const char **line) {
    text_result result = text_next(&csv->text);
    *line = csv->text.line.items;
    if (result == TEXT_LINE || result == TEXT_END) {
        return result == TEXT_LINE ? CSV_RECORD : CSV_END;
    }
    return refuse(csv, csv->text.line_number + (result == TEXT_FAILED), csv->text.fault);
}

bool csv_open(csv_reader *csv, text_reader text) {
    *csv = (csv_reader){.text = text, .delimiter = ','};
    csv_result result = CSV_RECORD;
    for (const char *line; csv->sample_starts.count < CSV_SAMPLE_LINES &&
                           (result = read_line(csv, &line)) == CSV_RECORD;) {
        PUSH(csv->sample_starts, buffer_keep(&csv->sample, line));
    }
    return result != CSV_FAILED;
}

void csv_close(csv_reader *csv) {
    text_close(&csv->text);
    free(csv->cells.items);
    free(csv->starts.items);
    free(csv->sample.items);
    free(csv->sample_starts.items);
}

void csv_seek(csv_reader *csv, size_t line, char delimiter, bool sample_only) {
    csv->lines_taken = line - 1;
    csv->delimiter = delimiter;
    csv->sample_only = sample_only;
}

static csv_result take_line(csv_reader *csv, const char **line) {
    if (csv->lines_taken < csv->sample_starts.count) {
        *line = csv->sample.items + csv->sample_starts.items[csv->lines_taken++];
        return CSV_RECORD;
    }
    csv->lines_taken++;
    return csv->sample_only ? CSV_END : read_line(csv, line);
}

static bool is_no_break_space(const char *c) { return c[0] == '\xc2' && c[1] == '\xa0'; }

static const char *past_spaces(const char *c, char delimiter) {
    while (((*c == ' ' || *c == '\t') && *c != delimiter) || is_no_break_space(c)) {
        c += 1 + is_no_break_space(c);
    }
    return c;
}

static const char *take_plain(csv_reader *csv, const char *start) {
    const char *end = strchr(start, csv->delimiter);
    end = end ? end : start + strlen(start);
    const char *last = end;
    while (last > start && (last[-1] == ' ' || last[-1] == '\t' ||
                            (last - start >= 2 && is_no_break_space(last - 2)))) {
        last -= 1 + (last[-1] == '\xa0');
    }
    buffer_add(&csv->cells, start, (size_t)(last - start));
    return end;
}

/* Starts after the opening quote, and may go on over several lines. */
static csv_result take_quoted(csv_reader *csv, const char **cursor) {
    for (const char *c = *cursor;;) {
        size_t length = strcspn(c, "\"");
        buffer_add(&csv->cells, c, length);
        c += length;
        if (csv->cells.count > CSV_MAX_RECORD) {
            return refuse(csv, csv->line, "the row is longer than 1 MiB; is a quote left open?");
        }
        if (!*c) {
            csv_result result = take_line(csv, &c);
            if (result != CSV_RECORD) {
                return result == CSV_END ? refuse(csv, csv->line, "a quote is never closed")
                                         : result;
            }
            buffer_add_char(&csv->cells, '\n');
        } else if (c[1] == '"') {
            buffer_add_char(&csv->cells, '"');
            c += 2;
        } else {
            *cursor = c = past_spaces(c + 1, csv->delimiter);
            if (*c && *c != csv->delimiter) {
                return refuse(csv, csv->line, "text follows a closing quote");
            }
            return CSV_RECORD;
        }
    }
}

csv_result csv_next(csv_reader *csv) {
    do {
        const char *c;
        csv_result result = take_line(csv, &c);
        if (result != CSV_RECORD) {
            return result;
        }
        csv->line = csv->lines_taken;
        csv->cells.count = csv->starts.count = 0;
        do {
            PUSH(csv->starts, csv->cells.count);
            c = past_spaces(c, csv->delimiter);
            if (*c == '"') {
                c++;
                if (take_quoted(csv, &c) != CSV_RECORD) {
                    return CSV_FAILED;
                }
            } else {
                c = take_plain(csv, c);
            }
            buffer_add_char(&csv->cells, '\0');
        } while (*c++);
    } while (csv->cells.count == csv->starts.count); /* nothing but the NULs */
    return CSV_RECORD;
}

bool csv_try_line(csv_reader *csv, size_t line, char delimiter) {
    csv_seek(csv, line, delimiter, true);
    return csv_next(csv) == CSV_RECORD && csv->line == line;
}

size_t csv_filled_width(const csv_reader *csv) {
    size_t width = csv_width(csv);
    while (width > 0 && !*csv_field(csv, width - 1)) {
        width--;
    }
    return width;
}

static bool is_filler(char c) { return c == ' ' || c == '_' || c == '.' || c == '#' || c == '\n'; }

bool same_column_name(const char *name, const char *other, size_t other_length) {
    for (const char *end = other + other_length;; name++, other++) {
        while (is_filler(*name)) {
            name++;
        }
        while (other < end && is_filler(*other)) {
            other++;
        }
        if (!*name || other == end) {
            return !*name && other == end;
        }
        if (tolower((unsigned char)*name) != tolower((unsigned char)*other)) {
            return false;
        }
    }
}
