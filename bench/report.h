/* What was asked for on the command line, and the cells of a Markdown table. */
#ifndef BENCH_REPORT_H
#define BENCH_REPORT_H

#include "regions.h"

typedef struct {
    /* Names with commas between them. NULL chooses all. */
    const char *rows, *regions, *engines;
    size_t most_sites;
    size_t vertices; /* of the generated sea, or 0 for each table's default */
    unsigned rounds, seconds;
    uint64_t seed;
    bool is_on_earth; /* the arenas have been put there */
    const char *csv, *sea_file;
    catalog arenas;

    /* What is printed above the next row, if a row comes. */
    const char *title, *columns;
    unsigned printed_rows, judged, missed, refused;
} report;

bool is_listed(const char *list, const char *name);

/* For tables of one engine: the first that was chosen, or else the default. */
pn_engine chosen_engine(const report *out);

/* The size of the generated sea. */
size_t chosen_vertices(const report *out);

/* Whether a row that began at `start` has time for a round after `done` of them. */
bool has_another_round(const report *out, unsigned done, double start);

/* `columns` has a bar between each two names. */
void begin_table(report *out, const char *title, const char *columns);

void begin_row(report *out, const char *label);
void text_cell(const char *text);
void count_cell(size_t count);
void number_cell(double number); /* three digits, or blank for NaN */
void microseconds_cell(double seconds);
void end_row(void);

/* Ends a row with the library's reason, unless `status` is PN_OK. True if it did. */
bool end_if_refused(report *out, pn_status status);

/* Ends a row with the figure, what is required, the goal (NaN if none), and a mark on a miss. */
typedef enum { AT_MOST, AT_LEAST } sense;
void end_with_verdict(report *out, double figure, sense must_be, double required, double goal);

/* The tables. Each prints the rows that were chosen. */
void print_speed(report *out);
void print_auto(report *out);
void print_earth(report *out);
void print_costs(report *out);
void print_ties(report *out);
void print_engines(report *out);
void print_growth(report *out);
void print_seas(report *out);
void print_moving(report *out);
void print_cells(report *out);
void print_preparing(report *out);

#endif
