/* Halves the legs of lines until a map draws them right. All go together, in rounds, since a call
 * of a projection may cost much more than a point does. O(n) for each of at most 24 rounds. */
#include "base/memory.h"
#include "base/versioned.h"
#include "earth/place.h"

/* A leg of a path is followed to this share of its length, or to a metre if that is more. So one of
 * 5 km gains no point in middle latitudes, and one across an ocean about two hundred. */
#define LEG_SHARE 1e-5
#define LEAST_LEG_TOLERANCE 1.0

/* Enough to bring half the Earth down to a metre. */
enum { MOST_ROUNDS = 24 };

/* Two conversions that are not inverses would double the points in every round. */
enum { MOST_ADDED = 20000000 };

/* A leg is tried at two places, since a geodesic across the equator is an S, with its middle on
 * the drawn line. The third is its middle. */
static const double probe_shares[] = {0.25, 0.75, 0.5};

typedef struct {
    pn_point point, image; /* as the library has it, and as the map does */
    double tolerance;      /* of the leg that starts here; 0 once that is right */
    size_t line;
} node;

typedef PN_ARRAY(node) node_list;

typedef struct {
    pn_tracing how;
    node_list nodes, next;
    PN_ARRAY(pn_point) probes, images, drawn;
} tracing;

static pn_status convert(const tracing *job, pn_unprojection way, pn_point *points, size_t count) {
    return !way || count == 0 || way(job->how.context, points, count) ? PN_OK : PN_CANCELLED;
}

/* ---- The first nodes ---- */

static double tolerance_of(const pn_tracing *how, pn_point from, pn_point to) {
    return how->are_paths ? pn_max(pn_max(LEAST_LEG_TOLERANCE, how->tolerance),
                                   LEG_SHARE * pn_straight_length(how->surface, from, to))
                          : how->tolerance;
}

/* Adds all but its end. Where a pole is a whole side of the map, a path meets it on a meridian. */
static bool add_leg(tracing *job, size_t line, pn_point from, pn_point to) {
    const pn_tracing *how = &job->how;
    bool has_sides = how->are_paths && how->surface == PN_EARTH && how->period > 0;
    node first = {.point = from, .line = line};
    if (has_sides && pn_is_pole(from) && from.x != to.x) {
        if (!PN_PUSH(job->nodes, first)) {
            return false;
        }
        first.point.x = to.x;
    }
    first.tolerance = tolerance_of(how, from, to);
    return PN_PUSH(job->nodes, first) &&
           (!(has_sides && pn_is_pole(to) && first.point.x != to.x) ||
            PN_PUSH(job->nodes, (node){.point = {first.point.x, to.y}, .line = line}));
}

static pn_status start(tracing *job, const pn_ring *lines, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const pn_point *points = lines[i].points;
        for (size_t j = 0; j < lines[i].count; j++) {
            if (!(j + 1 < lines[i].count
                      ? add_leg(job, i, points[j], points[j + 1])
                      : PN_PUSH(job->nodes, (node){.point = points[j], .line = i}))) {
                return PN_NO_MEMORY;
            }
        }
    }
    if (!PN_RESERVE(job->images, job->nodes.count + 1)) {
        return PN_NO_MEMORY;
    }
    for (size_t i = 0; i < job->nodes.count; i++) {
        job->images.items[i] = job->nodes.items[i].point;
    }
    pn_status status = convert(job, job->how.project, job->images.items, job->nodes.count);
    for (size_t i = 0; i < job->nodes.count; i++) {
        job->nodes.items[i].image = job->images.items[i];
    }
    return status;
}

/* ---- A round ---- */

/* A point of an edge does not depend on its direction, so two polygons that share an edge still do
 * afterwards. */
static pn_point point_between(const pn_tracing *how, pn_point a, pn_point b, double share) {
    return how->are_paths
               ? pn_straight_point(how->surface, a, b, share)
               : (pn_point){(1 - share) * a.x + share * b.x, (1 - share) * a.y + share * b.y};
}

/* Three for each leg that is not yet right. */
static bool list_probes(tracing *job) {
    const node *nodes = job->nodes.items;
    job->probes.count = 0;
    for (size_t i = 0; i < job->nodes.count; i++) {
        for (size_t j = 0; nodes[i].tolerance > 0 && j < 3; j++) {
            if (!PN_PUSH(job->probes, point_between(&job->how, nodes[i].point, nodes[i + 1].point,
                                                    probe_shares[j]))) {
                return false;
            }
        }
    }
    return PN_RESERVE(job->images, job->probes.count) && PN_RESERVE(job->drawn, job->probes.count);
}

/* From one image to the nearest copy of another. */
static pn_point step_between(const pn_tracing *how, pn_point from, pn_point to) {
    pn_point step = pn_minus(to, from);
    step.x -= how->period > 0 ? how->period * round(step.x / how->period) : 0;
    return step;
}

