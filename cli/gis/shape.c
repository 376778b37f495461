#include "gis/shape.h"

#include "base/number.h"

box box_around(const pn_point *points, size_t count) {
    box around = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (const pn_point *p = points; count-- > 0; p++) {
        around = (box){{fmin(around.low.x, p->x), fmin(around.low.y, p->y)},
                       {fmax(around.high.x, p->x), fmax(around.high.y, p->y)}};
    }
    return around;
}

double ring_area(const pn_point *points, size_t count) {
    double twice = 0;
    for (size_t i = 2; i < count; i++) {
        twice += (points[i - 1].x - points->x) * (points[i].y - points->y) -
                 (points[i - 1].y - points->y) * (points[i].x - points->x);
    }
    return twice / 2;
}

void shape_reset(shape *figure, shape_kind kind) {
    figure->kind = kind;
    figure->points.count = figure->parts.count = 0;
}

void shape_copy(shape *to, const shape *from) {
    shape_reset(to, from->kind);
    for (size_t i = 0; i < from->points.count; i++) {
        PUSH(to->points, from->points.items[i]);
    }
    for (size_t i = 0; i < from->parts.count; i++) {
        PUSH(to->parts, from->parts.items[i]);
    }
}

double shape_area(const shape *figure) {
    double area = 0;
    for (size_t i = 0; i < figure->parts.count; i++) {
        shape_part part = figure->parts.items[i];
        double enclosed = fabs(ring_area(figure->points.items + part.start, part.count));
        area += part.is_hole ? -enclosed : enclosed;
    }
    return area;
}

size_t shape_polygon_end(const shape *figure, size_t shell) {
    size_t end = shell + 1;
    while (end < figure->parts.count && figure->parts.items[end].is_hole) {
        end++;
    }
    return end;
}

void shape_scale(shape *figure, double times, double over) {
    for (size_t i = 0; times != over && i < figure->points.count; i++) {
        pn_point *point = &figure->points.items[i];
        *point = (pn_point){point->x * times / over, point->y * times / over};
    }
}

pn_ring *shape_rings(const shape *figure) {
    pn_ring *rings = ALLOCATE(pn_ring, figure->parts.count);
    for (size_t i = 0; i < figure->parts.count; i++) {
        rings[i] = shape_ring(figure, i);
    }
    return rings;
}

box frame_around(const shape *figure, const point_array *points, pn_surface_kind surface,
                 double margin) {
    pn_ring *rings = shape_rings(figure);
    pn_point corners[2];
    require(pn_land_frame(rings, figure->parts.count, points ? points->items : NULL,
                          points ? points->count : 0, surface, margin, corners));
    free(rings);
    return (box){corners[0], corners[1]};
}

void shape_free(shape *figure) {
    free(figure->points.items);
    free(figure->parts.items);
    *figure = (shape){0};
}

void shape_end_part(shape *figure, bool is_hole) {
    size_t count = figure->parts.count;
    size_t start =
        count ? figure->parts.items[count - 1].start + figure->parts.items[count - 1].count : 0;
    if (figure->points.count > start) {
        PUSH(figure->parts, (shape_part){start, figure->points.count - start, is_hole});
    }
}

void shape_add_ring(shape *figure, pn_ring ring, bool is_hole) {
    for (size_t i = 0; i < ring.count; i++) {
        PUSH(figure->points, ring.points[i]);
    }
    shape_end_part(figure, is_hole);
}

void shape_add_box(shape *figure, box around) {
    pn_point corners[] = {around.low,
                          {around.high.x, around.low.y},
                          around.high,
                          {around.low.x, around.high.y},
                          around.low};
    shape_add_ring(figure, (pn_ring){corners, COUNT_OF(corners)}, false);
}

void shape_append(shape *figure, const shape *more) {
    shape_append_parts(figure, more, 0, more->parts.count);
}

void shape_append_parts(shape *figure, const shape *more, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        shape_add_ring(figure, shape_ring(more, i), more->parts.items[i].is_hole);
    }
}

void shape_set_point(shape *figure, pn_point point) {
    shape_reset(figure, SHAPE_POINT);
    PUSH(figure->points, point);
    shape_end_part(figure, false);
}

void shape_set_path(shape *figure, const pn_region *region, pn_point from, pn_point to) {
    shape_reset(figure, SHAPE_LINE);
    point_array *points = &figure->points;
    do {
        RESERVE(*points, points->count + 2);
        require(pn_region_path(region, from, to, points->items, points->capacity, &points->count));
    } while (points->count > points->capacity);
    if (points->count == 1) { /* a line needs two ends, even if they are the same */
        PUSH(*points, to);
    }
    shape_end_part(figure, false);
}

/* A ring of a polygon, which gets closed, or a line. */
static void add_part(shape *figure, OGRGeometryH ring, bool is_hole) {
    size_t count = (size_t)OGR_G_GetPointCount(ring);
    if (count == 0) {
        return;
    }
    RESERVE(figure->points, figure->points.count + count + 1);
    pn_point *first = figure->points.items + figure->points.count;
    OGR_G_GetPoints(ring, &first->x, sizeof *first, &first->y, sizeof *first, NULL, 0);
    if (figure->kind == SHAPE_POLYGONS && !same_point(*first, first[count - 1])) {
        first[count++] = *first;
    }
    figure->points.count += count;
    shape_end_part(figure, is_hole);
}

