/* Runs shell commands in a scratch folder, with polynear on the path and the tutorial's files at
 * hand, and checks what they print. */
#ifndef TESTS_CLI_SHELL_H
#define TESTS_CLI_SHELL_H

#include "base/array.h"

#include <ogr_api.h>
#include <polynear.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* A group's setup and teardown. The folder also holds u.wkt, with a wall from (4, 2) up, and
 * sites.csv and queries.csv for it:
 *
 *     .---.   .---.  10
 *     | q |   | B |          q (3, 9)   B (7, 9)
 *     |   |   |   |
 *     | A '---' r |          A (3, 1)   r (7, 1)
 *     '-----------'  0
 *     0   4   6   10 */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);

/* Of the last command. */
extern buffer printed, said;

/* Fails the test unless the command exits with `status`. */
PRINTF_LIKE(2, 3) void run(int status, const char *format, ...);

void write_file(const char *path, const char *text);
const char *read_file(const char *path); /* lasts until the next call */

/* Numbers may differ by `tolerance` times their size; all else is the same. */
void assert_alike(const char *text, const char *expected, double tolerance);
void assert_printed(const char *expected);
void assert_holds(const char *text, const char *part);
void assert_said(const char *part);

/* As ogr2ogr would. */
void convert(const char *from, const char *to, const char *arguments);

/* The boundary counts. */
bool holds(OGRGeometryH cell, pn_point point);

/* A pn_writer for a FILE. */
bool write_to(void *file, const void *bytes, size_t count);

#endif
