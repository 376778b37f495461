#include "base/settings.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

typedef enum {
    HEADING,
    SWITCH,
    TEXT,
    COUNT,
    AMOUNT,
    POSITIVE_AMOUNT,
    DISTANCES,
    ENGINE
} option_type;

typedef struct {
    const char *name;
    char letter;
    option_type type;
    size_t field;
    const char *value, *help;
} option;

#define AT(field) offsetof(settings, field)

#define GROUP(title)                                                                               \
    { "", 0, HEADING, 0, "", (title) }

/* In the order of the help. */
static const option options[] = {
    GROUP("What to find"),
    {"k", 'k', COUNT, AT(k), "K", "find the K nearest sites (default 1)"},
    {"max-distance", 0, DISTANCES, AT(distances), "D", "go no farther than D from a site"},
    {"others", 0, SWITCH, AT(others), "", "find each site's nearest other site"},
    {"pairs", 0, TEXT, AT(pairs), "FILE", "measure its rows: two ids, or two positions"},
    {"track", 0, SWITCH, AT(track), "", "measure the steps from each row to the next"},
    {"group", 0, TEXT, AT(group), "COLUMN", "keep a track for each value of COLUMN"},
    {"tolerance", 0, POSITIVE_AMOUNT, AT(tolerance), "D", "the cells' accuracy, or the pixel size"},
    {"order", 0, COUNT, AT(order), "K", "draw the Voronoi diagram of order K"},
    {"level", 0, COUNT, AT(level), "K", "draw where the (K + 1)-th nearest site changes"},
    {"cutting", 0, COUNT, AT(cutting), "K", "draw a shallow cutting near level K"},
    {"side", 0, COUNT, AT(side), "N", "the side whose sites to draw"},

    GROUP("What to write"),
    {"output", 'o', TEXT, AT(output), "FILE", "write FILE, in the format of its extension"},
    {"wide", 0, SWITCH, AT(wide), "", "write the matrix with a column for each point"},
    {"paths", 0, SWITCH, AT(paths), "", "add the shortest paths"},
    {"every", 0, POSITIVE_AMOUNT, AT(every), "D", "write points along each path, D apart"},
    {"keep", 0, TEXT, AT(keep), "A,B", "copy these columns of the queries, tracks or pairs"},

    GROUP("Reading the region"),
    {"layer", 0, TEXT, AT(layer), "NAME", "the region's layer, if its file has several"},
    {"land", 0, SWITCH, AT(land), "", "REGION holds the obstacles, not the water"},
    {"width", 0, POSITIVE_AMOUNT, AT(width), "D", "its lines are channels D wide"},
    {"crs", 0, TEXT, AT(crs), "CRS", "the CRS of files that have none, such as EPSG:4326"},
    {"planar", 0, SWITCH, AT(planar), "", "take all coordinates as they are, on a plane"},

    GROUP("Tidying the region"),
    {"repair", 0, SWITCH, AT(repair), "", "mend an invalid region, and say what changed"},
    {"close-gaps", 0, AMOUNT, AT(close_gaps), "D", "join polygons under D apart (default 0.01 m)"},
    {"clip", 0, TEXT, AT(clip), "W,S,E,N", "keep to this box, or to the polygons of a file"},
    {"margin", 0, AMOUNT, AT(margin), "PERCENT", "end the water so far around --land"},
    {"largest-part", 0, SWITCH, AT(largest_part), "", "drop all but the largest part"},

    GROUP("Reading the points"),
    {"points-layer", 0, TEXT, AT(points_layer), "NAMES", "the layer or sheet, for each file"},
    {"x", 0, TEXT, AT(x), "COLUMN", "the column of x, easting or longitude"},
    {"y", 0, TEXT, AT(y), "COLUMN", "the column of y, northing or latitude"},
    {"id", 0, TEXT, AT(id), "COLUMN", "the column that names each point"},
    {"decimal-comma", 0, SWITCH, AT(decimal_comma), "", "read 1,234 as 1.234"},

    GROUP("Points on land"),
    {"snap", 0, AMOUNT, AT(snap), "D", "move them to the shore, by at most D"},
    {"skip", 0, SWITCH, AT(skip), "", "go on past them, and those without a position"},

    GROUP("How to work"),
    {"threads", 0, COUNT, AT(threads), "N", "use N threads (default: all processors)"},
    {"engine", 0, ENGINE, AT(engine), "NAME", "one of "},
    {"stats", 0, SWITCH, AT(stats), "", "report what the engine did, on standard error"},
};

