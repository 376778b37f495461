/* `polynear distance`: a matrix, listed pairs, trips, or the steps along tracks. All but the first
 * turn their input into a stream of legs, which are measured in batches. */
#include "commands/commands.h"
#include "gis/assemble.h"
#include "gis/census.h"
#include "gis/sites.h"
#include "gis/workbook.h"
#include "parse/pairs.h"
#include "write/matrix.h"

/* It does not depend on the threads, and so neither does the output. */
enum { BATCH_SIZE = 1 << 14, MAX_BATCH_TEXT = 1 << 24 };

/* Only tracks have the first column, and only --snap gives the last two. */
static const column columns[] = {{"group", COLUMN_TEXT},      {"from", COLUMN_TEXT},
                                 {"to", COLUMN_TEXT},         {"distance", COLUMN_REAL},
                                 {"from_moved", COLUMN_REAL}, {"to_moved", COLUMN_REAL}};

/* With --every, these follow. */
static const column point_columns[] = {
    {"along", COLUMN_REAL}, {"share", COLUMN_REAL}, {"x", COLUMN_REAL}, {"y", COLUMN_REAL}};

static const svg_style along_style = {"point along a path", "#fff", "#5c3200", 0.7, 1.8, false};
static const svg_style point_style = {"point", "#f28e1c", "#5c3200", 0.7, 3.2, false};

/* An end of a leg. Without a row, it is the nothing before a track's start. */
typedef struct {
    const char *name;
    const point_row *row;
} leg_end;

typedef struct {
    size_t group, from, to, kept; /* offsets into `texts`; NO_NAME for none */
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

    point_array along_points;
    ARRAY(double) along_lengths;

    ARRAY(column) more_columns;
    site_set held[2]; /* the names of a wide table's columns are theirs */
    size_t kept_count;
    size_t pathless;    /* legs */
    pn_point parted[2]; /* the ends of the first */
} survey;

static size_t usual_column_count(const settings *given) {
    return (given->snap >= 0 ? 6U : 4U) - !given->group;
}

/* The leg's path is in `job->path`, and is empty if it has none. It then keeps one row. */
static void add_points_along(survey *job, const cell *usual, const char *kept, double distance) {
    const coordinates *both = &job->lake.coords;
    pn_ring path = {job->path.points.items, job->path.points.count};
    size_t count = 0, first = usual_column_count(job->given);
    for (size_t room = 0; room == 0 || count > room;) {
        room = count + 1;
        RESERVE(job->along_points, room);
        RESERVE(job->along_lengths, room);
        pn_status status =
            pn_path_every(both->surface, path, job->given->every, job->along_points.items,
                          job->along_lengths.items, room, &count);
        if (status == PN_TOO_LARGE) {
            fail("a path would have over ten million points; raise --every");
        }
        require(status);
    }
    cell cells[COUNT_OF(columns) + COUNT_OF(point_columns)];
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        cells[i] = i < first ? usual[i] : EMPTY_CELL;
    }
    if (count == 0 || job->results.kind == FORMAT_SVG) {
        table_add_kept(&job->results, cells, kept, &job->path);
    }
    for (size_t i = 0; i < count; i++) {
        pn_point point = job->along_points.items[i], own = coordinates_in_file(both, point);
        /* On the Earth, the sum of the legs may differ from the distance in the last places. */
        double along = i + 1 == count ? distance : fmin(job->along_lengths.items[i], distance);
        if (job->results.kind == FORMAT_SVG) {
            svg_dot(&job->results.map, point, &along_style, NULL);
            continue;
        }
        cells[first] = NUMBER_CELL(along);
        cells[first + 1] = NUMBER_CELL(i + 1 == count ? 1 : along / distance);
        cells[first + 2] = NUMBER_CELL(own.x);
        cells[first + 3] = NUMBER_CELL(own.y);
        shape_set_point(&job->path, point);
        table_add_kept(&job->results, cells, kept, &job->path);
    }
}