/* For the first two probes of each leg, the nearest points of the line that the map draws. */
static pn_status find_drawn(tracing *job) {
    const node *nodes = job->nodes.items;
    size_t legs = 0;
    for (size_t i = 0; i < job->nodes.count; i++) {
        for (size_t j = 0; nodes[i].tolerance > 0 && j < 2; j++) {
            pn_point from = nodes[i].image;
            pn_point step = step_between(&job->how, from, nodes[i + 1].image);
            pn_point aside = step_between(&job->how, from, job->images.items[3 * legs + j]);
            double share = fmax(0, fmin(1, pn_dot(aside, step) / pn_dot(step, step)));
            job->drawn.items[2 * legs + j] =
                (pn_point){from.x + share * step.x, from.y + share * step.y};
        }
        legs += nodes[i].tolerance > 0;
    }
    return convert(job, job->how.unproject, job->drawn.items, 2 * legs);
}

/* At a quarter of its length, an arc has three quarters of its height. What is off the map does not
 * stray. */
static bool strays(const tracing *job, size_t leg, double tolerance) {
    for (size_t j = 0; j < 2; j++) {
        if (pn_straight_length(job->how.surface, job->probes.items[3 * leg + j],
                               job->drawn.items[2 * leg + j]) > 0.75 * tolerance) {
            return true;
        }
    }
    return false;
}

static pn_status halve(tracing *job) {
    size_t count = job->probes.count;
    memcpy(job->images.items, job->probes.items, count * sizeof(pn_point));
    pn_status status = convert(job, job->how.project, job->images.items, count);
    status = status == PN_OK ? find_drawn(job) : status;
    if (status != PN_OK || !PN_RESERVE(job->next, job->nodes.count + count / 3)) {
        return status == PN_OK ? PN_NO_MEMORY : status;
    }
    node_list made = {job->next.items, 0, job->next.capacity};
    for (size_t i = 0, leg = 0; i < job->nodes.count; i++) {
        node at = job->nodes.items[i];
        bool is_open = at.tolerance > 0;
        at.tolerance = is_open && strays(job, leg, at.tolerance) ? at.tolerance : 0;
        made.items[made.count++] = at;
        if (at.tolerance > 0) {
            made.items[made.count++] =
                (node){job->probes.items[3 * leg + 2], job->images.items[3 * leg + 2], at.tolerance,
                       at.line};
        }
        leg += is_open;
    }
    job->next = job->nodes;
    job->nodes = made;
    return PN_OK;
}

/* ---- The whole ---- */

static pn_status hand_over(tracing *job, size_t line_count) {
    if (!PN_RESERVE(job->probes, job->nodes.count + 1)) {
        return PN_NO_MEMORY;
    }
    for (size_t line = 0, at = 0; line < line_count; line++) {
        pn_ring traced = {job->probes.items, 0};
        for (; at < job->nodes.count && job->nodes.items[at].line == line; at++) {
            job->probes.items[traced.count++] = job->nodes.items[at].point;
        }
        if (!job->how.take(job->how.context, traced, line)) {
            return PN_CANCELLED;
        }
    }
    return PN_OK;
}

static bool is_sound(const pn_tracing *how) {
    return how->take && !how->project == !how->unproject && (size_t)how->surface <= PN_EARTH &&
           how->are_paths <= 1 && how->period >= 0 && isfinite(how->period) &&
           (how->are_paths ? how->tolerance >= 0 : how->tolerance > 0);
}

pn_status pn_lines_trace(const pn_ring *lines, size_t line_count, const pn_tracing *how) {
    tracing job = {0};
    bool is_given = (lines || line_count == 0) &&
                    pn_read_options(&job.how, sizeof job.how, PN_FIRST_TRACING_SIZE, how);
    for (size_t i = 0; is_given && i < line_count; i++) {
        is_given = lines[i].points || lines[i].count == 0;
    }
    if (!is_given || !is_sound(&job.how)) {
        return PN_BAD_ARGUMENT;
    }
    pn_status status = start(&job, lines, line_count);
    size_t most = job.nodes.count + MOST_ADDED;
    for (int round = 0; status == PN_OK && round < MOST_ROUNDS; round++) {
        if (job.nodes.count > most) {
            status = PN_TOO_LARGE;
        } else if (!list_probes(&job)) {
            status = PN_NO_MEMORY;
        } else if (job.probes.count == 0) {
            break;
        } else {
            status = halve(&job);
        }
    }
    status = status == PN_OK ? hand_over(&job, line_count) : status;
    void *arrays[] = {job.nodes.items, job.next.items, job.probes.items, job.images.items,
                      job.drawn.items};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        free(arrays[i]);
    }
    return status;
}