static bool accepts(const command *self, const option *candidate) {
    size_t length = strlen(candidate->name);
    for (const char *c = self->options; length && (c = strstr(c, candidate->name)) != NULL;
         c += length) {
        if ((c == self->options || c[-1] == ' ') && (c[length] == ' ' || !c[length])) {
            return true;
        }
    }
    return false;
}

static const char *engine_names(void) {
    static char names[200];
    size_t length = 0;
    for (int i = 0; pn_engine_name((pn_engine)i) && length < sizeof names; i++) {
        length += (size_t)snprintf(names + length, sizeof names - length, "%s%s", i ? ", " : "",
                                   pn_engine_name((pn_engine)i));
    }
    return names;
}

static void print_help(const command *self) {
    printf("Usage: polynear %s [OPTIONS] %s\n\n%s\nExamples:\n%s", self->name, self->files,
           self->description, self->examples);
    const char *heading = NULL; /* until it is printed */
    for (const option *o = options; o < options + COUNT_OF(options); o++) {
        heading = o->type == HEADING ? o->help : heading;
        if (!accepts(self, o)) {
            continue;
        }
        if (heading) {
            printf("\n%s:\n", heading);
            heading = NULL;
        }
        int width = printf("  ");
        if (o->letter) {
            width += printf("-%c%s", o->letter, o->name[1] ? ", " : "");
        }
        if (!o->letter || o->name[1]) {
            width += printf("--%s", o->name);
        }
        printf(" %-*s %s%s\n", 22 - width, o->value, o->help,
               o->type == ENGINE ? engine_names() : "");
    }
    printf("\n  -h, --help            show this help\n");
}

static pn_engine engine_named(const char *name) {
    for (int i = 0; pn_engine_name((pn_engine)i); i++) {
        if (strcmp(name, pn_engine_name((pn_engine)i)) == 0) {
            return (pn_engine)i;
        }
    }
    fail_usage("there is no engine `%s`; choose from %s", name, engine_names());
}

double *settings_distances(const settings *given, size_t *count) {
    ARRAY(double) list = {0};
    buffer word = {0};
    for (const char *c = given->distances; c; c = c[word.count] ? c + word.count + 1 : NULL) {
        double value = 0;
        buffer_clear(&word);
        buffer_add(&word, c, strcspn(c, ","));
        if (!number_parse(word.items + strspn(word.items, " "), '.', &value) || value < 0) {
            fail_usage("--max-distance takes a plain number of 0 or more, not `%s`", word.items);
        }
        if (list.count > 0 && !(list.items[0] > 0 && value > list.items[list.count - 1])) {
            fail_usage("the distances of --max-distance must rise from above 0, and `%.80s` do not",
                       given->distances);
        }
        PUSH(list, value);
    }
    free(word.items);
    *count = list.count;
    return list.items;
}

