/* Points, lines and polygons in flat arrays, and their passage to and from GDAL. */
#ifndef CLI_SHAPE_H
#define CLI_SHAPE_H

#include "base/array.h"

#include <math.h>
#include <ogr_api.h>

typedef enum { SHAPE_NONE, SHAPE_POINT, SHAPE_LINE, SHAPE_POLYGONS } shape_kind;

typedef struct {
    size_t start, count;
    bool is_hole; /* of the last part before it that is none */
} shape_part;

/* A point has one part, a line has one unless it is cut, and polygons have one for each closed
 * ring. An empty shape has no parts. */
typedef struct {
    shape_kind kind;
    point_array points;
    ARRAY(shape_part) parts;
} shape;

typedef struct {
    pn_point low, high;
} box;

static inline double length_between(pn_point a, pn_point b) {
    return sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y));
}

static inline pn_point point_along(pn_point a, pn_point b, double share) {
    return (pn_point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

static inline bool same_point(pn_point a, pn_point b) { return a.x == b.x && a.y == b.y; }

/* To a whole number of 1 / `scale`. */
static inline pn_point point_rounded(pn_point point, double scale) {
    return (pn_point){round(point.x * scale) / scale, round(point.y * scale) / scale};
}

#define RADIANS_PER_DEGREE (M_PI / 180)

/* In metres: no degree of arc on WGS 84 is longer than that of latitude at a pole. */
#define LONGEST_DEGREE 111694.0

/* The same meridian, within half a turn of `other`. One that is so already, or nearly, stays. */
static inline double longitude_near(double longitude, double other, double turn) {
    double turns = (longitude - other) / turn;
    return fabs(turns) <= 0.5 + 1e-12 ? longitude : longitude - turn * round(turns);
}

/* How near a box in degrees comes to the equator. */
static inline double least_latitude(box around) {
    return fmin(90, fmax(0, fmax(around.low.y, -around.high.y)));
}

box box_around(const pn_point *points, size_t count);

static inline box shape_bounds(const shape *figure) {
    return box_around(figure->points.items, figure->points.count);
}

static inline bool boxes_meet(box a, box b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

/* Whether `inner` is clear of its sides. */
static inline bool box_encloses(box outer, box inner) {
    return outer.low.x < inner.low.x && outer.low.y < inner.low.y && inner.high.x < outer.high.x &&
           inner.high.y < outer.high.y;
}

/* Above zero if the ring, open or closed, runs counterclockwise. */
double ring_area(const pn_point *points, size_t count);

void shape_reset(shape *figure, shape_kind kind);
void shape_copy(shape *to, const shape *from);
void shape_free(shape *figure);

/* Of polygons: the shells less the holes. */
double shape_area(const shape *figure);

static inline pn_ring shape_ring(const shape *figure, size_t part) {
    return (pn_ring){figure->points.items + figure->parts.items[part].start,
                     figure->parts.items[part].count};
}

static inline box shape_part_bounds(const shape *figure, size_t part) {
    return box_around(shape_ring(figure, part).points, shape_ring(figure, part).count);
}

/* Where the polygon whose shell is the part `shell` ends: at the next shell, or the last part. */
size_t shape_polygon_end(const shape *figure, size_t shell);

/* Multiplies the coordinates by `times` / `over`. */
void shape_scale(shape *figure, double times, double over);

/* The parts as the library takes them, for free(). */
pn_ring *shape_rings(const shape *figure);

/* As pn_land_frame gives it. `points` may be NULL. */
box frame_around(const shape *figure, const point_array *points, pn_surface_kind surface,
                 double margin);

/* Makes a part of the points that have been added since the last part. */
void shape_end_part(shape *figure, bool is_hole);

/* These add parts. The points must not be the figure's own. */
void shape_add_ring(shape *figure, pn_ring ring, bool is_hole);
void shape_add_box(shape *figure, box around);
void shape_append(shape *figure, const shape *more);
void shape_append_parts(shape *figure, const shape *more, size_t first, size_t end);

void shape_set_point(shape *figure, pn_point point);

/* The shortest path, or an empty line between separate parts. */
void shape_set_path(shape *figure, const pn_region *region, pn_point from, pn_point to);

/* Adds the polygons in `geometry`, without Z and M and with curves made straight. */
void shape_add_polygons(shape *figure, OGRGeometryH geometry);

/* The same for its lines. */
void shape_add_lines(shape *figure, OGRGeometryH geometry);

/* Turns shells counterclockwise and holes clockwise. */
void shape_orient(shape *figure);

/* A point, a line string or several, or a multipolygon. The caller destroys it. */
OGRGeometryH shape_to_ogr(const shape *figure);

void buffer_add_wkt(buffer *text, const shape *figure);
void buffer_add_geojson(buffer *text, const shape *figure);

#endif
