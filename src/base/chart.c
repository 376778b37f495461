#include "base/chart.h"

/* A coordinate or a height this small is far below the rounding of a direction. */
#define NEGLIGIBLE 1e-24

pn_point pn_project(const pn_chart *chart, pn_vector direction) {
    bool is_far = direction.z < 0;
    double scale = PN_EQUATOR_RADIUS / (fabs(direction.z) > NEGLIGIBLE ? direction.z
                                        : is_far                       ? -NEGLIGIBLE
                                                                       : NEGLIGIBLE);
    /* Both stay in the range of the predicates, and x has a last bit to give. */
    pn_point point = {direction.x * scale, direction.y * scale};
    point.x = fabs(point.x) > NEGLIGIBLE ? point.x : NEGLIGIBLE;
    point.y = fabs(point.y) > NEGLIGIBLE ? point.y : NEGLIGIBLE;
    if (pn_is_globe(chart)) {
        uint64_t bits = 0;
        memcpy(&bits, &point.x, sizeof bits);
        bits = (bits & ~(uint64_t)1) | is_far;
        memcpy(&point.x, &bits, sizeof bits);
    }
    return point;
}

double pn_curved_length(const pn_chart *chart, pn_point a, pn_point b) {
    pn_spot from = pn_lift(chart, a);
    pn_spot to = pn_lift(chart, b);
    return pn_arc(&from, &to);
}

double pn_gap_to_arc(pn_vector from, pn_vector tail, pn_vector head) {
    pn_vector to_tail = pn_vector_minus(tail, from);
    pn_vector to_head = pn_vector_minus(head, from);
    pn_vector along = pn_vector_minus(head, tail);
    double tail_gap = pn_vector_dot(to_tail, to_tail);
    double head_gap = pn_vector_dot(to_head, to_head);
    double width = pn_vector_dot(along, along);
    /* The nearest point is an end, unless the angles at both ends are acute. By the law of cosines
     * in chords, the sphere adds only the term on the right to each of the plane's tests. */
    bool is_beside = -pn_vector_dot(to_tail, along) > tail_gap * width / 4 &&
                     pn_vector_dot(to_head, along) > head_gap * width / 4;
    double gap = is_beside
                     ? fabs(pn_vector_dot(tail, pn_vector_cross(along, to_tail))) / sqrt(width)
                     : sqrt(pn_min(tail_gap, head_gap));
    /* A chord or a sine is less than its angle, and squashing shortens nothing more than the axis.
     * The directions themselves are a few roundings off. */
    return PN_POLAR_RADIUS * pn_max(gap - 16 * PN_ROUNDOFF, 0);
}

/* The four faces of the far hemisphere are turned out over the sides of the near one's diamond. */
static pn_point turn_out(pn_point point) {
    return (pn_point){copysign(1 - fabs(point.y), point.x), copysign(1 - fabs(point.x), point.y)};
}

pn_point pn_unfold(pn_vector direction) {
    double scale = 1 / (fabs(direction.x) + fabs(direction.y) + fabs(direction.z));
    pn_point point = {direction.x * scale, direction.y * scale};
    return direction.z < 0 ? turn_out(point) : point;
}

pn_vector pn_fold(pn_point unfolded) {
    double height = 1 - fabs(unfolded.x) - fabs(unfolded.y);
    pn_point point = height < 0 ? turn_out(unfolded) : unfolded;
    return (pn_vector){point.x, point.y, height};
}