static void store(const option *o, const char *value, settings *parsed) {
    void *field = (char *)parsed + o->field;
    const char *dashes = o->letter && !o->name[1] ? "-" : "--";
    if (o->type == TEXT) {
        *(const char **)field = value;
    } else if (o->type == DISTANCES) {
        size_t count;
        parsed->distances = value;
        double *list = settings_distances(parsed, &count);
        parsed->max_distance = count > 0 ? list[count - 1] : INFINITY;
        free(list);
    } else if (o->type == ENGINE) {
        *(pn_engine *)field = engine_named(value);
    } else if (o->type == COUNT) {
        if (!integer_parse(value, field) || *(int64_t *)field < 1) {
            fail_usage("%s%s takes a whole number of 1 or more, not `%s`", dashes, o->name, value);
        }
    } else if (!number_parse(value, '.', field) || *(double *)field < 0 ||
               (o->type == POSITIVE_AMOUNT && *(double *)field == 0)) {
        fail_usage("--%s takes a plain number %s, not `%s`", o->name,
                   o->type == AMOUNT ? "of 0 or more" : "above 0", value);
    }
}

/* Finds the option that `word` names. `*value` is the value joined to it, or NULL. */
static const option *find_option(const command *self, const char *word, const char **value) {
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word, "=") : 2;
    *value = word[length] ? word + length + is_long : NULL;
    for (const option *o = options; o < options + COUNT_OF(options); o++) {
        bool named = is_long
                         ? strlen(o->name) == length - 2 && !memcmp(o->name, word + 2, length - 2)
                         : o->letter == word[1];
        if (named && accepts(self, o)) {
            return o;
        }
    }
    fail_usage("%s has no option %s; see `polynear %s --help`", self->name, word, self->name);
}

static void check_combination(const command *self, const settings *parsed) {
    if (parsed->file_count < self->min_files || parsed->file_count > self->max_files) {
        fail_usage("too %s files; usage: polynear %s [OPTIONS] %s",
                   parsed->file_count < self->min_files ? "few" : "many", self->name, self->files);
    }
    if (parsed->planar && parsed->crs) {
        fail_usage("--planar ignores every CRS, so it cannot go with --crs");
    }
    if (parsed->margin >= 0 && !parsed->land) {
        fail_usage("--margin goes with --land");
    }
    if (parsed->margin >= 0 && parsed->clip) {
        fail_usage("--clip is the frame around the land, so it cannot go with --margin");
    }
    if (!parsed->x != !parsed->y) {
        fail_usage("--x and --y go together");
    }
    if (parsed->threads > 1024) {
        fail_usage("--threads takes at most 1024");
    }
    size_t piped = parsed->pairs && strcmp(parsed->pairs, "-") == 0;
    piped += parsed->clip && strcmp(parsed->clip, "-") == 0;
    for (size_t i = 0; i < parsed->file_count; i++) {
        piped += strcmp(parsed->files[i], "-") == 0;
    }
    if (piped > 1) {
        fail_usage("only one file can come from standard input");
    }
}

bool settings_parse(const command *self, char **words, settings *parsed) {
    *parsed =
        (settings){.margin = -1, .close_gaps = -1, .snap = -1, .k = 1, .max_distance = INFINITY};
    for (bool only_files = false; *words; words++) {
        const char *word = *words, *value;
        if (only_files || word[0] != '-' || !word[1]) {
            if (parsed->file_count++ < MAX_FILES) {
                parsed->files[parsed->file_count - 1] = word;
            }
        } else if (strcmp(word, "--") == 0) {
            only_files = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            print_help(self);
            return false;
        } else {
            const option *o = find_option(self, word, &value);
            if (o->type == SWITCH && value) {
                fail_usage("--%s takes no value", o->name);
            }
            if (o->type == SWITCH) {
                *(bool *)((char *)parsed + o->field) = true;
            } else if (value || words[1]) {
                store(o, value ? value : *++words, parsed);
            } else {
                fail_usage("%s needs a value (%s)", word, o->value);
            }
        }
    }
    check_combination(self, parsed);
    return true;
}

unsigned settings_threads(const settings *given) {
    long processors = sysconf(_SC_NPROCESSORS_ONLN);
    return (unsigned)(given->threads ? given->threads : processors > 1 ? processors : 1);
}
