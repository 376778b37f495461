#include "visibility/matrix.h"

#include "base/clusters.h"
#include "base/tasks.h"
#include "visibility/sweep.h"

/* The legs of a block's points are held at once, which takes up to a few hundred megabytes. */
enum { BLOCK_POINTS = 32768, TASK_POINTS = 64 };

/* Some points of one side, in clusters that each suit one sweep. */
typedef struct {
    const pn_visibility_graph *graph;
    const pn_matrix_side *side;
    size_t count;
    pn_numbered_point *points;
    pn_viewpoint *viewpoints;
    uint32_t *parts;
    pn_legs *legs;
    pn_leg_list *lists; /* by task; they hold the legs */
} block;

static pn_status list_legs(void *context, size_t worker, size_t task) {
    (void)worker;
    block *some = context;
    const pn_boundary *boundary = some->graph->boundary;
    size_t end = pn_task_end(task, TASK_POINTS, some->count);
    pn_leg_list list = {0};
    pn_candidates candidates;
    PN_SCRATCH_START(candidates);
    bool complete = true;
    for (size_t index = task * TASK_POINTS; complete && index < end; index++) {
        pn_viewpoint at =
            pn_viewpoint_at(boundary->mesh, some->side->points[some->points[index].number]);
        some->viewpoints[index] = at;
        some->parts[index] = pn_mesh_part_of(boundary->mesh, at.triangle);
        candidates.count = 0;
        pn_candidates_from(some->graph, at, &candidates);
        complete =
            !candidates.failed && PN_RESERVE(list, list.count + candidates.count + 1) && list.items;
        size_t first = list.count;
        for (size_t place = 0; complete && place < candidates.count; place++) {
            if (pn_candidate_holds(boundary, at, candidates.items[place])) {
                list.items[list.count++] =
                    pn_leg_to(boundary, at.point, pn_candidate_node(candidates.items[place]));
            }
        }
        some->legs[index].count = list.count - first;
    }
    PN_SCRATCH_END(candidates);
    some->lists[task] = list;
    for (size_t index = task * TASK_POINTS, first = 0; complete && index < end; index++) {
        some->legs[index].items = list.items + first;
        first += some->legs[index].count;
    }
    return complete ? PN_OK : PN_NO_MEMORY;
}

/* Close it either way. */
static pn_status open_block(block *some, const pn_visibility_graph *graph,
                            const pn_matrix_side *side, size_t number, size_t workers) {
    size_t first = number * BLOCK_POINTS;
    size_t count = pn_task_end(number, BLOCK_POINTS, side->count) - first;
    size_t tasks = pn_task_count(count, TASK_POINTS);
    *some = (block){graph,
                    side,
                    count,
                    PN_ALLOCATE(pn_numbered_point, count),
                    PN_ALLOCATE(pn_viewpoint, count),
                    PN_ALLOCATE(uint32_t, count),
                    PN_ALLOCATE(pn_legs, count),
                    PN_ALLOCATE_ZEROED(pn_leg_list, tasks)};
    if (!some->points || !some->viewpoints || !some->parts || !some->legs || !some->lists) {
        return PN_NO_MEMORY;
    }
    for (size_t index = 0; index < count; index++) {
        size_t point = side->numbers[first + index];
        some->points[index] = (pn_numbered_point){
            pn_overview(&some->graph->boundary->mesh->chart, side->points[point].point), point};
    }
    pn_sort_into_clusters(some->points, count, pn_sweep_width(count));
    return pn_run_tasks(list_legs, some, tasks, workers, NULL);
}

static void close_block(block *some) {
    for (size_t task = 0; some->lists && task < pn_task_count(some->count, TASK_POINTS); task++) {
        free(some->lists[task].items);
    }
    free(some->points);
    free(some->viewpoints);
    free(some->parts);
    free(some->legs);
    free(some->lists);
}

typedef struct {
    const pn_visibility_graph *graph;
    const pn_contraction *hierarchy;
    block rows, columns;
    double *distances;
    size_t worker_count;
    pn_sweep workers[PN_MOST_THREADS];
} filling;

