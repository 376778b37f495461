/* `polynear distance`: a matrix, listed pairs, or the steps along tracks. The last two turn their
 * input into a stream of legs, which are measured in batches. */
#include "commands/commands.h"
#include "gis/sites.h"
#include "parse/pairs.h"
#include "write/matrix.h"

/* It does not depend on the threads, and so neither does the output. */
enum { BATCH_SIZE = 1 << 14, MAX_BATCH_TEXT = 1 << 24 };

/* Only tracks have the first column, and only --snap gives the last two. */
static const column columns[] = {{"group", COLUMN_TEXT},      {"from", COLUMN_TEXT},
                                 {"to", COLUMN_TEXT},         {"distance", COLUMN_REAL},
                                 {"from_moved", COLUMN_REAL}, {"to_moved", COLUMN_REAL}};

static const svg_style point_style = {"point", "#f28e1c", "#5c3200", 0.7, 3.2, false};

/* An end of a leg. Without a row, it is the nothing before a track's start. */
typedef struct {
    const char *name;
    const point_row *row;
} leg_end;

typedef struct {
    size_t group, from, to; /* offsets into `texts`; NO_NAME for none */
    double from_moved, to_moved;
    bool is_measured;
} leg;

typedef struct {
    const settings *given;
    water lake;
    table results;
    shape path;

    ARRAY(leg) legs;
    buffer texts;
    point_array starts, ends; /* of the measured legs */
    ARRAY(double) distances;

    ARRAY(column) wide_columns;
} survey;

static void measure_legs(survey *job) {
    size_t count = job->starts.count;
    RESERVE(job->distances, count);
    water_prepare_for(&job->lake,
                      (pn_workload){.pairs = job->results.layout.geometry ? 2 * count : count});
    if (count > 0) {
        require(pn_region_distance_many(job->lake.region, job->starts.items, job->ends.items, count,
                                        (unsigned)job->given->threads, job->distances.items, NULL));
    }
    for (size_t i = 0, measured = 0; i < job->legs.count; i++) {
        leg one = job->legs.items[i];
        const char *texts = job->texts.items;
        double distance = one.is_measured ? job->distances.items[measured] : NAN;
        cell cells[] = {
            TEXT_CELL(texts + one.group), TEXT_CELL(one.from == NO_NAME ? NULL : texts + one.from),
            TEXT_CELL(texts + one.to),    NUMBER_CELL(distance),
            NUMBER_CELL(one.from_moved),  NUMBER_CELL(one.to_moved)};
        bool has_path = one.is_measured && job->results.layout.geometry;
        if (has_path) {
            shape_set_path(&job->path, job->lake.region, job->starts.items[measured],
                           job->ends.items[measured]);
        }
        table_add(&job->results, cells + !job->given->group, has_path ? &job->path : NULL);
        measured += one.is_measured;
    }
    job->legs.count = job->texts.count = job->starts.count = job->ends.count = 0;
}

static void add_leg(survey *job, const char *group, leg_end from, leg_end to) {
    leg one = {.from_moved = from.row ? from.row->moved : NAN, .to_moved = to.row->moved};
    one.group = buffer_keep(&job->texts, group);
    one.from = from.row ? buffer_keep(&job->texts, from.name) : NO_NAME;
    one.to = buffer_keep(&job->texts, to.name);
    one.is_measured = from.row && !from.row->skipped && !to.row->skipped;
    if (one.is_measured) {
        PUSH(job->starts, from.row->point);
        PUSH(job->ends, to.row->point);
    }
    PUSH(job->legs, one);
    if (job->legs.count == BATCH_SIZE || job->texts.count > MAX_BATCH_TEXT) {
        measure_legs(job);
    }
}

static leg_end end_at(const point_list *list, size_t row) {
    return (leg_end){point_name(list, row), &list->rows.items[row]};
}

/* ---- Pairs and tracks ---- */

static void walk_pairs(survey *job, const site_set *from, const site_set *to) {
    const settings *given = job->given;
    const char *path = text_name(given->pairs), *names[2];
    pair_sheet pairs;
    const csv_reader *csv = &pairs.csv;
    csv_result result = pairs_open(&pairs, text_open(given->pairs)) ? CSV_RECORD : CSV_FAILED;
    while (result == CSV_RECORD && (result = pairs_next(&pairs, names)) == CSV_RECORD) {
        leg_end ends[2];
        for (int side = 0; side < 2; side++) {
            const site_set *points = side ? to : from;
            size_t row = names_find(&points->names, names[side]);
            if (row == NO_NAME) {
                fail("%s, line %zu: %s has no point `%.80s`", path, csv->line,
                     text_name(given->files[side ? given->file_count - 1 : 1]), names[side]);
            }
            ends[side] = end_at(&points->list, row);
        }
        add_leg(job, "", ends[0], ends[1]);
        if (job->legs.count == 0) {
            progress_show("Pairs read", text_fraction(&csv->text), csv->line);
        }
    }
    if (result == CSV_FAILED) {
        fail("%s, line %zu: %s", path, csv->line, csv->fault);
    }
    csv_close(&pairs.csv);
}

