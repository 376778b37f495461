#include "parse/csv.h"

static csv_result refuse(csv_reader *csv, size_t line, const char *fault) {
    csv->line = line;
    csv->fault = fault;
    return CSV_FAILED;
}

static void sight(sighting *seen, size_t line) { seen->line = seen->count++ ? seen->line : line; }

/* ---- Lines ---- */

size_t comment_mark(const char *line) {
    const char *c = line + strspn(line, " ");
    c += *c == '"'; /* a spreadsheet quotes a comment that has a comma */
    size_t length = *c == '#' || *c == '%' ? strspn(c, "#%") : c[0] == '/' && c[1] == '/' ? 2 : 0;
    return length ? (size_t)(c - line) + length : 0;
}

static csv_result read_line(csv_reader *csv, const char **line) {
    text_result result = text_next(&csv->text);
    *line = csv->text.line.items;
    if (result == TEXT_LINE || result == TEXT_END) {
        return result == TEXT_LINE ? CSV_RECORD : CSV_END;
    }
    return refuse(csv, csv->text.line_number + (result == TEXT_FAILED), csv->text.fault);
}

static const char *hold(csv_reader *csv, const char *line) {
    PUSH(csv->held_starts, buffer_keep(&csv->held, line));
    return csv->held.items + csv->held_starts.items[csv->held_starts.count - 1];
}

bool csv_open(csv_reader *csv, text_reader text) {
    *csv = (csv_reader){.text = text, .delimiter = ','};
    csv_result result = CSV_RECORD;
    const char *line;
    for (size_t counted = 0;
         counted < CSV_SAMPLE_LINES && (result = read_line(csv, &line)) == CSV_RECORD;) {
        hold(csv, line);
        counted += !comment_mark(line) || csv->held.count > CSV_MAX_RECORD ||
                   csv->held_starts.count + CSV_SAMPLE_LINES > CSV_MOST_SAMPLE_LINES;
    }
    return result != CSV_FAILED;
}

void csv_close(csv_reader *csv) {
    text_close(&csv->text);
    free(csv->cells.items);
    free(csv->starts.items);
    free(csv->held.items);
    free(csv->held_starts.items);
}

void csv_seek(csv_reader *csv, size_t line, char delimiter, bool sample_only) {
    csv->lines_taken = line - 1;
    csv->delimiter = delimiter;
    csv->sample_only = sample_only;
    csv->comments = csv->marked_rows = csv->stray_quotes = (sighting){0};
    csv->records = 0;
}

static bool is_held(const csv_reader *csv, size_t line) {
    return line - csv->lines_before_held <= csv->held_starts.count;
}

static const char *held_line(const csv_reader *csv, size_t line) {
    return csv_sample_line(csv, line - csv->lines_before_held);
}

static csv_result take_line(csv_reader *csv, const char **line) {
    if (is_held(csv, ++csv->lines_taken)) {
        *line = held_line(csv, csv->lines_taken);
        return CSV_RECORD;
    }
    return csv->sample_only ? CSV_END : read_line(csv, line);
}

/* Makes sure that the line which was just taken can be read again. */
static void hold_last_line(csv_reader *csv, const char *line) {
    if (!is_held(csv, csv->lines_taken)) {
        csv->held.count = csv->held_starts.count = 0;
        csv->lines_before_held = csv->lines_taken - 1;
        hold(csv, line);
    }
}

/* ---- Fields ---- */

typedef enum { QUOTES_ARE_TEXT, QUOTES_IN_LINE, QUOTES_OVER_LINES } quoting;

static bool is_no_break_space(const char *c) { return c[0] == '\xc2' && c[1] == '\xa0'; }

static const char *past_spaces(const char *c, char delimiter) {
    while (*c == ' ' || (*c == '\t' && delimiter != '\t') || is_no_break_space(c)) {
        c += 1 + is_no_break_space(c);
    }
    return c;
}

