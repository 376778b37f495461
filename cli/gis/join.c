#include "gis/join.h"

#include "base/number.h"
#include "gis/mend.h"

void add_channels(const char *path, shape *polygons, const shape *lines, const coordinates *both,
                  double width, const box *window) {
    sketch strips;
    sketch_open(&strips, both);
    pn_ring *list = shape_rings(lines);
    pn_error error;
    if (pn_lines_widen(list, lines->parts.count, width, &strips.drawing, &error) != PN_OK) {
        fail("%s: %s", path, error.message);
    }
    free(list);
    shape channel = {0};
    const size_t *sources = strips.sources.items;
    for (size_t first = 0, end = 0; first < strips.sources.count; first = end) {
        while (end < strips.sources.count && sources[end] == sources[first]) {
            end++;
        }
        shape_reset(&channel, SHAPE_POLYGONS);
        shape_append_parts(&channel, &strips.rings, first, end);
        if (window) {
            keep_near(&channel, *window, both->turn != 0 ? IN_DEGREES : ON_PLANE);
        }
        /* So that a line is one polygon, and the land within its bends is no gap. */
        if (channel.parts.count > 1) {
            dissolve(path, &channel, true);
        }
        shape_append(polygons, &channel);
        progress_show("Widening the lines", (double)end / (double)strips.sources.count, 0);
    }
    progress_clear();
    shape_free(&channel);
    sketch_close(&strips);
}

typedef struct {
    pn_ring *rings;
    ARRAY(pn_polygon) polygons;
} polygon_list;

static polygon_list list_polygons(const shape *figure) {
    polygon_list list = {.rings = shape_rings(figure)};
    for (size_t first = 0, end; first < figure->parts.count; first = end) {
        end = shape_polygon_end(figure, first);
        PUSH(list.polygons, (pn_polygon){list.rings + first, end - first});
    }
    return list;
}

static pn_gap find_plugs(const char *path, const shape *drawn, const shape *dissolved, double width,
                         sketch *plugs) {
    polygon_list lists[] = {list_polygons(drawn), list_polygons(dissolved)};
    pn_gap widest;
    pn_error error;
    if (pn_polygons_bridge(lists[0].polygons.items, lists[0].polygons.count,
                           lists[1].polygons.items, lists[1].polygons.count, width, &plugs->drawing,
                           &widest, &error) != PN_OK) {
        fail("%s: %s", path, error.message);
    }
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        free(lists[i].rings);
        free(lists[i].polygons.items);
    }
    return widest;
}

/* Polygons that are clear of all plugs stay out of the overlay, which is the slow step. */
static void add_plugs(const char *path, shape *polygons, shape *plugs) {
    unite(path, plugs);
    size_t count = plugs->parts.count;
    box *boxes = ALLOCATE(box, count);
    for (size_t i = 0; i < count; i++) {
        boxes[i] = shape_part_bounds(plugs, i);
    }
    shape touched = {.kind = SHAPE_POLYGONS}, clear = {.kind = SHAPE_POLYGONS};
    for (size_t first = 0, end; first < polygons->parts.count; first = end) {
        end = shape_polygon_end(polygons, first);
        box shell = shape_part_bounds(polygons, first);
        size_t plug = 0;
        while (plug < count && !boxes_meet(shell, boxes[plug])) {
            plug++;
        }
        shape_append_parts(plug < count ? &touched : &clear, polygons, first, end);
    }
    add_area(path, &touched, plugs);
    shape_append(&clear, &touched);
    shape_free(&touched);
    free(boxes);
    shape_free(polygons);
    *polygons = clear;
}

static void note_gaps(const char *path, size_t pairs, pn_gap widest, const coordinates *both,
                      bool was_asked) {
    double scale = both->turn != 0 ? both->turn / 360 : 1;
    note("%s: closed %s between %zu pair%s of polygons; the widest was %.9g%s, at (%.10g, %.10g)%s",
         path, was_asked ? "gaps" : "cracks", pairs, plural(pairs), roughly(widest.width),
         both->crs ? " m" : "", widest.from.x * scale, widest.from.y * scale,
         was_asked ? "" : "; --close-gaps 0 leaves them open");
}

void join_polygons(const char *path, shape *polygons, const coordinates *both,
                   const settings *given) {
    bool was_asked = given->close_gaps >= 0;
    double width = was_asked ? given->close_gaps : both->crs ? PN_CRACKS : 0;
    shape drawn = {0};
    if (mend_each(path, polygons, given->repair)) {
        shape_copy(&drawn, polygons);
        unite(path, polygons);
    }
    sketch plugs;
    sketch_open(&plugs, both);
    pn_gap widest =
        find_plugs(path, drawn.parts.count ? &drawn : polygons, polygons, width, &plugs);
    if (plugs.sources.count > 0) {
        add_plugs(path, polygons, &plugs.rings);
        note_gaps(path, plugs.sources.items[plugs.sources.count - 1] + 1, widest, both, was_asked);
    }
    sketch_close(&plugs);
    shape_free(&drawn);
}
