/* `polynear prepare`: does a region's slow work once, and saves it for the other commands. */
#include "commands/commands.h"
#include "gis/assemble.h"
#include "gis/saved.h"
#include "write/output.h"

#include <unistd.h>

typedef struct {
    output out;
    size_t written, expected;
} saving;

static bool write_bytes(void *context, const void *bytes, size_t count) {
    saving *file = context;
    buffer_add(&file->out.text, bytes, count);
    output_drain(&file->out);
    file->written += count;
    progress_show("Saving", fmin((double)file->written / (double)file->expected, 1), 0);
    return true;
}

static void check_name(const char *path) {
    if (!path) {
        fail_usage("prepare needs a file to write: add -o FILE.pnr");
    }
    const char *dot = strrchr(path, '.');
    if (dot && !strchr(dot, '/') && !has_extension(path, ".pnr")) {
        fail_usage("prepare writes a saved region; end the name with .pnr");
    }
}

static int prepare(const settings *given) {
    check_name(given->output);
    output_spare_inputs(given);
    /* It is opened first, so that a bad name does not waste the work. */
    saving file = {.out = output_open(given->output)};
    if (isatty(file.out.descriptor)) {
        fail_usage("a saved region is not text, and cannot go to a terminal");
    }
    water lake = water_open(given);
    water_prepare(&lake);
    pn_region_stats stats = water_stats(&lake);
    file.expected = stats.bytes;
    saved_write(&lake, write_bytes, &file);
    output_finish(&file.out);
    note("saved %zu vertices, %zu part%s and %zu hole%s in %.1f MB", stats.vertices, stats.parts,
         plural(stats.parts), stats.holes, plural(stats.holes),
         fmax((double)file.written / 1e6, 0.1));
    water_close(&lake);
    return 0;
}

const command prepare_command = {
    .name = "prepare",
    .summary = "save a region with its routes around islands, to open it quickly",
    .files = "REGION -o FILE.pnr",
    .min_files = 1,
    .max_files = 1,
    .options = "output threads " REGION_OPTIONS,
    .description =
        "Reads REGION, works out the routes around its islands, and saves it all with its CRS.\n"
        "Every command takes the saved file as REGION, and gives the same results as from the\n"
        "source. The options that read and tidy the region take effect here, and not later.\n"
        "Later releases and other machines can open the file too.\n",
    .examples = "  polynear prepare --land coast.shp -o sea.pnr\n"
                "  polynear distance --wide sea.pnr ports.csv\n",
    .run = prepare,
};