static void measure_legs(survey *job) {
    size_t count = job->starts.count;
    RESERVE(job->distances, count);
    water_release_former(&job->lake);
    for (size_t i = 0; i < count; i++) {
        job->starts.items[i] = water_resettle(&job->lake, job->starts.items[i]);
        job->ends.items[i] = water_resettle(&job->lake, job->ends.items[i]);
    }
    bool wants_paths = job->results.layout.geometry || job->given->every > 0;
    water_prepare_for(&job->lake, (pn_workload){.pairs = wants_paths ? 2 * count : count});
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
        shape_reset(&job->path, SHAPE_LINE);
        if (one.is_measured && wants_paths) {
            shape_set_path(&job->path, job->lake.region, job->starts.items[measured],
                           job->ends.items[measured]);
        }
        if (job->given->every > 0) {
            add_points_along(job, cells + !job->given->group, texts + one.kept, distance);
        } else {
            table_add_kept(&job->results, cells + !job->given->group, texts + one.kept, &job->path);
        }
        if (isinf(distance) && job->pathless++ == 0) {
            job->parted[0] = job->starts.items[measured];
            job->parted[1] = job->ends.items[measured];
        }
        measured += one.is_measured;
    }
    job->legs.count = job->texts.count = job->starts.count = job->ends.count = 0;
}

