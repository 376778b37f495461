#include "shell.h"

#include <cpl_string.h>
#include <ctype.h>
#include <gdal_utils.h>
#include <math.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

buffer printed, said;
static buffer folder, contents;

static void read_into(buffer *text, const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        fail_msg("there is no file %s", path);
    }
    buffer_clear(text);
    char block[4096];
    for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0;) {
        buffer_add(text, block, count);
    }
    fclose(file);
}

const char *read_file(const char *path) {
    read_into(&contents, path);
    return contents.items;
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

static int shell(const char *line) {
    int result = system(line); /* NOLINT(cert-env33-c): the tests' own commands */
    return WIFEXITED(result) ? WEXITSTATUS(result) : -1;
}

void run(int status, const char *format, ...) {
    char command[2048], line[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    snprintf(line, sizeof line, "(%s\n) </dev/null >printed.log 2>said.log", command);
    int result = shell(line);
    read_into(&printed, "printed.log");
    read_into(&said, "said.log");
    /* A sanitizer exits with 1 too, like bad data. */
    if (result != status || strstr(said.items, "Sanitizer") ||
        strstr(said.items, "runtime error")) {
        fail_msg("`%s` exited with %d, not %d:\n%s", command, result, status, said.items);
    }
}

int enter_scratch_folder(void **state) {
    (void)state;
    const char *temporary = getenv("TMPDIR");
    buffer_format(&folder, "%s/polynear-test-XXXXXX", temporary ? temporary : "/tmp");
    buffer_format(&contents, "%s:%s", PROGRAM_FOLDER, getenv("PATH"));
    if (!mkdtemp(folder.items) || chdir(folder.items) || setenv("PATH", contents.items, true)) {
        return -1;
    }
    GDALAllRegister();
    write_file("u.wkt", "POLYGON ((0 0, 10 0, 10 10, 6 10, 6 2, 4 2, 4 10, 0 10, 0 0))\n");
    write_file("sites.csv", "id,x,y\nA,3,1\nB,7,9\n");
    write_file("queries.csv", "id,x,y\nq,3,9\nr,7,1\n");
    return shell("cp '" SOURCE_FOLDER "'/docs/tutorial/* .");
}

int leave_scratch_folder(void **state) {
    (void)state;
    buffer_clear(&contents);
    buffer_format(&contents, "rm -r '%s'", folder.items);
    return chdir("/") || shell(contents.items);
}

void assert_alike(const char *text, const char *expected, double tolerance) {
    const char *a = text, *b = expected;
    while (*a || *b) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            char *after_a, *after_b;
            double got = strtod(a, &after_a), wanted = strtod(b, &after_b);
            if (fabs(got - wanted) > tolerance * wanted) {
                break;
            }
            a = after_a;
            b = after_b;
        } else if (*a == *b) {
            a++;
            b++;
        } else {
            break;
        }
    }
    if (*a || *b) {
        fail_msg("at `%.30s`, expected\n%s\nbut got\n%s", a, expected, text);
    }
}

void assert_printed(const char *expected) { assert_alike(printed.items, expected, 1e-9); }

void assert_holds(const char *text, const char *part) {
    if (!text || !strstr(text, part)) {
        fail_msg("expected `%s` in\n%.2000s", part, text ? text : "nothing");
    }
}

void assert_said(const char *part) { assert_holds(said.items, part); }

void convert(const char *from, const char *to, const char *arguments) {
    char **words = CSLTokenizeString(arguments);
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew(words, NULL);
    GDALDatasetH source = GDALOpenEx(from, GDAL_OF_VECTOR, NULL, NULL, NULL);
    assert_non_null(source);
    GDALDatasetH target = GDALVectorTranslate(to, NULL, 1, &source, options, NULL);
    assert_non_null(target);
    GDALClose(target);
    GDALClose(source);
    GDALVectorTranslateOptionsFree(options);
    CSLDestroy(words);
}

bool holds(OGRGeometryH cell, pn_point point) {
    OGRGeometryH dot = OGR_G_CreateGeometry(wkbPoint);
    OGR_G_SetPoint_2D(dot, 0, point.x, point.y);
    bool inside = OGR_G_Intersects(cell, dot);
    OGR_G_DestroyGeometry(dot);
    return inside;
}

bool write_to(void *file, const void *bytes, size_t count) {
    return fwrite(bytes, 1, count, file) == count;
}