/* The last point of a track that was not skipped. */
typedef struct {
    point_row row;
    buffer name;
} track_end;

static void walk_tracks(survey *job, point_file *points) {
    name_set groups = {0};
    ARRAY(track_end) tracks = {0};
    point_list batch = {0};
    while (points_read(points, &batch, BATCH_SIZE)) {
        for (size_t i = 0; i < batch.rows.count; i++) {
            leg_end here = end_at(&batch, i);
            const char *group = batch.texts.items + here.row->group;
            size_t number = names_add(&groups, group);
            if (number >= tracks.count) {
                PUSH(tracks, (track_end){0});
            }
            track_end *last = &tracks.items[number];
            add_leg(job, group, (leg_end){last->name.items, last->name.items ? &last->row : NULL},
                    here);
            if (!here.row->skipped) {
                last->row = *here.row;
                buffer_clear(&last->name);
                buffer_add_text(&last->name, here.name);
            }
        }
        table_draw_points(&job->results, &batch, &point_style, false);
        points_show_progress(points);
    }
    points_close(points);
    for (size_t i = 0; i < tracks.count; i++) {
        free(tracks.items[i].name.items);
    }
    free(tracks.items);
    names_free(&groups);
    point_list_free(&batch);
}

/* ---- The command ---- */

static void check_usage(const settings *given, format kind) {
    if (given->track + (given->pairs != NULL) + given->wide > 1) {
        fail_usage("choose one of --track, --pairs and --wide");
    }
    if (given->group && !given->track) {
        fail_usage("--group goes with --track");
    }
    if (given->track && given->file_count != 2) {
        fail_usage("--track takes one file of points");
    }
    if (given->wide && (kind != FORMAT_CSV || given->paths)) {
        fail_usage("--wide writes only CSV, without paths");
    }
}

static void open_results(survey *job, format kind, const point_list *to) {
    const settings *given = job->given;
    table_layout layout = {"distance", given->track ? "Tracks" : "Shortest paths",
                           columns + !given->group, (given->snap >= 0 ? 6U : 4U) - !given->group,
                           given->paths || kind != FORMAT_CSV ? SHAPE_LINE : SHAPE_NONE};
    if (given->wide) {
        PUSH(job->wide_columns, columns[1]);
        for (size_t i = 0; i < to->rows.count; i++) {
            PUSH(job->wide_columns, (column){point_name(to, i), COLUMN_REAL});
        }
        layout.columns = job->wide_columns.items;
        layout.column_count = job->wide_columns.count;
    }
    table_open(&job->results, given->output, kind, layout, &job->lake);
}

static int measure_distances(const settings *given) {
    format kind = format_chosen(given, false);
    check_usage(given, kind);
    survey job = {.given = given, .lake = water_open(given)};
    bool two_files = given->file_count == 3;
    point_file first, second = {0};
    points_open(&first, given->files[1], &job.lake, given);
    if (two_files) {
        points_open(&second, given->files[2], &job.lake, given);
    }
    points_check_flags(first.found | second.found, given);

    site_set from = given->track ? (site_set){0} : sites_read(&first);
    site_set others = two_files ? sites_read(&second) : (site_set){0};
    const site_set *to = two_files ? &others : &from;
    open_results(&job, kind, &to->list);
    if (given->track) {
        walk_tracks(&job, &first);
    } else if (given->pairs) {
        walk_pairs(&job, &from, to);
    } else {
        write_matrix(&job.results, &job.lake, &from.list, &to->list, given);
    }
    measure_legs(&job);
    table_draw_points(&job.results, &from.list, &point_style, true);
    table_draw_points(&job.results, &others.list, &svg_site, true);
    table_finish(&job.results);

    void *arrays[] = {job.legs.items, job.texts.items,     job.starts.items,
                      job.ends.items, job.distances.items, job.wide_columns.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(arrays[i]);
    }
    shape_free(&job.path);
    sites_free(&from);
    sites_free(&others);
    water_close(&job.lake);
    return 0;
}

const command distance_command = {
    .name = "distance",
    .summary = "measure a matrix, listed pairs, or the steps along tracks",
    .files = "REGION POINTS [TO_POINTS]",
    .min_files = 2,
    .max_files = 3,
    .options = "output pairs track group wide paths threads " REGION_OPTIONS " " POINT_OPTIONS,
    .description =
        "Writes from,to,distance by the shortest path inside REGION: from each of POINTS to\n"
        "each of TO_POINTS, or of POINTS again. --pairs lists the pairs that are wanted.\n"
        "--track gives each row its step from the row before, in the order of the file.\n"
        "-o takes .csv, .geojson, .gpkg or .svg.\n",
    .examples = "  polynear distance --wide lake.shp receivers.csv\n"
                "  polynear distance --pairs pairs.csv lake.shp fish.csv receivers.csv\n"
                "  polynear distance --track --group animal lake.shp fixes.csv -o tracks.gpkg\n",
    .run = measure_distances,
};
