/* `polynear inspect`: one separator, with the paper's structure for the sites on one side of it. */
#include "commands/commands.h"
#include "gis/assemble.h"
#include "gis/sites.h"
#include "write/output.h"
#include "write/svg.h"

enum { MARKS = PN_MARK_CONFLICT_SITE + 1 };

static const svg_style region_style = {NULL, "#fff", "#8a949b", 0.8, 0, false};

static const svg_style styles[MARKS] = {
    [PN_MARK_PIECE] = {"beyond the separator", "#d5e8f6", "#6f9fc0", 0.8, 0, false},
    [PN_MARK_SEPARATOR] = {"separator", NULL, "#222", 2.5, 0, false},
    [PN_MARK_BISECTOR] = {"whole bisector", NULL, "#8fa3b1", 0.8, 0, true},
    [PN_MARK_EDGE] = {"edge", NULL, "#0b6e4f", 1.6, 0, false},
    [PN_MARK_LOWER_EDGE] = {"edge of the order below", NULL, "#b5651d", 1.2, 0, false},
    [PN_MARK_PRISM_EDGE] = {"edges of one prism", NULL, "#c1121f", 3.5, 0, false},
    [PN_MARK_CORNER] = {"stored vertex", "#222", NULL, 0, 2.2, false},
    [PN_MARK_BEND] = {"implicit vertex", "#fff", "#0b6e4f", 1, 2, false},
    [PN_MARK_SITE] = {"site", "#aab3ba", NULL, 0, 2.5, false},
    [PN_MARK_CEILING_SITE] = {"site with a face", "#12355b", "#fff", 0.8, 4, false},
    [PN_MARK_CONFLICT_SITE] = {"its conflicts", "#c1121f", "#fff", 0.8, 4, false},
};

static void draw(void *map, pn_mark mark, const pn_point *points, size_t count) {
    if ((size_t)mark >= MARKS) {
        return;
    }
    if (mark == PN_MARK_PIECE) {
        svg_ring(map, points, count, &styles[mark]);
    } else if (count == 1) {
        svg_dot(map, *points, &styles[mark], NULL);
    } else {
        svg_line(map, points, count, &styles[mark]);
    }
}

static pn_inspect_options choose_picture(const settings *given, buffer *title) {
    pn_inspect_options options = {.size = sizeof options, .side = (size_t)given->side};
    if ((given->order > 0) + (given->level > 0) + (given->cutting > 0) > 1) {
        fail_usage("give only one of --order, --level and --cutting");
    }
    options.k = (size_t)(given->order + given->level + given->cutting);
    if (given->order > 0) {
        options.structure = PN_SHOW_DIAGRAM;
        buffer_format(title, "Voronoi diagram of order %zu", options.k);
    } else if (given->level > 0) {
        options.structure = PN_SHOW_LEVEL;
        buffer_format(title, "Level %zu", options.k);
    } else if (given->cutting > 0) {
        options.structure = PN_SHOW_CUTTING;
        buffer_format(title, "Shallow cutting near level %zu", options.k);
    } else {
        buffer_format(title, "Voronoi forest");
    }
    return options;
}

static int inspect(const settings *given) {
    buffer title = {0};
    pn_inspect_options options = choose_picture(given, &title);
    if (given->output && !has_extension(given->output, ".svg")) {
        fail_usage("inspect draws a picture; end the name with .svg");
    }
    water lake = water_open(given);
    point_file file;
    points_open(&file, given->files[1], AS_SITES, &lake);
    points_check_flags(file.source.found, given);
    site_set sites = sites_read(&file);
    pn_index *index = sites_index(&sites, &lake, PN_ENGINE_SEARCH);

    svg_map map = {0};
    svg_panel(&map, title.items, view_of(&lake), 760);
    svg_shape(&map, &lake.rings, &region_style, NULL);
    pn_error error;
    if (pn_index_inspect(index, &options, draw, &map, &error) != PN_OK) {
        fail("%s", error.message);
    }
    output picture = output_open(given->output);
    svg_finish(&map, NULL, &picture.text);
    output_finish(&picture);
    free(title.items);
    pn_index_destroy(index);
    sites_free(&sites);
    water_close(&lake);
    return 0;
}

const command inspect_command = {
    .name = "inspect",
    .summary = "draw the paper's structures at one separator",
    .files = "REGION SITES",
    .min_files = 2,
    .max_files = 2,
    .options = "output order level cutting side " REGION_OPTIONS " " POINT_OPTIONS,
    .description =
        "Draws one separator as SVG, with the sites on one side of it and their Voronoi forest\n"
        "on the other, or else a diagram of higher order, a level or a shallow cutting. The\n"
        "first separator makes sides 1 and 2, and side N is split into 2N + 1 and 2N + 2.\n"
        "Without --side it picks one with a large forest. Parts with islands have no separators.\n",
    .examples = "  polynear inspect lake.wkt receivers.csv -o forest.svg\n"
                "  polynear inspect --cutting 8 --side 2 lake.wkt receivers.csv -o cutting.svg\n",
    .run = inspect,
};
