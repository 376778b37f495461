/* The benchmark's command line. It uses the library only through the public header. */
#include "outline.h"
#include "report.h"
#include "sea.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char help[] =
    "Usage: polynear-bench [OPTION VALUE]... [[KIND:]FILE]...\n"
    "Prints Markdown tables of speed beside nanoflann and CGAL.\n"
    "\n"
    "  --table NAMES    speed,costs,ties,moving,seas,earth,cells unless given; or all\n"
    "  --row NAMES      all unless given\n"
    "  --region NAMES   britain greenland americas spiral comb maze hourglass baltic arctic\n"
    "                   fractal square generated hall, or the name of a FILE up to its first dot\n"
    "  --engine NAMES   `engines` runs each; the other tables run one, auto unless given\n"
    "  --most-sites N   skip the rows with more sites\n"
    "  --rounds N       take the best of N rounds (5); raise it to profile\n"
    "  --seconds N      `seas` and `preparing` cut a round short after so long (20)\n"
    "  --seed N         other points, another maze, other fractals and another sea (1)\n"
    "  --vertices N     of the generated sea (200000), or the largest in `preparing` (2000000)\n"
    "  --surface earth  put the coasts, the islands and each FILE on the Earth\n"
    "  --write-sea FILE write the generated sea there as WKT, and print no table\n"
    "  --csv FILE       also write `growth` there, for scripts/plot_growth.py\n"
    "  KIND:FILE        one more WKT region; KIND is coast, winding or islands\n"
    "  FILE             a large sea as WKT in metres, which `seas` takes for the generated one\n"
    "  world:FILE       the same in longitude and latitude, with uniform points\n"
    "\n"
    "  Table     Rows\n"
    "  speed     distance 100 10k 1m ten cluster update\n"
    "  costs     build bytes threads\n"
    "  ties      circle circle-ten arc shore rough\n"
    "  moving    herd herd-100k dispatch\n"
    "  seas      prepare bytes open distance path matrix 100 five move\n"
    "  earth     distance 100 10k 1m ten cluster update build bytes\n"
    "  cells     cells-1 cells-40 cells-1k pixel\n"
    "  auto      100 10k 1m ten cluster update\n"
    "  engines   bounds sites vertices circle 10k cluster\n"
    "  growth    vertices sites steady\n"
    "  preparing sea\n"
    "\n"
    "NAMES have commas between them: polynear-bench --row 100,cluster --region comb\n";

static const struct {
    const char *name;
    void (*print)(report *out);
} tables[] = {{"speed", print_speed},   {"costs", print_costs},        {"ties", print_ties},
              {"moving", print_moving}, {"seas", print_seas},          {"earth", print_earth},
              {"cells", print_cells},   {"auto", print_auto},          {"engines", print_engines},
              {"growth", print_growth}, {"preparing", print_preparing}};

static _Noreturn void misuse(const char *problem, const char *text) {
    fprintf(stderr, "polynear-bench: %s '%s'; see --help\n", problem, text);
    exit(2);
}

static unsigned positive_number(const char *text) {
    char *end = NULL;
    long long number = strtoll(text, &end, 10);
    if (*end != '\0' || number < 1 || number > INT32_MAX) {
        misuse("expected a positive whole number, not", text);
    }
    return (unsigned)number;
}

static void read_option(report *out, const char **chosen_tables, const char *name,
                        const char *value) {
    if (strcmp(name, "--table") == 0) {
        *chosen_tables = strcmp(value, "all") == 0 ? NULL : value;
    } else if (strcmp(name, "--row") == 0) {
        out->rows = value;
    } else if (strcmp(name, "--region") == 0) {
        out->regions = value;
    } else if (strcmp(name, "--engine") == 0) {
        out->engines = value;
    } else if (strcmp(name, "--most-sites") == 0) {
        out->most_sites = positive_number(value);
    } else if (strcmp(name, "--rounds") == 0) {
        out->rounds = positive_number(value);
    } else if (strcmp(name, "--seconds") == 0) {
        out->seconds = positive_number(value);
    } else if (strcmp(name, "--vertices") == 0) {
        out->vertices = positive_number(value);
        if (out->vertices < FEWEST_SEA_VERTICES || out->vertices > MOST_SEA_VERTICES) {
            misuse("a generated sea has 1000 to 20000000 vertices, not", value);
        }
    } else if (strcmp(name, "--write-sea") == 0) {
        out->sea_file = value;
    } else if (strcmp(name, "--seed") == 0) {
        out->seed = positive_number(value);
    } else if (strcmp(name, "--surface") == 0) {
        out->is_on_earth = strcmp(value, "earth") == 0;
        if (!out->is_on_earth && strcmp(value, "plane") != 0) {
            misuse("a surface is plane or earth, not", value);
        }
    } else if (strcmp(name, "--csv") == 0) {
        out->csv = value;
    } else {
        misuse("unknown option", name);
    }
}

static bool names_an_engine(const char *list) {
    pn_engine engine = PN_ENGINE_AUTO;
    while (pn_engine_name(engine) && !is_listed(list, pn_engine_name(engine))) {
        engine++;
    }
    return pn_engine_name(engine) != NULL;
}

int main(int argc, char **argv) {
    report out = {.most_sites = SIZE_MAX, .rounds = 5, .seconds = 20, .seed = 1};
    const char *chosen_tables = "speed,costs,ties,moving,seas,earth,cells";
    catalog_add_standard(&out.arenas);
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0) {
            fputs(help, stdout);
            return 0;
        }
        if (argv[i][0] != '-') {
            catalog_add_file(&out.arenas, argv[i]);
        } else if (i + 1 < argc) {
            read_option(&out, &chosen_tables, argv[i], argv[i + 1]);
            i++;
        } else {
            misuse("expected a value after", argv[i]);
        }
    }
    if (!names_an_engine(out.engines)) {
        misuse("unknown engine", out.engines);
    }
    if (out.sea_file) {
        shape sea = generate_sea(out.seed, chosen_vertices(&out));
        outline_write(&sea, out.sea_file);
        shape_free(&sea);
        return 0;
    }

    for (size_t i = 0; out.is_on_earth && i < out.arenas.count; i++) {
        arena *region = &out.arenas.items[i];
        if (region->surface == PN_PLANE) {
            arena placed = arena_on_earth(region, out.seed);
            arena_close(region);
            *region = placed;
        }
    }

    printf("polynear %s, seed %llu, best of %u rounds, engine %s.\n", pn_version(),
           (unsigned long long)out.seed, out.rounds, out.engines ? out.engines : "auto");
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        if (is_listed(chosen_tables, tables[i].name)) {
            tables[i].print(&out);
        }
    }
    for (size_t i = 0; i < out.arenas.count; i++) {
        arena_close(&out.arenas.items[i]);
    }
    if (out.printed_rows == 0) {
        misuse("no row matches the choice in", chosen_tables ? chosen_tables : "all");
    }
    putchar('\n');
    if (out.judged > 0) {
        printf("%u of %u required figures met; ", out.judged - out.missed, out.judged);
    }
    printf("%u rows refused.\n", out.refused);
    return 0;
}
