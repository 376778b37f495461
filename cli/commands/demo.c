/* `polynear demo`: receivers and fish in Lake Volta, whose arms put the two kinds of nearness at
 * odds. Every answer is computed; only the places are fixed. */
#include "commands/commands.h"
#include "gis/assemble.h"
#include "write/output.h"
#include "write/svg.h"

extern const char volta_wkt[]; /* data/volta.wkt, embedded by the build */

/* In metres from the middle of the lake. */
static const pn_point receivers[] = {
    {-74000, 32000}, {13000, 6000}, {-45000, -40000}, {22000, -70000}, {-25000, -155000}};
static const pn_point fish[] = {{-24000, 22500}, {-22000, -51500}, {-43000, -133000},
                                {7000, -119000}, {-14000, -8000},  {8000, -90500}};

static const svg_style lake_style = {NULL, "#c4e0f3", "#6f9fc0", 0.5, 0, false};
static const svg_style receiver_style = {"receiver", "#12355b", "#fff", 1, 5.5, false};
static const svg_style removed_style = {"removed", "#fff", "#12355b", 1.5, 4.5, false};
static const svg_style fish_style = {"fish", "#f28e1c", "#5c3200", 0.8, 4, false};
static const svg_style water_style = {"nearest by water", NULL, "#0b6e4f", 2.2, 0, false};
static const svg_style straight_style = {"nearest by straight line", NULL, "#c1121f", 1.4, 0, true};

typedef struct {
    water lake;
    pn_index *index;
    svg_map map;
    output printed;
} demo_state;

static char letter(int64_t receiver) { return (char)('A' + receiver); }

static int64_t nearest_by_straight_line(const pn_index *index, pn_point point) {
    int64_t best = -1;
    for (int64_t i = 0; i < (int64_t)COUNT_OF(receivers); i++) {
        if (pn_index_find(index, i, NULL) &&
            (best < 0 ||
             length_between(point, receivers[i]) < length_between(point, receivers[best]))) {
            best = i;
        }
    }
    return best;
}

/* Prints and draws the answers for one fish, and returns its nearest receiver by water. */
static int64_t follow_fish(demo_state *demo, size_t number) {
    pn_point here = fish[number];
    pn_neighbor nearest;
    size_t found;
    double detour;
    require(pn_index_nearest(demo->index, here, 1, &nearest, &found));
    int64_t straight = nearest_by_straight_line(demo->index, here);
    require(pn_region_distance(demo->lake.region, here, receivers[straight], &detour));
    buffer_format(&demo->printed.text, "  %-6zu%c %6.1f km        %c %6.1f km", number + 1,
                  letter(nearest.id), nearest.distance / 1000, letter(straight),
                  length_between(here, receivers[straight]) / 1000);
    if (straight != nearest.id) {
        buffer_format(&demo->printed.text, ", but %.1f km to swim", detour / 1000);
        svg_line(&demo->map, (pn_point[]){here, receivers[straight]}, 2, &straight_style);
    }
    buffer_add_char(&demo->printed.text, '\n');

    shape path = {0};
    shape_set_path(&path, demo->lake.region, here, receivers[nearest.id]);
    svg_shape(&demo->map, &path, &water_style, NULL);
    shape_free(&path);
    svg_dot(&demo->map, here, &fish_style, NULL);
    svg_label(&demo->map, here, (char[]){(char)('1' + number), '\0'});
    return nearest.id;
}

/* Returns the receiver that most fish are nearest to. */
static int64_t survey(demo_state *demo, const char *title) {
    buffer_format(&demo->printed.text,
                  "%s\n\n  fish  nearest by water   nearest by straight line\n", title);
    svg_panel(&demo->map, title, (view){.in_metres = true, .bounds = demo->lake.bounds}, 640);
    svg_shape(&demo->map, &demo->lake.rings, &lake_style, NULL);
    for (int64_t i = 0; i < (int64_t)COUNT_OF(receivers); i++) {
        svg_dot(&demo->map, receivers[i],
                pn_index_find(demo->index, i, NULL) ? &receiver_style : &removed_style, NULL);
        svg_label(&demo->map, receivers[i], (char[]){letter(i), '\0'});
    }
    size_t visits[COUNT_OF(receivers)] = {0};
    int64_t busiest = 0;
    for (size_t i = 0; i < COUNT_OF(fish); i++) {
        int64_t nearest = follow_fish(demo, i);
        if (++visits[nearest] > visits[busiest]) {
            busiest = nearest;
        }
    }
    buffer_add_char(&demo->printed.text, '\n');
    return busiest;
}

static int show_demo(const settings *given) {
    const char *path = given->output ? given->output : "demo.svg";
    if (!has_extension(path, ".svg")) {
        fail_usage("the demo draws a map; end the name with .svg");
    }
    output picture = output_open(path);
    demo_state demo = {.lake = water_from_wkt("Lake Volta", volta_wkt),
                       .printed = output_open(NULL)};
    pn_index_options options = pn_index_defaults();
    demo.index = water_new_index(&demo.lake, &options);
    for (size_t i = 0; i < COUNT_OF(receivers); i++) {
        require(pn_index_insert(demo.index, (int64_t)i, receivers[i]));
    }

    int64_t busiest = survey(&demo, "Fish and receivers in Lake Volta");
    require(pn_index_remove(demo.index, busiest));
    buffer title = {0};
    buffer_format(&title, "After receiver %c is removed", letter(busiest));
    survey(&demo, title.items);
    free(title.items);

    svg_finish(&demo.map, "Shore: Natural Earth", &picture.text);
    output_finish(&picture);
    buffer_format(&demo.printed.text, "The paths are drawn in %s\n", path);
    output_finish(&demo.printed);
    pn_index_destroy(demo.index);
    water_close(&demo.lake);
    return 0;
}

const command demo_command = {
    .name = "demo",
    .summary = "show what it does on Lake Volta; needs no files",
    .files = "",
    .options = "output",
    .description =
        "Places receivers and fish in Lake Volta, and prints each fish's nearest receiver by\n"
        "water beside its nearest by straight line. Then it removes a receiver and asks\n"
        "again. The paths are drawn in demo.svg.\n",
    .examples = "  polynear demo\n"
                "  polynear demo -o volta.svg\n",
    .run = show_demo,
};