static const char *take_plain(csv_reader *csv, const char *start) {
    const char *end = csv->delimiter == ' ' ? strpbrk(start, " \t") : strchr(start, csv->delimiter);
    end = end ? end : start + strlen(start);
    const char *last = end;
    while (last > start && (last[-1] == ' ' || last[-1] == '\t' ||
                            (last - start >= 2 && is_no_break_space(last - 2)))) {
        last -= 1 + (last[-1] == '\xa0');
    }
    buffer_add(&csv->cells, start, (size_t)(last - start));
    return end;
}

static csv_result go_on_in_next_line(csv_reader *csv, const char **line, quoting quotes) {
    csv_result result = quotes == QUOTES_OVER_LINES ? take_line(csv, line) : CSV_END;
    if (result != CSV_RECORD) {
        return result == CSV_END ? refuse(csv, csv->line, "a quote is never closed") : result;
    }
    if (!is_held(csv, csv->lines_taken)) {
        *line = hold(csv, *line);
    }
    buffer_add_char(&csv->cells, '\n');
    return CSV_RECORD;
}

/* Starts after the opening quote, and stops at the delimiter. */
static csv_result take_quoted(csv_reader *csv, const char **cursor, quoting quotes) {
    csv->has_quotes = true;
    for (const char *c = *cursor;;) {
        size_t length = strcspn(c, csv->text.has_folded_lines ? "\"" TEXT_FOLD : "\"");
        buffer_add(&csv->cells, c, length);
        c += length;
        if (csv->cells.count > CSV_MAX_RECORD) {
            return refuse(csv, csv->line, "the row is longer than 1 MiB; is a quote left open?");
        }
        if (!*c) {
            if (go_on_in_next_line(csv, &c, quotes) != CSV_RECORD) {
                return CSV_FAILED;
            }
        } else if (*c != '"' || c[1] == '"') {
            buffer_add_char(&csv->cells, *c == '"' ? '"' : '\n');
            c += 1 + (*c == '"');
        } else {
            c++;
            *cursor = csv->delimiter == ' ' ? c : past_spaces(c, csv->delimiter);
            return !**cursor || **cursor == csv->delimiter || **cursor == '\t'
                       ? CSV_RECORD
                       : refuse(csv, csv->line, "text follows a closing quote");
        }
    }
}

/* Between spaces, a comment may follow the last field. */
static bool has_ended(const csv_reader *csv, const char *rest) {
    if (!*rest || csv->delimiter != ' ') {
        return !*rest;
    }
    rest = past_spaces(rest, ' ');
    return !*rest || (*rest == '#' && csv_width(csv) == csv->shape.width);
}

static csv_result split(csv_reader *csv, const char *c, quoting quotes) {
    csv->cells.count = csv->starts.count = 0;
    csv->has_quotes = false;
    for (;; c++) {
        PUSH(csv->starts, csv->cells.count);
        c = past_spaces(c, csv->delimiter);
        if (*c == '"' && quotes != QUOTES_ARE_TEXT) {
            c++;
            if (take_quoted(csv, &c, quotes) != CSV_RECORD) {
                return CSV_FAILED;
            }
        } else {
            c = take_plain(csv, c);
        }
        buffer_add_char(&csv->cells, '\0');
        if (has_ended(csv, c)) {
            return CSV_RECORD;
        }
    }
}

/* ---- Records ---- */

static bool is_row(csv_reader *csv, const char *line, quoting quotes) {
    return split(csv, line, quotes) == CSV_RECORD && csv->shape.is_row(csv->shape.context, csv);
}

static csv_result split_over_lines(csv_reader *csv, size_t line) {
    csv->lines_taken = csv->line = line;
    return split(csv, held_line(csv, line), QUOTES_OVER_LINES);
}

/* For a line whose quotes do not close in it, or leave it short of fields. Files that quote nothing
 * have tabs. In one of those, a quote is only a character if the line is a whole row without it,
 * and with it is none or swallows another. */
