/* The tutorial's commands give what it shows, and both manuals know every option. */
#include "shell.h"

/* In a `console` block, "$ " starts a command, and the lines below it are what it prints. */
static void the_tutorial_is_true(void **state) {
    (void)state;
    char *page = strdup(read_file(SOURCE_FOLDER "/docs/tutorial.md"));
    size_t commands = 0;
    for (char *next = page; (next = strstr(next, "\n$ ")) != NULL; commands++) {
        char *command = next + 3, *shown = strchr(command, '\n');
        char *fence = strstr(shown, "\n```"), *prompt = strstr(shown, "\n$ ");
        next = prompt && prompt < fence ? prompt : fence;
        char *expected = strndup(shown + 1, (size_t)(next - shown));
        /* The page shows a failure with its message, which names a line. */
        int status = strstr(expected, "outside the region;") ? 1 : 0;
        run(status, "%.*s", (int)(shown - command), command);
        buffer_add_text(&said, printed.items);
        assert_alike(said.items, expected, 1e-6);
        free(expected);
    }
    assert_true(commands >= 5);
    free(page);
}

/* It is the line that draws docs/ports.svg. */
static void the_readmes_picture_comes_from_its_command(void **state) {
    (void)state;
    run(0,
        "ln -s '%s/data' data && sed -n 's,^build/\\(polynear .*ports.svg\\)$,\\1,p' "
        "'%s/README.md' | sh &&"
        "grep -o '<title>[^<]*' ports.svg",
        SOURCE_FOLDER, SOURCE_FOLDER);
    assert_holds(printed.items, "from Rotterdam, to New York, distance 6");
    char *drawn = strdup(printed.items);
    run(0, "grep -o '<title>[^<]*' '%s/docs/ports.svg'", SOURCE_FOLDER);
    assert_alike(drawn, printed.items, 1e-4);
    free(drawn);
}

static void the_tutorials_picture_comes_from_its_command(void **state) {
    (void)state;
    run(0,
        "sed -n 's,^$ \\(polynear .*bands.svg\\).*,\\1,p' '%s/docs/tutorial.md' | sh &&"
        "grep -o '<title>[^<]*' bands.svg",
        SOURCE_FOLDER);
    assert_holds(printed.items, "West Bay");
    char *drawn = strdup(printed.items);
    run(0, "grep -o '<title>[^<]*' '%s/docs/bands.svg'", SOURCE_FOLDER);
    assert_alike(drawn, printed.items, 1e-2);
    free(drawn);
}

static void every_option_is_in_both_manuals(void **state) {
    (void)state;
    run(0,
        "for c in $(polynear --help | sed -n '/^Commands/,/^$/s/^  \\([a-z]*\\) .*/\\1/p'); do"
        "  polynear $c --help; done | grep -o -e '--[a-z-]*' | sort -u >options;"
        "sed 's/\\\\f.//g; s/\\\\//g' '%s/cli/polynear.1' >man; test $(wc -l <options) -gt 20 &&"
        "for o in $(cat options); do for page in man '%s/docs/cli.md'; do"
        "  grep -qw -e $o \"$page\" || echo $o is not in $page; done; done",
        SOURCE_FOLDER, SOURCE_FOLDER);
    assert_printed("");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tutorial_is_true),
        cmocka_unit_test(the_readmes_picture_comes_from_its_command),
        cmocka_unit_test(the_tutorials_picture_comes_from_its_command),
        cmocka_unit_test(every_option_is_in_both_manuals),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
