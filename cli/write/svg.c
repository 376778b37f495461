#include "write/svg.h"

#include "base/number.h"

enum { MARGIN = 16, TITLE_HEIGHT = 38, BAR_HEIGHT = 30, LINE_HEIGHT = 22, MIN_WIDTH = 340 };
enum { MAX_MATCHED_PATCHES = 10000 }; /* later ones take the colours in turn */
static const double letter_width = 7.2;

const svg_style svg_water = {"region", "#cfe6f5", "#6f9fc0", 0.6, 0, false};
const svg_style svg_site = {"site", "#12355b", "#fff", 1, 4.5, false};
const svg_style svg_query = {"query", "#f28e1c", "#5c3200", 0.7, 3.2, false};
const svg_style svg_path = {"shortest path", NULL, "#0b6e4f", 1.8, 0, false};
const svg_style svg_skipped = {"skipped", "#fff", "#c1121f", 1.5, 3.5, false};

static bool touch(box a, box b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

static const svg_style *patch_for(svg_map *map, const shape *area) {
#define PATCH(legend, fill)                                                                        \
    { legend, fill, "#51606b", 0.5, 0, false }
    static const svg_style patches[] = {PATCH("cell of a site", "#9ccfc4"),
                                        PATCH(NULL, "#f5e19a"),
                                        PATCH(NULL, "#c3b8e0"),
                                        PATCH(NULL, "#f2a79b"),
                                        PATCH(NULL, "#93b9dc"),
                                        PATCH(NULL, "#f3c08a"),
                                        PATCH(NULL, "#b9d98b"),
                                        PATCH(NULL, "#efc3dc"),
                                        PATCH(NULL, "#c9b79c"),
                                        PATCH(NULL, "#b5e3ef"),
                                        PATCH(NULL, "#cf9cc6")};
    if (map->is_next_band && map->patches.count > 0) {
        return &patches[map->patches.items[map->patches.count - 1].colour];
    }
    svg_area next = {box_around(area->points.items, area->points.count),
                     map->patches.count % COUNT_OF(patches)};
    size_t clashes[COUNT_OF(patches)] = {0};
    for (size_t i = 0; i < map->patches.count && map->patches.count <= MAX_MATCHED_PATCHES; i++) {
        clashes[map->patches.items[i].colour] += touch(map->patches.items[i].around, next.around);
    }
    for (size_t colour = 0; colour < COUNT_OF(patches); colour++) {
        next.colour = clashes[colour] < clashes[next.colour] ? colour : next.colour;
    }
    PUSH(map->patches, next);
    return &patches[next.colour];
}

/* XML has no way to write most control characters, or U+FFFE and U+FFFF. */
static void add_escaped(buffer *text, const char *words) {
    for (const char *c = words; *c; c++) {
        bool is_forbidden =
            strncmp(c, "\xef\xbf\xbe", 3) == 0 || strncmp(c, "\xef\xbf\xbf", 3) == 0;
        if (strchr("&<>\"'", *c)) {
            buffer_format(text, "&#%d;", *c);
        } else {
            buffer_add(text, is_forbidden || (unsigned char)*c < ' ' ? " " : c, 1);
        }
        c += is_forbidden ? 2 : 0;
    }
}

static void add_text(buffer *text, double x, double y, const char *attributes, const char *words) {
    buffer_format(text, "<text x=\"%.1f\" y=\"%.1f\"%s>", x, y, attributes);
    add_escaped(text, words);
    buffer_add_text(text, "</text>\n");
}

/* Ends an element that has been written up to its style. */
static void end_element(buffer *text, const char *name, const svg_style *style,
                        const char *tooltip) {
    buffer_format(text, " fill=\"%s\"", style->fill ? style->fill : "none");
    if (style->stroke) {
        buffer_format(text, " stroke=\"%s\" stroke-width=\"%g\"%s", style->stroke, style->width,
                      style->dashed ? " stroke-dasharray=\"4 4\"" : "");
    }
    if (!tooltip) {
        buffer_add_text(text, "/>\n");
        return;
    }
    buffer_add_text(text, "><title>");
    add_escaped(text, tooltip);
    buffer_format(text, "</title></%s>\n", name);
}

static void add_scale_bar(svg_map *map) {
    double length = round_number_below(map->width / 4 / map->scale);
    double y = TITLE_HEIGHT + map->height + BAR_HEIGHT / 2.0;
    buffer_format(&map->finished,
                  "<path d=\"M%.1f %.1fv5h%.2fv-5\" fill=\"none\" stroke=\"#222\"/>\n", map->left,
                  y - 4, length * map->scale);
    bool in_kilometres = map->seen.in_metres && length >= 1000;
    buffer words = {0};
    buffer_format(&words, "%.10g %s", in_kilometres ? length / 1000 : length,
                  in_kilometres         ? "km"
                  : map->seen.in_metres ? "m"
                                        : "units");
    add_text(&map->finished, map->left + length * map->scale + 6, y + 3, "", words.items);
    free(words.items);
}

static void end_panel(svg_map *map) {
    /* An inner svg element clips what is drawn in it. */
    buffer_format(&map->finished, "<svg x=\"%.0f\" y=\"%d\" width=\"%.0f\" height=\"%.0f\">\n",
                  map->left, TITLE_HEIGHT, map->width, map->height);
    for (buffer *layer = map->layers; layer < map->layers + SVG_LAYERS; layer++) {
        if (layer->count) {
            buffer_add(&map->finished, layer->items, layer->count);
        }
        layer->count = 0;
    }
    buffer_add_text(&map->finished, "</svg>\n");
    if (map->seen.kind != VIEW_WORLD) { /* which has no one scale */
        add_scale_bar(map);
    }
    map->left += map->width;
    map->tallest = fmax(map->tallest, map->height);
}

/* To a hundredth of a pixel, which leaves room to zoom in. */
static pn_point on_panel(const svg_map *map, pn_point point) {
    pn_point centre = point_along(map->seen.bounds.low, map->seen.bounds.high, 0.5);
    return (pn_point){round(100 * (map->width / 2 + (point.x - centre.x) * map->scale)) / 100,
                      round(100 * (map->height / 2 - (point.y - centre.y) * map->scale)) / 100};
}

static buffer *layer_for(svg_map *map, const svg_style *style, shape_kind kind) {
    bool is_listed = !style->legend;
    for (size_t i = 0; i < map->legend.count; i++) {
        is_listed = is_listed || map->legend.items[i].style == style;
    }
    if (!is_listed) {
        PUSH(map->legend, (svg_key){style, kind});
    }
    return &map->layers[kind == SHAPE_POINT  ? SVG_DOTS
                        : kind == SHAPE_LINE ? SVG_LINES
                                             : SVG_AREAS];
}

static void add_point(const svg_map *map, buffer *text, pn_point point, bool is_first) {
    pn_point at = on_panel(map, point);
    buffer_add_char(text, is_first ? 'M' : ' ');
    buffer_add_number(text, at.x);
    buffer_add_char(text, ',');
    buffer_add_number(text, at.y);
}

/* `picture` is flat already. */
static void add_path(const svg_map *map, buffer *text, const shape *picture, const svg_style *style,
                     const char *tooltip) {
    if (picture->parts.count == 0) {
        return;
    }
    buffer_add_text(text, "<path d=\"");
    for (size_t i = 0; i < picture->parts.count; i++) {
        pn_ring part = shape_ring(picture, i);
        for (size_t j = 0; j < part.count; j++) {
            add_point(map, text, part.points[j], j == 0);
        }
    }
    buffer_add_char(text, '"');
    end_element(text, "path", style, tooltip);
}

/* All that is not the region is land, but around a map of the world there is nothing. */
static void add_backdrop(svg_map *map) {
    static const svg_style land = {NULL, "#f4f1e8", "#b9c0c6", 0.6, 0, false};
    static const svg_style graticule = {NULL, NULL, "#a9bccb", 0.4, 0, false};
    shape picture = {0};
    view_outline(&map->seen, &picture);
    if (picture.parts.count == 0) {
        buffer_format(&map->layers[SVG_AREAS],
                      "<rect width=\"100%%\" height=\"100%%\" fill=\"%s\"/>\n", land.fill);
    }
    add_path(map, &map->layers[SVG_AREAS], &picture, &land, NULL);
    view_graticule(&map->seen, &picture);
    add_path(map, &map->layers[SVG_LINES], &picture, &graticule, NULL);
    shape_free(&picture);
}

void svg_panel(svg_map *map, const char *title, view seen, double size) {
    if (map->panels++) {
        end_panel(map);
    }
    pn_point extent = {seen.bounds.high.x - seen.bounds.low.x,
                       seen.bounds.high.y - seen.bounds.low.y};
    map->left += MARGIN;
    map->seen = seen;
    map->scale = (size - 2 * MARGIN) / fmax(extent.x, extent.y);
    map->width = fmax(MIN_WIDTH, ceil(extent.x * map->scale) + 2 * MARGIN);
    map->height = ceil(extent.y * map->scale) + 2 * MARGIN;
    add_text(&map->finished, map->left, TITLE_HEIGHT - 12, " font-size=\"15\" font-weight=\"bold\"",
             title);
    add_backdrop(map);
}

void svg_shape(svg_map *map, const shape *figure, const svg_style *style, const char *tooltip) {
    if (figure->parts.count == 0) {
        return;
    }
    if (figure->kind == SHAPE_POINT) {
        svg_dot(map, figure->points.items[0], style, tooltip);
        return;
    }
    buffer *text = layer_for(map, style, figure->kind);
    shape picture = {0}, shore = {0};
    view_shape(&map->seen, figure, &picture);
    if (figure->kind == SHAPE_POLYGONS && view_shore(&map->seen, figure, &shore)) {
        svg_style fill = *style, stroke = *style;
        fill.stroke = stroke.fill = NULL;
        add_path(map, text, &picture, &fill, tooltip);
        add_path(map, text, &shore, &stroke, NULL);
    } else {
        add_path(map, text, &picture, style, tooltip);
    }
    shape_free(&picture);
    shape_free(&shore);
}

static void join_points(svg_map *map, shape_kind kind, const pn_point *points, size_t count,
                        const svg_style *style) {
    buffer *text = layer_for(map, style, kind);
    buffer_add_text(text, "<path d=\"");
    for (size_t i = 0; i < count + (kind == SHAPE_POLYGONS); i++) {
        add_point(map, text, view_point(&map->seen, points[i < count ? i : 0]), i == 0);
    }
    buffer_add_char(text, '"');
    end_element(text, "path", style, NULL);
}

void svg_ring(svg_map *map, const pn_point *points, size_t count, const svg_style *style) {
    join_points(map, SHAPE_POLYGONS, points, count, style);
}

void svg_line(svg_map *map, const pn_point *points, size_t count, const svg_style *style) {
    join_points(map, SHAPE_LINE, points, count, style);
}

static void add_circle(buffer *text, pn_point at, const svg_style *style, const char *tooltip) {
    buffer_format(text, "<circle cx=\"%g\" cy=\"%g\" r=\"%g\"", at.x, at.y, style->radius);
    end_element(text, "circle", style, tooltip);
}

void svg_cell(svg_map *map, const shape *area, const char *tooltip) {
    const svg_style *own = patch_for(map, area);
    unsigned long colour = strtoul(own->fill + 1, NULL, 16), mixed = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        unsigned long channel = colour >> shift & 0xff;
        mixed |= (channel + (unsigned long)(0.75 * map->depth * (double)(0xff - channel))) << shift;
    }
    char fill[8];
    (void)snprintf(fill, sizeof fill, "#%06lx", mixed & 0xffffff);
    svg_style paler = *own;
    paler.legend = NULL;
    paler.fill = fill;
    svg_shape(map, area, map->depth > 0 ? &paler : own, tooltip);
}