static csv_result split_doubtful(csv_reader *csv) {
    size_t line = csv->line;
    csv_result result = split_over_lines(csv, line);
    if (result == CSV_FAILED && csv->text.fault) {
        return result;
    }
    size_t last = csv->lines_taken;
    bool swallows = false;
    for (size_t next = line + 1; result == CSV_RECORD && !swallows && next <= last; next++) {
        swallows = is_row(csv, held_line(csv, next), QUOTES_ARE_TEXT);
    }
    if (!is_row(csv, held_line(csv, line), QUOTES_ARE_TEXT)) {
        return split_over_lines(csv, line);
    }
    if (csv->delimiter == '\t' && (swallows || result == CSV_FAILED ||
                                   (last == line && csv_width(csv) == csv->shape.width))) {
        csv->lines_taken = line;
        sight(&csv->stray_quotes, line);
        return CSV_RECORD;
    }
    return swallows ? refuse(csv, line,
                             "a quote opens here and takes in lines that are rows of their own; "
                             "close it, or remove it")
                    : split_over_lines(csv, line);
}

/* A name may start with `#` too. Where all rows so far do, so does any line of the right width. */
static bool is_comment(csv_reader *csv, const char *line) {
    size_t mark = comment_mark(line);
    if (mark == 0) {
        return false;
    }
    bool is_word = csv->delimiter != ' ' || (line[mark] != ' ' && line[mark] != '\t');
    bool is_usual = csv->records > 0 && csv->marked_rows.count == csv->records;
    csv_result result = split(csv, line, QUOTES_IN_LINE);
    if (result != CSV_RECORD) {
        split(csv, line, QUOTES_ARE_TEXT);
    }
    bool is_marked_row =
        is_word && (csv->shape.is_row(csv->shape.context, csv) ||
                    (is_usual && csv_width(csv) == csv->shape.width && csv_filled_width(csv) > 1));
    sight(is_marked_row ? &csv->marked_rows : &csv->comments, csv->line);
    return !is_marked_row;
}

static bool is_blank(const csv_reader *csv) {
    return csv->cells.count == csv->starts.count; /* nothing but the NULs */
}

csv_result csv_next(csv_reader *csv) {
    for (;;) {
        const char *line;
        csv_result result = take_line(csv, &line);
        if (result != CSV_RECORD) {
            return result;
        }
        csv->line = csv->lines_taken;
        if (csv->shape.is_row && is_comment(csv, line)) {
            continue;
        }
        result = split(csv, line, QUOTES_IN_LINE);
        if (result != CSV_RECORD || (csv->has_quotes && csv_width(csv) < csv->shape.width)) {
            hold_last_line(csv, line);
            result = csv->shape.is_row ? split_doubtful(csv) : split_over_lines(csv, csv->line);
        }
        if (result != CSV_RECORD || !is_blank(csv)) {
            csv->records++;
            return result;
        }
    }
}

bool csv_try_line(csv_reader *csv, size_t line, size_t skipped, char delimiter) {
    csv_seek(csv, line + 1, delimiter, true);
    csv->line = line;
    csv->shape = (row_shape){0};
    return split(csv, csv_sample_line(csv, line) + skipped, QUOTES_OVER_LINES) == CSV_RECORD &&
           !is_blank(csv);
}

size_t csv_filled_width(const csv_reader *csv) {
    size_t width = csv_width(csv);
    while (width > 0 && !*csv_field(csv, width - 1)) {
        width--;
    }
    return width;
}

void csv_note_doubts(const csv_reader *csv, const char *path) {
    sighting seen = csv->comments;
    if (seen.count) {
        note("%s: passed over %zu comment%s among the rows, from line %zu on", path, seen.count,
             plural(seen.count), seen.line);
    }
    seen = csv->marked_rows;
    if (seen.count && seen.count < csv->records) {
        note("%s: read %zu line%s as a row though it starts like a comment, from line %zu on; "
             "delete any that is one",
             path, seen.count, plural(seen.count), seen.line);
    }
    seen = csv->stray_quotes;
    if (seen.count) {
        note("%s: took the quotation marks in %zu row%s as text, from line %zu on", path,
             seen.count, plural(seen.count), seen.line);
    }
    note_encoding(path, csv->text.encoding);
}
