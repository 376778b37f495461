/* `polynear nearest`: the sites are held in an index, and the queries stream past in batches. While
 * other threads search for one batch, this one writes the last and reads the next. */
#include "commands/commands.h"
#include "gis/assemble.h"
#include "gis/census.h"
#include "gis/sites.h"
#include "write/table.h"

#include <pthread.h>

/* Neighbours in one batch. It does not depend on the threads, and so neither does the output. */
enum { BATCH_SIZE = 1 << 15 };

static const column columns[] = {{"query", COLUMN_TEXT},       {"rank", COLUMN_INTEGER},
                                 {"site", COLUMN_TEXT},        {"distance", COLUMN_REAL},
                                 {"query_moved", COLUMN_REAL}, {"site_moved", COLUMN_REAL}};

typedef struct {
    const settings *given;
    water lake;
    site_set sites;
    pn_index *index;
    size_t k, batch_rows; /* with --others, k counts the site itself */
    unsigned threads;
    bool search_lags; /* behind the reading and writing */
    table results;
    shape figure;
    size_t unanswered;
    census counted;
} search;

/* Rows `first` to `end` of `queries`. The arrays have an entry for each that was not skipped. */
typedef struct {
    const search *job;
    const point_list *queries;
    size_t first, end;
    point_array points;
    ARRAY(pn_neighbor) neighbors;
    size_array found;
    pn_status status;
    unsigned threads;
    double started;
    pthread_t thread;
    bool has_thread;
} batch;

static void *search_batch(void *argument) {
    batch *rows = argument;
    const search *job = rows->job;
    rows->status = pn_index_nearest_many(job->index, rows->points.items, rows->points.count,
                                         job->given->max_distance, job->k, rows->threads,
                                         rows->neighbors.items, rows->found.items, NULL);
    return NULL;
}

/* No other batch may be under way, since this may prepare the region or move the index. */
static void start_batch(search *job, batch *rows, const point_list *queries, size_t first,
                        size_t end) {
    if (water_has_grown(&job->lake)) {
        job->index = water_move_index(&job->lake, job->index, job->given->engine);
        point_list_resettle(&job->sites.list, &job->lake);
    }
    rows->job = job;
    rows->queries = queries;
    rows->first = first;
    rows->end = end;
    rows->points.count = 0;
    RESERVE(rows->points, end - first);
    for (size_t i = first; i < end; i++) {
        if (!queries->rows.items[i].skipped) {
            rows->points.items[rows->points.count++] = queries->rows.items[i].point;
        }
    }
    RESERVE(rows->found, rows->points.count);
    RESERVE(rows->neighbors, rows->points.count * job->k);
    size_t coming = rows->points.count + (queries->rows.count - end);
    bool has_paths = job->results.layout.geometry == SHAPE_LINE;
    water_prepare_for(&job->lake, (pn_workload){.queries = coming,
                                                .sites = pn_index_count(job->index),
                                                .pairs = has_paths ? coming * job->k : 0});
    /* While the files are the slower half, this thread should not have to share its processor. */
    rows->threads = job->threads - (job->threads > 1 && !job->search_lags);
    rows->started = seconds_now();
    rows->has_thread =
        job->threads > 1 && pthread_create(&rows->thread, NULL, search_batch, rows) == 0;
    if (!rows->has_thread) {
        search_batch(rows);
    }
}

static void await_batch(search *job, batch *rows) {
    if (rows->has_thread) {
        double ready = seconds_now();
        pthread_join(rows->thread, NULL);
        job->search_lags = seconds_now() - ready > (ready - rows->started) / 4;
    }
    rows->has_thread = false;
    require(rows->status);
}

static void batch_free(batch *rows) {
    free(rows->points.items);
    free(rows->neighbors.items);
    free(rows->found.items);
}

/* `neighbor` is NULL for a query that has none. */
static void add_row(search *job, const point_list *queries, size_t number, size_t rank,
                    const pn_neighbor *neighbor) {
    const point_row *query = &queries->rows.items[number];
    cell cells[] = {TEXT_CELL(point_name(queries, number)),
                    EMPTY_CELL,
                    EMPTY_CELL,
                    EMPTY_CELL,
                    NUMBER_CELL(query->moved),
                    EMPTY_CELL};
    shape_kind geometry = job->results.layout.geometry;
    shape_reset(&job->figure, geometry);
    if (geometry == SHAPE_POINT && !isnan(query->point.x)) {
        shape_set_point(&job->figure, query->point);
    }
    if (neighbor) {
        cells[1].number = (double)rank;
        cells[2].text = names_text(&job->sites.names, (size_t)neighbor->id);
        cells[3].number = neighbor->distance;
        const point_row *site = &job->sites.list.rows.items[neighbor->id];
        if (job->given->snap >= 0) {
            cells[5].number = site->moved;
        }
        if (geometry == SHAPE_LINE) {
            shape_set_path(&job->figure, job->lake.region, water_resettle(&job->lake, query->point),
                           site->point);
        }
    }
    table_add_kept(&job->results, cells, queries->texts.items + query->kept, &job->figure);
}

static void write_batch(search *job, const batch *rows) {
    const settings *given = job->given;
    const point_list *queries = rows->queries;
    for (size_t i = rows->first, answer = 0; i < rows->end; i++) {
        size_t rank = 0;
        if (!queries->rows.items[i].skipped) {
            const pn_neighbor *neighbors = rows->neighbors.items + answer * job->k;
            for (size_t j = 0; j < rows->found.items[answer] && rank < (uint64_t)given->k; j++) {
                if (!given->others || neighbors[j].id != (int64_t)i) {
                    add_row(job, queries, i, ++rank, &neighbors[j]);
                }
            }
            job->unanswered += rank == 0;
            answer++;
        }
        if (rank == 0) {
            add_row(job, queries, i, 0, NULL);
        }
    }
}