static void add_members(shape *figure, OGRGeometryH geometry, shape_kind kind) {
    figure->kind = kind;
    OGRGeometryH straight =
        OGR_G_HasCurveGeometry(geometry, false) ? OGR_G_GetLinearGeometry(geometry, 0, NULL) : NULL;
    ARRAY(void *) waiting = {0};
    PUSH(waiting, straight ? straight : geometry);
    for (size_t next = 0; next < waiting.count; next++) {
        OGRGeometryH item = waiting.items[next];
        OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(item));
        bool is_polygon = OGR_GT_IsSubClassOf(type, wkbPolygon);
        if (kind == SHAPE_LINE && type == wkbLineString) {
            add_part(figure, item, false);
        }
        int count = OGR_G_IsEmpty(item) ? 0 : OGR_G_GetGeometryCount(item);
        for (int i = 0; i < count; i++) {
            if (!is_polygon) {
                PUSH(waiting, OGR_G_GetGeometryRef(item, i));
            } else if (kind == SHAPE_POLYGONS) {
                add_part(figure, OGR_G_GetGeometryRef(item, i), i > 0 && figure->parts.count);
            }
        }
    }
    free(waiting.items);
    OGR_G_DestroyGeometry(straight);
}

void shape_add_polygons(shape *figure, OGRGeometryH geometry) {
    add_members(figure, geometry, SHAPE_POLYGONS);
}

void shape_add_lines(shape *figure, OGRGeometryH geometry) {
    add_members(figure, geometry, SHAPE_LINE);
}

void shape_orient(shape *figure) {
    for (size_t i = 0; i < figure->parts.count; i++) {
        shape_part part = figure->parts.items[i];
        pn_point *first = figure->points.items + part.start, *last = first + part.count - 1;
        if ((ring_area(first, part.count) < 0) == part.is_hole) {
            continue;
        }
        for (; first < last; first++, last--) {
            pn_point kept = *first;
            *first = *last;
            *last = kept;
        }
    }
}

static OGRGeometryH part_to_ogr(const shape *figure, size_t part, OGRwkbGeometryType type) {
    OGRGeometryH geometry = OGR_G_CreateGeometry(type);
    const pn_point *first = figure->points.items + figure->parts.items[part].start;
    OGR_G_SetPoints(geometry, (int)figure->parts.items[part].count, &first->x, sizeof *first,
                    &first->y, sizeof *first, NULL, 0);
    return geometry;
}

static bool is_cut_line(const shape *figure) {
    return figure->kind == SHAPE_LINE && figure->parts.count > 1;
}

OGRGeometryH shape_to_ogr(const shape *figure) {
    if (is_cut_line(figure)) {
        OGRGeometryH lines = OGR_G_CreateGeometry(wkbMultiLineString);
        for (size_t i = 0; i < figure->parts.count; i++) {
            OGR_G_AddGeometryDirectly(lines, part_to_ogr(figure, i, wkbLineString));
        }
        return lines;
    }
    if (figure->kind == SHAPE_POINT || figure->kind == SHAPE_LINE) {
        return part_to_ogr(figure, 0, figure->kind == SHAPE_POINT ? wkbPoint : wkbLineString);
    }
    OGRGeometryH all = OGR_G_CreateGeometry(wkbMultiPolygon);
    for (size_t i = 0; i < figure->parts.count;) {
        OGRGeometryH polygon = OGR_G_CreateGeometry(wkbPolygon);
        do {
            OGR_G_AddGeometryDirectly(polygon, part_to_ogr(figure, i++, wkbLinearRing));
        } while (i < figure->parts.count && figure->parts.items[i].is_hole);
        OGR_G_AddGeometryDirectly(all, polygon);
    }
    return all;
}

/* WKT and GeoJSON nest in the same way, and differ in their punctuation. */
typedef struct {
    const char *open, *close, *comma;
    const char *before_x, *before_y, *after_y;
} notation;

static void add_coordinates(buffer *text, const shape *figure, const notation *marks) {
    for (size_t i = 0; i < figure->parts.count; i++) {
        shape_part part = figure->parts.items[i];
        if (i > 0) {
            bool is_shell = figure->kind == SHAPE_POLYGONS && !part.is_hole;
            buffer_format(text, "%s%s%s%s%s", is_shell ? marks->close : "", marks->close,
                          marks->comma, marks->open, is_shell ? marks->open : "");
        }
        for (size_t j = 0; j < part.count; j++) {
            buffer_add_text(text, j ? marks->comma : "");
            buffer_add_text(text, marks->before_x);
            buffer_add_number(text, figure->points.items[part.start + j].x);
            buffer_add_text(text, marks->before_y);
            buffer_add_number(text, figure->points.items[part.start + j].y);
            buffer_add_text(text, marks->after_y);
        }
    }
}

void buffer_add_wkt(buffer *text, const shape *figure) {
    static const char *const openings[] = {"", "POINT (", "LINESTRING (", "MULTIPOLYGON ((("};
    static const char *const closings[] = {"", ")", ")", ")))"};
    buffer_add_text(text, is_cut_line(figure) ? "MULTILINESTRING ((" : openings[figure->kind]);
    add_coordinates(text, figure, &(notation){"(", ")", ", ", "", " ", ""});
    buffer_add_text(text, is_cut_line(figure) ? "))" : closings[figure->kind]);
}

void buffer_add_geojson(buffer *text, const shape *figure) {
    static const char *const types[] = {"", "Point", "LineString", "MultiPolygon"};
    static const int depths[] = {0, 0, 1, 3};
    int depth = depths[figure->kind] + is_cut_line(figure);
    buffer_format(text, "{\"type\":\"%s%s\",\"coordinates\":%.*s",
                  is_cut_line(figure) ? "Multi" : "", types[figure->kind], depth, "[[[");
    add_coordinates(text, figure, &(notation){"[", "]", ",", "[", ",", "]"});
    buffer_format(text, "%.*s}", depth, "]]]");
}