static pn_status fill_rows(void *context, size_t worker, size_t task) {
    filling *work = context;
    const block *rows = &work->rows;
    const block *columns = &work->columns;
    size_t width = pn_sweep_width(rows->count);
    size_t first = task * width;
    size_t end = pn_task_end(task, width, rows->count);
    pn_sweep sweep = work->workers[worker];
    pn_sweep_run(&sweep, rows->legs + first, end - first);
    for (size_t column = 0; column < columns->count; column++) {
        pn_distances bent = pn_sweep_reach(&sweep, columns->legs[column]);
        pn_viewpoint to = columns->viewpoints[column];
        double *cells = work->distances + columns->points[column].number * columns->side->stride;
        for (size_t row = first; row < end; row++) {
            double straight =
                rows->parts[row] == columns->parts[column]
                    ? pn_straight_if_seen(work->graph->boundary, rows->viewpoints[row], to)
                    : INFINITY;
            cells[rows->points[row].number * rows->side->stride] =
                pn_is_shortest(work->graph->boundary, straight)
                    ? straight
                    : pn_min(straight, bent.from[row - first]);
        }
    }
    return PN_OK;
}

static pn_status fill_block(filling *work) {
    size_t tasks = pn_task_count(work->rows.count, pn_sweep_width(work->rows.count));
    size_t started = 0;
    pn_sweep_plan plan;
    bool complete =
        pn_sweep_plan_make(&plan, work->graph->boundary, work->hierarchy, work->rows.legs,
                           work->rows.count, work->columns.legs, work->columns.count);
    while (complete && started < work->worker_count && started < tasks) {
        complete = pn_sweep_start(&work->workers[started++], &plan);
    }
    pn_status status =
        complete ? pn_run_tasks(fill_rows, work, tasks, started, NULL) : PN_NO_MEMORY;
    while (started > 0) {
        pn_sweep_end(&work->workers[--started]);
    }
    pn_sweep_plan_free(&plan);
    return status;
}

/* The shorter side gives the rows, since each few of them cost a search. */
static pn_status fill_matrix(filling *work, const pn_matrix_side sides[2]) {
    bool turns = sides[0].count > sides[1].count;
    pn_status status = PN_OK;
    for (size_t across = 0; status == PN_OK && across * BLOCK_POINTS < sides[!turns].count;
         across++) {
        status =
            open_block(&work->columns, work->graph, &sides[!turns], across, work->worker_count);
        for (size_t down = 0; status == PN_OK && down * BLOCK_POINTS < sides[turns].count; down++) {
            status = open_block(&work->rows, work->graph, &sides[turns], down, work->worker_count);
            status = status == PN_OK ? fill_block(work) : status;
            close_block(&work->rows);
        }
        close_block(&work->columns);
    }
    return status;
}

/* NOLINTBEGIN(readability-non-const-parameter): the sweeps write the distances */
pn_status pn_visibility_matrix(const pn_visibility *visibility, const pn_matrix_side sides[2],
                               size_t workers, double *distances, bool *is_done) {
    /* NOLINTEND(readability-non-const-parameter) */
    filling work = {&visibility->graph, &visibility->hierarchy, .distances = distances,
                    .worker_count = workers};
    pn_visibility_graph graph = {.boundary = &visibility->boundary};
    pn_contraction all_core = {0};
    pn_status status = PN_OK;
    if (!visibility->is_prepared) {
        const pn_phase silent = {0};
        pn_budget budget = pn_usual_budget(&visibility->boundary);
        status = pn_visibility_graph_build(&graph, &budget.graph, workers, &silent);
        if (status == PN_OK && graph.leg_starts) {
            status =
                pn_contraction_build(&all_core, &graph, &(pn_contraction_budget){0}, 1, &silent);
        }
        work.graph = &graph;
        work.hierarchy = &all_core;
    }
    *is_done = status == PN_OK && work.hierarchy->spans;
    status = *is_done ? fill_matrix(&work, sides) : status;
    pn_contraction_free(&all_core);
    pn_visibility_graph_free(&graph);
    return status;
}
