/* Maps as SVG: a title, panels with a scale bar each, and a legend of the styles that were used.
 *
 * Marks come out in layers, whatever the order of the calls: areas, then lines, then dots, then
 * labels. Coordinates are the library's, and the panel's view lays them flat. */
#ifndef CLI_SVG_H
#define CLI_SVG_H

#include "write/view.h"

/* Styles are constants: the legend tells them apart by address. */
typedef struct {
    const char *legend;        /* NULL to leave it out */
    const char *fill, *stroke; /* colours, or NULL for none */
    double width;              /* of the stroke, in pixels */
    double radius;             /* of a dot */
    bool dashed;
} svg_style;

extern const svg_style svg_water, svg_site, svg_query, svg_path, svg_skipped;

enum { SVG_AREAS, SVG_LINES, SVG_DOTS, SVG_LABELS, SVG_LAYERS };

typedef struct {
    const svg_style *style;
    shape_kind kind;
} svg_key;

typedef struct {
    box around;
    size_t colour;
} svg_area;

typedef struct {
    buffer finished; /* the panels before this one */
    buffer layers[SVG_LAYERS];
    ARRAY(svg_key) legend;
    ARRAY(svg_area) patches;
    view seen;
    double scale;         /* pixels for one unit */
    double left;          /* of this panel on the page */
    double width, height; /* of this panel */
    double tallest;
    size_t panels;

    /* The caller sets these for the next cell. */
    bool is_next_band;
    double depth;
} svg_map;

/* Starts a panel to the right of the last. It is at most `size` pixels either way. The
 * map starts as all zeros. */
void svg_panel(svg_map *map, const char *title, view seen, double size);

/* `tooltip` may be NULL. */
void svg_shape(svg_map *map, const shape *figure, const svg_style *style, const char *tooltip);

/* These join the points by lines that are straight in the picture. */
void svg_ring(svg_map *map, const pn_point *points, size_t count, const svg_style *style);
void svg_line(svg_map *map, const pn_point *points, size_t count, const svg_style *style);

void svg_dot(svg_map *map, pn_point point, const svg_style *style, const char *tooltip);
void svg_label(svg_map *map, pn_point point, const char *text);

/* An area in a pale fill, unlike those of the areas around it. A further band of the last one keeps
 * that fill, and is paler by its `depth`, from 0 to 1. */
void svg_cell(svg_map *map, const shape *area, const char *tooltip);

/* Adds the document to `text`, and frees the map. `credit` may be NULL. */
void svg_finish(svg_map *map, const char *credit, buffer *text);

#endif
