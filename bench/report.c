#include "report.h"

#include "timing.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

bool is_listed(const char *list, const char *name) {
    for (const char *item = list; item; item = strchr(item, ',') ? strchr(item, ',') + 1 : NULL) {
        size_t length = strcspn(item, ",");
        if (length == strlen(name) && strncmp(item, name, length) == 0) {
            return true;
        }
    }
    return list == NULL;
}

pn_engine chosen_engine(const report *out) {
    pn_engine engine = PN_ENGINE_AUTO;
    while (!is_listed(out->engines, pn_engine_name(engine))) {
        engine++;
    }
    return engine;
}

size_t chosen_vertices(const report *out) { return out->vertices > 0 ? out->vertices : 200000; }

bool has_another_round(const report *out, unsigned done, double start) {
    return done == 0 || (done < out->rounds && seconds_now() - start < out->rounds);
}

void begin_table(report *out, const char *title, const char *columns) {
    out->title = title;
    out->columns = columns;
}

void begin_row(report *out, const char *label) {
    if (out->title) {
        printf("\n## %s\n\n| %s |\n|---|", out->title, out->columns);
        for (const char *bar = strchr(out->columns, '|'); bar; bar = strchr(bar + 1, '|')) {
            fputs("---|", stdout);
        }
        putchar('\n');
        out->title = NULL;
    }
    out->printed_rows++;
    printf("| %-22s |", label);
}

void text_cell(const char *text) { printf(" %-11s |", text); }

void count_cell(size_t count) {
    char digits[32];
    int length = snprintf(digits, sizeof digits, "%zu", count);
    int width = length + (length - 1) / 3;
    printf(" %*s", width < 9 ? 9 - width : 0, "");
    for (int i = 0; i < length; i++) {
        printf(i > 0 && (length - i) % 3 == 0 ? ",%c" : "%c", digits[i]);
    }
    fputs(" |", stdout);
}

void number_cell(double number) {
    if (isnan(number)) {
        printf(" %7s |", "");
    } else {
        printf(number < 999.5 ? " %7.3g |" : " %7.0f |", number);
    }
}

void microseconds_cell(double seconds) { number_cell(1e6 * seconds); }

void end_row(void) {
    putchar('\n');
    fflush(stdout);
}

bool end_if_refused(report *out, pn_status status) {
    if (status != PN_OK) {
        printf(" refused: %s |", pn_status_message(status));
        end_row();
        out->refused++;
    }
    return status != PN_OK;
}

void end_with_verdict(report *out, double figure, sense must_be, double required, double goal) {
    bool met = must_be == AT_MOST ? figure <= required : figure >= required;
    number_cell(figure);
    number_cell(required);
    number_cell(goal);
    fputs(met ? " |" : " **miss** |", stdout);
    end_row();
    out->judged++;
    out->missed += !met;
}
