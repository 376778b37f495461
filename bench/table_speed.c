/* Everyday workloads: over nanoflann, `auto` over `search`, and the Earth over the plane. */
#include "report.h"
#include "trial.h"

#include <math.h>

typedef struct {
    const char *key, *label;
    unsigned kinds;
    task (*work)(trial *run);
    layout spread;
    size_t sites, k;
    double required, goal;
} workload;

enum { SIMPLE = COAST | WINDING, ANY = SIMPLE | ISLANDS };

/* Distances and updates have no Euclidean twin: they are divided by a query among their sites. */
static const workload workloads[] = {
    {"distance", "Two-point distance", SIMPLE, distance_task, UNIFORM, 10000, 1, 8, 2},
    {"100", "Nearest of 100", COAST, nearest_task, UNIFORM, 100, 1, 12, 5},
    {"10k", "Nearest of 10,000", COAST, nearest_task, UNIFORM, 10000, 1, 3, 1.5},
    {"1m", "Nearest of 1,000,000", COAST, nearest_task, UNIFORM, 1000000, 1, 1.5, 0.7},
    {"ten", "10 nearest of 10,000", COAST, nearest_task, UNIFORM, 10000, 10, 5, 2},
    {"100", "Nearest of 100", WINDING, nearest_task, UNIFORM, 100, 1, 40, 12},
    {"10k", "Nearest of 10,000", WINDING, nearest_task, UNIFORM, 10000, 1, 8, 3},
    {"cluster", "Nearest in a cluster", SIMPLE, nearest_task, CLUSTER, 10000, 1, 25, 5},
    {"update", "Remove and insert", ANY, churn_task, UNIFORM, 10000, 1, 12, 3},
    {"distance", "Two-point distance", ISLANDS, distance_task, UNIFORM, 10000, 1, 100, 20},
    {"100", "Nearest of 100", ISLANDS, nearest_task, UNIFORM, 100, 1, 30, 10},
    {"10k", "Nearest of 10,000", ISLANDS, nearest_task, UNIFORM, 10000, 1, 4, 2},
    {"cluster", "Nearest in a cluster", ISLANDS, nearest_task, CLUSTER, 10000, 1, 200, 15},
};

static trial_plan plan_for(const report *out, const workload *row, arena *region,
                           pn_engine engine) {
    return (trial_plan){.region = region,
                        .engine = engine,
                        .spread = row->spread,
                        .sites = row->sites,
                        .k = row->k,
                        .updates = row->work == churn_task ? churn_updates(out->rounds) : 0,
                        .seed = out->seed};
}

static void race(report *out, task ours, task other, double required, double goal) {
    timing our_time;
    timing other_time;
    if (!end_if_refused(out, time_tasks(out->rounds, ours, &our_time, &other, &other_time))) {
        microseconds_cell(our_time.best);
        microseconds_cell(other_time.best);
        end_with_verdict(out, our_time.best / other_time.best, AT_MOST, required, goal);
    }
}

static void over_nanoflann(report *out, const workload *row, arena *region) {
    begin_row(out, row->label);
    text_cell(region->name);
    trial run;
    if (!end_if_refused(out, trial_start(&run, plan_for(out, row, region, chosen_engine(out))))) {
        race(out, row->work(&run), kd_tree_task(&run), row->required, row->goal);
    }
    trial_end(&run);
}

static void over_search(report *out, const workload *row, arena *region) {
    if (row->work == distance_task) {
        return;
    }
    begin_row(out, row->label);
    text_cell(region->name);
    trial automatic;
    trial search = {0};
    if (!end_if_refused(out, trial_start(&automatic, plan_for(out, row, region, PN_ENGINE_AUTO))) &&
        !end_if_refused(out, trial_start(&search, plan_for(out, row, region, PN_ENGINE_SEARCH)))) {
        race(out, row->work(&automatic), row->work(&search), 1.1, NAN);
    }
    trial_end(&search);
    trial_end(&automatic);
}

static void compare_surfaces(report *out, const workload *row, arena *on_earth, arena *on_plane) {
    begin_row(out, row->label);
    text_cell(on_plane->name);
    trial curved;
    trial flat = {0};
    if (!end_if_refused(out,
                        trial_start(&curved, plan_for(out, row, on_earth, chosen_engine(out)))) &&
        !end_if_refused(out,
                        trial_start(&flat, plan_for(out, row, on_plane, chosen_engine(out))))) {
        race(out, row->work(&curved), row->work(&flat), 2, NAN);
    }
    trial_end(&flat);
    trial_end(&curved);
}

static void compare_costs(report *out, arena *on_earth, arena *on_plane) {
    if (is_listed(out->rows, "build")) {
        begin_row(out, "Building");
        text_cell(on_plane->name);
        race(out, build_task(on_earth), build_task(on_plane), 2, NAN);
    }
    if (is_listed(out->rows, "bytes")) {
        begin_row(out, "Bytes for each vertex");
        text_cell(on_plane->name);
        if (!end_if_refused(out, arena_open(on_earth, out->seed)) &&
            !end_if_refused(out, arena_open(on_plane, out->seed))) {
            const double bytes[2] = {(double)region_bytes(on_earth),
                                     (double)region_bytes(on_plane)};
            number_cell(bytes[0] / (double)on_plane->outline.count);
            number_cell(bytes[1] / (double)on_plane->outline.count);
            end_with_verdict(out, bytes[0] / bytes[1], AT_MOST, 2, NAN);
        }
    }
}

static bool is_chosen(const report *out, const workload *row, const arena *region) {
    return (row->kinds & region->kind) && row->sites <= out->most_sites &&
           is_listed(out->rows, row->key) && is_listed(out->regions, region->name);
}

static void print_rows(report *out, void (*print_row)(report *, const workload *, arena *)) {
    for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
        const workload *row = &workloads[i];
        for (size_t j = 0; j < out->arenas.count; j++) {
            arena *region = &out->arenas.items[j];
            if (is_chosen(out, row, region)) {
                print_row(out, row, region);
            }
        }
    }
}

void print_speed(report *out) {
    begin_table(out, "Time over nanoflann's Euclidean query",
                "Workload | Region | polynear, µs | nanoflann, µs | Ratio | Required | Goal | ");
    print_rows(out, over_nanoflann);
}

void print_earth(report *out) {
    begin_table(out, "The Earth over the plane",
                "Workload | Region | Earth, µs | Plane, µs | Ratio | Required | Goal | ");
    for (arena *flat = out->arenas.items; flat < out->arenas.items + out->arenas.count; flat++) {
        if (flat->kind == SEA || flat->surface == PN_EARTH ||
            !is_listed(out->regions, flat->name)) {
            continue;
        }
        arena placed = arena_on_earth(flat, out->seed);
        for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
            if (is_chosen(out, &workloads[i], flat)) {
                compare_surfaces(out, &workloads[i], &placed, flat);
            }
        }
        compare_costs(out, &placed, flat);
        arena_close(&placed);
    }
}

void print_auto(report *out) {
    begin_table(out, "`auto` over `search`",
                "Workload | Region | auto, µs | search, µs | Ratio | Required | Goal | ");
    print_rows(out, over_search);
}