void svg_dot(svg_map *map, pn_point point, const svg_style *style, const char *tooltip) {
    pn_point at = on_panel(map, view_point(&map->seen, point));
    if (at.x >= 0 && at.x <= map->width && at.y >= 0 && at.y <= map->height) {
        add_circle(layer_for(map, style, SHAPE_POINT), at, style, tooltip);
    }
}

void svg_label(svg_map *map, pn_point point, const char *text) {
    pn_point at = on_panel(map, view_point(&map->seen, point));
    bool fits_right = at.x + 7 + letter_width * (double)strlen(text) < map->width;
    buffer *layer = &map->layers[SVG_LABELS];
    /* A pale outline underneath keeps the words legible across lines. */
    buffer_format(layer, "<g text-anchor=\"%s\">", fits_right ? "start" : "end");
    at = (pn_point){at.x + (fits_right ? 7 : -7), at.y - 4};
    add_text(layer, at.x, at.y, " stroke=\"#fff\" stroke-width=\"3\" opacity=\"0.8\"", text);
    add_text(layer, at.x, at.y, "", text);
    buffer_add_text(layer, "</g>\n");
}

/* Flows the keys into lines from height `y` on, and returns that of the last line. */
static double add_legend(svg_map *map, double y) {
    buffer *text = &map->finished;
    double x = MARGIN;
    for (size_t i = 0; i < map->legend.count; i++) {
        svg_key key = map->legend.items[i];
        double width = 40 + letter_width * (double)strlen(key.style->legend);
        if (x > MARGIN && x + width > map->left + MARGIN) {
            x = MARGIN;
            y += LINE_HEIGHT;
        }
        if (key.kind == SHAPE_POINT) {
            add_circle(text, (pn_point){x + 14, y - 4}, key.style, NULL);
        } else {
            buffer_format(text, "<path d=\"M%.1f %.1fh20%s\"", x,
                          key.kind == SHAPE_LINE ? y - 4 : y - 10,
                          key.kind == SHAPE_LINE ? "" : "v12h-20z");
            end_element(text, "path", key.style, NULL);
        }
        add_text(text, x + 26, y, "", key.style->legend);
        x += width;
    }
    return y;
}

void svg_finish(svg_map *map, const char *credit, buffer *text) {
    end_panel(map);
    double y = add_legend(map, TITLE_HEIGHT + map->tallest + BAR_HEIGHT + 14);
    if (credit) {
        y += LINE_HEIGHT;
        add_text(&map->finished, MARGIN, y, " font-size=\"11\" fill=\"#666\"", credit);
    }
    double width = map->left + MARGIN, height = y + MARGIN;
    buffer_format(text,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                  "viewBox=\"0 0 %.0f %.0f\" font-family=\"sans-serif\" font-size=\"13\" "
                  "fill=\"#222\" fill-rule=\"evenodd\" stroke-linejoin=\"round\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
                  width, height, width, height);
    buffer_add(text, map->finished.items, map->finished.count);
    buffer_add_text(text, "</svg>\n");
    for (int layer = 0; layer < SVG_LAYERS; layer++) {
        free(map->layers[layer].items);
    }
    free(map->finished.items);
    free(map->legend.items);
    free(map->patches.items);
}
