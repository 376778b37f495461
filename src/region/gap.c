/* The gap that keeps two parts apart: the heaviest edge between them in a minimum spanning tree of
 * the parts, whose edges are the narrowest gaps.
 *
 * Boruvka's rounds join each *group* of parts to its nearest, until the two are in one. A round
 * searches a tree of boxes from each run of the shore, and passes over branches of its own group.
 * For an ordinary shore of m edges and p parts, that takes O(m log m log p) time. */
#include "base/leaders.h"
#include "base/memory.h"
#include "base/status.h"
#include "base/volume_tree.h"
#include "region/region.h"

enum { RUN_LENGTH = 8 };

typedef struct {
    uint32_t first, end, part; /* `first` to `end` are its edges */
} shore_run;

typedef struct {
    pn_vector ends[2];
    double squared_width;
    uint32_t parts[2];
} crossing;

typedef struct {
    const pn_mesh *mesh;
    pn_vector (*edges)[2]; /* on the Earth as directions, and else with z = 0 */
    PN_ARRAY(shore_run) runs;
    PN_ARRAY(pn_volume) boxes; /* by run */
    pn_volume_tree tree;
    uint32_t *leaders;     /* by part: a forest for union-find */
    uint32_t *node_groups; /* PN_NONE where there are several */
    crossing *nearest;     /* by group */
    crossing *spanning;
    size_t spanning_count;
} search;

static pn_vector in_space(const pn_mesh *mesh, uint32_t vertex) {
    pn_point point = mesh->vertices[vertex];
    return pn_is_curved(&mesh->chart) ? pn_lift(&mesh->chart, point).direction
                                      : (pn_vector){point.x, point.y, 0};
}

/* An arc with the chord c is within c^2 / 4 of it. */
static pn_volume box_of_run(const search *job, shore_run run) {
    pn_volume box = pn_volume_empty();
    double bulge = 0;
    for (uint32_t i = run.first; i < run.end; i++) {
        box = pn_volume_with(pn_volume_with(box, job->edges[i][0]), job->edges[i][1]);
        bulge = pn_max(bulge, pn_squared_chord(job->edges[i][0], job->edges[i][1]) / 4);
    }
    return pn_is_curved(&job->mesh->chart) ? pn_volume_widened(box, bulge) : box;
}

/* Walks each ring. `after` has the next vertex along the shore, and is used up. */
static bool list_runs(search *job, uint32_t *after) {
    const pn_mesh *mesh = job->mesh;
    uint32_t count = 0;
    for (uint32_t part = 0; part < mesh->part_count; part++) {
        for (uint32_t i = 0; i < mesh->parts[part].vertex_count; i++) {
            for (uint32_t vertex = mesh->parts[part].first_vertex + i; after[vertex] != PN_NONE;) {
                shore_run run = {count, count, part};
                for (; after[vertex] != PN_NONE && run.end - run.first < RUN_LENGTH; run.end++) {
                    uint32_t next = after[vertex];
                    job->edges[run.end][0] = in_space(mesh, vertex);
                    job->edges[run.end][1] = in_space(mesh, next);
                    after[vertex] = PN_NONE;
                    vertex = next;
                }
                count = run.end;
                if (!PN_PUSH(job->runs, run) || !PN_PUSH(job->boxes, box_of_run(job, run))) {
                    return false;
                }
            }
        }
    }
    return true;
}

static bool start(search *job) {
    const pn_mesh *mesh = job->mesh;
    uint32_t *after = PN_ALLOCATE(uint32_t, mesh->vertex_count);
    job->edges = pn_allocate(mesh->vertex_count, sizeof *job->edges);
    if (after) {
        memset(after, 0xff, mesh->vertex_count * sizeof *after);
    }
    for (uint32_t index = 0; after && index < mesh->triangle_count; index++) {
        const pn_triangle *triangle = &mesh->triangles[index];
        for (unsigned corner = 0; corner < 3; corner++) {
            if (triangle->across[corner] == PN_NONE) {
                after[triangle->corner[pn_next_corner(corner)]] =
                    triangle->corner[pn_previous_corner(corner)];
            }
        }
    }
    bool has_room = after && job->edges && list_runs(job, after) &&
                    pn_volume_tree_build(&job->tree, job->boxes.items, (uint32_t)job->runs.count);
    free(after);
    job->leaders = PN_ALLOCATE(uint32_t, mesh->part_count);
    job->node_groups = PN_ALLOCATE(uint32_t, 2 * job->runs.count);
    job->nearest = PN_ALLOCATE(crossing, mesh->part_count);
    job->spanning = PN_ALLOCATE(crossing, mesh->part_count);
    return has_room && job->leaders && job->node_groups && job->nearest && job->spanning;
}

/* False if its parts were in one group already. */
static bool join(search *job, const crossing *gap) {
    uint32_t first = pn_leader_of(job->leaders, gap->parts[0]);
    uint32_t second = pn_leader_of(job->leaders, gap->parts[1]);
    job->leaders[first] = second;
    return first != second;
}

