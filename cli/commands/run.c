/* `polynear run`: updates and questions, one a line. Answers are flushed whenever the input runs
 * dry, so a program can converse over a pipe and a file still goes through in blocks. */
#include "base/number.h"
#include "commands/commands.h"
#include "gis/assemble.h"
#include "gis/census.h"
#include "gis/frame.h"
#include "parse/operation.h"
#include "parse/text.h"
#include "write/output.h"
#include "write/trace.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    water lake;
    pn_index *index;
    pn_engine engine;
    const char *input_name;
    text_reader input;
    output out;
    ARRAY(pn_neighbor) neighbors;
    shape path;
    bool any_bad_line;
    size_t pathless;    /* questions whose points have no path between them */
    pn_point parted[2]; /* those of the first */
} session;

/* A line that has been read, with its points in the library's coordinates. It is good if `fault` is
 * empty. */
typedef struct {
    operation asked;
    size_t line_number;
    char fault[OPERATION_FAULT_ROOM];
} step;

#define REFUSE(line, ...) ((void)snprintf((line)->fault, sizeof(line)->fault, __VA_ARGS__))

static bool read_step(session *run, step *line) {
    text_result result = text_next(&run->input);
    if (result == TEXT_FAILED) {
        fail("cannot read %s: %s", run->input_name, run->input.fault);
    }
    if (result == TEXT_END) {
        return false;
    }
    line->line_number = run->input.line_number;
    line->fault[0] = '\0';
    bool is_comment = run->input.line.items[0] == '#';
    operation_parse(run->input.line.items, &line->asked, line->fault);
    if (result == TEXT_BAD_LINE && !is_comment) {
        REFUSE(line, "%s", run->input.fault);
    }

    for (size_t i = 0; i < line->asked.point_count && !*line->fault; i++) {
        pn_point given = line->asked.points[i], *point = &line->asked.points[i];
        convert(&run->lake.coords.way, point, 1);
        if (frame_may_cut_off(&run->lake, *point)) {
            frame_make_room(&run->lake, point, 1);
        }
        if (!water_holds(&run->lake, point)) {
            pn_point ashore;
            pn_status status = pn_region_snap(run->lake.region, *point, &ashore);
            REFUSE(line, "(%.15g, %.15g) is %s", given.x, given.y,
                   status == PN_OK ? "outside the region" : "beyond the range of coordinates");
        }
    }
    if (line->asked.point_count == 2 && !*line->fault) {
        line->asked.points[0] = water_resettle(&run->lake, line->asked.points[0]);
    }
    return true;
}

static pn_update update_of(const operation *asked) {
    pn_update_kind kind = asked->kind == OPERATION_INSERT ? PN_INSERT
                          : asked->kind == OPERATION_MOVE ? PN_MOVE
                                                          : PN_REMOVE;
    return (pn_update){kind, asked->id, asked->points[0]};
}

static bool is_update(const step *line) {
    return !*line->fault && line->asked.kind != OPERATION_NONE && !is_question(line->asked.kind);
}

static void explain(const session *run, step *line, pn_status status) {
    if (status == PN_ID_TAKEN) {
        REFUSE(line, "the id %" PRId64 " is taken", line->asked.id);
    } else if (status == PN_ID_UNKNOWN) {
        REFUSE(line, "no site has the id %" PRId64, line->asked.id);
    } else if (status == PN_UNSUPPORTED && run->engine == PN_ENGINE_INSERT_ONLY) {
        REFUSE(line, "the insert-only engine cannot delete or move a site; use --engine auto");
    } else if (status != PN_OK) {
        REFUSE(line, "%s", pn_status_message(status));
    }
}

static pn_status apply(pn_index *index, pn_update update) {
    if (update.kind == PN_REMOVE) {
        return pn_index_remove(index, update.id);
    }
    return (update.kind == PN_INSERT ? pn_index_insert : pn_index_move)(index, update.id,
                                                                        update.site);
}

static void count_pathless(session *run, pn_point from, pn_point to) {
    if (run->pathless++ == 0) {
        run->parted[0] = from;
        run->parted[1] = to;
    }
}

