#include "parse/header.h"

typedef struct {
    csv_reader *csv;
    header_test test;
    table_header *found;
} search;

void table_header_free(table_header *found) {
    free((void *)found->pointers.items);
    free(found->texts.items);
    *found = (table_header){0};
}

/* Between spaces, a unit in brackets belongs to the name before it. */
static void copy_names(const csv_reader *csv, table_header *found) {
    buffer_clear(&found->texts);
    size_t count = 0;
    for (size_t i = 0, width = csv_filled_width(csv); i < width; i++) {
        const char *name = csv_field(csv, i);
        if (csv->delimiter == ' ' && count > 0 && (*name == '(' || *name == '[')) {
            found->texts.items[found->texts.count - 1] = ' ';
            count--;
        }
        buffer_keep(&found->texts, name);
        count++;
    }
    RESERVE(found->pointers, count);
    found->names = (header){found->pointers.items, count};
    const char *name = found->texts.items;
    for (size_t i = 0; i < count; i++, name += strlen(name) + 1) {
        found->names.names[i] = name;
    }
    found->line = csv->line;
}

static bool is_header(search *job, size_t line, size_t skipped, char delimiter) {
    csv_reader *csv = job->csv;
    if (!csv_try_line(csv, line, skipped, delimiter)) {
        return false;
    }
    copy_names(csv, job->found);
    if (!job->test.accepts(job->test.context, job->found->names)) {
        return false;
    }
    size_t width = delimiter == ' ' ? job->found->names.count : csv_width(csv);
    csv->shape = (row_shape){width, job->test.is_row, job->test.context};
    return true;
}

/* Prose may name the columns too, so such a header needs a row of its own width: the first record
 * below it, or the second if that has units. Its delimiter need not be that of the rows. */
static bool has_rows_below(csv_reader *csv) {
    size_t below = csv->lines_taken + 1;
    for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
        csv_seek(csv, below, *delimiter, true);
        for (int tries = 0; tries < 2 && csv_next(csv) == CSV_RECORD; tries++) {
            if (csv_width(csv) == csv->shape.width && csv->shape.is_row(csv->shape.context, csv)) {
                csv_seek(csv, below, *delimiter, true);
                return true;
            }
        }
    }
    return false;
}

static bool find_delimited(search *job, bool in_comments) {
    for (size_t line = 1; line <= csv_sample_size(job->csv); line++) {
        bool is_comment = comment_mark(csv_sample_line(job->csv, line)) > 0;
        for (const char *delimiter = CSV_DELIMITERS; is_comment == in_comments && *delimiter != ' ';
             delimiter++) {
            if (is_header(job, line, 0, *delimiter)) {
                return true;
            }
        }
    }
    return false;
}

static bool find_spaced(search *job) {
    for (size_t line = 1; line <= csv_sample_size(job->csv); line++) {
        if (!comment_mark(csv_sample_line(job->csv, line)) && is_header(job, line, 0, ' ') &&
            has_rows_below(job->csv)) {
            return true;
        }
    }
    return false;
}

/* The names follow the mark, or a label such as "columns:". The last such comment is the nearest to
 * the rows. One that comes after them repeats an earlier one, where files were joined. */
static bool find_commented(search *job) {
    csv_reader *csv = job->csv;
    size_t line = 0;
    for (size_t next = 1; next <= csv_sample_size(csv); next++) {
        const char *text = csv_sample_line(csv, next);
        if (comment_mark(text)) {
            line = next;
        } else if (line > 0 && text[strspn(text, CSV_DELIMITERS)]) {
            break;
        }
    }
    /* Each try reads on through the comments below, so the tries are few. */
    for (int tries = 0; line > 0 && tries < CSV_SAMPLE_LINES; line--, tries++) {
        const char *text = csv_sample_line(csv, line), *colon = strchr(text, ':');
        size_t mark = comment_mark(text);
        /* A tab after the mark may be a space, or end a first column that is called `#`. */
        size_t starts[] = {colon ? (size_t)(colon - text) + 1 : 0,
                           mark + strspn(text + mark, " \t"), mark};
        for (size_t i = colon ? 0 : 1; mark > 0 && i < COUNT_OF(starts); i++) {
            for (const char *delimiter = CSV_DELIMITERS; *delimiter; delimiter++) {
                if (is_header(job, line, starts[i], *delimiter) && has_rows_below(csv)) {
                    return true;
                }
            }
        }
    }
    return false;
}

/* The last try is for a header whose first name is `#` or starts so, with no good row in sight. */
bool find_header(csv_reader *csv, header_test test, table_header *found) {
    search job = {csv, test, found};
    if (find_delimited(&job, false) || find_spaced(&job) || find_commented(&job) ||
        find_delimited(&job, true)) {
        return true;
    }
    table_header_free(found);
    csv->shape = (row_shape){0};
    return false;
}