static void split_groups(search *job) {
    for (uint32_t part = 0; part < job->mesh->part_count; part++) {
        job->leaders[part] = part;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): the tree is balanced */
static uint32_t mark_groups(search *job, pn_branch branch) {
    uint32_t group =
        pn_leader_of(job->leaders, job->runs.items[job->tree.items[branch.first]].part);
    if (!pn_is_twig(branch)) {
        uint32_t first = mark_groups(job, pn_fork(branch, 0));
        group = mark_groups(job, pn_fork(branch, 1)) == first ? first : PN_NONE;
    }
    return job->node_groups[branch.node] = group;
}

static pn_vector nearest_on_edge(const search *job, const pn_vector ends[2], pn_vector point) {
    pn_vector way = pn_vector_minus(ends[1], ends[0]);
    pn_vector foot;
    if (pn_is_curved(&job->mesh->chart)) {
        pn_vector normal = pn_vector_unit(pn_vector_cross(ends[0], way));
        double height = pn_vector_dot(pn_vector_minus(point, ends[0]), normal);
        foot = pn_vector_unit(pn_vector_along(point, normal, -height));
    } else {
        double share =
            pn_vector_dot(pn_vector_minus(point, ends[0]), way) / pn_vector_dot(way, way);
        foot = pn_vector_along(ends[0], way, share);
    }
    /* A point of the line is on the edge if it sees the ends at an obtuse angle. */
    if (pn_vector_dot(pn_vector_minus(ends[0], foot), pn_vector_minus(ends[1], foot)) < 0) {
        return foot;
    }
    return ends[pn_squared_chord(point, ends[1]) < pn_squared_chord(point, ends[0])];
}

/* Shores do not cross, so they are nearest at a vertex of one or the other. */
static void compare_runs(const search *job, const shore_run runs[2], crossing *best) {
    for (int side = 0; side < 2; side++) {
        for (uint32_t i = runs[side].first; i < runs[side].end; i++) {
            for (uint32_t j = runs[!side].first; j < runs[!side].end; j++) {
                crossing gap = {.parts = {runs[0].part, runs[1].part}};
                gap.ends[side] = job->edges[i][0];
                gap.ends[!side] = nearest_on_edge(job, job->edges[j], gap.ends[side]);
                gap.squared_width = pn_squared_chord(gap.ends[0], gap.ends[1]);
                *best = gap.squared_width < best->squared_width ? gap : *best;
            }
        }
    }
}

static void search_from(search *job, size_t run) {
    uint32_t group = pn_leader_of(job->leaders, job->runs.items[run].part);
    crossing *best = &job->nearest[group];
    const pn_volume *box = &job->boxes.items[run];
    const pn_volume *volumes = job->tree.volumes;
    pn_branch waiting[PN_BRANCH_STACK] = {pn_trunk(&job->tree)};
    for (size_t count = 1; count > 0;) {
        pn_branch branch = waiting[--count];
        if (job->node_groups[branch.node] == group ||
            pn_volumes_squared_gap(box, &volumes[branch.node]) >= best->squared_width) {
            continue;
        }
        if (pn_is_twig(branch)) {
            shore_run other = job->runs.items[job->tree.items[branch.first]];
            compare_runs(job, (shore_run[]){job->runs.items[run], other}, best);
            continue;
        }
        int nearer = pn_volumes_squared_gap(box, &volumes[pn_fork(branch, 1).node]) <
                     pn_volumes_squared_gap(box, &volumes[pn_fork(branch, 0).node]);
        waiting[count++] = pn_fork(branch, !nearer);
        waiting[count++] = pn_fork(branch, nearer);
    }
}

static void join_nearest_groups(search *job) {
    mark_groups(job, pn_trunk(&job->tree));
    for (uint32_t part = 0; part < job->mesh->part_count; part++) {
        job->nearest[part] = (crossing){.squared_width = INFINITY, .parts = {part, part}};
    }
    for (size_t run = 0; run < job->runs.count; run++) {
        search_from(job, run);
    }
    for (uint32_t part = 0; part < job->mesh->part_count; part++) {
        if (join(job, &job->nearest[part])) {
            job->spanning[job->spanning_count++] = job->nearest[part];
        }
    }
}

static int by_width(const void *a, const void *b) {
    double first = ((const crossing *)a)->squared_width;
    double second = ((const crossing *)b)->squared_width;
    return (first > second) - (first < second);
}

static crossing widest_on_the_way(search *job, uint32_t from, uint32_t to) {
    split_groups(job);
    while (pn_leader_of(job->leaders, from) != pn_leader_of(job->leaders, to)) {
        join_nearest_groups(job);
    }
    /* As in Kruskal's algorithm, it is the one whose turn joins them. */
    qsort(job->spanning, job->spanning_count, sizeof *job->spanning, by_width);
    split_groups(job);
    const crossing *gap = job->spanning;
    while (join(job, gap) && pn_leader_of(job->leaders, from) != pn_leader_of(job->leaders, to)) {
        gap++;
    }
    return *gap;
}

static pn_point as_given(const pn_region *region, pn_vector at) {
    const pn_chart *chart = &region->mesh.chart;
    pn_point point = pn_is_curved(chart) ? pn_project(chart, at) : (pn_point){at.x, at.y};
    return region->earth.map ? pn_earth_place(&region->earth, &region->locator, point) : point;
}

pn_status pn_region_gap(const pn_region *region, size_t part, size_t other_part, pn_gap *gap) {
    if (!region || !gap || part == other_part || part >= region->mesh.part_count ||
        other_part >= region->mesh.part_count) {
        return PN_BAD_ARGUMENT;
    }
    search job = {.mesh = &region->mesh};
    bool has_room = start(&job);
    if (has_room) {
        crossing widest = widest_on_the_way(&job, (uint32_t)part, (uint32_t)other_part);
        gap->from = as_given(region, widest.ends[0]);
        gap->to = as_given(region, widest.ends[1]);
        gap->width =
            pn_straight_length(region->earth.map ? PN_EARTH : PN_PLANE, gap->from, gap->to);
    }
    void *arrays[] = {job.edges,       job.runs.items, job.boxes.items, job.leaders,
                      job.node_groups, job.nearest,    job.spanning};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        free(arrays[i]);
    }
    pn_volume_tree_free(&job.tree);
    return has_room ? PN_OK : PN_NO_MEMORY;
}