/* `kept` has its texts one after another. */
static void add_leg(survey *job, const char *group, leg_end from, leg_end to, const char *kept) {
    leg one = {.from_moved = from.row ? from.row->moved : NAN, .to_moved = to.row->moved};
    one.group = buffer_keep(&job->texts, group);
    one.from = from.row ? buffer_keep(&job->texts, from.name) : NO_NAME;
    one.to = buffer_keep(&job->texts, to.name);
    one.kept = job->texts.count;
    for (size_t i = 0; i < job->kept_count; i++, kept += strlen(kept) + 1) {
        buffer_keep(&job->texts, kept);
    }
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

/* `to` is for a matrix, and `kept` for the rest. */
static void open_results(survey *job, const point_list *to, const kept_columns *kept) {
    const settings *given = job->given;
    format kind = format_chosen(given, false);
    job->kept_count = kept ? kept->columns.count : 0;
    table_layout layout = {"distance",
                           given->track ? "Tracks" : "Shortest paths",
                           columns + !given->group,
                           usual_column_count(given),
                           given->paths || kind != FORMAT_CSV ? SHAPE_LINE : SHAPE_NONE,
                           kept};
    if (to && given->wide) {
        PUSH(job->more_columns, columns[1]);
        for (size_t i = 0; i < to->rows.count; i++) {
            PUSH(job->more_columns, (column){point_name(to, i), COLUMN_REAL});
        }
    }
    if (given->every > 0) {
        for (size_t i = 0; i < layout.column_count + COUNT_OF(point_columns); i++) {
            PUSH(job->more_columns, i < layout.column_count
                                        ? layout.columns[i]
                                        : point_columns[i - layout.column_count]);
        }
        layout.geometry = kind == FORMAT_CSV   ? SHAPE_NONE
                          : kind == FORMAT_SVG ? SHAPE_LINE
                                               : SHAPE_POINT;
    }
    if (job->more_columns.count > 0) {
        layout.columns = job->more_columns.items;
        layout.column_count = job->more_columns.count;
    }
    table_open(&job->results, given->output, kind, layout, &job->lake);
}

/* ---- Pairs of names ---- */

static bool has_pairs(text_reader text, const void *context) {
    (void)context;
    pair_sheet trial;
    bool suits = pairs_open(&trial, text, NULL) && trial.head.line;
    pairs_close(&trial);
    return suits;
}

static void add_pair(survey *job, const pair_sheet *pairs, const char *names[2],
                     const site_set *const sets[2], buffer *kept) {
    const settings *given = job->given;
    leg_end ends[2];
    for (int side = 0; side < 2; side++) {
        size_t row = names_find(&sets[side]->names, names[side]);
        if (row == NO_NAME) {
            fail("%s, line %zu: %s has no point `%.80s`", text_name(given->pairs), pairs->csv.line,
                 text_name(given->files[side ? given->file_count - 1 : 1]), names[side]);
        }
        ends[side] = end_at(&sets[side]->list, row);
    }
    buffer_clear(kept);
    for (size_t i = 0; i < job->kept_count; i++) {
        buffer_keep(kept, csv_field(&pairs->csv, pairs->kept.columns.items[i]));
    }
    add_leg(job, "", ends[0], ends[1], kept->items);
}

static void walk_pairs(survey *job, text_reader text, const site_set *const sets[2]) {
    const char *path = text_name(job->given->pairs), *names[2];
    pair_sheet pairs;
    const csv_reader *csv = &pairs.csv;
    csv_result result = pairs_open(&pairs, text, job->given->keep) ? CSV_RECORD : CSV_FAILED;
    if (result == CSV_RECORD) {
        open_results(job, NULL, &pairs.kept);
    }
    buffer kept = {0};
    while (result == CSV_RECORD && (result = pairs_next(&pairs, names)) == CSV_RECORD) {
        add_pair(job, &pairs, names, sets, &kept);
        if (job->legs.count == 0) {
            progress_show("Pairs read", text_fraction(&csv->text), csv->line);
        }
    }
    if (result == CSV_FAILED) {
        fail("%s, line %zu: %s", path, csv->line, csv->fault);
    }
    csv_note_doubts(csv, path);
    pairs_close(&pairs);
    free(kept.items);
}

/* ---- Trips and tracks ---- */

static const char *kept_at(const point_list *list, size_t row) {
    return list->texts.items + list->rows.items[row].kept;
}

/* The last point of a track that was not skipped. */
typedef struct {
    point_row row;
    buffer name;
} track_end;

typedef struct {
    name_set groups;
    ARRAY(track_end) ends;
} track_set;

static void add_step(survey *job, track_set *tracks, const point_list *batch, size_t row) {
    leg_end here = end_at(batch, row);
    const char *group = batch->texts.items + here.row->group;
    size_t number = names_add(&tracks->groups, group);
    if (number >= tracks->ends.count) {
        PUSH(tracks->ends, (track_end){0});
    }
    track_end *last = &tracks->ends.items[number];
    add_leg(job, group, (leg_end){last->name.items, last->name.items ? &last->row : NULL}, here,
            kept_at(batch, row));
    if (!here.row->skipped) {
        last->row = *here.row;
        buffer_clear(&last->name);
        buffer_add_text(&last->name, here.name);
    }
}

/* Each row is a step of a track, or else has both ends of a trip. */
static void walk_rows(survey *job) {
    const settings *given = job->given;
    point_file points;
    points_open(&points, given->track ? given->files[1] : given->pairs,
                given->track ? AS_QUERIES : AS_TRIPS, &job->lake);
    points_check_flags(points.source.found, given);
    track_set tracks = {0};
    point_list batch = {0};
    points_read(&points, &batch, BATCH_SIZE); /* first, so that a map has the frame it leaves */
    open_results(job, NULL, rows_kept_columns(&points.source));
    for (; batch.rows.count > 0; points_read(&points, &batch, BATCH_SIZE)) {
        for (size_t i = 0; i < batch.rows.count; i += points.ends) {
            if (given->track) {
                add_step(job, &tracks, &batch, i);
            } else {
                add_leg(job, "", end_at(&batch, i), end_at(&batch, i + 1), kept_at(&batch, i));
            }
        }
        table_draw_points(&job->results, &batch, &point_style, false);
        points_show_progress(&points);
    }
    points_close(&points);
    measure_legs(job);
    for (size_t i = 0; i < tracks.ends.count; i++) {
        free(tracks.ends.items[i].name.items);
    }
    free(tracks.ends.items);
    names_free(&tracks.groups);
    point_list_free(&batch);
}

/* ---- Points that are held ---- */

static void measure_between_sets(survey *job) {
    const settings *given = job->given;
    bool two_files = given->file_count == 3;
    point_file first, second = {0};
    points_open(&first, given->files[1], AS_SITES, &job->lake);
    if (two_files) {
        points_open(&second, given->files[2], AS_SITES, &job->lake);
    }
    sheet_choice choice = {.names = given->points_layer, .suits = has_pairs};
    text_reader pairs = given->pairs ? table_text(given->pairs, &choice) : (text_reader){0};
    points_check_flags(
        first.source.found | second.source.found | (choice.was_named ? FOUND_LAYER : 0), given);

    site_set from = sites_read(&first), others = two_files ? sites_read(&second) : (site_set){0};
    point_list_resettle(&from.list, &job->lake);
    const site_set *to = two_files ? &others : &from;
    if (given->pairs) {
        walk_pairs(job, pairs, (const site_set *[]){&from, to});
        measure_legs(job);
    } else if (given->every > 0) {
        open_results(job, NULL, NULL);
        for (size_t i = 0; i < from.list.rows.count; i++) {
            for (size_t j = 0; j < to->list.rows.count; j++) {
                add_leg(job, "", end_at(&from.list, i), end_at(&to->list, j), "");
            }
            progress_show("Paths", (double)i / (double)from.list.rows.count, 0);
        }
        measure_legs(job);
    } else {
        open_results(job, &to->list, NULL);
        write_matrix(&job->results, &job->lake, &from.list, &to->list, given);
        census counted = {0};
        census_add(&counted, &job->lake, &from.list);
        census_add(&counted, &job->lake, &others.list);
        census_report(&counted, &job->lake);
    }
    table_draw_points(&job->results, &from.list, &point_style, true);
    table_draw_points(&job->results, &others.list, &svg_site, true);
    job->held[0] = from;
    job->held[1] = others;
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
    if (given->file_count == 1 && !given->pairs) {
        fail_usage("too few files; usage: polynear distance [OPTIONS] REGION POINTS [TO_POINTS]");
    }
    if (given->keep && !given->track && !given->pairs) {
        fail_usage("--keep goes with --track or --pairs, since a matrix has no row of its own to "
                   "copy from");
    }
    if (given->every > 0 && (given->wide || given->paths)) {
        fail_usage("--every writes points, so it cannot go with --wide or --paths");
    }
    if (given->wide && (kind != FORMAT_CSV || given->paths)) {
        fail_usage("--wide writes only CSV, without paths");
    }
}

static int measure_distances(const settings *given) {
    check_usage(given, format_chosen(given, false));
    survey job = {.given = given, .lake = water_open(given)};
    if (given->track || given->file_count == 1) {
        walk_rows(&job);
    } else {
        measure_between_sets(&job);
    }
    table_finish(&job.results);
    if (job.pathless) {
        note("%zu %s no path, as the points lie in separate parts of the region", job.pathless,
             job.pathless == 1 ? "row has" : "rows have");
        explain_parting(&job.lake, job.parted[0], job.parted[1]);
    }

    void *arrays[] = {job.legs.items,         job.texts.items,        job.starts.items,
                      job.ends.items,         job.distances.items,    job.more_columns.items,
                      job.along_points.items, job.along_lengths.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(arrays[i]);
    }
    shape_free(&job.path);
    sites_free(&job.held[0]);
    sites_free(&job.held[1]);
    water_close(&job.lake);
    return 0;
}

const command distance_command = {
    .name = "distance",
    .summary = "measure a matrix, listed pairs, or the steps along tracks",
    .files = "REGION POINTS [TO_POINTS]",
    .min_files = 1,
    .max_files = 3,
    .options =
        "output pairs track group wide paths every keep threads " REGION_OPTIONS " " POINT_OPTIONS,
    .description =
        "Writes from,to,distance by the shortest path inside REGION: from each of POINTS to\n"
        "each of TO_POINTS, or of POINTS again. --pairs lists the pairs that are wanted.\n"
        "Without POINTS, each of its rows has both ends, as in from_x,from_y,to_x,to_y.\n"
        "--track gives each row its step from the row before, in the order of the file.\n"
        "--every D writes points along each path, with their distance and share of it.\n"
        "-o takes .csv, .geojson, .gpkg or .svg.\n",
    .examples = "  polynear distance --wide lake.shp receivers.csv\n"
                "  polynear distance --pairs pairs.csv lake.shp fish.csv receivers.csv\n"
                "  polynear distance --track --group animal lake.shp fixes.csv -o tracks.gpkg\n",
    .run = measure_distances,
};
