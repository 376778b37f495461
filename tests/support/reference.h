/* Shortest paths by brute force: Dijkstra's algorithm on the visibility graph of the reflex
 * vertices of a tidy shape. Sight is decided exactly, and only lengths are rounded.
 *
 * With m vertices, building costs up to m^3, a view m^2, and the distance between two views m.
 * A few hundred vertices are quick, and a few thousand are possible. */
#ifndef SUPPORT_REFERENCE_H
#define SUPPORT_REFERENCE_H

#include "support/shape.h"

typedef struct reference reference;

/* The shape must outlive it. */
reference *reference_create(const shape *outline);

/* The same, with another length for each straight step. */
typedef double (*step_length)(void *context, pn_point from, pn_point to);
reference *reference_create_with(const shape *outline, step_length length, void *context);

void reference_destroy(reference *truth);

/* Between two points of the shape; infinite if no path joins them. */
double reference_distance(const reference *truth, pn_point from, pn_point to);

/* What is known from one point. Keep a view for a point that is measured often, and free() it. */
typedef struct reference_view reference_view;
reference_view *reference_look(const reference *truth, pn_point point);
double reference_between(const reference *truth, const reference_view *from,
                         const reference_view *to);

/* The library's contract, where `extent` is shape_extent. A distance is right to 1e-9 of itself or
 * 1e-12 extents. Sites are tied within 1e-9 of their distance or 1e-9 extents. */
bool distances_agree(double a, double b, double extent);
bool distances_tie(double a, double b, double extent);

#endif