/* A query that finds no site at any distance, though there are some. */
static void count_stranded(session *run, pn_point query) {
    size_t count = run->pathless == 0 ? pn_index_count(run->index) : 1;
    int64_t *ids = ALLOCATE(int64_t, count);
    pn_point *sites = ALLOCATE(pn_point, count);
    if (run->pathless == 0) {
        require(pn_index_list(run->index, ids, sites));
    }
    count_pathless(run, query, sites[0]);
    free(ids);
    free(sites);
}

static pn_status answer_neighbors(session *run, const operation *asked) {
    size_t k = pn_index_count(run->index), found = 0;
    if (asked->kind == OPERATION_NEAREST && (uint64_t)asked->k < k) {
        k = (size_t)asked->k;
    }
    RESERVE(run->neighbors, k);
    pn_neighbor *neighbors = run->neighbors.items;
    pn_status status = PN_OK;
    if (k > 0 && asked->kind == OPERATION_NEAREST) {
        status = pn_index_nearest(run->index, asked->points[0], k, neighbors, &found);
    } else if (k > 0) {
        status = pn_index_within(run->index, asked->points[0], asked->radius, k, neighbors, &found);
    }
    if (status != PN_OK) {
        return status;
    }
    if (k > 0 && found == 0 && asked->kind == OPERATION_NEAREST) {
        count_stranded(run, asked->points[0]);
    }
    for (size_t i = 0; i < found; i++) {
        buffer_add_text(&run->out.text, i ? " " : "");
        buffer_add_integer(&run->out.text, neighbors[i].id);
        buffer_add_char(&run->out.text, ' ');
        buffer_add_number(&run->out.text, neighbors[i].distance);
    }
    buffer_add_text(&run->out.text, found ? "" : "none");
    return PN_OK;
}

static pn_status answer(session *run, const operation *asked) {
    bool is_pair = asked->kind == OPERATION_DISTANCE || asked->kind == OPERATION_PATH;
    water_prepare_for(
        &run->lake,
        (pn_workload){.pairs = is_pair, .queries = !is_pair, .sites = pn_index_count(run->index)});
    if (asked->kind == OPERATION_DISTANCE) {
        double distance;
        pn_status status =
            pn_region_distance(run->lake.region, asked->points[0], asked->points[1], &distance);
        if (status == PN_OK) {
            buffer_add_number(&run->out.text, distance);
        }
        if (status == PN_OK && isinf(distance)) {
            count_pathless(run, asked->points[0], asked->points[1]);
        }
        return status;
    }
    if (asked->kind != OPERATION_PATH) {
        return answer_neighbors(run, asked);
    }
    shape_set_path(&run->path, run->lake.region, asked->points[0], asked->points[1]);
    trace(&run->lake.coords, &run->path, CUT_NOWHERE);
    if (run->path.parts.count) {
        buffer_add_wkt(&run->out.text, &run->path);
    } else {
        buffer_add_text(&run->out.text, "none");
        count_pathless(run, asked->points[0], asked->points[1]);
    }
    return PN_OK;
}

static void perform(session *run, step *line) {
    bool wants_answer = is_question(line->asked.kind);
    if (is_update(line)) {
        explain(run, line, apply(run->index, update_of(&line->asked)));
    } else if (wants_answer && !*line->fault) {
        explain(run, line, answer(run, &line->asked));
    }
    if (*line->fault) {
        output_flush(&run->out);
        note("%s, line %zu: %s", run->input_name, line->line_number, line->fault);
        run->any_bad_line = true;
    }
    if (wants_answer) {
        buffer_add_text(&run->out.text, *line->fault ? "error\n" : "\n");
    }
    output_drain(&run->out);
}

/* A conversation shows none, since it spends its time waiting. */
static void show_progress(const session *run, size_t line_number, double fraction) {
    if (line_number % 256 == 0 && run->input.file_size) {
        progress_show("Operations", fraction, 0);
    }
}

/* The offline engine must know the updates that will succeed. A rehearsal on an ordinary index
 * finds them, by the very rules that the performance will follow. */