static void answer_sites(search *job) {
    size_t count = job->sites.list.rows.count;
    batch rows = {0};
    for (size_t first = 0; first < count; first = rows.end) {
        start_batch(job, &rows, &job->sites.list, first,
                    count - first < job->batch_rows ? count : first + job->batch_rows);
        await_batch(job, &rows);
        write_batch(job, &rows);
        progress_show("Sites", (double)rows.end / (double)count, 0);
    }
    batch_free(&rows);
}

/* It takes over the first batch. */
static void answer_file(search *job, point_file *queries, point_list first) {
    point_list lists[2] = {first};
    batch batches[2] = {0};
    for (size_t next = 0, last = 1; lists[next].rows.count + lists[last].rows.count > 0;
         next = last, last = 1 - next) {
        bool has_more = lists[next].rows.count > 0;
        await_batch(job, &batches[last]);
        if (has_more) {
            start_batch(job, &batches[next], &lists[next], 0, lists[next].rows.count);
        }
        write_batch(job, &batches[last]);
        table_draw_points(&job->results, &lists[last], &svg_query, false);
        census_add(&job->counted, &job->lake, &lists[last]);
        points_show_progress(queries);
        lists[last].rows.count = 0;
        if (has_more) {
            points_read(queries, &lists[last], job->batch_rows);
        }
    }
    for (size_t i = 0; i < 2; i++) {
        point_list_free(&lists[i]);
        batch_free(&batches[i]);
    }
}

static void size_batches(search *job) {
    const settings *given = job->given;
    size_t site_count = job->sites.list.rows.count;
    job->k = (uint64_t)given->k < site_count ? (size_t)given->k + given->others : site_count;
    job->threads = settings_threads(given);
    job->search_lags = true;
    job->batch_rows = 1 + BATCH_SIZE / job->k;
}

static void start(search *job, format kind, const kept_columns *kept) {
    const settings *given = job->given;
    water_release_former(&job->lake);
    point_list_resettle(&job->sites.list, &job->lake);
    job->index = sites_index(&job->sites, &job->lake, given->engine);
    table_layout layout = {"nearest",  "Nearest sites by the shortest path",
                           columns,    given->snap >= 0 ? 6 : 4,
                           SHAPE_NONE, kept};
    if (given->paths || kind == FORMAT_SVG) {
        layout.geometry = SHAPE_LINE;
    } else if (kind != FORMAT_CSV) {
        layout.geometry = SHAPE_POINT;
    }
    table_open(&job->results, given->output, kind, layout, &job->lake);
}

static int find_nearest(const settings *given) {
    if (given->file_count != (given->others ? 2 : 3)) {
        fail_usage("nearest takes REGION SITES QUERIES, or --others REGION SITES");
    }
    if (given->distances && strchr(given->distances, ',')) {
        fail_usage("--max-distance takes a plain number here, not `%s`", given->distances);
    }
    format kind = format_chosen(given, false);
    search job = {.given = given, .lake = water_open(given)};
    point_file sites, queries = {0};
    points_open(&sites, given->files[1], given->others ? AS_QUERIES : AS_SITES, &job.lake);
    if (!given->others) {
        points_open(&queries, given->files[2], AS_QUERIES, &job.lake);
    }
    points_check_flags(sites.source.found | queries.source.found, given);
    kept_columns kept = kept_copy(rows_kept_columns(&(given->others ? &sites : &queries)->source));
    job.sites = sites_read(&sites);
    size_batches(&job);

    /* The first queries may widen the frame, which is best done before anything is built on it. */
    point_list first = {0};
    if (!given->others) {
        points_read(&queries, &first, job.batch_rows);
    }
    start(&job, kind, &kept);
    kept_free(&kept);
    census_add(&job.counted, &job.lake, &job.sites.list);
    if (given->others) {
        answer_sites(&job);
    } else {
        answer_file(&job, &queries, first);
    }
    table_draw_points(&job.results, &job.sites.list, &svg_site, true);
    table_finish(&job.results);
    if (!given->others) {
        points_close(&queries);
    }
    if (job.unanswered) {
        note("%zu point%s no site within reach, and an empty row", job.unanswered,
             job.unanswered == 1 ? " has" : "s have");
    }
    census_report(&job.counted, &job.lake);
    if (given->stats) {
        water_report(&job.lake, job.index, given->engine);
    }

    shape_free(&job.figure);
    pn_index_destroy(job.index);
    sites_free(&job.sites);
    water_close(&job.lake);
    return 0;
}

const command nearest_command = {
    .name = "nearest",
    .summary = "find the nearest sites to each query point",
    .files = "REGION SITES QUERIES",
    .min_files = 2,
    .max_files = 3,
    .options = "output k max-distance others paths keep threads engine stats " REGION_OPTIONS
               " " POINT_OPTIONS,
    .description =
        "Writes query,rank,site,distance for the sites nearest to each query, by the shortest\n"
        "path inside REGION. Points are CSV, a workbook or a GIS file. A point's name is its\n"
        "`id` column, or else its row number. Distances are in metres if the region has a CRS.\n"
        "-o takes .csv, .geojson, .gpkg or .svg. With --others, leave out QUERIES.\n",
    .examples = "  polynear nearest lake.shp receivers.csv fish.csv\n"
                "  polynear nearest -k 3 --snap 50 lake.gpkg receivers.csv fish.csv -o near.csv\n"
                "  polynear nearest --others lake.geojson receivers.csv -o map.svg\n",
    .run = find_nearest,
};
