/* How time and memory grow with the region, with the sites, and over a long run of updates. */
#include "report.h"
#include "trial.h"

#include <stdio.h>
#include <stdlib.h>

/* One row of a table, which also goes to the CSV file, one line for each figure. */
typedef struct {
    FILE *csv;
    const char *axis;
    size_t size;
} sample;

static sample begin_sample(report *out, FILE *csv, const arena *region, const char *axis,
                           size_t size) {
    begin_row(out, region->name);
    count_cell(size);
    return (sample){csv, axis, size};
}

static void record(const sample *row, const char *measure, const char *unit, double value) {
    number_cell(value);
    if (row->csv) {
        fprintf(row->csv, "%s,%zu,%s,%s,%.4g\n", row->axis, row->size, measure, unit, value);
    }
}

static trial_plan plan_for(const report *out, arena *region, size_t sites, size_t updates) {
    return (trial_plan){.region = region,
                        .engine = chosen_engine(out),
                        .sites = sites,
                        .k = 1,
                        .updates = updates,
                        .seed = out->seed};
}

/* These two end the row and return false if the library refuses. */
static bool record_task(report *out, const sample *row, const char *measure, task work) {
    timing time;
    if (end_if_refused(out, time_tasks(out->rounds, work, &time, NULL, NULL))) {
        return false;
    }
    record(row, measure, "µs", 1e6 * time.best);
    return true;
}

static bool record_nearest(report *out, const sample *row, trial *run) {
    task peer = kd_tree_task(run);
    timing ours;
    timing theirs;
    if (end_if_refused(out, time_tasks(out->rounds, nearest_task(run), &ours, &peer, &theirs))) {
        return false;
    }
    record(row, "nearest", "µs", 1e6 * ours.best);
    record(row, "nanoflann", "µs", 1e6 * theirs.best);
    return true;
}

static void record_site_bytes(const sample *row, const trial *run) {
    record(row, "per site", "bytes", (double)trial_stats(run).bytes / (double)run->plan.sites);
}

static void print_vertices(report *out, FILE *csv) {
    begin_table(out, "Growth with the region, at 10,000 sites",
                "Region | Vertices | Build, µs a vertex | Distance, µs | Nearest, µs | "
                "nanoflann, µs | Bytes a vertex");
    for (size_t vertices = 1000; vertices <= 1000000; vertices *= 10) {
        arena coast = arena_fractal(out->seed, vertices);
        sample row = begin_sample(out, csv, &coast, "vertices", vertices);
        trial run;
        timing build;
        if (!end_if_refused(out, trial_start(&run, plan_for(out, &coast, 10000, 0))) &&
            !end_if_refused(out, time_tasks(out->rounds, build_task(&coast), &build, NULL, NULL))) {
            record(&row, "build per vertex", "µs", 1e6 * build.best / (double)vertices);
            if (record_task(out, &row, "distance", distance_task(&run)) &&
                record_nearest(out, &row, &run)) {
                record(&row, "per vertex", "bytes",
                       (double)region_bytes(&coast) / (double)vertices);
                end_row();
            }
        }
        trial_end(&run);
        arena_close(&coast);
    }
}

static void print_sites(report *out, FILE *csv, arena *region) {
    begin_table(out, "Growth with the sites",
                "Region | Sites | Load, µs a site | Nearest, µs | nanoflann, µs | Bytes a site | "
                "Remove and insert, µs");
    for (size_t sites = 100; sites <= 10000000 && sites <= out->most_sites; sites *= 10) {
        sample row = begin_sample(out, csv, region, "sites", sites);
        trial run;
        trial_plan plan = plan_for(out, region, sites, churn_updates(out->rounds));
        if (!end_if_refused(out, trial_start(&run, plan))) {
            record(&row, "load per site", "µs", 1e6 * run.load_seconds / (double)sites);
            if (record_nearest(out, &row, &run)) {
                record_site_bytes(&row, &run);
                if (record_task(out, &row, "remove and insert", churn_task(&run))) {
                    end_row();
                }
            }
        }
        trial_end(&run);
    }
}

static void print_steady(report *out, FILE *csv, arena *region) {
    enum { SITES = 10000, STRIDE = 1000000, UPDATES = 10 * STRIDE };
    begin_table(out, "A long run of updates at 10,000 sites",
                "Region | Updates so far | Nearest, µs | nanoflann, µs | Bytes a site");
    trial run;
    pn_status status = trial_start(&run, plan_for(out, region, SITES, UPDATES));
    for (size_t done = 0; done <= UPDATES; done += STRIDE) {
        status = status == PN_OK ? trial_update(&run, done - run.updated) : status;
        sample row = begin_sample(out, csv, region, "updates", done);
        if (end_if_refused(out, status) || !record_nearest(out, &row, &run)) {
            break;
        }
        record_site_bytes(&row, &run);
        end_row();
    }
    trial_end(&run);
}

void print_growth(report *out) {
    FILE *csv = out->csv ? fopen(out->csv, "w") : NULL;
    if (out->csv && (!csv || fputs("axis,size,measure,unit,value\n", csv) < 0)) {
        perror(out->csv);
        exit(1);
    }
    arena *americas = catalog_find(&out->arenas, "americas");
    if (is_listed(out->rows, "vertices") && is_listed(out->regions, "fractal")) {
        print_vertices(out, csv);
    }
    if (is_listed(out->rows, "sites") && is_listed(out->regions, americas->name)) {
        print_sites(out, csv, americas);
    }
    if (is_listed(out->rows, "steady") && is_listed(out->regions, americas->name)) {
        print_steady(out, csv, americas);
    }
    if (csv && fclose(csv) != 0) {
        perror(out->csv);
        exit(1);
    }
}
