#include "support/reference.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    pn_point before, at, after;
} reflex_vertex;

struct reference {
    const shape *outline;
    step_length length;
    void *context;
    reflex_vertex *vertices; /* a path can bend nowhere else */
    size_t count;
    double *steps; /* count by count: the straight length, or infinity if no path goes so */
};

struct reference_view {
    pn_point point;
    struct {
        double step, distance;
        bool settled;
    } vertices[];
};

/* A path that bends at a reflex vertex keeps both of its edges on one side. */
static bool grazes(const reflex_vertex *bend, pn_point from) {
    return exact_side(from, bend->at, bend->before) * exact_side(from, bend->at, bend->after) >= 0;
}

static double straight(const reference *truth, pn_point from, pn_point to) {
    return shape_sees(truth->outline, from, to) ? truth->length(truth->context, from, to)
                                                : INFINITY;
}

static double planar_length(void *context, pn_point from, pn_point to) {
    (void)context;
    return hypot(to.x - from.x, to.y - from.y);
}

reference *reference_create(const shape *outline) {
    return reference_create_with(outline, planar_length, NULL);
}

reference *reference_create_with(const shape *outline, step_length length, void *context) {
    reference *truth = MUST_ALLOCATE(reference, 1);
    reflex_vertex *vertices = MUST_ALLOCATE(reflex_vertex, outline->count);
    size_t count = 0;
    for (size_t i = 0; i < outline->count; i++) {
        reflex_vertex next = {outline->points[shape_previous(outline, i)], outline->points[i],
                              outline->points[shape_next(outline, i)]};
        if (exact_side(next.before, next.at, next.after) < 0) {
            vertices[count++] = next;
        }
    }
    *truth = (reference){outline,  length, context,
                         vertices, count,  MUST_ALLOCATE(double, (count * count))};
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            bool taut =
                grazes(&vertices[i], vertices[j].at) && grazes(&vertices[j], vertices[i].at);
            truth->steps[i * count + j] = truth->steps[j * count + i] =
                taut ? straight(truth, vertices[i].at, vertices[j].at) : INFINITY;
        }
    }
    return truth;
}

void reference_destroy(reference *truth) {
    free(truth->vertices);
    free(truth->steps);
    free(truth);
}

reference_view *reference_look(const reference *truth, pn_point point) {
    size_t count = truth->count;
    reference_view *view = must_allocate(1, sizeof *view + count * sizeof *view->vertices);
    view->point = point;
    size_t nearest = 0;
    for (size_t i = 0; i < count; i++) {
        const reflex_vertex *bend = &truth->vertices[i];
        view->vertices[i].step = grazes(bend, point) ? straight(truth, point, bend->at) : INFINITY;
        view->vertices[i].distance = view->vertices[i].step;
        nearest = view->vertices[i].step < view->vertices[nearest].step ? i : nearest;
    }
    while (nearest < count) {
        const double *steps = &truth->steps[nearest * count];
        double so_far = view->vertices[nearest].distance;
        view->vertices[nearest].settled = true;
        nearest = count;
        double least = INFINITY;
        for (size_t i = 0; i < count; i++) {
            if (so_far + steps[i] < view->vertices[i].distance) {
                view->vertices[i].distance = so_far + steps[i];
            }
            if (!view->vertices[i].settled && view->vertices[i].distance < least) {
                least = view->vertices[i].distance;
                nearest = i;
            }
        }
    }
    return view;
}

double reference_between(const reference *truth, const reference_view *from,
                         const reference_view *to) {
    double shortest = straight(truth, from->point, to->point);
    for (size_t i = 0; i < truth->count; i++) {
        double through = from->vertices[i].distance + to->vertices[i].step;
        shortest = through < shortest ? through : shortest;
    }
    return shortest;
}

double reference_distance(const reference *truth, pn_point from, pn_point to) {
    reference_view *start = reference_look(truth, from);
    reference_view *end = reference_look(truth, to);
    double distance = reference_between(truth, start, end);
    free(start);
    free(end);
    return distance;
}

static bool within(double a, double b, double floor) {
    return a == b || fabs(a - b) <= fmax(1e-9 * fmin(a, b), floor);
}

bool distances_agree(double a, double b, double extent) { return within(a, b, 1e-12 * extent); }
bool distances_tie(double a, double b, double extent) { return within(a, b, 1e-9 * extent); }
