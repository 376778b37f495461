#include "base/report.h"

#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static const char *_Atomic unfinished_file;
static bool progress_visible;
static double progress_due;

PRINTF_LIKE(1, 0) static void say(const char *format, va_list arguments) {
    char line[2048];
    (void)vsnprintf(line, sizeof line, format, arguments);
    for (char *c = line; *c; c++) {
        if ((unsigned char)*c < ' ' || *c == 0x7f) {
            *c = '?';
        }
    }
    progress_clear();
    (void)fprintf(stderr, "polynear: %s\n", line);
}

static void discard(void) {
    const char *path = unfinished_file;
    if (path) {
        unlink(path);
    }
}

/* Skips the exit handlers, in which GDAL would finish the file that was just removed. */
_Noreturn static void leave(int status) {
    discard();
    _Exit(status);
}

void note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    leave(EXIT_BAD_DATA);
}

void fail_usage(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    leave(EXIT_BAD_USAGE);
}

void fail_silently(void) {
    progress_clear();
    leave(EXIT_BAD_DATA);
}

void require(pn_status status) {
    if (status != PN_OK) {
        fail("%s", pn_status_message(status));
    }
}

static void discard_and_die(int signal_number) {
    discard();
    (void)signal(signal_number, SIG_DFL);
    (void)raise(signal_number);
}

void discard_on_failure(const char *path) {
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP};
    unfinished_file = path;
    /* Signals wait while the handler runs, since `timeout`, for one, sends two in a row. */
    struct sigaction action = {.sa_handler = discard_and_die}, old;
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        if (sigaction(fatal[i], NULL, &old) == 0 &&
            old.sa_handler != SIG_IGN) { /* as under nohup */
            (void)sigaction(fatal[i], &action, NULL);
        }
    }
}

double seconds_now(void) {
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

void progress_show(const char *task, double fraction, size_t count) {
    double now = seconds_now();
    if (progress_due == 0) {
        progress_due = now + 0.5;
    }
    if (now < progress_due) {
        return;
    }
    progress_due = now + 0.1;
    if (!isatty(STDERR_FILENO)) {
        return;
    }
    if (fraction < 0) {
        (void)fprintf(stderr, "\r%s: %zu\033[K", task, count);
    } else {
        (void)fprintf(stderr, "\r%s: %.0f%%\033[K", task, 100 * fraction);
    }
    progress_visible = true;
}

bool progress_of_task(void *task, double fraction) {
    progress_show(task, fraction, 0);
    return true;
}

void progress_clear(void) {
    if (progress_visible) {
        (void)fputs("\r\033[K", stderr);
    }
    progress_visible = false;
}

double percent_rounded_up(double error) {
    double percent = fmax(100 * error, 1e-4), digit = pow(10, floor(log10(percent)) - 1);
    return isinf(percent) ? percent : ceil(percent / digit) * digit;
}
