/* `polynear nearest`: the sites are held in an index, and the queries stream past in batches. */
#include "commands/commands.h"
#include "gis/sites.h"
#include "write/table.h"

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
    pn_point *points;
    pn_neighbor *neighbors;
    size_t *found;
    table results;
    shape figure;
    size_t unanswered;
} search;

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
            shape_set_path(&job->figure, job->lake.region, query->point, site->point);
        }
    }
    table_add(&job->results, cells, &job->figure);
}

static void answer_batch(search *job, const point_list *queries, size_t first, size_t end) {
    const settings *given = job->given;
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        if (!queries->rows.items[i].skipped) {
            job->points[count++] = queries->rows.items[i].point;
        }
    }
    water_expect(&job->lake, count * job->k);
    require(pn_index_nearest_many(job->index, job->points, count, given->max_distance, job->k,
                                  (unsigned)given->threads, job->neighbors, job->found, NULL));

    for (size_t i = first, answer = 0; i < end; i++) {
        size_t rank = 0;
        if (!queries->rows.items[i].skipped) {
            const pn_neighbor *neighbors = job->neighbors + answer * job->k;
            for (size_t j = 0; j < job->found[answer] && rank < (uint64_t)given->k; j++) {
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
    for (size_t first = 0; first < count; first += job->batch_rows) {
        answer_batch(job, &job->sites.list, first,
                     count - first < job->batch_rows ? count : first + job->batch_rows);
        progress_show("Sites", (double)first / (double)count, 0);
    }
}

static void answer_file(search *job, point_file *queries) {
    point_list batch = {0};
    while (points_read(queries, &batch, job->batch_rows)) {
        answer_batch(job, &batch, 0, batch.rows.count);
        table_draw_points(&job->results, &batch, &svg_query, false);
        points_show_progress(queries);
    }
    point_list_free(&batch);
}

static void start(search *job, format kind) {
    const settings *given = job->given;
    job->index = sites_index(&job->sites, &job->lake, given->engine);
    size_t site_count = job->sites.list.rows.count;
    job->k = (uint64_t)given->k < site_count ? (size_t)given->k + given->others : site_count;
    job->batch_rows = 1 + BATCH_SIZE / job->k;
    job->points = ALLOCATE(pn_point, job->batch_rows);
    job->found = ALLOCATE(size_t, job->batch_rows);
    job->neighbors = ALLOCATE(pn_neighbor, job->batch_rows * job->k);

    table_layout layout = {"nearest", "Nearest sites by the shortest path", columns,
                           given->snap >= 0 ? 6 : 4, SHAPE_NONE};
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
    format kind = format_chosen(given, false);
    search job = {.given = given, .lake = water_open(given)};
    point_file sites, queries = {0};
    points_open(&sites, given->files[1], &job.lake, given);
    if (!given->others) {
        points_open(&queries, given->files[2], &job.lake, given);
    }
    points_check_flags(sites.found | queries.found, given);
    job.sites = sites_read(&sites);

    start(&job, kind);
    if (given->others) {
        answer_sites(&job);
    } else {
        answer_file(&job, &queries);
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
    if (given->stats) {
        water_report(&job.lake, job.index, given->engine);
    }

    free(job.points);
    free(job.found);
    free(job.neighbors);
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
    .options =
        "output k max-distance others paths threads engine stats " REGION_OPTIONS " " POINT_OPTIONS,
    .description =
        "Writes query,rank,site,distance for the sites nearest to each query, by the shortest\n"
        "path inside REGION. Points are CSV or a GIS file. A point's name is its `id` column,\n"
        "or else its row number. Distances are in metres if the region has a CRS.\n"
        "-o takes .csv, .geojson, .gpkg or .svg. With --others, leave out QUERIES.\n",
    .examples = "  polynear nearest lake.shp receivers.csv fish.csv\n"
                "  polynear nearest -k 3 --snap 50 lake.gpkg receivers.csv fish.csv -o near.csv\n"
                "  polynear nearest --others lake.geojson receivers.csv -o map.svg\n",
    .run = find_nearest,
};
