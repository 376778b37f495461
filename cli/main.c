/* The polynear command: picks a subcommand and runs it. Dependencies point down this list.
 *
 *     commands/    one file for each subcommand
 *     write/       results as CSV, GeoJSON, GeoPackage, GeoTIFF or SVG
 *     gis/         regions and points from files, GDAL, and coordinate systems
 *     parse/       text: encodings, CSV, its columns and its decimal mark
 *     base/        options, messages, numbers and arrays
 *     polynear.h
 */
#include "base/array.h"
#include "commands/commands.h"
#include "write/output.h"

#include <signal.h>
#include <stdio.h>

#define LIST_COMMAND(name) &name##_command,
static const command *const commands[] = {EACH_COMMAND(LIST_COMMAND) NULL};

static void print_help(FILE *stream) {
    (void)fputs("Usage: polynear COMMAND [OPTIONS] FILES\n\n"
                "Nearest sites and distances by the shortest path inside a polygon.\n\n"
                "Commands:\n",
                stream);
    for (const command *const *c = commands; *c; c++) {
        (void)fprintf(stream, "  %-10s%s\n", (*c)->name, (*c)->summary);
    }
    (void)fputs("\nExamples:\n", stream);
    for (const command *const *c = commands; *c; c++) {
        (void)fprintf(stream, "%.*s\n", (int)strcspn((*c)->examples, "\n"), (*c)->examples);
    }
    (void)fputs(
        "\n`polynear COMMAND --help` lists a command's options, and `polynear --version` "
        "gives\nthe version. Exit status: 0 for success, 1 for bad data, 2 for bad usage.\n",
        stream);
}

static int dispatch(char **words) {
    static char help_option[] = "--help";
    char *help_words[] = {words[1], help_option, NULL};
    if (strcmp(*words, "help") == 0 && words[1]) {
        words = help_words;
    }

    if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0 || strcmp(*words, "help") == 0) {
        print_help(stdout);
        return 0;
    }
    if (strcmp(*words, "--version") == 0) {
        printf("polynear %s\n", pn_version());
        return 0;
    }
    for (const command *const *c = commands; *c; c++) {
        settings parsed;
        if (strcmp(*words, (*c)->name) == 0) {
            return settings_parse(*c, words + 1, &parsed) ? (*c)->run(&parsed) : 0;
        }
    }
    fail_usage("there is no command `%s`; see `polynear --help`", *words);
}

int main(int count, char **words) {
    /* A closed pipe or a limit on file size then shows up as a failed write. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    if (count < 2) {
        print_help(stderr);
        return EXIT_BAD_USAGE;
    }
    int status = dispatch(words + 1);
    progress_clear();
    if (fflush(stdout) != 0) {
        fail_to_write(NULL);
    }
    return status;
}