static void run_offline(session *run, pn_index_options *options) {
    ARRAY(step) script = {0};
    ARRAY(pn_update) schedule = {0};
    pn_index_options plain = pn_index_defaults();
    plain.engine = PN_ENGINE_SEARCH;
    pn_index *rehearsal = water_new_index(&run->lake, &plain);
    for (step line; read_step(run, &line);) {
        if (water_has_grown(&run->lake)) {
            rehearsal = water_move_index(&run->lake, rehearsal, plain.engine);
        }
        if (is_update(&line)) {
            explain(run, &line, apply(rehearsal, update_of(&line.asked)));
        }
        if (*line.fault || line.asked.kind != OPERATION_NONE) {
            PUSH(script, line);
        }
    }
    pn_index_destroy(rehearsal);
    for (step *line = script.items; line && line < script.items + script.count; line++) {
        for (size_t i = 0; i < line->asked.point_count && !*line->fault; i++) {
            line->asked.points[i] = water_resettle(&run->lake, line->asked.points[i]);
        }
        if (is_update(line)) {
            PUSH(schedule, update_of(&line->asked));
        }
    }

    options->schedule = schedule.items;
    options->schedule_count = schedule.count;
    run->index = water_new_index(&run->lake, options);
    free(schedule.items);
    for (size_t i = 0; i < script.count; i++) {
        perform(run, &script.items[i]);
        show_progress(run, i, (double)i / (double)script.count);
    }
    free(script.items);
}

static void flush_answers(void *out) { output_flush(out); }

static int run_operations(const settings *given) {
    const char *path = given->file_count > 1 ? given->files[1] : "-";
    if (given->file_count == 1 && strcmp(given->files[0], "-") == 0) {
        fail_usage("only one file can come from standard input");
    }
    session run = {.engine = given->engine, .input_name = text_name(path)};
    run.lake = water_open(given);
    run.input = text_open(path);
    run.out = output_open(NULL);
    run.input.before_waiting = flush_answers;
    run.input.context = &run.out;

    pn_index_options options = pn_index_defaults();
    options.engine = given->engine;
    if (given->engine == PN_ENGINE_OFFLINE) {
        run_offline(&run, &options);
    } else {
        run.index = water_new_index(&run.lake, &options);
        for (step line; read_step(&run, &line);) {
            if (water_has_grown(&run.lake)) {
                run.index = water_move_index(&run.lake, run.index, given->engine);
            }
            perform(&run, &line);
            show_progress(&run, line.line_number, text_fraction(&run.input));
        }
    }
    output_finish(&run.out);
    if (run.pathless) {
        note("%zu question%s no path, as the points lie in separate parts of the region",
             run.pathless, run.pathless == 1 ? " found" : "s found");
        explain_parting(&run.lake, run.parted[0], run.parted[1]);
    }
    if (given->stats) {
        water_report(&run.lake, run.index, given->engine);
    }

    free(run.neighbors.items);
    shape_free(&run.path);
    text_close(&run.input);
    pn_index_destroy(run.index);
    water_close(&run.lake);
    return run.any_bad_line ? EXIT_BAD_DATA : 0;
}

const command run_command = {
    .name = "run",
    .summary = "insert, move and delete sites, and answer questions, line by line",
    .files = "REGION [OPS]",
    .min_files = 1,
    .max_files = 2,
    .options = "threads engine stats " REGION_OPTIONS,
    .description =
        "Reads operations from OPS or standard input. Each question gets one line.\n\n"
        "  insert ID X Y, move ID X Y, delete ID    no answer\n"
        "  nearest X Y [K], within X Y RADIUS       ID DISTANCE ID DISTANCE ..., or none\n"
        "  distance X1 Y1 X2 Y2                     the distance, or inf\n"
        "  path X1 Y1 X2 Y2                         a WKT LINESTRING, or none\n\n"
        "A bad line changes nothing and is reported with its number. If it was a question,\n"
        "its answer is `error`. The run goes on, and exits with 1.\n",
    .examples = "  polynear run lake.wkt operations.txt\n"
                "  printf 'insert 7 1 1\\nnearest 9 2\\n' | polynear run lake.wkt\n"
                "  polynear run --engine offline --stats lake.wkt operations.txt\n",
    .run = run_operations,
};
